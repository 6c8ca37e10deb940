"""Which function answers each call."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from tieline_proto.columns import write_error
from tieline_proto.errors import InvalidInputError, NotFoundError
from tieline_proto.services import SERVICES
from tieline_proto.v1 import thermo_pb2
from tieline_server.engine import Engine
from tieline_server.rpc.gateway import Call, Gateway

REFLECTION = reflection_pb2.DESCRIPTOR.services_by_name["ServerReflection"]
HEALTH = health_pb2.DESCRIPTOR.services_by_name["Health"]

_SERVED = {service.full_name: service for service in (*SERVICES, REFLECTION, HEALTH)}


class Routes:
    def __init__(self, engine: Engine, gateway: Gateway) -> None:
        self._engine, self._gateway = engine, gateway
        self._reflection = reflection.ReflectionServicer(list(_SERVED))
        self.health = health.HealthServicer()

    def add_to(self, server: grpc.Server) -> None:
        for name, service in _SERVED.items():
            handlers = {method.name: self._handler(method) for method in service.methods}
            server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(name, handlers)])
            server.add_registered_method_handlers(name, handlers)
            self.health.set(name, health_pb2.HealthCheckResponse.SERVING)

    def _handler(self, method: Any) -> grpc.RpcMethodHandler:
        if not method.server_streaming:
            return self._gateway.unary(method, self._unary(method))
        if method.containing_service == HEALTH:
            return grpc.unary_stream_rpc_method_handler(  # once open, it holds no thread
                self.health.Watch,
                health_pb2.HealthCheckRequest.FromString,
                health_pb2.HealthCheckResponse.SerializeToString,
            )
        streams = {
            "Stream": self._stream,
            "WatchJobs": self._watch,
            "ServerReflectionInfo": self._reflect,
        }
        return self._gateway.stream(method, streams[method.name])

    def _unary(self, method: Any) -> Callable[[Any], Any]:
        if method.containing_service == HEALTH:
            return self._check
        return partial(self._engine.ask, method.name)

    def _check(self, request: Any) -> Any:
        if request.service and request.service not in _SERVED:
            raise NotFoundError("service: this server has no such service")
        return self.health.Check(request, None)

    def _stream(self, call: Call, requests: Iterator[Any]) -> Iterator[thermo_pb2.StreamResponse]:
        for request in requests:
            try:
                response = self._engine.ask("Stream", request)
            except Exception as error:
                response = thermo_pb2.StreamResponse(id=request.id)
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
