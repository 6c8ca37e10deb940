"""The frames in which the Connect protocol carries the messages of a stream."""

import struct
from collections.abc import Iterator

from tieline_proto.errors import InvalidInputError

COMPRESSED, END = 1, 2  # flags
_HEAD = struct.Struct(">BI")  # the flags and the length


def wrap(flags: int, data: bytes) -> bytes:
    return _HEAD.pack(flags, len(data)) + data


def take(buffer: bytearray) -> Iterator[tuple[int, bytes]]:
    """The flags and the data of each whole frame, which is removed from the buffer."""
    while len(buffer) >= _HEAD.size:
        flags, length = _HEAD.unpack_from(buffer)
        if len(buffer) < (end := _HEAD.size + length):
            return
        data = bytes(buffer[_HEAD.size : end])
        del buffer[:end]
        yield flags, data


def split(body: bytes) -> Iterator[tuple[int, bytes]]:
    yield from take(rest := bytearray(body))
    if rest:
        raise InvalidInputError("the request ends within a message")
