"""From inputs of any shapes to columns with one row a state."""

import math
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline_proto.columns import Columns, check_unitless
from tieline_proto.errors import InvalidInputError
from tieline_proto.single import Layout

Shape = tuple[int, ...]

_DOUBLE, _FLOATS = np.dtype(np.float64), frozenset([float, np.float64])


def to_columns(numbers: Mapping[str, Any], vectors: Mapping[str, Any]) -> tuple[Columns, Shape]:
    """The inputs that aren't None as columns, and the shape of the states that they span.

    The last axis of each of `vectors` runs over components. An input that all states share
    becomes a single row, and an array that already has the right layout is not copied.
    """
    columns: Columns = {}
    shapes: dict[str, Shape] = {}  # of the inputs that span more than a single state
    for name, value in numbers.items():
        if isinstance(value, float):
            columns[name] = np.array((value,))
        elif value is not None:
            array = _doubles(name, value)
            columns[name] = array.reshape(-1)
            if array.ndim:
                shapes[name] = array.shape
    for name, value in vectors.items():
        if value is not None:
            array = _doubles(name, value)
            if array.ndim == 1:
                columns[name] = array[None]
            elif array.ndim == 0:
                raise InvalidInputError(f"{name}: expected one number for each component")
            else:
                shapes[name] = array.shape[:-1]
                columns[name] = array.reshape(math.prod(shapes[name]), array.shape[-1])
    return (columns, _spread(columns, shapes)) if shapes else (columns, ())


def to_row(
    numbers: Mapping[str, Any], vectors: Mapping[str, Any]
) -> tuple[list[float], Layout] | None:
    """The numbers of one state that is given plainly, and what they are. None for all else."""
    row: list[float] = []
    layout: list[tuple[str, int | None]] = []
    for name, value in numbers.items():
        if value is not None:
            if not isinstance(value, float):
                return None
            row.append(value)
            layout.append((name, None))
    for name, value in vectors.items():
        if value is not None:
            kind = type(value)
            if kind is np.ndarray and value.ndim == 1 and value.dtype is _DOUBLE:
                row += value.tolist()
            elif (kind is list or kind is tuple) and _FLOATS.issuperset(map(type, value)):
                row += value
            else:
                return None
            layout.append((name, len(value)))
    return row, tuple(layout)


def row_of(columns: Columns) -> tuple[list[float], Layout]:
    """The same, from the columns of one state."""
    layout = tuple((name, None if c.ndim == 1 else c.shape[1]) for name, c in columns.items())
    return [number for column in columns.values() for number in column.ravel().tolist()], layout


def _spread(columns: Columns, shapes: dict[str, Shape]) -> Shape:
    """Repeat the rows of columns that vary along only some axes."""
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has {own}" for name, own in shapes.items())
        raise InvalidInputError(f"the shapes of the states don't broadcast: {listed}") from None
    states = math.prod(shape)
    for name, own in shapes.items():
        column = columns[name]
        if len(column) not in (1, states):
            row = column.shape[1:]
            spread = np.broadcast_to(column.reshape(own + row), shape + row)
            columns[name] = spread.reshape(states, *row)
    return shape


def _doubles(name: str, value: Any) -> NDArray[np.float64]:
    check_unitless(name, value)
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiuO":
            return array.astype(np.float64, order="C", copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InvalidInputError(
        f"{name}: expected real numbers, in rows of equal length, not {reprlib.repr(value)}"
    )
