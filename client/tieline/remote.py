"""The transport to a gRPC server."""

import math
import queue
from collections import deque
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import grpc
import numpy as np

from tieline.transport import build
from tieline_proto.columns import Columns, Outcome, pack, read_error, read_outcome
from tieline_proto.errors import CAUSE_TRAILER, Error, LimitError, UnavailableError, error_for
from tieline_proto.v1 import catalog_pb2, catalog_pb2_grpc, jobs_pb2_grpc, thermo_pb2_grpc
from tieline_proto.v1 import thermo_pb2 as pb

CHUNK_BYTES = 1 << 20  # of request and response together: small enough to stay in cache
CHUNKS_IN_FLIGHT = 4  # so that the server computes while the client packs and unpacks
IDLE_STREAMS = 4  # kept for reuse; each holds a thread in the server
WATCH_SPAN = 60.0  # seconds; then a watch starts afresh, in case its connection died in silence
WATCH_MARGIN = 5.0  # seconds beyond its timeout in which a server must end a watch
CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.use_local_subchannel_pool", 1),  # or a new client inherits another's back-off
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
]


class Remote:
    """Sends single states over a reused stream, and batches as pipelined unary calls."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._channel = grpc.insecure_channel(address, CHANNEL_OPTIONS)
        self._catalog = catalog_pb2_grpc.CatalogServiceStub(self._channel)
        self._thermo = thermo_pb2_grpc.ThermoServiceStub(self._channel)
        self._jobs = jobs_pb2_grpc.JobServiceStub(self._channel)
        self._idle: deque[_Stream] = deque()
        self.is_closed = False

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        self._check_open()
        calculation = _calculation(kind, mixture, tuple(options.items()))
        states = next((len(column) for column in columns.values() if len(column) != 1), 1)
        try:
            if states == 1:
                return self._one(calculation, columns)
            return self._many(calculation, columns, states)
        except grpc.RpcError as error:
            raise self._translate(error) from None

    def ask(self, method: str, request: Any) -> Any:
        self._check_open()
        try:
            return (getattr(self._catalog, method, None) or getattr(self._jobs, method))(request)
        except grpc.RpcError as error:
            raise self._translate(error) from None

    def watch(self, request: Any) -> Iterator[Any]:
        self._check_open()
        request.timeout = min(
            request.timeout if request.HasField("timeout") else math.inf, WATCH_SPAN
        )
        call = self._jobs.WatchJobs(request, timeout=request.timeout + WATCH_MARGIN)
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

    def _one(self, calculation: pb.Calculation, columns: Columns) -> Outcome:
        request = pb.StreamRequest()
        request.batch.calculation.CopyFrom(calculation)
        pack(columns, request.batch.columns)
        try:
            stream = self._idle.pop()
        except IndexError:
            stream = _Stream(self._thermo)
        try:
            response = stream.exchange(request)
        except (
            grpc.RpcError,
            StopIteration,
        ):  # the server has restarted, or has no stream to spare
            reply = self._thermo.Batch(request.batch)
        else:
            if len(self._idle) < IDLE_STREAMS:
                self._idle.append(stream)
            if response.HasField("error"):
                raise read_error(response.error)
            reply = response.batch
        outcome = read_outcome(reply)
        for name, column in outcome.columns.items():
            outcome.columns[name] = column.copy()  # writable, as from a local engine
        return outcome

    def _many(self, calculation: pb.Calculation, columns: Columns, states: int) -> Outcome:
        results: Columns = {}
        errors: dict[int, Error] = {}
        warnings: dict[str, None] = {}
        for start, chunk in self._chunks(calculation, columns, states):
            for name, column in chunk.columns.items():
                if name not in results:
                    results[name] = np.empty((states, *column.shape[1:]), column.dtype)
                results[name][start : start + len(column)] = column
            errors.update({start + row: error for row, error in chunk.errors.items()})
            warnings.update(dict.fromkeys(chunk.warnings))
        return Outcome(results, errors, tuple(warnings))

    def _chunks(
        self, calculation: pb.Calculation, columns: Columns, states: int
    ) -> Iterator[tuple[int, Outcome]]:
        """The outcome of each chunk of a batch, in order, with the row at which it starts."""
        sent = _row_bytes(columns)
        widest = max(math.prod(column.shape[1:]) for column in columns.values())
        received = 8 * max(widest, 1) ** 2  # a matrix a state, until the first response tells
        pending: deque[tuple[int, grpc.Future]] = deque()
        start, end = 0, max(states, 1)  # an empty batch is sent too, for the shapes of its results
        try:
            while pending or start < end:
                while start < end and len(pending) < CHUNKS_IN_FLIGHT:
                    stop = start + max(CHUNK_BYTES // (sent + received), 1)
                    request = _chunk(calculation, columns, slice(start, stop))
                    pending.append((start, self._thermo.Batch.future(request)))
                    start = stop
                outcome = read_outcome(pending[0][1].result())
                received = _row_bytes(outcome.columns)
                yield pending.popleft()[0], outcome
        finally:
            for _, call in pending:
                call.cancel()

    def _check_open(self) -> None:
        if self.is_closed:
            raise UnavailableError("this client is closed")

    def _translate(self, error: Any) -> Error:
        trailers = dict(error.trailing_metadata() or ())
        if CAUSE_TRAILER in trailers:
            return error_for(trailers[CAUSE_TRAILER], error.details())
        if error.code() == grpc.StatusCode.UNAVAILABLE:
            return UnavailableError(
                f"no answer from {self._address}: is `tieline serve` running there? "
                f"({error.details()})"
            )
        kind = LimitError if error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED else Error
        return kind(f"{self._address} answered {error.code().name}: {error.details()}")


class _Stream:
    """A bidirectional stream for one thread at a time. It ends when it is dropped."""

    def __init__(self, stub: thermo_pb2_grpc.ThermoServiceStub) -> None:
        self._requests: queue.SimpleQueue[pb.StreamRequest | None] = queue.SimpleQueue()
        self._responses = stub.Stream(iter(self._requests.get, None))

    def exchange(self, request: pb.StreamRequest) -> pb.StreamResponse:
        self._requests.put(request)
        return next(self._responses)

    def __del__(self) -> None:
        self._requests.put(None)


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
