"""The process in which the dispatcher runs, so that a busy queue never holds the server's GIL.

The server writes lines to its input: the settings, then an empty line whenever the ledger has
changed, and last the seconds in which to stop. If the input closes, it stops at once. It answers
with a line whenever an obstacle to jobs arises or goes.
"""

import json
import signal
import sys
import threading
from contextlib import suppress
from typing import IO, TYPE_CHECKING

from tieline_server.jobs.pipes import take_input
from tieline_server.jobs.settings import Settings
from tieline_server.logs import log_as_json

if TYPE_CHECKING:
    from tieline_server.jobs.dispatcher import Dispatcher

OBSTACLE = "obstacle:"  # sets our lines apart from whatever a library prints
CANNOT_START = 78  # the exit status after such a line; EX_CONFIG of sysexits.h


def main() -> None:
    lines = take_input()
    database, name, values = json.loads(lines.readline() or sys.exit())
    settings = Settings(*values)
    try:
        dispatcher = _load(database, name, settings)
    except Exception as error:  # a broken installation can raise anything
        _report(f"the job runner cannot start ({type(error).__name__}: {error})")
        sys.exit(CANNOT_START)
    log_as_json("warning")  # after Dask has loaded, or its own set-up would log all that it does
    signal.signal(signal.SIGTERM, lambda *_: dispatcher.stop(settings.drain))
    threading.Thread(target=_obey, args=(lines, dispatcher), daemon=True).start()
    dispatcher.run()


def _load(database: str, name: str, settings: Settings) -> "Dispatcher":
    from tieline_db import open_database
    from tieline_db.claims import Claims
    from tieline_server.jobs.dispatcher import Dispatcher
    from tieline_server.jobs.task import version

    return Dispatcher(Claims(open_database(database), name, version()), settings, _report)


def _obey(lines: IO[bytes], dispatcher: "Dispatcher") -> None:
    for line in lines:
        if line.strip():
            dispatcher.stop(float(line))
        dispatcher.wake()
    dispatcher.stop(0)


def _report(obstacle: str) -> None:
    with suppress(OSError), open(1, "wb", buffering=0, closefd=False) as output:
        output.write(f"\n{OBSTACLE}{' '.join(obstacle.split())}\n".encode(errors="replace"))


if __name__ == "__main__":
    main()
