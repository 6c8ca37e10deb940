"""The transport to a server, through either of its doors."""

import logging
import math
import random
import struct
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache
from typing import Any

import numpy as np
from google.protobuf.message_factory import GetMessageClass

from tieline.transport.base import build
from tieline.transport.door import METHODS, Door, LostError
from tieline_proto import single
from tieline_proto.columns import Columns, Outcome, pack, read_outcome
from tieline_proto.deadlines import DEADLINE, NO_DEADLINE, Deadline
from tieline_proto.errors import Error, UnavailableError
from tieline_proto.scopes import SCOPES, Scope
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import thermo_pb2 as pb

CHUNK_BYTES = 1 << 20  # of request and response together: small enough to stay in cache
CHUNKS_IN_FLIGHT = 4  # so that the server computes while the client packs and unpacks
WATCH_SPAN = 60.0  # seconds; then a watch starts afresh, in case its connection died in silence
WATCH_MARGIN = 5.0  # seconds beyond its timeout in which a server must end a watch
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 2.0  # seconds before a retry; it doubles each time
LONG_WAIT = 1.0  # seconds, after which the server is asked whether it is compiling

_TO_TELL = 3.0  # seconds that it may take to say
_COMPILING = "%s is compiling a model or a solver, for up to a minute. This happens once."
_RESPONSES = {name: GetMessageClass(one.output_type) for name, one in METHODS.items()}

log = logging.getLogger("tieline.compile")


class Remote:
    """Repeats what is safe to repeat, and sends a large batch as several calls at once."""

    def __init__(self, door: Door, timeout: float, retries: int) -> None:
        self._door, self._timeout, self._retries = door, timeout, retries
        self.is_closed = False

    def prepare(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], layout: single.Layout
    ) -> single.Single:
        form = single.request_form(_calculation(kind, mixture, tuple(options.items())), layout)
        packed = struct.Struct(f"<{sum(1 if n is None else n for _, n in layout)}d")
        # Serialised messages merge, so all but the numbers themselves is written once.
        head = pb.SingleRequest(form=form, values=bytes(packed.size)).SerializeToString()
        head, is_first = head[: len(head) - packed.size], True

        def one_state(numbers: Sequence[float]) -> single.Answer:
            nonlocal is_first
            deadline, is_first = self._telling(self._begin()) if is_first else self._begin(), False
            data = self._call("Single", head + packed.pack(*numbers), deadline, self._retries)
            return single.read_answer(pb.SingleResponse.FromString(data))

        return one_state

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        deadline = self._telling(self._begin())
        calculation = _calculation(kind, mixture, tuple(options.items()))
        states = next((len(column) for column in columns.values() if len(column) != 1), 1)
        results: Columns = {}
        errors: dict[int, Error] = {}
        warnings: dict[str, None] = {}
        for start, chunk in self._chunks(calculation, columns, states, deadline):
            for name, column in chunk.columns.items():
                if name not in results:
                    results[name] = np.empty((states, *column.shape[1:]), column.dtype)
                results[name][start : start + len(column)] = column
            errors.update({start + row: error for row, error in chunk.errors.items()})
            warnings.update(dict.fromkeys(chunk.warnings))
        return Outcome(results, errors, tuple(warnings))

    def ask(self, method: str, request: Any) -> Any:
        retries = self._retries if _is_repeatable(method, request) else 0
        data = self._call(method, request.SerializeToString(), self._begin(), retries)
        return _RESPONSES[method].FromString(data)

    def watch(self, request: Any) -> Iterator[Any]:
        self._check_open()
        request.timeout = min(
            request.timeout if request.HasField("timeout") else math.inf, WATCH_SPAN
        )
        seconds = request.timeout + WATCH_MARGIN
        for data in self._door.stream("WatchJobs", request.SerializeToString(), seconds):
            yield _RESPONSES["WatchJobs"].FromString(data)

    def close(self) -> None:
        self.is_closed = True
        self._door.close()

    def _begin(self) -> Deadline:
        self._check_open()
        deadline = DEADLINE.get()
        if self._timeout < math.inf:
            deadline = deadline.within(self._timeout)
        if deadline is not NO_DEADLINE:
            deadline.check()
        return deadline

    def _telling(self, deadline: Deadline) -> Deadline:
        """The same deadline, which while it is watched explains a wait for the compiler."""
        due = time.monotonic() + LONG_WAIT

        def is_wanted() -> bool:
            nonlocal due
            if time.monotonic() > due:
                due = math.inf
                if self._is_compiling(NO_DEADLINE._replace(end=deadline.end).within(_TO_TELL)):
                    log.warning(_COMPILING, self._door.address)
            return deadline.is_wanted()

        return deadline._replace(is_wanted=is_wanted)

    def _is_compiling(self, deadline: Deadline) -> bool:
        try:
            data = self._door.call("GetServerStatus", b"", deadline)
        except Error:
            return False
        return catalog_pb2.GetServerStatusResponse.FromString(data).compiling

    def _call(self, method: str, request: bytes, deadline: Deadline, retries: int) -> bytes:
        pause = FIRST_PAUSE
        while True:
            try:
                return self._door.call(method, request, deadline)
            except LostError:
                self._check_open()
                if not retries:
                    raise
            time.sleep(min(pause * random.uniform(0.8, 1.2), deadline.within(60).left() or 0))
            retries, pause = retries - 1, min(2 * pause, LONGEST_PAUSE)
            self._check_open()
            deadline.check()

    def _chunks(
        self, calculation: pb.Calculation, columns: Columns, states: int, deadline: Deadline
    ) -> Iterator[tuple[int, Outcome]]:
        """The outcome of each chunk of a batch, in order, with the row at which it starts."""
        is_over, sent = False, _row_bytes(columns)
        ours = deadline._replace(is_wanted=lambda: not is_over and deadline.is_wanted())

        def one(start: int, stop: int) -> Outcome:
            request = _chunk(calculation, columns, slice(start, stop)).SerializeToString()
            data = self._call("Batch", request, ours, self._retries)
            return read_outcome(pb.BatchResponse.FromString(data))

        widest = max(math.prod(column.shape[1:]) for column in columns.values())
        start = max(CHUNK_BYTES // (sent + 8 * max(widest, 1) ** 2), 1)  # for a matrix a state
        yield 0, (first := one(0, start))
        size = max(CHUNK_BYTES // max(sent + _row_bytes(first.columns), 1), 1)
        if start >= states:
            return
        pending: deque[tuple[int, Future[Outcome]]] = deque()
        with ThreadPoolExecutor(CHUNKS_IN_FLIGHT, "tieline-chunk") as threads:
            try:
                for row in range(start, states, size):
                    pending.append((row, threads.submit(one, row, row + size)))
                    while len(pending) > CHUNKS_IN_FLIGHT * (row + size < states):
                        at, call = pending.popleft()
                        yield at, call.result()
            finally:
                is_over = True

    def _check_open(self) -> None:
        if self.is_closed:
            raise UnavailableError("this client is closed") from None


def _is_repeatable(method: str, request: Any) -> bool:
    """Whether it does no harm to repeat a call that may have got through."""
    if method == "SubmitJobs":
        return all(job.key for job in request.jobs)
    if method == "SavePropertyPackage":
        return request.replace
    return method in ("CancelJob", "Check") or SCOPES.get(method) is Scope.READ


@lru_cache(256)
def _calculation(kind: str, mixture: bytes, options: tuple[tuple[str, Any], ...]) -> pb.Calculation:
    calculation = pb.Calculation()
    request = getattr(calculation, kind)
    spec = catalog_pb2.Mixture.FromString(mixture)
    request.CopyFrom(build(type(request), mixture=spec, **dict(options)))
    return calculation


def _chunk(calculation: pb.Calculation, columns: Columns, rows: slice) -> pb.BatchRequest:
    request = pb.BatchRequest(calculation=calculation)
    part = {name: column if len(column) == 1 else column[rows] for name, column in columns.items()}
    pack(part, request.columns)
    return request


def _row_bytes(columns: Columns) -> int:
    return sum(column.itemsize * math.prod(column.shape[1:]) for column in columns.values())
