"""What every call goes through: its token, its thread, its metrics and its errors.

Each call is served as if its client streamed bytes. A stranger is then refused before a byte of
the request is read, and a request that doesn't parse is the client's error and not the server's.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NoReturn

import grpc
from google.protobuf.message import DecodeError
from google.protobuf.message_factory import GetMessageClass

from tieline_proto.deadlines import DEADLINE, Deadline
from tieline_proto.errors import DeadlineError, Error, InvalidInputError, LimitError
from tieline_proto.scopes import Scope
from tieline_server import limits
from tieline_server.access import ANYONE, CALLER, NOBODY, Guard
from tieline_server.engine import NEEDED_SCOPES, Engine
from tieline_server.rpc.metrics import Metrics
from tieline_server.rpc.read_timeout import ReadTimeout
from tieline_server.rpc.trailers import trailers

SMALL_THREADS = 32
BULKY_THREADS = 8  # for the unary calls that carry columns or files
SPARE_THREADS = 4  # beyond one for each stream, so that one too many is refused at once
MAX_DETAILS = 1500  # bytes; a client drops a status whose metadata is too long


HEALTH_CHECK = "grpc.health.v1.Health.Check"

_ALARMING = {"UNAUTHENTICATED", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "UNAVAILABLE"}

log = logging.getLogger("tieline.server")


class Call:
    """One call, or one stream, from its start to its end."""

    __slots__ = ("_context", "_gateway", "_method", "_start")

    def __init__(self, gateway: "Gateway", method: Any, context: grpc.ServicerContext) -> None:
        self._gateway, self._method, self._context = gateway, method, context
        self._start = time.perf_counter()
        CALLER.set(NOBODY)  # the thread has served others
        DEADLINE.set(Deadline(is_wanted=context.is_active))  # gRPC ends a call at its deadline

    def admit(self) -> None:
        """Check the token. A stream does so for each message, so that revoking one ends it."""
        if guard := self._gateway.guard:
            headers = self._context.invocation_metadata()
            token = next((value for key, value in headers if key == "authorization"), "")
            CALLER.set(guard.caller(token))
            self._gateway.engine.authorize(self._method.name)
        else:
            CALLER.set(ANYONE)

    def is_wanted(self) -> bool:
        self.admit()
        return self._context.is_active()

    def read(self, kind: Any, data: bytes | None) -> Any:
        self._start = time.perf_counter()
        if data is None:
            raise InvalidInputError("the call has no request")
        limits.check_request(self._method.name, len(data))  # before it is parsed
        try:
            return kind.FromString(data)
        except DecodeError:
            raise InvalidInputError(f"the request is not a {kind.DESCRIPTOR.name}") from None

    def succeed(self, level: int = logging.DEBUG) -> None:
        self._note("OK", level)

    def fail(self, error: Exception) -> Error:
        """What the client is told. The details of a fault go to the log alone."""
        if isinstance(error, grpc.RpcError):
            error = DeadlineError("the caller has left")
        if not isinstance(error, Error):
            self._note(Error.status, logging.ERROR, error)
            return Error("internal error; the server's log has the details")
        error.args = (str(error).encode()[:MAX_DETAILS].decode(errors="ignore"),)
        level = logging.WARNING if error.status in _ALARMING else logging.DEBUG
        self._note(error.status, level, error=str(error))
        return error

    def abort(self, error: Exception) -> NoReturn:
        public = self.fail(error)
        self._context.set_trailing_metadata(trailers(self._method, public))
        self._context.abort(grpc.StatusCode[public.status], str(public))
        raise AssertionError("abort does not return")

    def _note(self, status: str, level: int, fault: Exception | None = None, **more: str) -> None:
        name, seconds = self._method.name, time.perf_counter() - self._start
        self._gateway.metrics.count(name, status, seconds)
        if log.isEnabledFor(level):
            fields = {"method": name, "status": status, "seconds": round(seconds, 6)}
            fields |= {"caller": CALLER.get().name, "peer": self._context.peer(), **more}
            log.log(level, "call", exc_info=fault, extra={"fields": fields})


class Gateway:
    """Makes gRPC's handlers from functions on messages."""

    def __init__(self, engine: Engine, guard: Guard | None) -> None:
        self.engine, self.guard, self.metrics = engine, guard, Metrics(engine)
        self._pools: list[ThreadPoolExecutor] = []
        self._read_timeout = ReadTimeout()
        self._small = self.pool("small", SMALL_THREADS)
        self._bulky = self.pool("bulky", BULKY_THREADS)

    def pool(self, name: str, threads: int) -> ThreadPoolExecutor:
        self._pools.append(ThreadPoolExecutor(threads, f"tieline-{name}"))
        return self._pools[-1]

    def close(self) -> None:
        self._read_timeout.close()
        for pool in self._pools:
            pool.shutdown(wait=False)

    def unary(self, method: Any, answer: Callable[[Any], Any]) -> grpc.RpcMethodHandler:
        kind = GetMessageClass(method.input_type)
        is_health = method.full_name == HEALTH_CHECK
        is_reading = is_health or NEEDED_SCOPES.get(method.name) is Scope.READ
        level = logging.DEBUG if is_reading else logging.INFO
        seconds = (
            limits.SECONDS_TO_SEND if method.name in limits.BULKY else limits.SECONDS_TO_SEND_SMALL
        )

        def handle(requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
            call = Call(self, method, context)
            try:
                if not is_health:
                    call.admit()
                request = call.read(kind, self._read_timeout.first(requests, context, seconds))
                response = answer(request).SerializeToString()
            except Exception as error:
                call.abort(error)
            call.succeed(level)
            return response

        if is_health:
            pool = self.pool("health", SMALL_THREADS)
        elif method.name == "Batch":  # it may hold a single state, which must find a thread
            pool = self.pool("batch", limits.BATCHES + limits.WAITING_BATCHES + SMALL_THREADS)
        else:
            pool = self._bulky if method.name in limits.BULKY else self._small
        return grpc.stream_unary_rpc_method_handler(_run_in(pool, handle))

    def stream(
        self, method: Any, answer: Callable[[Call, Iterator[Any]], Iterator[Any]]
    ) -> grpc.RpcMethodHandler:
        """`answer` tells the call how each of its requests ended."""
        kind, slots = GetMessageClass(method.input_type), threading.Semaphore(limits.STREAMS)
        gauge = self.metrics.streams.labels(method.name)

        @contextmanager
        def slot() -> Iterator[None]:
            if not slots.acquire(blocking=False):
                raise LimitError(f"{limits.STREAMS} streams are open; use unary calls")
            try:
                with gauge.track_inprogress():
                    yield
            finally:
                slots.release()

        def admitted(call: Call, requests: Iterator[bytes]) -> Iterator[Any]:
            for data in requests:
                call.admit()
                yield call.read(kind, data)

        def handle(requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
            call = Call(self, method, context)
            try:
                call.admit()
                with slot():
                    for response in answer(call, admitted(call, requests)):
                        yield response.SerializeToString()
            except grpc.RpcError:  # the client left between requests, as is its right
                return
            except Exception as error:
                call.abort(error)

        pool = self.pool(method.name, limits.STREAMS + SPARE_THREADS)
        return grpc.stream_stream_rpc_method_handler(_run_in(pool, handle))


def _run_in(pool: ThreadPoolExecutor, handle: Any) -> Any:
    handle.experimental_thread_pool = pool
    return handle
