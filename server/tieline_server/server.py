"""A server: its doors, its processes, its start and its stop."""

import logging
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import prometheus_client

from tieline_proto.addresses import split
from tieline_proto.errors import InvalidInputError
from tieline_server import listening, warm_up
from tieline_server.access import Guard
from tieline_server.calls import Reception
from tieline_server.connect.door import HttpDoor
from tieline_server.engine import Engine
from tieline_server.jobs.settings import read_settings
from tieline_server.listening import Security
from tieline_server.processes import MOST_PROCESSES, Helpers
from tieline_server.rpc.door import GrpcDoor

STACK_BYTES = 8 << 20  # solvers keep up to 3 MB there, which is above some systems' default

log = logging.getLogger("tieline.server")


class Server:
    """A running server. With port 0 it takes a free port, which `address` then tells.

    Args:
        listen: The HOST:PORT of the gRPC door.
        http: That of the HTTP door, if it is to have one.
        metrics: That for Prometheus.
        processes: How many answer calls, this one among them.
        is_helper: Whether this is one of those others.
        jobs: The fields of `jobs.settings.Settings`.
    """

    def __init__(
        self,
        listen: str,
        database: str | Path | None = None,
        *,
        security: Security = Security(),  # noqa: B008 (it is immutable)
        http: str | None = None,
        metrics: str | None = None,
        processes: int = 1,
        is_helper: bool = False,
        **jobs: Any,
    ) -> None:
        security.check(listen, metrics, http)
        tls, self._settings = security.tls(), read_settings(**jobs)
        _check_processes(processes)
        if processes > 1:
            listen, http = (
                listening.unused("listen", listen),
                http and listening.unused("http", http),
            )
        threading.stack_size(max(threading.stack_size(), STACK_BYTES))
        with ExitStack() as opened:
            self._engine = engine = Engine(database, self._settings)
            opened.callback(engine.close)
            self.reception = Reception(engine, Guard(engine.tokens) if security.tokens else None)
            self._doors: list[GrpcDoor | HttpDoor] = []
            for door, address in (HttpDoor, http), (GrpcDoor, listen):
                if address is not None:
                    self._doors.append(
                        door(self.reception, address, tls, is_helper or processes > 1)
                    )
                    opened.callback(self._doors[-1].close, 0)
            self.address, self.http_address = (
                self._doors[-1].address,
                http and self._doors[0].address,
            )
            self.metrics_address = metrics and self._serve_metrics(metrics, opened)
            for one in self._doors:
                one.open()
            shared = {"listen": self.address, "http": self.http_address}
            self._helpers = Helpers(processes - 1, engine, security, shared)
            opened.callback(self._helpers.close)
            self.reception.metrics.of_others = self._helpers.tallies
            if not is_helper:
                opened.enter_context(warm_up.in_background(engine.stored_mixtures))
            self._opened = opened.pop_all()
        if not is_helper:
            engine.jobs.start()
            fields = {"address": self.address, "http": self.http_address}
            fields |= {"metrics": self.metrics_address}
            protection = {"tls": tls is not None, "tokens": security.tokens, "processes": processes}
            log.info("listening", extra={"fields": fields | protection})

    def stop(self, grace: float = 2.0) -> None:
        """Drain the jobs, then refuse new calls and give those under way `grace` seconds."""
        log.info("stopping")
        self.reception.health.enter_graceful_shutdown()
        self._helpers.stop()
        self._engine.jobs.stop(self._settings.drain)
        for door in self._doors:
            door.close(grace)
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _serve_metrics(self, address: str, opened: ExitStack) -> str:
        host, port = split("metrics", address)
        registry = self.reception.metrics.registry
        try:
            http, _ = prometheus_client.start_http_server(port, host.strip("[]"), registry)
        except OSError:
            raise listening.unbound("metrics", address) from None
        opened.callback(http.server_close)
        opened.callback(http.shutdown)
        return f"{host}:{http.server_port}"


def _check_processes(count: int) -> None:
    if not 1 <= count <= MOST_PROCESSES:
        raise InvalidInputError(f"processes: expected 1 to {MOST_PROCESSES}, not {count}")
    if count > 1 and sys.platform != "linux":
        raise InvalidInputError("processes: only Linux spreads one port's connections over several")
