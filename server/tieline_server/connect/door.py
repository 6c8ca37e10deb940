"""The HTTP door's port and threads.

Each connection has a thread, which reads, calculates and writes with no hand-over in between. So a
slow client or a long calculation holds up only its own. In a crowd, those that make quick calls
share a thread: see `express`.
"""

import logging
import math
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from tieline_server import limits
from tieline_server.calls import Reception
from tieline_server.connect.connection import POLL, Connection
from tieline_server.connect.express import Express
from tieline_server.listening import Tls, bind, bound_address

_FEW = 3  # connections, which are served as quickly by their own threads

log = logging.getLogger("tieline.server")


class HttpDoor:
    def __init__(
        self, reception: Reception, address: str, tls: Tls | None, is_shared: bool
    ) -> None:
        self._reception, self._tls, self._held = reception, tls, limits.Budget()
        self._listener = bind("http", address, is_shared)
        self.address = bound_address("http", address, self._listener.getsockname()[1])
        self._connections: dict[Connection, threading.Thread] = {}
        self._closed, self._express = threading.Event(), Express()
        self._acceptor = threading.Thread(target=self._accept, name="tieline-http", daemon=True)

    def open(self) -> None:
        self._acceptor.start()

    def close(self, grace: float) -> None:
        """Refuse new calls, and give those under way so many seconds."""
        self._closed.set()
        _shut(self._listener)
        if self._acceptor.is_alive():
            self._acceptor.join()
        self._listener.close()
        connections, end = self._connections.copy(), time.monotonic() + grace
        for one in connections:
            one.is_ending = True
            if one.waiting_since < math.inf:
                _shut(one.socket)
        for one, thread in connections.items():
            thread.join(max(end - time.monotonic(), 0))
            _shut(one.socket)

    def _accept(self) -> None:
        self._listener.settimeout(POLL)
        while not self._closed.is_set():
            try:
                self._welcome(self._listener.accept()[0])
            except (TimeoutError, ConnectionError):
                continue
            except (OSError, RuntimeError) as error:  # files or threads have run out
                if not self._closed.is_set():
                    log.warning("http: cannot take a connection: %s", error)
                    self._closed.wait(0 if self._make_room() else POLL)

    def _welcome(self, sock: socket.socket) -> None:
        if len(self._connections) >= limits.CONNECTIONS and not self._make_room():
            sock.close()
            return
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self._tls:  # the handshake is a part of the first read, on the connection's thread
            sock = self._tls.context.wrap_socket(sock, True, do_handshake_on_connect=False)
        connection = Connection(self._reception, sock, self._held)
        thread = threading.Thread(target=self._serve, args=[connection], daemon=True)
        self._connections[connection] = thread
        try:
            thread.start()
        except RuntimeError:
            del self._connections[connection]
            raise

    def _serve(self, connection: Connection) -> None:
        try:
            with connection.socket:
                connection.serve(self._lend)
        finally:
            self._connections.pop(connection, None)

    def _lend(self, descriptor: int, step: Callable[[], bool]) -> None:
        if len(self._connections) > _FEW and Express.is_possible:
            self._express.lend(descriptor, step)

    def _make_room(self) -> bool:
        """End the connection that has waited longest for a request, if any is waiting."""
        waiting = [one for one in self._connections.copy() if one.waiting_since < math.inf]
        if oldest := min(waiting, key=lambda one: one.waiting_since, default=None):
            self._connections.pop(oldest, None)
            _shut(oldest.socket)
        return oldest is not None


def _shut(sock: socket.socket) -> None:
    """Wakes whichever thread waits on it, beneath any TLS."""
    with suppress(OSError):
        socket.socket.shutdown(sock, socket.SHUT_RDWR)
