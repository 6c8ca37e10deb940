"""The command that runs a server."""

import gc
import signal
import threading
from typing import Annotated, Any, Literal

from cyclopts import Parameter

import tieline
from tieline.choices import DEFAULT_ADDRESS
from tieline.cli import options

Level = Literal["debug", "info", "warning", "error"]

_USUAL_COLLECTING = 700  # Python's own threshold, which `run` raises for short commands


def serve(
    *,
    listen: Annotated[
        str, Parameter(env_var="TIELINE_LISTEN", show_default=True)
    ] = DEFAULT_ADDRESS,
    http: Annotated[str | None, Parameter(env_var="TIELINE_HTTP")] = None,
    processes: Annotated[int, Parameter(env_var="TIELINE_PROCESSES")] = 1,
    database: options.Database = None,
    workers: Annotated[str | None, Parameter(env_var="TIELINE_WORKERS")] = None,
    scheduler: Annotated[str | None, Parameter(env_var="TIELINE_SCHEDULER")] = None,
    time_limit: Annotated[str | None, Parameter(env_var="TIELINE_TIME_LIMIT")] = None,
    retention: Annotated[str | None, Parameter(env_var="TIELINE_RETENTION")] = None,
    drain: Annotated[str | None, Parameter(env_var="TIELINE_DRAIN")] = None,
    tls_cert: Annotated[str | None, Parameter(env_var="TIELINE_TLS_CERT")] = None,
    tls_key: Annotated[str | None, Parameter(env_var="TIELINE_TLS_KEY")] = None,
    tokens: Annotated[bool, Parameter(env_var="TIELINE_TOKENS")] = False,
    insecure: bool = False,
    metrics: Annotated[str | None, Parameter(env_var="TIELINE_METRICS")] = None,
    log_level: Annotated[Level, Parameter(env_var="TIELINE_LOG_LEVEL")] = "info",
) -> None:
    """Run a server until it is interrupted.

    Args:
        listen: HOST:PORT for gRPC; 0 takes a free port. Beyond loopback it needs TLS and tokens.
        http: Also serve every call as a POST of JSON or protobuf, at this HOST:PORT.
        processes: How many answer calls on those ports. By default 1.
        database: A URL or a SQLite file. By default, a file in the user's data folder.
        workers: Processes for jobs. By default, one for each core; with 0, jobs are only queued.
        scheduler: Run jobs on the Dask cluster at tcp://HOST:PORT instead.
        time_limit: For a job that states none, such as 90s, 15min or 2h. By default 1h.
        retention: Delete jobs this long after they end, such as 30d. By default, never.
        drain: How long running jobs may go on after SIGTERM. By default 10s.
        tls_cert: Serve over TLS, with this PEM certificate chain.
        tls_key: The certificate's private key.
        tokens: Refuse every call that has no token from `tieline tokens create`.
        insecure: Listen beyond loopback even without TLS and tokens.
        metrics: Serve Prometheus metrics over HTTP at this HOST:PORT.
        log_level: By default info. At debug, every call is logged.
    """
    from tieline_server.listening import Security
    from tieline_server.logs import log_as_json
    from tieline_server.server import Server

    gc.set_threshold(_USUAL_COLLECTING)
    log_as_json(log_level)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    times = {"time_limit": time_limit, "retention": retention, "drain": drain}
    jobs = {"workers": workers, "scheduler": scheduler, **times}
    security = Security(tls_cert, tls_key, tokens, insecure)
    others: dict[str, Any] = {"http": http or None, "metrics": metrics or None, **jobs}
    with Server(listen, database, security=security, processes=processes, **others) as server:
        print(f"tieline is listening on {server.address}", flush=True)
        if http:
            print(f"and on http{'s' * bool(tls_cert)}://{server.http_address}", flush=True)
        while not stop.wait(0.5):  # wake up, in case the signal went to another thread
            pass


def health(*, server: options.Server = None) -> None:
    """Succeed if a server is serving. It needs no token.

    Args:
        server: HOST:PORT, or http://HOST:PORT. By default, the usual local one.
    """
    from grpc_health.v1 import health_pb2

    with tieline.connect(server, timeout=4, retries=0) as client:
        response = client._transport.ask("Check", health_pb2.HealthCheckRequest())
    if response.status != response.SERVING:
        raise tieline.UnavailableError("the server is stopping")
    print("serving")
