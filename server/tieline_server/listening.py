"""Where a server listens, and how it protects what it serves there."""

import socket
import ssl
from pathlib import Path
from typing import NamedTuple

from tieline_proto.addresses import is_loopback, split
from tieline_proto.errors import InvalidInputError, UnavailableError

_BACKLOG = 1024  # connections


class Tls(NamedTuple):
    key: bytes
    certificate: bytes
    context: ssl.SSLContext


class Security(NamedTuple):
    certificate: str | Path | None = None  # a PEM chain
    key: str | Path | None = None  # its private key, in PEM with no password
    tokens: bool = False
    insecure: bool = False  # waives the two others beyond loopback

    def tls(self) -> Tls | None:
        if not (self.certificate or self.key):
            return None
        if not (self.certificate and self.key):
            raise InvalidInputError("TLS needs both --tls-cert and --tls-key")
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            pair = Path(self.key).read_bytes(), Path(self.certificate).read_bytes()
            context.load_cert_chain(self.certificate, self.key, "")
        except ssl.SSLError:
            raise InvalidInputError(
                f"TLS: {self.certificate} and {self.key} are not a PEM certificate and its key, "
                "free of a password"
            ) from None
        except OSError as error:
            raise InvalidInputError(
                f"TLS: cannot read {error.filename}: {error.strerror}"
            ) from None
        return Tls(*pair, context)

    def check(self, listen: str, metrics: str | None, http: str | None = None) -> None:
        """Refuse to serve other machines unprotected."""
        given = {"listen": listen, "http": http, "metrics": metrics}
        public = {
            field: address
            for field, address in given.items()
            if address is not None and not is_loopback(split(field, address)[0])
        }
        for field, address in () if self.insecure else public.items():
            if field == "metrics":
                raise InvalidInputError(
                    f"metrics: they have neither TLS nor tokens, so {metrics} needs --insecure"
                )
            if not (self.certificate and self.tokens):
                raise InvalidInputError(
                    f"{field}: other machines can reach {address}, so it needs TLS (--tls-cert and "
                    "--tls-key) and --tokens, or else --insecure"
                )


def bind(field: str, address: str, is_shared: bool = False) -> socket.socket:
    """A listening socket. A shared port may have one in each process of the server."""
    host, port = split(field, address)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server(
            (host.strip("[]"), port), family=family, backlog=_BACKLOG, reuse_port=is_shared
        )
    except (OSError, ValueError):
        raise unbound(field, address) from None


def bound_address(field: str, address: str, port: int) -> str:
    return f"{split(field, address)[0]}:{port}"


def unused(field: str, address: str) -> str:
    """The address with its port chosen. Sharing it would not show that another server has it."""
    with bind(field, address) as probe:
        return bound_address(field, address, probe.getsockname()[1])


def unbound(field: str, address: str) -> UnavailableError:
    return UnavailableError(
        f"{field}: cannot bind {address}: the port is in use, or the host isn't this machine"
    )
