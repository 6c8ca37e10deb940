"""The process that takes jobs from the ledger, hands their pieces to the pool, and records them.

It is apart from the server, so that a busy queue never holds the server's interpreter lock. The
server writes lines to its input: the settings, then an empty line whenever the ledger has
changed, and last the seconds in which to stop. If the input closes, it stops at once.
"""

import json
import logging
import math
import queue
import signal
import sys
import threading
import time
from collections import Counter, deque
from contextlib import closing, suppress
from dataclasses import dataclass, field

from tieline_db import DatabaseError, open_database
from tieline_db.claims import Claim, Claims
from tieline_server.jobs.pool import Pending, Pool, PoolError
from tieline_server.jobs.settings import Settings
from tieline_server.jobs.task import End, Reply, Task, version
from tieline_server.logs import log_as_json

MAX_CRASHES = 3  # of one piece
POLL = 0.25  # seconds between looks at the ledger, for what other servers have written
RENEWAL = 2.0  # seconds between renewals of the leases
RETRY = 1.0  # seconds between tries to reach a scheduler or a database that is down
JOIN = -1  # in place of a piece's position

log = logging.getLogger("tieline.jobs")


@dataclass(eq=False)
class Run:
    """A job that this runner has claimed."""

    claim: Claim
    waiting: deque[int]
    unfinished: int
    seconds: float
    crashes: Counter[int] = field(default_factory=Counter)


class Runner:
    def __init__(self, claims: Claims, settings: Settings) -> None:
        self._claims, self._settings = claims, settings
        self._events: queue.SimpleQueue[Pending | None] = queue.SimpleQueue()
        self._runs: list[Run] = []
        self._flying: dict[Pending, tuple[Run, int]] = {}
        self._stop_at = math.inf
        self._trouble = ""

    def wake(self) -> None:
        self._events.put(None)

    def stop(self, grace: float) -> None:
        """Start nothing more, and give the pieces under way `grace` seconds. For any thread."""
        self._stop_at = min(self._stop_at, time.monotonic() + grace)
        self.wake()

    def run(self) -> None:
        while self._stop_at == math.inf:
            try:
                with closing(Pool(self._settings)) as pool:
                    self._use(pool)
            except PoolError as error:
                self._pause(f"the scheduler {self._settings.scheduler} doesn't answer: {error}")

    def _use(self, pool: Pool) -> None:
        """Work until told to stop. After any trouble, start afresh from what the ledger says."""
        while self._stop_at == math.inf:
            try:
                self._claims.release()
                self._work(pool)
            except DatabaseError as error:
                self._pause(str(error))
            finally:
                for run in self._runs[:]:
                    self._drop(run)
                with suppress(DatabaseError):  # then the leases lapse
                    self._claims.release()

    def _work(self, pool: Pool) -> None:
        renewed, checked, slots = -math.inf, -math.inf, 0
        while (now := time.monotonic()) < self._stop_at:
            if now > renewed + (RENEWAL if slots else POLL):
                self._claims.renew()
                renewed, slots, self._trouble = now, pool.slots(), ""
            if now >= checked + POLL:
                self._drop_revoked()
                checked = now
            if self._stop_at == math.inf:
                while len(self._flying) < slots and (run := self._most_urgent()):
                    self._start(pool, run)
            elif not self._flying:
                return
            with suppress(queue.Empty):
                future = self._events.get(timeout=POLL)
                while True:
                    if future in self._flying:
                        self._record(*self._flying.pop(future), pool.reply(future))
                    future = self._events.get_nowait()

    def _drop_revoked(self) -> None:
        """Stop work on the jobs that were cancelled, or whose leases lapsed."""
        held = self._claims.held() if self._runs else set()
        for run in self._runs[:]:
            if (run.claim.number, run.claim.attempt) not in held:
                self._drop(run)

    def _most_urgent(self) -> Run | None:
        """A job with a piece to start. One under way goes before its equals in the queue."""
        ready = (run for run in self._runs if run.waiting)
        best = min(ready, key=lambda run: (run.claim.rank, run.claim.number), default=None)
        if claim := self._claims.claim(best.claim.rank if best else None):
            waiting = deque(claim.unfinished or [JOIN])
            best = Run(claim, waiting, len(claim.unfinished), claim.seconds)
            self._runs.append(best)
        return best

    def _start(self, pool: Pool, run: Run) -> None:
        claim, position = run.claim, run.waiting.popleft()
        piece = None if position == JOIN else self._claims.piece(claim, position)
        task = Task(claim.kind, version(), claim.parameters, claim.time_limit - run.seconds, piece)
        if _is_last(run, position):
            request, outputs = self._claims.gathered(claim)
            task = task._replace(request=request, outputs=tuple(outputs))
        self._flying[pool.start(task, claim.kind, self._events.put)] = run, position

    def _record(self, run: Run, position: int, reply: Reply) -> None:
        run.seconds += reply.seconds
        if reply.end is End.DONE and _is_last(run, position):
            self._claims.succeed(run.claim, reply.output, run.seconds)
            return self._drop(run)
        if reply.end is End.FAILED:
            return self._fail(run, reply.cause, reply.message)
        if reply.end is End.DONE:
            self._claims.keep(run.claim, position, reply.output, run.seconds)
            run.unfinished -= 1
            if not run.unfinished:
                run.waiting.append(JOIN)
        else:
            run.waiting.appendleft(position)
            run.crashes[position] += reply.end is End.CRASHED
        if run.crashes[position] >= MAX_CRASHES:
            message = f"it killed its worker {MAX_CRASHES} times ({reply.message})"
            self._fail(run, reply.cause, message)
        elif reply.end is End.TIMED_OUT or run.seconds > run.claim.time_limit:
            self._fail(
                run, "CAUSE_LIMIT", f"it passed its time limit of {run.claim.time_limit:g} s"
            )
        return None

    def _fail(self, run: Run, cause: str, message: str) -> None:
        log.info("job %s failed: %s", run.claim.id, message)
        self._claims.fail(run.claim, cause, message, run.seconds)
        self._drop(run)

    def _drop(self, run: Run) -> None:
        self._runs.remove(run)
        for future in [future for future, (owner, _) in self._flying.items() if owner is run]:
            del self._flying[future]
            future.release()  # its worker notices, and kills the calculator

    def _pause(self, trouble: str) -> None:
        if not self._trouble:
            log.warning("jobs are waiting, because %s", trouble)
        self._trouble = trouble
        if self._stop_at == math.inf:
            time.sleep(RETRY)


def _is_last(run: Run, position: int) -> bool:
    return position == JOIN or run.claim.pieces == 1


def main() -> None:
    log_as_json("warning")
    lines = open(0, encoding="utf-8")  # noqa: SIM115  # not sys.stdin, whose lock is taken at exit
    database, name, values = json.loads(lines.readline() or sys.exit())
    settings = Settings(*values)
    try:
        runner = Runner(Claims(open_database(database), name, version()), settings)
    except DatabaseError as error:
        sys.exit(f"jobs are waiting: {error}")

    def listen() -> None:
        for line in lines:
            if line.strip():
                runner.stop(float(line))
            runner.wake()
        runner.stop(0)

    signal.signal(signal.SIGTERM, lambda *_: runner.stop(settings.drain))
    threading.Thread(target=listen, daemon=True).start()
    runner.run()


if __name__ == "__main__":
    main()
