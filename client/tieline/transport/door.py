"""What the client needs of a way into a server, and the credentials that it takes along."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Protocol

from grpc_health.v1 import health_pb2

from tieline.checks import check
from tieline.io.files import read_bytes
from tieline_proto import services
from tieline_proto.addresses import is_loopback
from tieline_proto.deadlines import Deadline
from tieline_proto.errors import DeadlineError, InvalidInputError, UnavailableError

POLL = 0.05  # seconds between looks at whether the caller still waits
METHODS = services.METHODS | {
    "Check": health_pb2.DESCRIPTOR.services_by_name["Health"].methods_by_name["Check"]
}

_YES, _NO = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")


class LostError(UnavailableError):
    """A call got no answer, and may or may not have arrived."""


def lost(address: str, reason: object) -> LostError:
    return LostError(
        f"no answer from {address}: is `tieline serve` running there, and do both sides agree on "
        f"TLS, and on gRPC or HTTP? ({reason})"
    )


def late(address: str) -> DeadlineError:
    return DeadlineError(f"the deadline passed before {address} answered")


class Door(Protocol):
    """It carries serialised messages, and raises a failure as one of our errors."""

    address: str

    def call(self, method: str, request: bytes, deadline: Deadline) -> bytes: ...

    def stream(self, method: str, request: bytes, seconds: float) -> Iterator[bytes]: ...

    def close(self) -> None: ...


class Credentials(NamedTuple):
    tls: bool
    authority: bytes | None  # PEM; None for the public ones
    token: str
    insecure: bool

    @classmethod
    def of(
        cls, tls: bool | str | Path | None, token: str | None, insecure: bool | None
    ) -> "Credentials":
        """What is None comes from the environment."""
        check("token", token, str | None, "text")
        check("tls", tls, bool | str | os.PathLike | None, "True, or the path of a PEM file")
        if tls is None:
            text = os.environ.get("TIELINE_TLS", "")
            tls = text.lower() in _YES if text.lower() in _YES + _NO else text
        if insecure is None:
            insecure = os.environ.get("TIELINE_INSECURE", "").lower() in _YES
        token = (os.environ.get("TIELINE_TOKEN", "") if token is None else token).strip()
        if not (token.isascii() and token.isprintable()):
            raise InvalidInputError("token: expected the text that `tieline tokens create` printed")
        authority = _authority(tls) if tls and not isinstance(tls, bool) else None
        return cls(bool(tls), authority, token, insecure)

    def check_secrecy(self, address: str, host: str, remedy: str) -> None:
        if self.token and not (self.tls or self.insecure or is_loopback(host)):
            raise InvalidInputError(
                f"a token would travel to {address} unencrypted: {remedy}, or else "
                "TIELINE_INSECURE=1"
            )


def _authority(path: str | Path) -> bytes:
    try:
        data = read_bytes(path)
    except InvalidInputError as error:
        raise InvalidInputError(f"tls: {error}") from None
    if b"-----BEGIN CERTIFICATE-----" not in data:
        raise InvalidInputError(f"tls: {path} holds no PEM certificate")
    return data
