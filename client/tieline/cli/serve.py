"""The command that runs a server."""

import logging
import signal
import threading
from typing import Annotated

from cyclopts import Parameter

from tieline.client import DEFAULT_ADDRESS


def serve(
    *,
    listen: Annotated[
        str, Parameter(env_var="TIELINE_LISTEN", show_default=True)
    ] = DEFAULT_ADDRESS,
    database: Annotated[str | None, Parameter(env_var="TIELINE_DATABASE")] = None,
    workers: Annotated[int | None, Parameter(env_var="TIELINE_WORKERS")] = None,
    scheduler: Annotated[str | None, Parameter(env_var="TIELINE_SCHEDULER")] = None,
    time_limit: Annotated[str | None, Parameter(env_var="TIELINE_TIME_LIMIT")] = None,
    retention: Annotated[str | None, Parameter(env_var="TIELINE_RETENTION")] = None,
    drain: Annotated[str | None, Parameter(env_var="TIELINE_DRAIN")] = None,
) -> None:
    """Run a gRPC server until it is interrupted.

    Args:
        listen: HOST:PORT. Port 0 takes a free one.
        database: A URL or a SQLite file. By default, a file in the user's data folder.
        workers: Processes for jobs. By default, one for each core; with 0, jobs are only queued.
        scheduler: Run jobs on the Dask cluster at tcp://HOST:PORT instead.
        time_limit: For a job that states none, such as 90s, 15min or 2h. By default 1h.
        retention: Delete jobs this long after they end, such as 30d. By default, never.
        drain: How long running jobs may go on after SIGTERM. By default 10s.
    """
    from tieline_server.server import Server

    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    times = {"time_limit": time_limit, "retention": retention, "drain": drain}
    with Server(listen, database, workers=workers, scheduler=scheduler, **times) as server:
        print(f"tieline is listening on {server.address}", flush=True)
        while not stop.wait(0.5):  # wake up, in case the signal went to another thread
            pass
