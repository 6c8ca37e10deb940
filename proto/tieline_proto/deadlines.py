"""The deadline of the calls in this thread or task. Transports and the engine both obey it."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import NamedTuple

from tieline_proto.errors import DeadlineError, InvalidInputError


class Deadline(NamedTuple):
    """When a caller stops waiting: at a time, or once it has cancelled."""

    end: float = math.inf  # on the monotonic clock
    is_wanted: Callable[[], bool] = lambda: True

    def check(self) -> None:
        """Raise if nobody waits for the answer any more."""
        if time.monotonic() >= self.end:
            raise DeadlineError("the deadline has passed")
        if not self.is_wanted():
            raise DeadlineError("the caller has stopped waiting")

    def left(self) -> float | None:
        """Seconds, as gRPC takes them."""
        return None if self.end == math.inf else max(self.end - time.monotonic(), 0.0)

    def within(self, seconds: float) -> "Deadline":
        return self._replace(end=min(self.end, time.monotonic() + seconds))


NO_DEADLINE = Deadline()
DEADLINE: ContextVar[Deadline] = ContextVar("deadline", default=NO_DEADLINE)

_LONGEST = 1e8  # seconds, or three years; gRPC overflows on times far beyond


def duration(name: str, seconds: float) -> float:
    if not (isinstance(seconds, Real) and seconds >= 0):
        raise InvalidInputError(f"{name}: expected seconds, not {seconds!r}")
    return float(seconds) if seconds < _LONGEST else math.inf


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Give all calls in a block this long together. Then the work stops in a `DeadlineError`."""
    token = DEADLINE.set(DEADLINE.get().within(duration("deadline", seconds)))
    try:
        yield
    finally:
        DEADLINE.reset(token)
