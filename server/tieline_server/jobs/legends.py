"""The units and axes of a job's result, from the declaration of its kind."""

import json
from collections.abc import Iterator
from typing import Any

from tieline_eos.jobs import job_kinds
from tieline_eos.quantities import COMMON, Axis, Quantity, number
from tieline_proto.v1 import jobs_pb2 as pb


def write_legends(kind: str, result: pb.JobResult) -> None:
    """Add the legends to a stored result. They are not stored, so that old results gain new
    ones.
    """
    values = json.loads(result.values)
    outputs = job_kinds()[kind].outputs(values) if kind in job_kinds() else COMMON
    declared = {one.name: one for one in outputs}
    for name in {column.name for curve in result.curves for column in curve.columns}:
        result.legends[name].CopyFrom(_legend(declared.get(name) or number(name, "")))
    for name in declared.keys() & _names(values):
        if declared[name].unit != "1":
            result.value_legends[name].CopyFrom(_legend(declared[name]))


def _legend(quantity: Quantity) -> pb.Legend:
    return pb.Legend(
        unit=quantity.unit,
        component_axes=quantity.axes.count(Axis.COMPONENT),
        axes=quantity.axes,
        counted_by=quantity.counted_by,
    )


def _names(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for one in value if isinstance(value, list) else ():
        yield from _names(one)
