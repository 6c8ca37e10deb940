"""Which function answers each call."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import grpc
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from tieline_proto.columns import write_error
from tieline_proto.errors import InvalidInputError, NotFoundError
from tieline_proto.services import SERVICES
from tieline_proto.v1 import thermo_pb2
from tieline_server import thermo
from tieline_server.engine import Engine
from tieline_server.rpc.gateway import Call, Gateway

THERMO = thermo_pb2.DESCRIPTOR.services_by_name["ThermoService"]
REFLECTION = reflection_pb2.DESCRIPTOR.services_by_name["ServerReflection"]
HEALTH = health_pb2.DESCRIPTOR.services_by_name["Health"]

_SERVED = {service.full_name: service for service in (*SERVICES, REFLECTION, HEALTH)}
_KIND_OF_REQUEST = {field.message_type: kind for kind, field in thermo.KINDS.items()}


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
        if method.containing_service != THERMO:
            return partial(self._engine.ask, method.name)
        if method.name == "Batch":
            return self._batch
        kind = _KIND_OF_REQUEST[method.input_type]
        return partial(self._single, kind, GetMessageClass(method.output_type))

    def _check(self, request: Any) -> Any:
        if request.service and request.service not in _SERVED:
            raise NotFoundError("service: this server has no such service")
        return self.health.Check(request, None)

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
