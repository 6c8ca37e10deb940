"""The forms in which the ledger keeps mixtures, arguments and outputs: JSON and protobuf."""

import dataclasses
import json
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

import tieline_eos as eos
from tieline_eos.jobs import Arguments, Curve, Output
from tieline_eos.models.tables import GroupRow
from tieline_proto.arguments import read_arguments, write_arguments
from tieline_proto.columns import pack, unpack
from tieline_proto.v1 import jobs_pb2 as pb
from tieline_proto.v1.thermo_pb2 import Cause


@lru_cache(256)
def dump_mixture(mixture: eos.Mixture | None) -> bytes:
    """Every number that defines a mixture, so that a worker needs no database."""
    if mixture is None:
        return b""
    snapshot = {
        "model": mixture.model.id,
        "components": [dataclasses.asdict(component) for component in mixture.components],
        "binary": list(mixture.binary.items()),
        "groups": mixture.groups,
        "blends": mixture.blends,
        "fitted_ranges": mixture.fitted_ranges,
    }
    return json.dumps(snapshot).encode()


@lru_cache(256)
def load_mixture(data: bytes) -> eos.Mixture | None:
    if not data:
        return None
    snapshot = json.loads(data)
    for one in snapshot["components"]:
        if gas := one["ideal_gas"]:
            one["ideal_gas"] = eos.IdealGas(**gas | {"coefficients": tuple(gas["coefficients"])})
    components = [eos.Component(**one) for one in snapshot["components"]]
    binary = {(i, j): values for (i, j), values in snapshot["binary"]}
    groups = [GroupRow(*row) for row in snapshot.get("groups", ())]
    later = (snapshot.get(name, ()) for name in ("blends", "fitted_ranges"))
    return eos.Mixture(snapshot["model"], components, binary, groups, *later)


def dump_arguments(arguments: Arguments) -> bytes:
    request = pb.JobRequest()
    write_arguments(arguments, request)
    return request.SerializeToString(deterministic=True)


def load_arguments(data: bytes) -> Arguments:
    return read_arguments(pb.JobRequest.FromString(data))


def dump_output(output: Output) -> bytes:
    result = pb.JobResult(values=json.dumps(finite(output.values)), warnings=output.warnings)
    for kind, arrays, start, end in output.curves:
        pack(arrays, result.curves.add(kind=kind, start=start, end=end).columns)
    for row, (cause, message) in output.failures.items():
        result.errors.add(row=row, error={"cause": f"CAUSE_{cause.name}", "message": message})
    return result.SerializeToString(deterministic=True)


def load_output(data: bytes) -> Output:
    result = pb.JobResult.FromString(data)
    curves = [Curve(one.kind, unpack(one.columns), one.start, one.end) for one in result.curves]
    causes = {Cause.Value(f"CAUSE_{cause.name}"): cause for cause in eos.Cause}
    failures = {
        one.row: eos.Failure(causes[one.error.cause], one.error.message) for one in result.errors
    }
    return Output(curves, json.loads(result.values), failures, result.warnings[:])


def finite(value: Any) -> Any:
    """As JSON holds it: with lists for arrays, and None for NaN and infinity."""
    if isinstance(value, Mapping):
        return {name: finite(one) for name, one in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return finite(value.tolist())
    if isinstance(value, list | tuple):
        return [finite(one) for one in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
