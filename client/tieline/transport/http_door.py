"""The way into a server's HTTP door: kept connections, whose responses httptools parses.

A general HTTP client would take ten times as long as the calculation. This one knows no proxy.
"""

import json
import math
import os
import select
import socket
import ssl
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

import httptools

from tieline.transport.door import METHODS, POLL, Credentials, late, lost
from tieline_proto import envelopes, services
from tieline_proto.deadlines import NO_DEADLINE, Deadline
from tieline_proto.errors import (
    CAUSE_TRAILER,
    Error,
    InvalidInputError,
    UnavailableError,
    error_for,
)
from tieline_proto.sockets import TIMED_OUT, set_timeout

IDLE_CONNECTIONS = 8  # kept for reuse; each holds a thread in the server
TO_CONNECT = 20.0  # seconds
_FRESH = 0.01  # seconds after a response, within which the server is taken to be still there
_READ = 64 << 10  # bytes at once; for more, each read would map fresh memory
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}  # for a vanished server
_FROM_A_PROXY = (502, 503, 504)


class _Connection:
    """The methods `on_*` are httptools's callbacks."""

    def __init__(self, sock: socket.socket) -> None:
        self.body: list[bytes] = []
        self.on_body, self.cause = self.body.append, b""
        self.socket, self.parser = sock, httptools.HttpResponseParser(self)
        self.is_whole, self.is_kept, self.used = False, False, time.monotonic()

    def on_header(self, name: bytes, value: bytes) -> None:
        if len(name) == len(CAUSE_TRAILER) and name.lower() == CAUSE_TRAILER.encode():
            self.cause = value

    def on_message_complete(self) -> None:
        self.is_whole, self.is_kept = True, self.parser.should_keep_alive()

    def send(self, data: bytes, deadline: Deadline) -> None:
        self.is_whole, self.cause = False, b""
        rest: bytes | memoryview = data
        while True:
            try:
                if (sent := self.socket.send(rest)) == len(rest):
                    return
                rest = memoryview(rest)[sent:]
            except TIMED_OUT:
                pass
            deadline.check()

    def receive(self, deadline: Deadline) -> None:
        """Wait for the next part of the response."""
        while True:
            try:
                data = self.socket.recv(_READ)
                break
            except TIMED_OUT:
                deadline.check()
        if not data:
            raise ConnectionError("the connection was closed")
        self.parser.feed_data(data)

    def take_body(self) -> bytes:
        data = b"".join(self.body)
        self.body.clear()
        return data

    def is_stale(self) -> bool:
        """An idle connection has something to read only if the server has closed it."""
        if time.monotonic() < self.used + _FRESH:
            return False
        if not hasattr(select, "poll"):
            return bool(select.select([self.socket], [], [], 0)[0])
        (watch := select.poll()).register(self.socket, select.POLLIN)
        return bool(watch.poll(0))

    def __del__(self) -> None:
        self.socket.close()


class HttpDoor:
    def __init__(self, address: str, credentials: Credentials) -> None:
        self.address, self._place, is_secure, netloc, prefix = address, *_read(address)
        credentials = credentials._replace(tls=is_secure)
        credentials.check_secrecy(address, self._place[0], "use https://")
        self._tls = _context(credentials.authority) if is_secure else None
        token = f"authorization: Bearer {credentials.token}\r\n" * bool(credentials.token)
        self._heads = {
            name: (
                f"POST {prefix}{services.path(one)} HTTP/1.1\r\nhost: {netloc}\r\n{token}"
                f"content-type: application/{'connect+' * one.server_streaming}proto\r\n"
            ).encode()
            for name, one in METHODS.items()
        }
        self._idle: list[_Connection] = []
        self._process = os.getpid()

    def call(self, method: str, request: bytes, deadline: Deadline) -> bytes:
        connection = None
        try:
            connection = self._send(method, request, deadline)
            while not connection.is_whole:
                connection.receive(deadline)
        except BaseException as error:
            if connection is not None:
                connection.socket.close()  # which stops the server's work
            raise self._translate(error, deadline) from None
        status, cause, body = (
            connection.parser.get_status_code(),
            connection.cause,
            connection.take_body(),
        )
        self._keep(connection)
        if status != 200:
            raise self._refusal(status, cause.decode("latin-1"), body)
        return body

    def stream(self, method: str, request: bytes, seconds: float) -> Iterator[bytes]:
        deadline, buffer, connection = NO_DEADLINE.within(seconds), bytearray(), None
        try:
            connection = self._send(method, envelopes.wrap(0, request), deadline)
            while not connection.is_whole:
                connection.receive(deadline)
                buffer += connection.take_body()
                if connection.parser.get_status_code() == 200:
                    for flags, data in envelopes.take(buffer):
                        if flags & envelopes.END:
                            return _raise_ending(self.address, json.loads(data))
                        yield data
            status = connection.parser.get_status_code()
            raise self._refusal(status, connection.cause.decode("latin-1"), bytes(buffer))
        except (OSError, httptools.HttpParserError, json.JSONDecodeError) as error:
            raise lost(self.address, error) from None
        finally:
            if connection is not None:
                connection.socket.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().socket.close()

    def _send(self, method: str, request: bytes, deadline: Deadline) -> _Connection:
        head = self._heads[method]
        if deadline.end < math.inf:
            head += b"connect-timeout-ms: %d\r\n" % min(1000 * (deadline.left() or 0) + 1, 1e10 - 1)
        connection = self._take() or self._connect(deadline)
        try:
            connection.send(
                b"%bcontent-length: %d\r\n\r\n%b" % (head, len(request), request), deadline
            )
        except BaseException:
            connection.socket.close()
            raise
        return connection

    def _take(self) -> _Connection | None:
        if self._process != os.getpid():  # the connections are the parent's
            self._idle, self._process = [], os.getpid()
        try:
            while (connection := self._idle.pop()).is_stale():
                connection.socket.close()
        except IndexError:
            return None
        return connection

    def _keep(self, connection: _Connection) -> None:
        if connection.is_kept and len(self._idle) < IDLE_CONNECTIONS:
            connection.used = time.monotonic()
            self._idle.append(connection)
        else:
            connection.socket.close()

    def _connect(self, deadline: Deadline) -> _Connection:
        sock = socket.create_connection(self._place, deadline.within(TO_CONNECT).left() or POLL)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
        if self._tls:
            sock = self._tls.wrap_socket(sock, server_hostname=self._place[0])
        set_timeout(sock, POLL)
        return _Connection(sock)

    def _translate(self, error: BaseException, deadline: Deadline) -> BaseException:
        if isinstance(error, TimeoutError) and time.monotonic() >= deadline.end:
            return late(self.address)
        is_lost = isinstance(error, OSError | httptools.HttpParserError)
        return lost(self.address, error) if is_lost and not isinstance(error, Error) else error

    def _refusal(self, status: int, cause: str, body: bytes) -> Error:
        try:
            message = str(json.loads(body)["message"])
        except (ValueError, KeyError, TypeError):
            message = body[:200].decode(errors="replace")
        if cause:
            return error_for(cause, message)
        if status in _FROM_A_PROXY:
            return lost(self.address, f"HTTP {status}")
        return Error(f"{self.address} answered HTTP {status}, as no tieline server does: {message}")


def _raise_ending(address: str, end: dict[str, Any]) -> None:
    if error := end.get("error"):
        if error.get("code") in ("deadline_exceeded", "resource_exhausted"):
            raise UnavailableError(f"{address} ended the watch: {error.get('message')}")
        [cause] = end.get("metadata", {}).get(CAUSE_TRAILER, [""])
        raise error_for(cause, error.get("message", ""))


def _read(address: str) -> tuple[tuple[str, int], bool, str, str]:
    """The host and port, whether it is https, the Host header, and any path before the calls'."""
    try:
        url = urlsplit(address)
        is_secure, host, port = url.scheme == "https", url.hostname, url.port
    except ValueError:
        host = None
    is_plain = address.isascii() and address.isprintable() and not set(address) & set("@?# ")
    if not (host and is_plain):
        raise InvalidInputError("address: expected http://HOST:PORT or https://HOST:PORT")
    port = (443 if is_secure else 80) if port is None else port
    return (host, port), is_secure, url.netloc, url.path.rstrip("/")


def _context(authority: bytes | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cadata=authority and authority.decode(errors="ignore"))
    except (ssl.SSLError, TypeError) as error:
        raise InvalidInputError(f"tls: its certificate cannot be read: {error}") from None
