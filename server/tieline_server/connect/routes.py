"""From a request's line and headers to its call, or to a refusal."""

import math
from typing import NamedTuple

from tieline_proto import services
from tieline_proto.addresses import is_loopback
from tieline_proto.errors import ForbiddenError
from tieline_server.calls import HEALTH, Method
from tieline_server.connect import protocol
from tieline_server.connect.protocol import Codec, RefusalError

_METHODS = {
    services.path(one).encode(): Method.of(one)
    for one in (*services.METHODS.values(), HEALTH.methods_by_name["Check"])
}
_MOST_DIGITS = 10  # of a timeout, by the protocol


class Route(NamedTuple):
    """What holds for all requests with the same line and headers, whatever their bodies."""

    method: Method
    codec: Codec
    is_stream: bool
    authorization: str
    encoding: bytes
    expects: bool  # a go-ahead before it sends its body
    head: bytes  # of a unary response, with a place for its length


def route(verb: bytes, url: bytes, headers: dict[bytes, bytes], trusts_loopback: bool) -> Route:
    """`trusts_loopback` says that this caller needs no token, and came through loopback."""
    _check_site(headers, trusts_loopback)
    if (method := _METHODS.get(url.partition(b"?")[0])) is None:
        example = "/tieline_proto.v1.CatalogService/ListModels"
        raise RefusalError(404, f"no call has this path; one is {example}", "UNIMPLEMENTED")
    if verb != b"POST":
        raise RefusalError(405, "a call is a POST")
    is_stream = method.descriptor.server_streaming
    codec = protocol.codec(headers.get(b"content-type", b""), is_stream)
    if headers.get(b"connect-protocol-version", b"1") != b"1":
        raise RefusalError(400, "Connect-Protocol-Version: expected 1")
    return Route(
        method,
        codec,
        is_stream,
        headers.get(b"authorization", b"").decode("latin-1"),
        headers.get(b"connect-" * is_stream + b"content-encoding", b""),
        headers.get(b"expect", b"").lower() == b"100-continue",
        b"HTTP/1.1 200 OK\r\ncontent-type: "
        + codec.content_type
        + b"\r\ncontent-length: %d\r\n\r\n%b",
    )


def _check_site(headers: dict[bytes, bytes], trusts_loopback: bool) -> None:
    """A page of another site names itself in Origin, or in Host if its name was made to be ours."""
    host = headers.get(b"host", b"").decode("latin-1").lower()
    name = host if host.endswith("]") or ":" not in host else host.rpartition(":")[0]
    if trusts_loopback and not is_loopback(name):
        raise ForbiddenError("Host: a server without tokens answers to localhost or 127.0.0.1 here")
    origin = headers.get(b"origin")
    if origin is not None and origin.decode("latin-1").lower().partition("://")[2] != host:
        raise ForbiddenError("Origin: a web page of another site may not use this server")


def seconds(timeout: bytes | None) -> float:
    if timeout is None:
        return math.inf
    if not (timeout.isdigit() and len(timeout) <= _MOST_DIGITS):
        raise RefusalError(400, "Connect-Timeout-Ms: expected a whole number of milliseconds")
    return int(timeout) / 1000
