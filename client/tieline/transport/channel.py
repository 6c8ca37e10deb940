"""A channel to a server, with TLS and a token if need be."""

import os
from pathlib import Path

import grpc

from tieline.checks import check
from tieline.io.files import read_bytes
from tieline_proto.addresses import is_loopback, split
from tieline_proto.errors import InvalidInputError

Metadata = tuple[tuple[str, str], ...]

OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.use_local_subchannel_pool", 1),  # or a new client inherits another's back-off
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.keepalive_time_ms", 30_000),  # ends the wait for a server that vanished
    ("grpc.http2.max_pings_without_data", 0),
]

_RESOLVERS = ("dns:/", "ipv4:", "ipv6:", "unix:", "unix-abstract:")  # gRPC's own forms
_YES, _NO = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")


def open_channel(
    address: str, tls: bool | str | Path | None, token: str | None, insecure: bool | None
) -> tuple[grpc.Channel, Metadata]:
    """Also returns what each call must send. What is None comes from the environment."""
    check("address", address, str, "HOST:PORT")
    check("token", token, str | None, "text")
    check("tls", tls, bool | str | os.PathLike | None, "True, or the path of a PEM file")
    if not address.startswith(_RESOLVERS):
        split("address", address)
    if tls is None:
        text = os.environ.get("TIELINE_TLS", "")
        tls = text.lower() in _YES if text.lower() in _YES + _NO else text
    if insecure is None:
        insecure = os.environ.get("TIELINE_INSECURE", "").lower() in _YES
    token = (os.environ.get("TIELINE_TOKEN", "") if token is None else token).strip()
    if not (token.isascii() and token.isprintable()):
        raise InvalidInputError("token: expected the text that `tieline tokens create` printed")
    metadata = (("authorization", f"Bearer {token}"),) if token else ()
    if tls:
        credentials = grpc.ssl_channel_credentials(None if tls is True else _authority(tls))
        return grpc.secure_channel(address, credentials, OPTIONS), metadata
    if token and not (insecure or is_loopback(address.rpartition(":")[0])):
        raise InvalidInputError(
            f"a token would travel to {address} unencrypted: set TIELINE_TLS, or else "
            "TIELINE_INSECURE=1"
        )
    return grpc.insecure_channel(address, OPTIONS), metadata


def _authority(path: str | Path) -> bytes:
    try:
        data = read_bytes(path)
    except InvalidInputError as error:
        raise InvalidInputError(f"tls: {error}") from None
    if b"-----BEGIN CERTIFICATE-----" not in data:
        raise InvalidInputError(f"tls: {path} holds no PEM certificate")
    return data
