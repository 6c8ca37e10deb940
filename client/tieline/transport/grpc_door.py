"""The way into a server's gRPC door."""

from collections.abc import Iterator
from typing import Any

import grpc

from tieline.transport.door import METHODS, POLL, Credentials, late, lost
from tieline_proto import services
from tieline_proto.addresses import split
from tieline_proto.deadlines import NO_DEADLINE, Deadline
from tieline_proto.errors import CAUSE_TRAILER, Error, LimitError, UnavailableError, error_for

OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.use_local_subchannel_pool", 1),  # or a new client inherits another's back-off
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.keepalive_time_ms", 30_000),  # ends the wait for a server that vanished
    ("grpc.http2.max_pings_without_data", 0),
]

_RESOLVERS = ("dns:/", "ipv4:", "ipv6:", "unix:", "unix-abstract:")  # gRPC's own forms
_LOST = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)  # a server's end gives either


class GrpcDoor:
    def __init__(self, address: str, credentials: Credentials) -> None:
        if not address.startswith(_RESOLVERS):
            split("address", address)
        credentials.check_secrecy(address, address.rpartition(":")[0], "set TIELINE_TLS")
        self.address, token = address, credentials.token
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        if credentials.tls:
            trusted = grpc.ssl_channel_credentials(credentials.authority)
            self._channel = grpc.secure_channel(address, trusted, OPTIONS)
        else:
            self._channel = grpc.insecure_channel(address, OPTIONS)
        self._calls = {name: _callable(self._channel, one) for name, one in METHODS.items()}

    def call(self, method: str, request: bytes, deadline: Deadline) -> bytes:
        call, arguments = self._calls[method], (request, deadline.left(), self._metadata)
        try:
            is_watched = deadline.is_wanted is not NO_DEADLINE.is_wanted
            return bytes(
                _awaited(call.future(*arguments), deadline) if is_watched else call(*arguments)
            )
        except grpc.RpcError as error:
            raise self._translate(error) from None
        except ValueError as error:  # another thread has closed the channel
            raise lost(self.address, error) from None

    def stream(self, method: str, request: bytes, seconds: float) -> Iterator[bytes]:
        call = self._calls[method](request, seconds, self._metadata)
        try:
            yield from call
        except grpc.RpcError as error:
            if error.code().name in ("CANCELLED", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED"):
                ended = f"{self.address} ended the watch: {error.details()}"
                raise UnavailableError(ended) from None
            raise self._translate(error) from None
        finally:
            call.cancel()

    def close(self) -> None:
        self._channel.close()

    def _translate(self, error: Any) -> Error:
        if cause := dict(error.trailing_metadata() or ()).get(CAUSE_TRAILER):
            return error_for(cause, error.details())
        if error.code() in _LOST:
            reason = error.details().rpartition("Failed to connect to remote host: ")[2]
            return lost(self.address, reason)
        if error.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
            return late(self.address)
        kind = LimitError if error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED else Error
        return kind(f"{self.address} answered {error.code().name}: {error.details()}")


def _callable(channel: grpc.Channel, method: Any) -> Any:
    make = channel.unary_stream if method.server_streaming else channel.unary_unary
    return make(services.path(method), _registered_method=True)


def _awaited(call: grpc.Future, deadline: Deadline) -> Any:
    try:
        while True:
            try:
                return call.result(POLL)
            except grpc.FutureTimeoutError:
                deadline.check()
    finally:
        call.cancel()
