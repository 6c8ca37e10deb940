"""One state as a row of numbers, and the forms that say what the numbers of the call Single are."""

import math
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


def read_answer(response: pb.SingleResponse) -> Answer:
    fields, warnings = _read_form(response.form)
    data = bytearray(response.values)  # so that the arrays are writable, as from a local engine
    return {name: np.ndarray(*field[:2], data, field[2])[()] for name, field in fields}, warnings


@lru_cache(256)
def _read_form(data: bytes) -> tuple[list[tuple[str, tuple[Any, Any, int]]], tuple[str, ...]]:
    """The shape, the type and the offset of each value."""
    form, fields, offset = pb.BatchResponse.FromString(data), [], 0
    for one in form.columns:
        shape, dtype = tuple(one.shape[1:]), DTYPES[one.type]
        fields.append((one.name, (shape, dtype, offset)))
        offset += math.prod(shape) * dtype.itemsize
    return fields, tuple(form.warnings)
