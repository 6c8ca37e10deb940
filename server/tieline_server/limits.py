"""What one request may ask of a server, and what all may hold at once. See docs/operating.md."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Generic, TypeVar

from tieline_eos.batch import cores
from tieline_eos.kernel.jit import MAX_COMPONENTS
from tieline_proto.deadlines import DEADLINE
from tieline_proto.errors import InvalidInputError, LimitError
from tieline_proto.v1 import catalog_pb2 as pb

BULKY = {"Batch", "Stream", "SubmitJobs", "GetJobResult", "EditParameters"}  # columns or files
REQUEST_BYTES = 64 << 20  # of one of those calls
SMALL_REQUEST_BYTES = 2 << 20  # of any other; every pair of 128 components fits
SECONDS_TO_SEND = 300.0  # for a request of the first kind
SECONDS_TO_SEND_SMALL = 15.0
RESULT_BYTES = 256 << 20
STATES = 1_000_000  # in one message
FEW_STATES = 8  # so few don't wait in the `BatchLimiter`
FEW_VALUES = 10_000  # nor do so few properties, which take about a millisecond
NAMES = 1000  # in one list
IDENTIFIERS = 200  # in a CAPE-OPEN style call, each of which may be a matrix
NAME_LENGTH = 200
SEGMENTS = 128  # kinds, in all the heteronuclear chains of a mixture
QUEUED_JOBS = 100_000
STREAMS = 256  # of each call; an open stream holds a thread
CONNECTIONS = 1024  # at the HTTP door; one more ends that which has waited longest for a request
ARRIVING_BYTES = 1 << 30  # of the large requests that the HTTP door holds
CALLS = 4096  # under way or waiting for a thread
BATCHES = max(2, min(cores(), 8))  # at work at once; each can use every core
WAITING_BATCHES = 512
WAITING_BYTES = 1 << 30  # of their columns together
CACHED_MIXTURES = 1024
CACHED_LARGE_MIXTURES = 64
LARGE_MIXTURE_BYTES = 512  # as serialised: about 40 components, or 10 pairs with parameters

_POLL = 0.25  # seconds between looks at whether a waiting batch is still wanted

Value = TypeVar("Value")


def check_bytes(field: str, size: int, most: int) -> None:
    if size > most:
        raise LimitError(f"{field}: at most {most >> 20} MiB, not {size:,} bytes")


def check_request(method: str, size: int) -> None:
    """The size of a call's message, in bytes."""
    check_bytes("the request", size, REQUEST_BYTES if method in BULKY else SMALL_REQUEST_BYTES)


def check_count(field: str, count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"{field}: at most {most:,}, not {count:,}")


def check_names(field: str, names: Sequence[str], most: int = NAMES) -> None:
    check_count(field, len(names), most)
    if any(len(name) > NAME_LENGTH or "\0" in name for name in names):
        raise InvalidInputError(f"{field}: a name has at most {NAME_LENGTH} characters, and no NUL")


def check_mixture(mixture: pb.Mixture) -> None:
    """Before the database is asked anything."""
    check_bytes("mixture", mixture.ByteSize(), SMALL_REQUEST_BYTES)
    check_names("components", mixture.components, MAX_COMPONENTS)
    check_names("pure", [one.component for one in mixture.pure], MAX_COMPONENTS)
    check_count("segments", sum(len(one.segments) for one in mixture.pure), SEGMENTS)
    check_count("binary", len(mixture.binary), MAX_COMPONENTS * (MAX_COMPONENTS - 1) // 2)
    for one in mixture.binary:
        check_names("binary", one.pair)


class BatchLimiter:
    """Lets a few batches work at once, which leaves memory, cores and threads for small calls."""

    def __init__(self) -> None:
        self._slots, self._lock = threading.Semaphore(BATCHES), threading.Lock()
        self._waiting: list[int] = []  # the bytes that each holds

    @contextmanager
    def slot(self, size: int) -> Iterator[None]:
        with self._lock:
            if len(self._waiting) >= WAITING_BATCHES or sum(self._waiting) + size > WAITING_BYTES:
                raise LimitError(f"{len(self._waiting)} batches are waiting already; try later")
            self._waiting.append(size)
        try:
            while not self._slots.acquire(timeout=_POLL):
                DEADLINE.get().check()
        finally:
            with self._lock:
                self._waiting.remove(size)
        try:
            yield
        finally:
            self._slots.release()


class Budget:
    """Counts the bytes of requests as they arrive."""

    def __init__(self) -> None:
        self._held, self._lock = 0, threading.Lock()

    def take(self, size: int) -> None:
        with self._lock:
            if self._held + size > ARRIVING_BYTES:
                raise LimitError("too many large requests are under way; try later")
            self._held += size

    def release(self, size: int) -> None:
        with self._lock:
            self._held -= size


class cached(Generic[Value]):
    """Remembers a function of a serialised mixture: for many small ones, and a few large."""

    def __init__(self, function: Callable[..., Value]) -> None:
        self._small = lru_cache(CACHED_MIXTURES)(function)
        self._large = lru_cache(CACHED_LARGE_MIXTURES)(function)

    def __call__(self, key: bytes, *more: object) -> Value:
        return (self._small if len(key) <= LARGE_MIXTURE_BYTES else self._large)(key, *more)

    def __len__(self) -> int:
        return self._small.cache_info().currsize + self._large.cache_info().currsize

    def cache_clear(self) -> None:
        self._small.cache_clear()
        self._large.cache_clear()
