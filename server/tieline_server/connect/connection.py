"""One client's connection, on a thread of its own. httptools parses what arrives."""

import math
import selectors
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import httptools

from tieline_proto import envelopes
from tieline_proto.addresses import is_loopback
from tieline_proto.deadlines import Deadline
from tieline_proto.errors import DeadlineError, Error, InvalidInputError
from tieline_proto.sockets import TIMED_OUT, set_timeout
from tieline_server import limits
from tieline_server.calls import Call, Reception
from tieline_server.connect import protocol, routes
from tieline_server.connect.express import QUICK
from tieline_server.connect.protocol import RefusalError
from tieline_server.connect.routes import Route

IDLE_SECONDS = 300.0  # after which a connection with no request is closed
HEAD_BYTES = 64 << 10  # of a request's line and headers
POLL = 0.5  # seconds between looks at the clock while waiting

_READ = 64 << 10  # bytes at once; for more, each read would map fresh memory
_PATIENCE = 0.02  # seconds of work between looks at whether the client has left
_LINGER = 2.0  # seconds in which the rest of a refused request is read, so that the refusal arrives
_TRUSTED = 4  # quick calls in a row, after which a connection is lent to the express thread
_QUICKACK = getattr(socket, "TCP_QUICKACK", None)
_CHUNKED = b"HTTP/1.1 200 OK\r\ncontent-type: %b\r\ntransfer-encoding: chunked\r\n\r\n"

Lend = Callable[[int, Callable[[], bool]], None]


class Connection:
    """The methods `on_*` are httptools's callbacks.

    Attributes:
        waiting_since: When it last began to wait for a request; infinite while it answers one.
    """

    def __init__(self, reception: Reception, sock: socket.socket, held: limits.Budget) -> None:
        self.socket, self.waiting_since, self.is_ending = sock, time.monotonic(), False
        self._reception, self._held, self._peer = (
            reception,
            held,
            "{}:{}".format(*sock.getpeername()),
        )
        self._trusts_loopback = not reception.guard and is_loopback(sock.getsockname()[0])
        self._parser = httptools.HttpRequestParser(self)
        self._known: tuple[Any, Route | None] = None, None  # the last head, and its route
        self._url, self._headers, self._body = b"", dict[bytes, bytes](), list[bytes]()
        self._call: Call | None = None
        self._size = self._reserved = 0  # bytes of the body, and those counted in the budget
        self._due, self._looked, self._is_inside = math.inf, 0.0, False
        self._head = self._quick = 0  # bytes of an unfinished head, and quick calls in a row

    def serve(self, lend: Lend) -> None:
        try:
            self._read_requests(lend)
        except httptools.HttpParserCallbackError as error:
            self._refuse(error.__context__ or error)
        except (httptools.HttpParserError, httptools.HttpParserUpgrade) as error:
            self._refuse(RefusalError(400, f"expected a request in HTTP/1.1: {error}"))
        except (Error, OSError) as error:
            self._refuse(error)
        finally:
            self._held.release(self._reserved)

    def _read_requests(self, lend: Lend) -> None:
        set_timeout(self.socket, POLL)
        while not self.is_ending:
            self._step()
            if self._quick >= _TRUSTED and not self.is_ending:
                self._quick = 0
                lend(self.socket.fileno(), self._step)

    def _step(self) -> bool:
        """Deal with what arrives next. Tells whether that was whole requests, and more may come."""
        try:
            data = self.socket.recv(_READ)
            self.is_ending |= not data
            self._parser.feed_data(data)
        except TIMED_OUT:
            data, self._quick = b"", 0
            if time.monotonic() > self.waiting_since + IDLE_SECONDS and not self._is_inside:
                self.is_ending = True
        if not self._is_inside:
            self._head = 0
            return not self.is_ending
        self._head, self._quick = self._head + len(data) if self._call is None else 0, 0
        self._check_progress(self._head)
        return False

    def _check_progress(self, head: int) -> None:
        """Some clients hold back the rest of a request until its first part is acknowledged."""
        now = time.monotonic()
        if self._due == math.inf:
            self._due = now + limits.SECONDS_TO_SEND_SMALL
        if head > HEAD_BYTES:
            raise RefusalError(431, f"the headers: at most {HEAD_BYTES >> 10} KiB")
        if now > self._due:
            raise DeadlineError("the request took too long to arrive")
        if _QUICKACK is not None:
            self.socket.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)

    def on_message_begin(self) -> None:
        self._url, self._headers, self._is_inside = b"", {}, True

    def on_url(self, part: bytes) -> None:
        self._url += part

    def on_header(self, name: bytes, value: bytes) -> None:
        self._headers[name.lower()] = value

    def on_headers_complete(self) -> None:
        """A stranger, or a request too large, is refused before its body is read."""
        headers, now = self._headers, time.monotonic()
        length, timeout = (
            headers.pop(b"content-length", 0),
            headers.pop(b"connect-timeout-ms", None),
        )
        head, (known, route) = (self._parser.get_method(), self._url, headers), self._known
        if route is None or head != known:
            route = routes.route(*head, self._trusts_loopback)
            self._known = head, route
        deadline = Deadline(now + routes.seconds(timeout), self._is_there)
        self._route, self._looked, self._due = route, now, now + route.method.seconds_to_send
        self._call = Call(self._reception, route.method, route.authorization, deadline, self._name)
        self._call.admit()
        if int(length) > limits.SMALL_REQUEST_BYTES:
            limits.check_request(route.method.name, int(length))
        if route.expects:
            self._send(b"HTTP/1.1 100 Continue\r\n\r\n")

    def on_body(self, part: bytes) -> None:
        self._body.append(part)
        self._size += len(part)
        if self._size > HEAD_BYTES:
            limits.check_request(self._route.method.name, self._size)
            self._held.take(len(part))
            self._reserved += len(part)

    def on_message_complete(self) -> None:
        route, call, body = self._route, self._call, b"".join(self._body)
        assert call is not None
        self._body, self._size, self._due, self.waiting_since = [], 0, math.inf, math.inf
        self._call, self._is_inside, began = None, False, self._looked
        if route.is_stream:
            self._stream(route, call, body)
        else:
            self._send(self._answer(route, call, body))
        if self._reserved:
            self._held.release(self._reserved)
        self._reserved, self.waiting_since = 0, time.monotonic()
        self._quick = self._quick + 1 if self.waiting_since < began + QUICK else 0
        self.is_ending |= not self._parser.should_keep_alive()

    def _answer(self, route: Route, call: Call, body: bytes) -> bytes:
        try:
            body = protocol.decompressed(body, route.encoding) if route.encoding else body
            request = call.read(body, route.codec.parse)
            data = route.codec.write(self._reception.answer(route.method, request))
        except Exception as error:
            return protocol.error_response(route.method.descriptor, call.fail(error), False)
        call.succeed()
        return route.head % (len(data), data)

    def _stream(self, route: Route, call: Call, body: bytes) -> None:
        """HTTP/1.1 carries one direction at a time, so all requests come before any response."""

        def requests() -> Iterator[Any]:
            for flags, data in envelopes.split(body):
                encoding = route.encoding if flags & envelopes.COMPRESSED else b""
                call.admit()
                yield call.read(protocol.decompressed(data, encoding), route.codec.parse)

        self._send(_CHUNKED % route.codec.content_type)
        failed = None
        try:
            with self._reception.metrics.open_stream(route.method.name):
                for response in self._reception.answer_stream(call, requests()):
                    self._send(_chunk(envelopes.wrap(0, route.codec.write(response))))
        except Exception as error:
            if isinstance(error, OSError) and not isinstance(error, Error):
                raise
            failed = call.fail(error)
        last = protocol.end_of_stream(route.method.descriptor, failed)
        self._send(_chunk(envelopes.wrap(envelopes.END, last)) + _chunk(b""))

    def _send(self, data: bytes) -> None:
        """In one write, unless it is too large. A client must read at the pace that it may send."""
        rest: bytes | memoryview = data
        due = math.inf
        while True:
            try:
                if (sent := self.socket.send(rest)) == len(rest):
                    return
                rest = memoryview(rest)[sent:]
            except TIMED_OUT:
                pass
            due = min(due, time.monotonic() + limits.SECONDS_TO_SEND)
            if time.monotonic() > due:
                raise ConnectionError("the client does not read")

    def _refuse(self, error: BaseException) -> None:
        """End the connection over a request that cannot be read to its end."""
        if not isinstance(error, Exception) or (
            isinstance(error, OSError) and not isinstance(error, Error)
        ):
            return
        call, method = self._call, None
        if call is not None:
            error, method = call.fail(error), call.method.descriptor
        public = (
            error if isinstance(error, Error) else InvalidInputError("the request is malformed")
        )
        with suppress(OSError):
            self.socket.sendall(protocol.error_response(method, public, True))
            end = time.monotonic() + _LINGER
            while time.monotonic() < end and self.socket.recv(_READ):
                pass

    def _is_there(self) -> bool:
        """Whether the client still waits. A closed connection reads as empty."""
        if (now := time.monotonic()) < self._looked + _PATIENCE:
            return True
        try:
            with selectors.DefaultSelector() as ready:
                ready.register(self.socket, selectors.EVENT_READ)
                if ready.select(0) and not socket.socket.recv(self.socket, 1, socket.MSG_PEEK):
                    return False
        except (OSError, ValueError):
            return False
        self._looked = now
        return True

    def _name(self) -> str:
        return self._peer


def _chunk(data: bytes) -> bytes:
    return b"%x\r\n%b\r\n" % (len(data), data)
