"""The gRPC server: threads, routing, health, reflection, and errors as status codes."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, Self

import grpc
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from tieline_proto.columns import write_error
from tieline_proto.errors import (
    CAUSE_TRAILER,
    Error,
    InvalidInputError,
    LimitError,
    UnavailableError,
)
from tieline_proto.v1 import catalog_pb2, jobs_pb2, thermo_pb2
from tieline_server import thermo
from tieline_server.engine import Engine
from tieline_server.jobs.settings import read_settings

CATALOG = catalog_pb2.DESCRIPTOR.services_by_name["CatalogService"]
THERMO = thermo_pb2.DESCRIPTOR.services_by_name["ThermoService"]
JOBS = jobs_pb2.DESCRIPTOR.services_by_name["JobService"]
SERVICES = (CATALOG, THERMO, JOBS)

MAX_REQUEST_BYTES = 64 << 20
MAX_STREAMS = 256  # an open stream holds a thread
UNARY_THREADS = 32  # those that streams can never take
MAX_DETAILS = 2000  # characters; a client drops a status whose metadata is too long

log = logging.getLogger("tieline.server")


class Server:
    """A running server. With port 0 it takes a free port, which `address` then tells.

    `jobs` are the fields of `jobs.settings.Settings`.
    """

    def __init__(self, listen: str, database: str | Path | None = None, **jobs: Any) -> None:
        host, _, port = listen.rpartition(":")
        if not (host and port.isdecimal() and int(port) < 1 << 16):
            raise InvalidInputError(f"listen: expected HOST:PORT, not {listen!r}")
        self._settings = read_settings(**jobs)
        self._engine = Engine(database, self._settings)
        self._streams = threading.Semaphore(MAX_STREAMS)
        self._health = health.HealthServicer()
        self._grpc = grpc.server(
            ThreadPoolExecutor(MAX_STREAMS + UNARY_THREADS, "tieline"),
            options=[
                ("grpc.max_receive_message_length", MAX_REQUEST_BYTES),
                ("grpc.so_reuseport", 0),  # or a second server would share the port unnoticed
            ],
        )
        self._add_services()
        try:
            self.address = f"{host}:{self._grpc.add_insecure_port(listen)}"
        except RuntimeError:
            self._engine.close()
            raise UnavailableError(
                f"listen: cannot bind {listen}: the port is in use, or the host isn't this machine"
            ) from None
        self._grpc.start()
        self._engine.jobs.start()

    def stop(self, grace: float = 2.0) -> None:
        """Drain the jobs, then refuse new calls and give those under way `grace` seconds."""
        self._health.enter_graceful_shutdown()
        self._engine.jobs.stop(self._settings.drain)
        self._grpc.stop(grace).wait()
        self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _add_services(self) -> None:
        for service in SERVICES:
            handlers = {method.name: self._handler(method) for method in service.methods}
            generic = grpc.method_handlers_generic_handler(service.full_name, handlers)
            self._grpc.add_generic_rpc_handlers([generic])
            self._grpc.add_registered_method_handlers(service.full_name, handlers)
            self._health.set(service.full_name, health_pb2.HealthCheckResponse.SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._grpc)
        names = [*(one.full_name for one in SERVICES), health.SERVICE_NAME, reflection.SERVICE_NAME]
        reflection.enable_server_reflection(names, self._grpc)

    def _handler(self, method: Any) -> grpc.RpcMethodHandler:
        request, response = GetMessageClass(method.input_type), GetMessageClass(method.output_type)
        codec = request.FromString, response.SerializeToString
        if method.client_streaming:
            return grpc.stream_stream_rpc_method_handler(self._stream, *codec)
        if method.server_streaming:
            return grpc.unary_stream_rpc_method_handler(self._watch, *codec)
        answer: Callable[[Any], Any]
        if method.containing_service != THERMO:
            answer = partial(self._engine.ask, method.name)
        elif request is thermo_pb2.BatchRequest:
            answer = self._batch
        else:
            [kind] = (
                k for k, field in thermo.KINDS.items() if field.message_type == method.input_type
            )
            answer = partial(self._single, kind, response)
        return grpc.unary_unary_rpc_method_handler(partial(_unary, answer), *codec)

    def _single(self, kind: str, response_type: Any, request: Any) -> Any:
        response = response_type()
        thermo.single(self._engine, kind, request, response.answer)
        return response

    def _batch(self, request: thermo_pb2.BatchRequest) -> thermo_pb2.BatchResponse:
        response = thermo_pb2.BatchResponse()
        thermo.batch(self._engine, request, response)
        return response

    def _stream(
        self, requests: Iterator[thermo_pb2.StreamRequest], context: grpc.ServicerContext
    ) -> Iterator[thermo_pb2.StreamResponse]:
        with self._one_stream(context):
            for request in requests:
                response = thermo_pb2.StreamResponse(id=request.id)
                try:
                    thermo.streamed(self._engine, request, response)
                except Exception as error:
                    write_error(_public(error), response.error)
                yield response

    def _watch(self, request: Any, context: grpc.ServicerContext) -> Iterator[Any]:
        with self._one_stream(context):
            try:
                yield from self._engine.watch(request, context.is_active)
            except Exception as error:
                _abort(context, _public(error))

    @contextmanager
    def _one_stream(self, context: grpc.ServicerContext) -> Iterator[None]:
        if not self._streams.acquire(blocking=False):
            _abort(context, LimitError(f"{MAX_STREAMS} streams are open; use unary calls"))
        try:
            yield
        finally:
            self._streams.release()


def _unary(answer: Callable[[Any], Any], request: Any, context: grpc.ServicerContext) -> Any:
    try:
        return answer(request)
    except Exception as error:
        _abort(context, _public(error))


def _public(error: Exception) -> Error:
    """What the client is told. The details of a fault go to the log alone."""
    if isinstance(error, Error):
        return error
    log.error("a request failed", exc_info=error)
    return Error("internal error; the server's log has the details")


def _abort(context: grpc.ServicerContext, error: Error) -> NoReturn:
    context.set_trailing_metadata([(CAUSE_TRAILER, error.cause)])
    context.abort(grpc.StatusCode[error.status], str(error)[:MAX_DETAILS])
    raise AssertionError("abort does not return")
