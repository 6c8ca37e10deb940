"""The tokens of paged listings."""

import re

from tieline_proto.errors import InvalidInputError


def write_token(*numbers: int) -> str:
    return ".".join(map(str, numbers))


def read_token(token: str, count: int, digits: int = 9) -> list[int]:
    """The numbers that `write_token` was given, or zeros for the first page."""
    parts = token.split(".") if token else ["0"] * count
    if len(parts) != count or not all(re.fullmatch(f"[0-9]{{1,{digits}}}", one) for one in parts):
        raise InvalidInputError("page_token: expected the token of the previous page")
    return list(map(int, parts))
