"""Where a server listens, and how it protects what it serves there."""

import ssl
from pathlib import Path
from typing import NamedTuple

import grpc

from tieline_proto.addresses import is_loopback, split
from tieline_proto.errors import InvalidInputError


class Security(NamedTuple):
    certificate: str | Path | None = None  # a PEM chain
    key: str | Path | None = None  # its private key, in PEM with no password
    tokens: bool = False
    insecure: bool = False  # waives the two others beyond loopback

    def credentials(self) -> grpc.ServerCredentials | None:
        if not (self.certificate or self.key):
            return None
        if not (self.certificate and self.key):
            raise InvalidInputError("TLS needs both --tls-cert and --tls-key")
        try:
            pair = Path(self.key).read_bytes(), Path(self.certificate).read_bytes()
            # gRPC would report a bad pair as a port that it cannot bind.
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(self.certificate, self.key, "")
        except ssl.SSLError:
            raise InvalidInputError(
                f"TLS: {self.certificate} and {self.key} are not a PEM certificate and its key, "
                "free of a password"
            ) from None
        except OSError as error:
            raise InvalidInputError(
                f"TLS: cannot read {error.filename}: {error.strerror}"
            ) from None
        return grpc.ssl_server_credentials([pair])

    def check(self, listen: str, metrics: str | None) -> None:
        """Refuse to serve other machines unprotected."""
        is_public = not is_loopback(split("listen", listen)[0])
        metrics_are_public = metrics and not is_loopback(split("metrics", metrics)[0])
        if self.insecure:
            return
        if is_public and not (self.certificate and self.tokens):
            raise InvalidInputError(
                f"listen: other machines can reach {listen}, so it needs TLS (--tls-cert and "
                "--tls-key) and --tokens, or else --insecure"
            )
        if metrics_are_public:
            raise InvalidInputError(
                f"metrics: they have neither TLS nor tokens, so {metrics} needs --insecure"
            )
