"""A row of parameters as a dictionary, and as the two maps in which it travels."""

from collections.abc import Mapping
from typing import Any

from google.protobuf.json_format import ParseDict, ParseError

from tieline_proto.arguments import plain
from tieline_proto.errors import InvalidInputError


def write_values(values: Mapping[str, Any], into: Any) -> None:
    """Put numbers into a message's `parameters`, and lists and tables into its `structured`.

    Raises `TypeError` for any other value.
    """
    for name, given in values.items():
        value = plain(given)
        if type(value) in (list, dict):
            try:
                ParseDict(value, into.structured[name])
            except ParseError as error:
                raise TypeError(error) from None
        else:
            into.parameters[name] = value


def read_values(message: Any) -> dict[str, Any]:
    """The `parameters` and the `structured` of a message together."""
    values = dict(message.parameters)
    for name, value in message.structured.items():
        if name in values:
            raise InvalidInputError(f"{name} is given both as a number and as a structure")
        try:
            kind = value.WhichOneof("kind")
            values[name] = None if kind in (None, "null_value") else plain(getattr(value, kind))
        except ValueError:
            raise InvalidInputError(f"{name}: each Value must have one of its kinds set") from None
    return values
