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
) -> None:
    """Run a gRPC server until it is interrupted.

    Args:
        listen: HOST:PORT. Port 0 takes a free one.
        database: A URL or a SQLite file. By default, a file in the user's data folder.
    """
    from tieline_server.server import Server

    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with Server(listen, database) as server:
        print(f"tieline is listening on {server.address}", flush=True)
        while not stop.wait(0.5):  # wake up, in case the signal went to another thread
            pass
