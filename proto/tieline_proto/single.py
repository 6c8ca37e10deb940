"""One state as a row of numbers, and the forms that say what the numbers of the call Single are."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from tieline_proto.columns import DTYPES, TYPES, Columns
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import thermo_pb2 as pb

Layout = tuple[tuple[str, int | None], ...]
"""The name of each input, and how many numbers it has unless it is a single one."""

Answer = tuple[dict[str, Any], tuple[str, ...]]
"""The values of one state, and its warnings."""

Single = Callable[[Sequence[float]], Answer]
"""A calculation that lacks only the numbers of its layout. It raises if the state fails."""


def as_columns(layout: Layout, numbers: Sequence[float]) -> Columns:
    row, columns, at = np.array([numbers], float), {}, 0
    for name, length in layout:
        columns[name] = row[0, at : at + 1] if length is None else row[:, at : at + length]
        at += 1 if length is None else length
    return columns


def request_form(calculation: pb.Calculation, layout: Layout) -> bytes:
    columns = [{"name": name, "shape": [1] if n is None else [1, n]} for name, n in layout]
    form = pb.BatchRequest(calculation=calculation, columns=columns)
    return form.SerializeToString(deterministic=True)


def read_layout(columns: Iterable[pb.Column]) -> Layout:
    layout = {}
    for one in columns:
        if one.name in layout or one.shape[:1] != [1] or len(one.shape) > 2 or one.type:
            raise InvalidInputError(f"form: {one.name} must be one row of doubles, given once")
        layout[one.name] = one.shape[1] if len(one.shape) == 2 else None
    return tuple(layout.items())


def response_form(values: Mapping[str, Any], warnings: Iterable[str]) -> bytes:
    form = pb.BatchResponse(warnings=warnings)
    for name, one in values.items():
        form.columns.add(name=name, shape=(1, *one.shape), type=TYPES[one.dtype.kind])
    return form.SerializeToString()


def packed(values: Mapping[str, Any]) -> bytes:
    try:
        return b"".join(values.values())
    except TypeError:  # an array with gaps
        return b"".join([one.tobytes() for one in values.values()])


def read_answer(response: pb.SingleResponse) -> Answer:
    names, record, warnings = _read_form(response.form)
    data = bytearray(response.values)  # so that the arrays are writable, as from a local engine
    return dict(zip(names, np.frombuffer(data, record)[0], strict=False)), warnings


@lru_cache(256)
def _read_form(data: bytes) -> tuple[list[str], np.dtype[np.void], tuple[str, ...]]:
    """The names of the values, their layout, and the warnings."""
    form = pb.BatchResponse.FromString(data)
    record = np.dtype([(one.name, DTYPES[one.type], tuple(one.shape[1:])) for one in form.columns])
    return [one.name for one in form.columns], record, tuple(form.warnings)
