"""The gRPC server: its ports, and which function answers each call."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, Self

import grpc
import prometheus_client
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from tieline_proto.columns import write_error
from tieline_proto.errors import InvalidInputError, NotFoundError, UnavailableError
from tieline_proto.services import SERVICES
from tieline_proto.v1 import thermo_pb2
from tieline_server import limits, thermo
from tieline_server.access import Guard
from tieline_server.engine import Engine
from tieline_server.gateway import Call, Gateway
from tieline_server.jobs.settings import read_settings
from tieline_server.listening import Security, split
from tieline_server.metrics import Metrics

THERMO = thermo_pb2.DESCRIPTOR.services_by_name["ThermoService"]
REFLECTION = reflection_pb2.DESCRIPTOR.services_by_name["ServerReflection"]
HEALTH = health_pb2.DESCRIPTOR.services_by_name["Health"]

STACK_BYTES = 8 << 20  # solvers keep up to 3 MB there, which is above some systems' default
OPTIONS = [
    ("grpc.max_receive_message_length", limits.REQUEST_BYTES),
    ("grpc.so_reuseport", 0),  # or a second server would share the port unnoticed
    ("grpc.keepalive_time_ms", 60_000),  # frees the streams of a client that vanished
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),  # clients may ask the same of us
]

log = logging.getLogger("tieline.server")


class Server:
    """A running server. With port 0 it takes a free port, which `address` then tells.

    `metrics` is the HOST:PORT for Prometheus. `jobs` are the fields of `jobs.settings.Settings`.
    """

    def __init__(
        self,
        listen: str,
        database: str | Path | None = None,
        *,
        security: Security = Security(),  # noqa: B008 (it is immutable)
        metrics: str | None = None,
        **jobs: Any,
    ) -> None:
        security.check(listen, metrics)
        credentials = security.credentials()
        self._settings = read_settings(**jobs)
        threading.stack_size(max(threading.stack_size(), STACK_BYTES))
        with ExitStack() as opened:
            self._engine = Engine(database, self._settings)
            opened.callback(self._engine.close)
            guard = Guard(self._engine.tokens) if security.tokens else None
            self._gateway = Gateway(guard, Metrics(self._engine))
            opened.callback(self._gateway.close)
            self._health = health.HealthServicer()
            self._grpc = grpc.server(
                self._gateway.pool("watch-health", 4),  # every other call has threads of its own
                options=OPTIONS,
                maximum_concurrent_rpcs=limits.CALLS,
            )
            self._add_services()
            self.metrics_address = metrics and self._serve_metrics(metrics, opened)
            self.address = self._bind(listen, credentials)
            self._opened = opened.pop_all()
        self._grpc.start()
        self._engine.jobs.start()
        fields = {"address": self.address, "metrics": self.metrics_address}
        protection = {"tls": credentials is not None, "tokens": security.tokens}
        log.info("listening", extra={"fields": fields | protection})

    def stop(self, grace: float = 2.0) -> None:
        """Drain the jobs, then refuse new calls and give those under way `grace` seconds."""
        log.info("stopping")
        self._health.enter_graceful_shutdown()
        self._engine.jobs.stop(self._settings.drain)
        self._grpc.stop(grace).wait()
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _bind(self, listen: str, credentials: grpc.ServerCredentials | None) -> str:
        try:
            if credentials is None:
                port = self._grpc.add_insecure_port(listen)
            else:
                port = self._grpc.add_secure_port(listen, credentials)
        except RuntimeError:
            raise _unbound("listen", listen) from None
        return f"{split('listen', listen)[0]}:{port}"

    def _serve_metrics(self, address: str, opened: ExitStack) -> str:
        host, port = split("metrics", address)
        registry = self._gateway.metrics.registry
        try:
            http, _ = prometheus_client.start_http_server(port, host.strip("[]"), registry)
        except OSError:
            raise _unbound("metrics", address) from None
        opened.callback(http.server_close)
        opened.callback(http.shutdown)
        return f"{host}:{http.server_port}"

    def _add_services(self) -> None:
        services = [*SERVICES, REFLECTION, HEALTH]
        self._names = [one.full_name for one in services]
        self._reflection = reflection.ReflectionServicer(self._names)
        for service in services:
            handlers = {method.name: self._handler(method) for method in service.methods}
            generic = grpc.method_handlers_generic_handler(service.full_name, handlers)
            self._grpc.add_generic_rpc_handlers([generic])
            self._grpc.add_registered_method_handlers(service.full_name, handlers)
            self._health.set(service.full_name, health_pb2.HealthCheckResponse.SERVING)

    def _handler(self, method: Any) -> grpc.RpcMethodHandler:
        if method.containing_service == HEALTH:
            if not method.server_streaming:
                return self._gateway.unary(method, self._check)
            return grpc.unary_stream_rpc_method_handler(  # once open, it holds no thread
                self._health.Watch,
                health_pb2.HealthCheckRequest.FromString,
                health_pb2.HealthCheckResponse.SerializeToString,
            )
        if method.server_streaming:
            streams = {
                "Stream": self._stream,
                "WatchJobs": self._watch,
                "ServerReflectionInfo": self._reflect,
            }
            return self._gateway.stream(method, streams[method.name])
        answer: Callable[[Any], Any]
        if method.containing_service != THERMO:
            answer = partial(self._engine.ask, method.name)
        elif method.name == "Batch":
            answer = self._batch
        else:
            [kind] = (
                k for k, field in thermo.KINDS.items() if field.message_type == method.input_type
            )
            answer = partial(self._single, kind, GetMessageClass(method.output_type))
        return self._gateway.unary(method, answer)

    def _check(self, request: Any) -> Any:
        if request.service and request.service not in self._names:
            raise NotFoundError("service: this server has no such service")
        return self._health.Check(request, None)

    def _single(self, kind: str, response_type: Any, request: Any) -> Any:
        response = response_type()
        thermo.single(self._engine, kind, request, response.answer)
        return response

    def _batch(self, request: thermo_pb2.BatchRequest) -> thermo_pb2.BatchResponse:
        response = thermo_pb2.BatchResponse()
        thermo.batch(self._engine, request, response)
        return response

    def _stream(self, call: Call, requests: Iterator[Any]) -> Iterator[thermo_pb2.StreamResponse]:
        for request in requests:
            response = thermo_pb2.StreamResponse(id=request.id)
            try:
                thermo.streamed(self._engine, request, response)
            except Exception as error:
                write_error(call.fail(error), response.error)
            else:
                call.succeed()
            yield response

    def _watch(self, call: Call, requests: Iterator[Any]) -> Iterator[Any]:
        if (request := next(requests, None)) is None:
            raise InvalidInputError("the call has no request")
        yield from self._engine.watch(request, call.is_wanted)
        call.succeed()

    def _reflect(self, call: Call, requests: Iterator[Any]) -> Iterator[Any]:
        for response in self._reflection.ServerReflectionInfo(requests, None):
            call.succeed()
            yield response


def _unbound(field: str, address: str) -> UnavailableError:
    return UnavailableError(
        f"{field}: cannot bind {address}: the port is in use, or the host isn't this machine"
    )
