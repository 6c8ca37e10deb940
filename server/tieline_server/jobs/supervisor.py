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
from typing import IO, Any

import sqlalchemy as sa

from tieline_db import DatabaseError
from tieline_db.claims import Claims
from tieline_db.ledger import QUEUED, RUNNING, Ledger
from tieline_server.jobs.runner import CANNOT_START, OBSTACLE
from tieline_server.jobs.settings import Settings
from tieline_server.jobs.task import ending

POLL = 1.0  # seconds
LONGEST_PAUSE = 30.0  # seconds between the starts of runners that keep dying
EXIT_LIMIT = 5.0  # seconds that a runner may take to close, beyond its grace

log = logging.getLogger("tieline.jobs")
log.addHandler(logging.NullHandler())  # with `local()`, the client that waits says the same


class Supervisor:
    """Does nothing until it is first woken. Safe to share between threads.

    Attributes:
        obstacle: What keeps queued jobs from starting, or "". Each new one is logged.
    """

    def __init__(self, database: sa.Engine, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._ledger = Ledger(database)
        self._thread = threading.Thread(target=self._supervise, name="tieline-jobs", daemon=True)
        self._lock = threading.Lock()
        self._woken = threading.Event()
        self._grace: float | None = None  # set in order to stop
        self._runner: Any = None
        self._listener = threading.Thread()
        self._name = self.obstacle = ""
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
        failure = None
        while True:
            is_woken = self._woken.wait(POLL)
            self._woken.clear()
            if self._grace is not None:
                break
            try:
                self._tend(is_woken)
                if self.obstacle == failure:
                    self._note("")
            except (DatabaseError, OSError) as error:
                if self.obstacle != failure:
                    self._note(failure := str(error))
        if self._runner is not None:
            self._tell(str(self._grace))
            with suppress(subprocess.TimeoutExpired):
                self._runner.wait(self._grace + EXIT_LIMIT)
            self._reap()

    def _tend(self, is_woken: bool) -> None:
        if self._runner is not None and (code := self._runner.poll()) is not None:
            self._reap()
            if code != CANNOT_START:  # or it has said why
                self._note(f"the job runner ended ({ending(code)})")
        if self._runner is not None:
            if is_woken:
                self._tell("")
        elif self._settings.workers == 0:
            if not is_woken:  # so another server has had the time to start a new job
                is_idle = self._ledger.page(1, states=[QUEUED]) and not self._ledger.count(RUNNING)
                self._note("this server has 0 workers, and no other is at work" if is_idle else "")
        elif time.monotonic() >= self._next_start and self._ledger.has_work():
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
            stdout=subprocess.PIPE,
            bufsize=0,
            process_group=0,  # Ctrl-C is for this process to act on
        )
        self._listener = threading.Thread(
            target=self._listen, args=[self._runner.stdout], daemon=True
        )
        self._listener.start()
        url = self._database.url.render_as_string(hide_password=False)  # so, not an argument
        self._tell(json.dumps([url, self._name, self._settings]))

    def _tell(self, line: str) -> None:
        with suppress(OSError):  # it has just died
            self._runner.stdin.write(f"{line}\n".encode())

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            for line in output:
                if (text := line.decode(errors="replace").strip()).startswith(OBSTACLE):
                    self._note(text.removeprefix(OBSTACLE))

    def _note(self, obstacle: str) -> None:
        if obstacle and obstacle != self.obstacle:
            log.warning("jobs are waiting: %s", obstacle)
        self.obstacle = obstacle

    def _reap(self) -> None:
        runner, self._runner = self._runner, None
        runner.kill()
        runner.wait()
        runner.stdin.close()
        self._listener.join(EXIT_LIMIT)
        with suppress(DatabaseError):  # then its leases lapse
            Claims(self._database, self._name, version="").release()
