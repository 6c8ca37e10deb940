"""A job's arguments as Python values, and as the Struct and columns that travel."""

import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from google.protobuf.struct_pb2 import ListValue, Struct

from tieline_proto.columns import check_unitless, pack, unpack
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import jobs_pb2 as pb

LONGEST_LIST = 128  # numbers; more travel as a column, and a composition never does


def write_arguments(arguments: Mapping[str, Any], into: pb.JobRequest) -> None:
    """Add the arguments that aren't None to a request."""
    for name, value in arguments.items():
        check_unitless(name, value)
        if value is None:
            continue
        numbers = _numbers(value)
        if numbers is not None and numbers.size > LONGEST_LIST:
            pack({name: numbers.astype(float, copy=False)}, into.columns)
            continue
        try:
            into.arguments[name] = plain(value)
        except (TypeError, ValueError, OverflowError, RecursionError):
            raise InvalidInputError(f"{name}: cannot use {reprlib.repr(value)}") from None


def read_arguments(request: pb.JobRequest) -> dict[str, Any]:
    """Floats, flags, text, lists and dictionaries of these, and arrays."""
    try:
        given = plain(request.arguments)
    except ValueError:
        raise InvalidInputError("arguments: each Value must have one of its kinds set") from None
    arguments = {name: value for name, value in given.items() if value is not None}
    columns = unpack(request.columns)
    if twice := arguments.keys() & columns.keys():
        raise InvalidInputError(f"columns: {min(twice)} is given in the arguments too")
    return arguments | columns


def plain(value: Any) -> Any:
    """The same value, with dictionaries and lists in place of all other containers."""
    if isinstance(value, Mapping | Struct):
        return {name: plain(one) for name, one in sorted(value.items(), key=lambda item: item[0])}
    if isinstance(value, list | tuple | range | ListValue):
        return [plain(one) for one in value]
    return np.asarray(value).tolist() if hasattr(value, "__array__") else value


def _numbers(value: Any) -> np.ndarray | None:
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        return None
    return array if array.dtype.kind in "fiu" else None
