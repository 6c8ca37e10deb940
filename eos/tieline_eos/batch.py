"""Rows of inputs and of results: their shapes, their failures, and sharing them among cores."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tieline_eos.errors import EosError, Failure
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.status import FAILURES, Status

_USUAL_WORDS = {"x": "x", "least_p": "above 0"}
_SLOW_PIECE = 0.05  # seconds: about how long a deadline may be overrun

log = logging.getLogger("tieline")

CHECKPOINT: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)
"""Called before each piece of a batch. It stops the batch by raising."""

_GROWTH = 4  # by which a piece grows while it is quick, and shrinks when it is slow


class Batch(NamedTuple):
    values: dict[str, NDArray[Any]]  # the first axis is the row; a failed row is NaN, 0 or false
    failures: dict[int, Failure]
    warnings: tuple[str, ...] = ()


def column(name: str, values: ArrayLike) -> Array:
    """One number for each row, or one for all."""
    array = _read_only(values)
    if array.ndim != 1:
        raise EosError(f"{name} must have one value for each state, not the shape {array.shape}")
    return array


def compositions(name: str, values: ArrayLike, mixture: Mixture) -> Array:
    """One composition for each row, or one for all. Compiled code trusts this check."""
    array = _read_only(values)
    if mixture.blends:
        array = _read_only(mixture.unblended(array))
    if array.ndim != 2 or array.shape[1] != mixture.n:
        given = array.shape[1] if array.ndim == 2 else f"the shape {array.shape}"
        raise EosError(f"{name} must have {mixture.n} values, one for each component, not {given}")
    return array


def _read_only(values: ArrayLike) -> Array:
    """Always the same kind of array, so that nothing compiles twice."""
    array = np.ascontiguousarray(values, np.float64)
    flags = array.flags
    if flags.writeable or not flags.aligned:
        array = array.view() if flags.aligned else array.copy()
        array.setflags(write=False)
    return array


def row_count(inputs: Mapping[str, Array]) -> int:
    lengths = set(map(len, inputs.values()))
    lengths.discard(1)
    if len(lengths) > 1:
        found = ", ".join(f"{name} has {len(array)}" for name, array in inputs.items())
        raise EosError(f"the inputs differ in their number of states: {found}")
    return lengths.pop() if lengths else 1


def part(array: Array, rows: slice) -> Array:
    return array if len(array) == 1 else array[rows]


def cores() -> int:
    """How many threads a batch may use: the process's cores, or `TIELINE_THREADS` if fewer."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _thread_limit(os.environ.get("TIELINE_THREADS", "").strip()))


@cache
def _thread_limit(setting: str) -> int:
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    if setting:
        log.warning("TIELINE_THREADS is ignored: %r is not a whole number above 0", setting)
    return sys.maxsize


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, as threads do not survive a fork."""
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="tieline-batch")


def in_pieces(work: Callable[[slice], None], count: int, size: int, first: int = 0) -> None:
    """Do the rows in pieces of `size`, on all cores if there is more than one piece.

    Where rows may be slow, pieces start at `first` rows and grow while they are quick.
    """
    first = first or size
    if count <= first:
        if count:
            work(slice(0, count))
        return
    checkpoint, lock, taken = CHECKPOINT.get(), threading.Lock(), 0

    def take(rows: int) -> slice | None:
        nonlocal taken
        with lock:
            start, taken = taken, min(taken + rows, count)
            return slice(start, taken) if start < count else None

    def take_pieces() -> None:
        step = first
        try:
            while rows := take(step):
                checkpoint()
                began = time.monotonic()
                work(rows)
                is_slow = time.monotonic() - began > _SLOW_PIECE
                step = max(step // _GROWTH, first) if is_slow else min(_GROWTH * step, size)
        finally:
            take(count)  # after an error, the other threads find nothing left

    spare = min(cores(), -(-count // size)) - 1
    helpers = [_pool(os.getpid()).submit(take_pieces) for _ in range(spare)]
    take_pieces()
    for helper in helpers:
        if not helper.cancel():  # it may still be queued behind another batch
            helper.result()


def failures(
    mixture: Mixture, status: NDArray[Any], values: Iterable[NDArray[Any]], **words: str
) -> dict[int, Failure]:
    """Blank the rows that failed, and explain each."""
    rows = status.nonzero()[0]
    if not rows.size:
        return {}
    for array in values:
        array[rows] = np.nan if array.dtype.kind == "f" else 0
    words = {"model": mixture.model.id, "limits": mixture.model.limits, **_USUAL_WORDS, **words}
    codes = status[rows].tolist()
    templates = {code: FAILURES[Status(code)] for code in set(codes)}
    reasons = {c: Failure(t.cause, t.message.format_map(words)) for c, t in templates.items()}
    return dict(zip(rows.tolist(), map(reasons.__getitem__, codes), strict=True))
