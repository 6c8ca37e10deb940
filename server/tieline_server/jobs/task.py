"""What a Dask worker does with a task: hand it to a worker process, and watch over that.

A thread in compiled code cannot be interrupted, and a crash there would take along all else on
the worker. A process of its own can be killed, and its death is the fault of one job.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from functools import cache
from importlib import metadata
from typing import IO, Any, NamedTuple

GRACE = 0.5  # seconds for an unwanted piece to end by itself, which saves starting a new process
START_LIMIT = 300.0  # seconds for a worker process to load
_POLL = 0.05


class Task(NamedTuple):
    """A piece of a job, or the joining of its pieces, or both if it has only one."""

    kind: str
    version: str
    parameters: bytes
    time_left: float
    piece: bytes | None
    request: bytes | None = None  # set in order to join
    outputs: tuple[bytes, ...] = ()


class End(Enum):
    DONE = "done"
    FAILED = "failed"
    CRASHED = "crashed"
    TIMED_OUT = "timed out"
    ABANDONED = "abandoned"  # by no fault of its own


class Reply(NamedTuple):
    end: End
    seconds: float = 0.0
    output: bytes = b""
    cause: str = "CAUSE_UNSPECIFIED"
    message: str = ""


@cache
def version() -> str:
    return metadata.version("tieline")


def ending(code: int) -> str:
    """A process's return code in words."""
    return f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"


def send(pipe: IO[bytes], message: Task | Reply | None) -> None:
    """Send between a worker and its own process. What a client wrote stays opaque bytes."""
    pickle.dump(message, pipe)
    pipe.flush()


def receive(pipe: IO[bytes], deliver: Callable[[Any], None]) -> None:
    """Deliver messages until the process at the other end is gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            deliver(pickle.load(pipe))


class WorkerProcess:
    """A process that does tasks one at a time. It ends when its input closes."""

    def __init__(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "tieline_server.jobs.worker_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"TIELINE_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        self._replies: queue.SimpleQueue[Reply | None] = queue.SimpleQueue()
        self._is_ready = False
        threading.Thread(target=self._listen, daemon=True).start()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def do(self, task: Task, is_wanted: Callable[[], bool]) -> Reply:
        if not self._is_ready:  # loading is not on the job's clock
            if failure := self._await(START_LIMIT, is_wanted):
                return failure._replace(seconds=0.0)
            self._is_ready = True
        with suppress(OSError):  # `_listen` reports its death
            send(self._process.stdin, task)
        reply = self._await(task.time_left, is_wanted)
        assert reply is not None
        return reply

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()

    def _await(self, limit: float, is_wanted: Callable[[], bool]) -> Reply | None:
        start = wanted = time.monotonic()
        while True:
            with suppress(queue.Empty):
                return self._replies.get(timeout=min(_POLL, max(limit, 0)))
            now = time.monotonic()
            wanted = now if is_wanted() else wanted
            if now - start > limit or now - wanted > GRACE:
                self.close()
                return Reply(End.TIMED_OUT if now - start > limit else End.ABANDONED, now - start)

    def _listen(self) -> None:
        receive(self._process.stdout, self._replies.put)
        self._replies.put(Reply(End.CRASHED, message=ending(self._process.wait())))


_idle: list[WorkerProcess] = []  # of this worker


def perform(task: Task) -> Reply:
    """Runs in a thread of a Dask worker."""
    from distributed import Status, get_worker

    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())

    def is_wanted() -> bool:
        """Dask marks a task as cancelled when its client has dropped it, or has died."""
        is_open = worker.status in (Status.running, Status.paused, Status.closing_gracefully)
        return is_open and state is not None and state.state != "cancelled"

    process = _take_process()
    reply = process.do(task, is_wanted)
    if reply.end in (End.DONE, End.FAILED):
        _idle.append(process)
    else:
        process.close()
    return reply


def close_processes() -> None:
    while _idle:
        _idle.pop().close()


def _take_process() -> WorkerProcess:
    with suppress(IndexError):
        while not (process := _idle.pop()).is_alive():
            process.close()
        return process
    return WorkerProcess()
