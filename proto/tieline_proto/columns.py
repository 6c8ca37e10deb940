"""Batches as NumPy arrays, and as the packed columns that travel."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_proto.errors import Error, InvalidInputError, error_for
from tieline_proto.v1 import thermo_pb2 as pb

Columns = dict[str, NDArray[Any]]

DTYPES: dict[int, np.dtype[Any]] = {
    pb.ELEMENT_TYPE_UNSPECIFIED: np.dtype("<f8"),
    pb.ELEMENT_TYPE_INT64: np.dtype("<i8"),
    pb.ELEMENT_TYPE_BOOL: np.dtype("?"),
}
TYPES = {dtype.kind: code for code, dtype in DTYPES.items()}


class Outcome(NamedTuple):
    """The results of a batch: arrays whose first axis runs over states, and the failed rows."""

    columns: Columns
    errors: dict[int, Error]
    warnings: tuple[str, ...]


def check_unitless(name: str, value: Any) -> None:
    if hasattr(value, "units") and hasattr(value, "magnitude"):  # NumPy would drop the unit
        raise InvalidInputError(f"{name}: expected plain numbers in SI units, not a quantity")


def pack(columns: Mapping[str, NDArray[Any]], into: Any) -> None:
    """Append arrays to a message's repeated field of columns."""
    for name, array in columns.items():
        code = TYPES[array.dtype.kind]
        data = array.astype(DTYPES[code], copy=False).tobytes()
        into.add(name=name, shape=array.shape, data=data, type=code)


def unpack(packed: Iterable[pb.Column]) -> Columns:
    """Read-only arrays over the columns' bytes."""
    columns = {}
    for column in packed:
        name, shape, data = column.name, column.shape[:], column.data
        if name in columns:
            raise InvalidInputError(f"columns: {name} is given twice")
        dtype = DTYPES.get(column.type)
        if dtype is None:
            raise InvalidInputError(f"columns: {name} has the unknown type {column.type}")
        try:
            columns[name] = np.frombuffer(data, dtype).reshape(shape)
        except ValueError:
            raise InvalidInputError(
                f"columns: {name} has {len(data)} bytes, which doesn't fit the shape {shape}"
            ) from None
    return columns


def write_error(error: Error, into: pb.Error) -> None:
    into.cause, into.message = pb.Cause.Value(error.cause), str(error)  # type: ignore[assignment]


def read_error(error: pb.Error) -> Error:
    known = error.cause in pb.Cause.values()  # a newer server may know more causes
    return error_for(pb.Cause.Name(error.cause) if known else Error.cause, error.message)


def write_outcome(outcome: Outcome, into: pb.BatchResponse) -> None:
    pack(outcome.columns, into.columns)
    for row, error in outcome.errors.items():
        write_error(error, into.errors.add(row=row).error)
    into.warnings.extend(outcome.warnings)


def read_outcome(response: pb.BatchResponse) -> Outcome:
    errors = {failed.row: read_error(failed.error) for failed in response.errors}
    return Outcome(unpack(response.columns), errors, tuple(response.warnings))
