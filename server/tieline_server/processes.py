"""The further processes of a server, which answer calls on its ports and run no jobs.

Each reads lines of JSON from its parent: first its settings, and then requests for its tally. It
stops when that pipe closes, so none outlives a parent that is killed.
"""

import json
import logging
import select
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from tieline_proto.errors import UnavailableError
from tieline_server.engine import Engine
from tieline_server.listening import Security
from tieline_server.metrics import Tally

MOST_PROCESSES = 256
_TO_START, _TO_TELL, _TO_STOP = 120.0, 2.0, 10.0  # seconds
_CHECK_EVERY = 1.0  # seconds between looks for one that has died

log = logging.getLogger("tieline.server")


class _Helper:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        command = [sys.executable, "-P", "-m", "tieline_server.helper"]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
        self.tally: Tally = []
        self._is_asked = True
        self._tell(settings)

    def _tell(self, message: object) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):
            self.process.stdin.write(json.dumps(message, default=str).encode() + b"\n")
            self.process.stdin.flush()

    def refresh(self, seconds: float) -> bool:
        """Whether it has told its tally in time. Its first says that it is serving."""
        assert self.process.stdout
        if not self._is_asked:
            self._tell("tally")
        self._is_asked = True
        with suppress(OSError, ValueError):
            if select.select([self.process.stdout], [], [], seconds)[0]:
                self.tally, self._is_asked = json.loads(self.process.stdout.readline()), False
        return not self._is_asked

    def stop(self) -> None:
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()

    def close(self) -> None:
        self.stop()
        with self.process:
            try:
                self.process.wait(_TO_STOP)
            except subprocess.TimeoutExpired:
                self.process.kill()


class Helpers:
    """All of them. One that dies is replaced, and the counts that it last told are kept."""

    def __init__(
        self, count: int, engine: Engine, security: Security, addresses: Mapping[str, str | None]
    ) -> None:
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._past: list[Tally] = []
        level = logging.getLogger("tieline").getEffectiveLevel()
        self._settings = {"database": engine.location, "security": security, **addresses}
        self._settings["level"] = logging.getLevelName(level)
        self._running = [_Helper(self._settings) for _ in range(count)]
        if not all(one.refresh(_TO_START) for one in self._running):
            self.close()
            raise UnavailableError("processes: one could not start; the log has the reason")
        if count:
            threading.Thread(target=self._replace_the_dead, daemon=True).start()

    def tallies(self) -> list[Tally]:
        with self._lock:
            for one in self._running:
                one.refresh(_TO_TELL)
            return [*self._past, *(one.tally for one in self._running)]

    def stop(self) -> None:
        """Have them finish their calls and end."""
        self._stopped.set()
        with self._lock:
            for one in self._running:
                one.stop()

    def close(self) -> None:
        self.stop()
        for one in self._running:
            one.close()

    def _replace_the_dead(self) -> None:
        while not self._stopped.wait(_CHECK_EVERY):
            with self._lock:
                for place, one in enumerate(self._running):
                    if one.process.poll() is not None and not self._stopped.is_set():
                        log.warning("a process ended with status %s", one.process.returncode)
                        one.close()
                        counts = [row for row in one.tally if row[0] not in ("streams", "mixtures")]
                        self._past += [counts] * bool(counts)
                        self._running[place] = _Helper(self._settings)
