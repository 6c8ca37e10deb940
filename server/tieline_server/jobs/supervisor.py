"""The thread that starts a runner when there is work, replaces a dead one, and deletes old jobs."""

import atexit
import json
import logging
import math
import secrets
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from tieline_db import DatabaseError
from tieline_db.claims import Claims
from tieline_db.ledger import Ledger
from tieline_server.jobs.settings import Settings

POLL = 1.0  # seconds
LONGEST_PAUSE = 30.0  # seconds between the starts of runners that keep dying
EXIT_LIMIT = 5.0  # seconds that a runner may take to close, beyond its grace

log = logging.getLogger("tieline.jobs")


class Supervisor:
    """Does nothing until it is first woken. Safe to share between threads."""

    def __init__(self, database: sa.Engine, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._ledger = Ledger(database)
        self._thread = threading.Thread(target=self._supervise, name="tieline-jobs", daemon=True)
        self._lock = threading.Lock()
        self._woken = threading.Event()
        self._grace: float | None = None  # set in order to stop
        self._runner: Any = None
        self._name = ""
        self._next_start, self._pause = -math.inf, POLL

    def wake(self) -> None:
        """See to it that jobs run, and that a change in the ledger is acted on at once."""
        with self._lock:
            if self._thread.ident is None and self._grace is None:
                self._thread.start()
                atexit.register(self.stop)
        self._woken.set()

    def stop(self, grace: float = 0.0) -> None:
        """Give running pieces `grace` seconds, and put unfinished jobs back in the queue."""
        with self._lock:
            self._grace = grace
        self._woken.set()
        if self._thread.is_alive():
            self._thread.join()
        atexit.unregister(self.stop)

    def _supervise(self) -> None:
        is_troubled = False
        while True:
            is_woken = self._woken.wait(POLL)
            self._woken.clear()
            if self._grace is not None:
                break
            try:
                self._tend(is_woken)
                is_troubled = False
            except (DatabaseError, OSError) as error:
                if not is_troubled:
                    log.warning("jobs are waiting: %s", error)
                is_troubled = True
        if self._runner is not None:
            self._tell(str(self._grace))
            with suppress(subprocess.TimeoutExpired):
                self._runner.wait(self._grace + EXIT_LIMIT)
            self._bury()

    def _tend(self, is_woken: bool) -> None:
        if self._runner is not None and self._runner.poll() is not None:
            log.warning("the job runner ended with status %s", self._runner.returncode)
            self._bury()
        if self._runner is not None:
            if is_woken:
                self._tell("")
        elif (
            self._settings.workers != 0
            and time.monotonic() >= self._next_start
            and self._ledger.has_work()
        ):
            self._launch()
        if self._settings.retention is not None and self._ledger.purge(self._settings.retention):
            self._woken.set()

    def _launch(self) -> None:
        """A new interpreter: `multiprocessing` would run the user's script again in it."""
        now = time.monotonic()
        has_just_died = now < self._next_start + LONGEST_PAUSE
        self._pause = min(2 * self._pause, LONGEST_PAUSE) if has_just_died else POLL
        self._next_start = now + self._pause
        self._name = f"{socket.gethostname()}-{secrets.token_hex(4)}"
        self._runner = subprocess.Popen(
            [sys.executable, "-P", "-m", "tieline_server.jobs.runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            process_group=0,  # Ctrl-C is for this process to act on
        )
        url = self._database.url.render_as_string(hide_password=False)  # so, not an argument
        self._tell(json.dumps([url, self._name, self._settings]))

    def _tell(self, line: str) -> None:
        with suppress(OSError):  # it has just died
            self._runner.stdin.write(f"{line}\n".encode())

    def _bury(self) -> None:
        runner, self._runner = self._runner, None
        runner.kill()
        runner.wait()
        runner.stdin.close()
        with suppress(DatabaseError):  # then its leases lapse
            Claims(self._database, self._name, version="").release()
