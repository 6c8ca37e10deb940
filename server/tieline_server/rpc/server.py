"""The gRPC server: its ports, its start and its stop."""

import logging
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import grpc
import prometheus_client

from tieline_proto.addresses import split
from tieline_proto.errors import UnavailableError
from tieline_server import limits
from tieline_server.access import Guard
from tieline_server.engine import Engine
from tieline_server.jobs.settings import read_settings
from tieline_server.rpc.gateway import Gateway
from tieline_server.rpc.listening import Security
from tieline_server.rpc.routes import Routes

STACK_BYTES = 8 << 20  # solvers keep up to 3 MB there, which is above some systems' default
OPTIONS = [
    ("grpc.max_receive_message_length", limits.REQUEST_BYTES),
    ("grpc.so_reuseport", 0),  # or a second server would share the port unnoticed
    ("grpc.keepalive_time_ms", 60_000),  # frees the streams of a client that vanished
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),  # clients may ask the same of us
]

log = logging.getLogger("tieline.server")


class Server:
    """A running server. With port 0 it takes a free port, which `address` then tells.

    `metrics` is the HOST:PORT for Prometheus. `jobs` are the fields of `jobs.settings.Settings`.
    """

    def __init__(
        self,
        listen: str,
        database: str | Path | None = None,
        *,
        security: Security = Security(),  # noqa: B008 (it is immutable)
        metrics: str | None = None,
        **jobs: Any,
    ) -> None:
        security.check(listen, metrics)
        credentials = security.credentials()
        self._settings = read_settings(**jobs)
        threading.stack_size(max(threading.stack_size(), STACK_BYTES))
        with ExitStack() as opened:
            self._engine = Engine(database, self._settings)
            opened.callback(self._engine.close)
            guard = Guard(self._engine.tokens) if security.tokens else None
            self._gateway = Gateway(self._engine, guard)
            opened.callback(self._gateway.close)
            self._grpc = grpc.server(
                self._gateway.pool("watch-health", 4),  # every other call has threads of its own
                options=OPTIONS,
                maximum_concurrent_rpcs=limits.CALLS,
            )
            self._routes = Routes(self._engine, self._gateway)
            self._routes.add_to(self._grpc)
            self.metrics_address = metrics and self._serve_metrics(metrics, opened)
            self.address = self._bind(listen, credentials)
            self._opened = opened.pop_all()
        self._grpc.start()
        self._engine.jobs.start()
        fields = {"address": self.address, "metrics": self.metrics_address}
        protection = {"tls": credentials is not None, "tokens": security.tokens}
        log.info("listening", extra={"fields": fields | protection})

    def stop(self, grace: float = 2.0) -> None:
        """Drain the jobs, then refuse new calls and give those under way `grace` seconds."""
        log.info("stopping")
        self._routes.health.enter_graceful_shutdown()
        self._engine.jobs.stop(self._settings.drain)
        self._grpc.stop(grace).wait()
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _bind(self, listen: str, credentials: grpc.ServerCredentials | None) -> str:
        try:
            if credentials is None:
                port = self._grpc.add_insecure_port(listen)
            else:
                port = self._grpc.add_secure_port(listen, credentials)
        except RuntimeError:
            raise _unbound("listen", listen) from None
        return f"{split('listen', listen)[0]}:{port}"

    def _serve_metrics(self, address: str, opened: ExitStack) -> str:
        host, port = split("metrics", address)
        registry = self._gateway.metrics.registry
        try:
            http, _ = prometheus_client.start_http_server(port, host.strip("[]"), registry)
        except OSError:
            raise _unbound("metrics", address) from None
        opened.callback(http.server_close)
        opened.callback(http.shutdown)
        return f"{host}:{http.server_port}"


def _unbound(field: str, address: str) -> UnavailableError:
    return UnavailableError(
        f"{field}: cannot bind {address}: the port is in use, or the host isn't this machine"
    )
