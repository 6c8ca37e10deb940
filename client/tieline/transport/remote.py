"""The transport to a gRPC server."""

import math
import random
import time
from collections import deque
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import grpc
import numpy as np
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health_pb2

from tieline.transport.base import build
from tieline.transport.channel import Metadata
from tieline.transport.stream import Stream, open_stream
from tieline_proto import services
from tieline_proto.columns import Columns, Outcome, pack, read_error, read_outcome
from tieline_proto.deadlines import DEADLINE, NO_DEADLINE, Deadline
from tieline_proto.errors import (
    CAUSE_TRAILER,
    DeadlineError,
    Error,
    LimitError,
    UnavailableError,
    error_for,
)
from tieline_proto.scopes import SCOPES, Scope
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import thermo_pb2 as pb

CHUNK_BYTES = 1 << 20  # of request and response together: small enough to stay in cache
CHUNKS_IN_FLIGHT = 4  # so that the server computes while the client packs and unpacks
IDLE_STREAMS = 4  # kept for reuse; each holds a thread in the server
WATCH_SPAN = 60.0  # seconds; then a watch starts afresh, in case its connection died in silence
WATCH_MARGIN = 5.0  # seconds beyond its timeout in which a server must end a watch
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 2.0  # seconds before a retry; it doubles each time
POLL = 0.05  # seconds between looks at whether the caller still waits

_HEALTH = health_pb2.DESCRIPTOR.services_by_name["Health"].methods_by_name["Check"]
_LOST = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)  # a server's end gives either


class Remote:
    """Sends single states over a reused stream, and batches as pipelined unary calls."""

    def __init__(
        self, address: str, channel: grpc.Channel, metadata: Metadata, timeout: float, retries: int
    ) -> None:
        self._address, self._channel, self._metadata = address, channel, metadata
        self._timeout, self._retries = timeout, retries
        methods = services.METHODS | {"Check": _HEALTH}
        self._calls = {name: _callable(channel, method) for name, method in methods.items()}
        self._idle: deque[Stream] = deque()
        self.is_closed = False

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        deadline = self._begin()
        calculation = _calculation(kind, mixture, tuple(options.items()))
        states = next((len(column) for column in columns.values() if len(column) != 1), 1)
        if states == 1:
            return self._one(calculation, columns, deadline)
        return self._many(calculation, columns, states, deadline)

    def ask(self, method: str, request: Any) -> Any:
        return self._call(method, request, self._begin())

    def watch(self, request: Any) -> Iterator[Any]:
        self._check_open()
        request.timeout = min(
            request.timeout if request.HasField("timeout") else math.inf, WATCH_SPAN
        )
        call = self._calls["WatchJobs"](request, request.timeout + WATCH_MARGIN, self._metadata)
        try:
            yield from call
        except grpc.RpcError as error:
            if error.code().name in ("CANCELLED", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED"):
                raise UnavailableError(
                    f"{self._address} ended the watch: {error.details()}"
                ) from None
            raise self._translate(error) from None
        finally:
            call.cancel()

    def close(self) -> None:
        self.is_closed = True
        self._idle.clear()
        self._channel.close()

    def _begin(self) -> Deadline:
        self._check_open()
        deadline = DEADLINE.get()
        if self._timeout < math.inf:
            deadline = deadline.within(self._timeout)
        if deadline is not NO_DEADLINE:
            deadline.check()
        return deadline

    def _call(
        self, method: str, request: Any, deadline: Deadline, sent: grpc.Future | None = None
    ) -> Any:
        """Make a unary call, or finish one that was `sent`, and repeat it if that is safe."""
        retries, pause = self._retries if _is_repeatable(method, request) else 0, FIRST_PAUSE
        while True:
            try:
                if sent is None and deadline.is_wanted is NO_DEADLINE.is_wanted:
                    return self._calls[method](request, deadline.left(), self._metadata)
                return _awaited(sent or self._send(method, request, deadline), deadline)
            except grpc.RpcError as error:
                self._check_open()
                if not (retries and error.code() in _LOST and _cause(error) is None):
                    raise self._translate(error) from None
            time.sleep(min(pause * random.uniform(0.8, 1.2), deadline.within(60).left() or 0))
            retries, pause, sent = retries - 1, min(2 * pause, LONGEST_PAUSE), None
            self._check_open()
            deadline.check()

    def _send(self, method: str, request: Any, deadline: Deadline) -> grpc.Future:
        return self._calls[method].future(request, deadline.left(), self._metadata)

    def _one(self, calculation: pb.Calculation, columns: Columns, deadline: Deadline) -> Outcome:
        request = pb.StreamRequest()
        request.batch.calculation.CopyFrom(calculation)
        pack(columns, request.batch.columns)
        # gRPC has deadlines for whole calls, and none for a message on a stream.
        reply = self._exchange(request) if deadline.end == math.inf else None
        outcome = read_outcome(reply or self._call("Batch", request.batch, deadline))
        for name, column in outcome.columns.items():
            outcome.columns[name] = column.copy()  # writable, as from a local engine
        return outcome

    def _exchange(self, request: pb.StreamRequest) -> pb.BatchResponse | None:
        """None if the stream is broken or refused. The next request opens another."""
        stream = self._take_stream()
        data = stream.exchange(request.SerializeToString()) if stream else None
        self._check_open()
        if stream is None or data is None:
            return None
        response = pb.StreamResponse.FromString(data)
        if len(self._idle) < IDLE_STREAMS:
            self._idle.append(stream)
        if response.HasField("error"):
            raise read_error(response.error)
        return response.batch

    def _take_stream(self) -> Stream | None:
        try:
            return self._idle.pop()
        except IndexError:
            path = services.path(services.METHODS["Stream"])
            return open_stream(self._channel, path, self._metadata)

    def _many(
        self, calculation: pb.Calculation, columns: Columns, states: int, deadline: Deadline
    ) -> Outcome:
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

    def _chunks(
        self, calculation: pb.Calculation, columns: Columns, states: int, deadline: Deadline
    ) -> Iterator[tuple[int, Outcome]]:
        """The outcome of each chunk of a batch, in order, with the row at which it starts."""
        sent = _row_bytes(columns)
        widest = max(math.prod(column.shape[1:]) for column in columns.values())
        received = 8 * max(widest, 1) ** 2  # a matrix a state, until the first response tells
        pending: deque[tuple[int, pb.BatchRequest, grpc.Future]] = deque()
        start, end = 0, max(states, 1)  # an empty batch is sent too, for the shapes of its results
        try:
            while pending or start < end:
                while start < end and len(pending) < CHUNKS_IN_FLIGHT:
                    stop = start + max(CHUNK_BYTES // (sent + received), 1)
                    request = _chunk(calculation, columns, slice(start, stop))
                    pending.append((start, request, self._send("Batch", request, deadline)))
                    start = stop
                _, request, call = pending[0]
                outcome = read_outcome(self._call("Batch", request, deadline, call))
                received = _row_bytes(outcome.columns)
                yield pending.popleft()[0], outcome
        finally:
            for *_, call in pending:
                call.cancel()

    def _check_open(self) -> None:
        if self.is_closed:
            raise UnavailableError("this client is closed") from None

    def _translate(self, error: Any) -> Error:
        if cause := _cause(error):
            return error_for(cause, error.details())
        if error.code() in _LOST:
            reason = error.details().rpartition("Failed to connect to remote host: ")[2]
            return UnavailableError(
                f"no answer from {self._address}: is `tieline serve` running there, and do both "
                f"sides agree on TLS? ({reason})"
            )
        if error.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
            return DeadlineError(f"the deadline passed before {self._address} answered")
        kind = LimitError if error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED else Error
        return kind(f"{self._address} answered {error.code().name}: {error.details()}")


def _callable(channel: grpc.Channel, method: Any) -> Any:
    sides = (
        "stream" if one else "unary" for one in (method.client_streaming, method.server_streaming)
    )
    return getattr(channel, "_".join(sides))(
        services.path(method),
        GetMessageClass(method.input_type).SerializeToString,
        GetMessageClass(method.output_type).FromString,
        _registered_method=True,
    )


def _is_repeatable(method: str, request: Any) -> bool:
    """Whether it does no harm to repeat a call that may have got through."""
    if method == "SubmitJobs":
        return all(job.key for job in request.jobs)
    if method == "SavePropertyPackage":
        return request.replace
    return method in ("CancelJob", "Check") or SCOPES.get(method) is Scope.READ


def _awaited(call: grpc.Future, deadline: Deadline) -> Any:
    try:
        while True:
            try:
                return call.result(POLL)
            except grpc.FutureTimeoutError:
                deadline.check()
    finally:
        call.cancel()


def _cause(error: Any) -> str | None:
    return dict(error.trailing_metadata() or ()).get(CAUSE_TRAILER)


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
