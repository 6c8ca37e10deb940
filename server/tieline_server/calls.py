"""What a call goes through at either door: its token, its size, its metrics, its log and errors."""

import logging
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from google.protobuf.message import DecodeError
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health, health_pb2

from tieline_proto.columns import write_error
from tieline_proto.deadlines import DEADLINE, NO_DEADLINE, Deadline
from tieline_proto.errors import Error, InvalidInputError, NotFoundError
from tieline_proto.scopes import Scope
from tieline_proto.services import SERVICES
from tieline_proto.v1 import thermo_pb2
from tieline_server import limits
from tieline_server.access import ANYONE, CALLER, NOBODY, Guard
from tieline_server.engine import NEEDED_SCOPES, Engine
from tieline_server.metrics import Metrics

HEALTH = health_pb2.DESCRIPTOR.services_by_name["Health"]
MAX_DETAILS = 1500  # bytes; a gRPC client drops a status whose metadata is too long

_ALARMING = {"UNAUTHENTICATED", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED", "UNAVAILABLE"}

log = logging.getLogger("tieline.server")


class Method(NamedTuple):
    """What the doors need to know of one call of the contract."""

    descriptor: Any
    name: str
    request: Any  # its class
    is_open: bool  # to callers with no token
    level: int  # of its entry in the log, if it succeeds

    @classmethod
    def of(cls, descriptor: Any) -> "Method":
        is_open = descriptor.containing_service == HEALTH
        is_reading = is_open or NEEDED_SCOPES.get(descriptor.name) is Scope.READ
        level = logging.DEBUG if is_reading else logging.INFO
        return cls(
            descriptor, descriptor.name, GetMessageClass(descriptor.input_type), is_open, level
        )

    @property
    def seconds_to_send(self) -> float:
        return limits.SECONDS_TO_SEND if self.name in limits.BULKY else limits.SECONDS_TO_SEND_SMALL


class Reception:
    """What the doors of one process share."""

    def __init__(self, engine: Engine, guard: Guard | None) -> None:
        self.engine, self.guard, self.metrics = engine, guard, Metrics(engine)
        self.health, self._served = health.HealthServicer(), {""}
        for service in (*SERVICES, HEALTH):
            self.serves(service.full_name)

    def serves(self, service: str) -> None:
        self._served.add(service)
        self.health.set(service, health_pb2.HealthCheckResponse.SERVING)

    def answer(self, method: Method, request: Any) -> Any:
        """Of a unary call."""
        if not method.is_open:
            return self.engine.ask(method.name, request)
        if request.service not in self._served:
            raise NotFoundError("service: this server has no such service")
        return self.health.Check(request, None)

    def answer_stream(self, call: "Call", requests: Iterator[Any]) -> Iterator[Any]:
        """Of WatchJobs, or of Stream, where a request that fails gets its error as a response."""
        if call.method.name == "WatchJobs":
            if (request := next(requests, None)) is None:
                raise InvalidInputError("the call has no request")
            yield from self.engine.watch(request, call.is_wanted)
            call.succeed()
            return
        for request in requests:
            try:
                response = self.engine.ask("Stream", request)
            except Exception as error:
                response = thermo_pb2.StreamResponse(id=request.id)
                write_error(call.fail(error), response.error)
            else:
                call.succeed()
            yield response


class Call:
    """One call, or one stream, from its start to its end, on the thread that serves it."""

    __slots__ = ("_authorization", "_peer", "_reception", "_start", "method")

    def __init__(
        self,
        reception: Reception,
        method: Method,
        authorization: str,
        deadline: Deadline,
        peer: Callable[[], str],
    ) -> None:
        self._reception, self.method, self._peer = reception, method, peer
        self._authorization, self._start = authorization, time.perf_counter()
        CALLER.set(NOBODY if reception.guard else ANYONE)  # the thread has served others
        DEADLINE.set(deadline)

    def admit(self) -> None:
        """Check the token. A stream does so for each message, so that revoking one ends it."""
        if (guard := self._reception.guard) and not self.method.is_open:
            CALLER.set(guard.caller(self._authorization))
            self._reception.engine.authorize(self.method.name)

    def is_wanted(self) -> bool:
        """For a watch, which a deadline ends in an error."""
        self.admit()
        DEADLINE.get()._replace(is_wanted=NO_DEADLINE.is_wanted).check()
        return DEADLINE.get().is_wanted()

    def read(self, data: bytes | None, parse: Callable[[Any, bytes], Any] | None = None) -> Any:
        """The request, from protobuf unless `parse` reads it."""
        kind, self._start = self.method.request, time.perf_counter()
        if data is None:
            raise InvalidInputError("the call has no request")
        if len(data) > limits.SMALL_REQUEST_BYTES:
            limits.check_request(self.method.name, len(data))  # before it is parsed
        try:
            return parse(kind, data) if parse else kind.FromString(data)
        except DecodeError:
            raise InvalidInputError(f"the request is not a {kind.DESCRIPTOR.name}") from None

    def succeed(self) -> None:
        self._note("OK", self.method.level)

    def fail(self, error: Exception) -> Error:
        """What the client is told. The details of a fault go to the log alone."""
        if not isinstance(error, Error):
            self._note(Error.status, logging.ERROR, error)
            return Error("internal error; the server's log has the details")
        error.args = (str(error).encode(errors="replace")[:MAX_DETAILS].decode(errors="ignore"),)
        level = logging.WARNING if error.status in _ALARMING else logging.DEBUG
        self._note(error.status, level, error=str(error))
        return error

    def _note(self, status: str, level: int, fault: Exception | None = None, **more: str) -> None:
        name, seconds = self.method.name, time.perf_counter() - self._start
        self._reception.metrics.count(name, status, seconds)
        if log.isEnabledFor(level):
            fields = {"method": name, "status": status, "seconds": round(seconds, 6)}
            fields |= {"caller": CALLER.get().name, "peer": self._peer(), **more}
            log.log(level, "call", exc_info=fault, extra={"fields": fields})
