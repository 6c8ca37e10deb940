"""The pipe on which a child process hears from its parent."""

import os
from typing import BinaryIO


def take_input() -> BinaryIO:
    """Move the standard input to a descriptor of its own, and leave the null device in its place.

    A thread waits on this pipe for the life of the process. Windows serialises the calls on a
    pipe, and libraries such as NumPy's look at the standard handles as they load, so they would
    wait behind that thread for ever (python/cpython#78961).
    """
    pipe = os.fdopen(os.dup(0), "rb")
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe
