"""The gRPC door: its port, and which function answers each call."""

from collections.abc import Iterator
from typing import Any

import grpc
from grpc_health.v1 import health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from tieline_proto.services import SERVICES
from tieline_server import limits
from tieline_server.calls import HEALTH, Call, Method, Reception
from tieline_server.listening import Tls, bound_address, unbound
from tieline_server.rpc.gateway import Gateway

REFLECTION = reflection_pb2.DESCRIPTOR.services_by_name["ServerReflection"]
OPTIONS = [
    ("grpc.max_receive_message_length", limits.REQUEST_BYTES),
    ("grpc.keepalive_time_ms", 60_000),  # frees the streams of a client that vanished
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),  # clients may ask the same of us
]

_SERVED = {service.full_name: service for service in (*SERVICES, REFLECTION, HEALTH)}


class GrpcDoor:
    def __init__(
        self, reception: Reception, address: str, tls: Tls | None, is_shared: bool
    ) -> None:
        self._reception, self._gateway = reception, Gateway(reception)
        self._reflection = reflection.ReflectionServicer(list(_SERVED))
        reception.serves(REFLECTION.full_name)
        self._server = server = grpc.server(
            self._gateway.pool("watch-health", 4),  # every other call has threads of its own
            options=[*OPTIONS, ("grpc.so_reuseport", int(is_shared))],
            maximum_concurrent_rpcs=limits.CALLS,
        )
        for name, service in _SERVED.items():
            handlers = {method.name: self._handler(method) for method in service.methods}
            server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(name, handlers)])
            server.add_registered_method_handlers(name, handlers)
        try:
            if tls is None:
                port = server.add_insecure_port(address)
            else:
                credentials = grpc.ssl_server_credentials([(tls.key, tls.certificate)])
                port = server.add_secure_port(address, credentials)
        except RuntimeError:
            self._gateway.close()
            raise unbound("listen", address) from None
        self.address = bound_address("listen", address, port)

    def open(self) -> None:
        self._server.start()

    def close(self, grace: float) -> None:
        """Refuse new calls, and give those under way so many seconds."""
        self._server.stop(grace).wait()
        self._gateway.close()

    def _handler(self, descriptor: Any) -> grpc.RpcMethodHandler:
        if not descriptor.server_streaming:
            return self._gateway.unary(Method.of(descriptor))
        if descriptor.containing_service == HEALTH:
            return grpc.unary_stream_rpc_method_handler(  # once open, it holds no thread
                self._reception.health.Watch,
                health_pb2.HealthCheckRequest.FromString,
                health_pb2.HealthCheckResponse.SerializeToString,
            )
        is_ours = descriptor.containing_service != REFLECTION
        answer = self._reception.answer_stream if is_ours else self._reflect
        return self._gateway.stream(Method.of(descriptor), answer)

    def _reflect(self, call: Call, requests: Iterator[Any]) -> Iterator[Any]:
        for response in self._reflection.ServerReflectionInfo(requests, None):
            call.succeed()
            yield response
