"""gRPC's handlers, each with its threads.

Each call is served as if its client streamed bytes. A stranger is then refused before a byte of
the request is read, and a request that doesn't parse is the client's error and not the server's.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NoReturn

import grpc

from tieline_proto.deadlines import Deadline
from tieline_proto.errors import DeadlineError
from tieline_server import limits
from tieline_server.calls import Call, Method, Reception
from tieline_server.rpc.read_timeout import ReadTimeout
from tieline_server.rpc.trailers import trailers

SMALL_THREADS = 32
BULKY_THREADS = 8  # for the unary calls that carry columns or files
SPARE_THREADS = 4  # beyond one for each stream, so that one too many is refused at once


class Gateway:
    """Makes gRPC's handlers from functions on messages."""

    def __init__(self, reception: Reception) -> None:
        self._reception = reception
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

    def unary(self, method: Method) -> grpc.RpcMethodHandler:
        seconds = method.seconds_to_send

        def handle(requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
            call = self._begin(method, context)
            try:
                call.admit()
                request = call.read(self._read_timeout.first(requests, context, seconds))
                response: bytes = self._reception.answer(method, request).SerializeToString()
            except Exception as error:
                _abort(call, context, error)
            call.succeed()
            return response

        if method.is_open:
            pool = self.pool("health", SMALL_THREADS)
        elif method.name == "Batch":  # it may hold a single state, which must find a thread
            pool = self.pool("batch", limits.BATCHES + limits.WAITING_BATCHES + SMALL_THREADS)
        else:
            pool = self._bulky if method.name in limits.BULKY else self._small
        return grpc.stream_unary_rpc_method_handler(_run_in(pool, handle))

    def stream(
        self, method: Method, answer: Callable[[Call, Iterator[Any]], Iterator[Any]]
    ) -> grpc.RpcMethodHandler:
        """`answer` tells the call how each of its requests ended."""

        def admitted(call: Call, requests: Iterator[bytes]) -> Iterator[Any]:
            for data in requests:
                call.admit()
                yield call.read(data)

        def handle(requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
            call = self._begin(method, context)
            try:
                call.admit()
                with self._reception.metrics.open_stream(method.name):
                    for response in answer(call, admitted(call, requests)):
                        yield response.SerializeToString()
            except grpc.RpcError:  # the client left between requests, as is its right
                return
            except Exception as error:
                _abort(call, context, error)

        pool = self.pool(method.name, limits.STREAMS + SPARE_THREADS)
        return grpc.stream_stream_rpc_method_handler(_run_in(pool, handle))

    def _begin(self, method: Method, context: grpc.ServicerContext) -> Call:
        headers = context.invocation_metadata() if self._reception.guard else ()
        token = next((value for key, value in headers if key == "authorization"), "")
        deadline = Deadline(is_wanted=context.is_active)  # gRPC ends a call at its deadline
        return Call(self._reception, method, token, deadline, context.peer)


def _abort(call: Call, context: grpc.ServicerContext, error: Exception) -> NoReturn:
    has_left = isinstance(error, grpc.RpcError)
    public = call.fail(DeadlineError("the caller has left") if has_left else error)
    context.set_trailing_metadata(trailers(call.method.descriptor, public))
    context.abort(grpc.StatusCode[public.status], str(public))
    raise AssertionError("abort does not return")


def _run_in(pool: ThreadPoolExecutor, handle: Any) -> Any:
    handle.experimental_thread_pool = pool
    return handle
