"""The Connect protocol's content types, envelopes and errors."""

import base64
import json
import zlib
from collections.abc import Callable
from http import HTTPStatus
from typing import Any, NamedTuple

from google.protobuf import json_format

from tieline_proto.errors import CAUSE_TRAILER, Error, InvalidInputError, LimitError
from tieline_server import cape_open, limits

_STATUSES = {  # Connect's for each of gRPC's that we use
    "INVALID_ARGUMENT": 400,
    "FAILED_PRECONDITION": 400,
    "OUT_OF_RANGE": 400,
    "UNAUTHENTICATED": 401,
    "PERMISSION_DENIED": 403,
    "NOT_FOUND": 404,
    "ABORTED": 409,
    "RESOURCE_EXHAUSTED": 429,
    "INTERNAL": 500,
    "UNIMPLEMENTED": 501,
    "UNAVAILABLE": 503,
    "DEADLINE_EXCEEDED": 504,
}
_GZIP = 16 + zlib.MAX_WBITS


class RefusalError(InvalidInputError):
    """A request that is no call of this protocol, with the HTTP status that says so."""

    def __init__(self, http_status: int, message: str, status: str = "INVALID_ARGUMENT") -> None:
        super().__init__(message)
        self.http_status, self.status = http_status, status


def _from_json(kind: Any, data: bytes) -> Any:
    """An empty body is an empty message, as it is in protobuf."""
    try:
        fields = json.loads(data or b"{}")
        if not isinstance(fields, dict):
            raise json_format.ParseError("expected a JSON object")
        return json_format.ParseDict(fields, kind())
    except (json_format.ParseError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise InvalidInputError(f"the request is not a {kind.DESCRIPTOR.name}: {error}") from None


def _to_json(message: Any) -> bytes:
    return json_format.MessageToJson(message, indent=None).encode()


def _to_protobuf(message: Any) -> bytes:
    data: bytes = message.SerializeToString()
    return data


class Codec(NamedTuple):
    content_type: bytes
    parse: Callable[[Any, bytes], Any] | None
    write: Callable[[Any], bytes]


def codec(content_type: bytes, is_stream: bool) -> Codec:
    """A form or plain text, which any web page could send unasked, is refused."""
    prefix = b"application/connect+" if is_stream else b"application/"
    known = (
        Codec(prefix + b"proto", None, _to_protobuf),
        Codec(prefix + b"json", _from_json, _to_json),
    )
    for one in known:
        if content_type.partition(b";")[0].strip().lower() == one.content_type:
            return one
    choices = " or ".join(one.content_type.decode() for one in known)
    raise RefusalError(415, f"Content-Type: expected {choices}")


def decompressed(data: bytes, encoding: bytes) -> bytes:
    if encoding.lower() in (b"", b"identity"):
        return data
    if encoding.lower() != b"gzip":
        raise RefusalError(501, "the only compression is gzip", "UNIMPLEMENTED")
    stream = zlib.decompressobj(_GZIP)
    try:
        plain = stream.decompress(data, limits.REQUEST_BYTES + 1)
    except zlib.error:
        plain = b""
    if len(plain) > limits.REQUEST_BYTES:
        raise LimitError(f"the request: at most {limits.REQUEST_BYTES >> 20} MiB once unpacked")
    if not stream.eof:
        raise InvalidInputError("the request is not valid gzip")
    return plain


def failure(method: Any, error: Error) -> tuple[dict[str, Any], dict[str, str]]:
    """An error's JSON and its metadata, which are as at the gRPC door."""
    body: dict[str, Any] = {"code": error.status.lower(), "message": str(error)}
    metadata = {CAUSE_TRAILER: error.cause}
    if method is not None and (info := cape_open.error_info(method, error)):
        value = base64.b64encode(info.SerializeToString()).decode().rstrip("=")
        debug = json_format.MessageToDict(info)
        body["details"] = [{"type": info.DESCRIPTOR.full_name, "value": value, "debug": debug}]
        metadata[cape_open.TRAILER] = info.reason
    return body, metadata


def error_response(method: Any, error: Error, is_last: bool) -> bytes:
    body, metadata = failure(method, error)
    status = HTTPStatus(getattr(error, "http_status", _STATUSES[error.status]))
    data = json.dumps(body).encode()
    headers = {"content-type": "application/json", "content-length": str(len(data)), **metadata}
    headers |= {"connection": "close"} if is_last else {}
    headers |= {"allow": "POST"} if status == HTTPStatus.METHOD_NOT_ALLOWED else {}
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    return f"HTTP/1.1 {status.value} {status.phrase}\r\n{lines}\r\n".encode() + data


def end_of_stream(method: Any, error: Error | None) -> bytes:
    if error is None:
        return b"{}"
    body, metadata = failure(method, error)
    return json.dumps({"error": body, "metadata": {k: [v] for k, v in metadata.items()}}).encode()
