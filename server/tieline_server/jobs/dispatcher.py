"""Take jobs from the ledger, hand their pieces to the pool, and record what comes back."""

import logging
import math
import queue
import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field

from tieline_db import DatabaseError
from tieline_db.claims import Claim, Claims
from tieline_server.jobs.pool import Pending, Pool, PoolError
from tieline_server.jobs.settings import Settings
from tieline_server.jobs.task import End, Reply, Task, version

MAX_CRASHES = 3  # of one piece
POLL = 0.25  # seconds between looks at the ledger, for what other servers have written
RENEWAL = 2.0  # seconds between renewals of the leases
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 8.0  # seconds before a new try at a scheduler or a database
JOIN = -1  # in place of a piece's position

log = logging.getLogger("tieline.jobs")


@dataclass(eq=False)
class Run:
    """A job that this dispatcher has claimed."""

    claim: Claim
    waiting: deque[int]
    unfinished: int
    seconds: float
    crashes: Counter[int] = field(default_factory=Counter)


class Dispatcher:
    """Runs the queue. `report` is told what keeps jobs from starting, and "" once nothing does."""

    def __init__(self, claims: Claims, settings: Settings, report: Callable[[str], None]) -> None:
        self._claims, self._settings, self._report = claims, settings, report
        self._scheduler = f"the Dask scheduler {settings.scheduler or 'of this server'}"
        self._events: queue.SimpleQueue[Pending | None] = queue.SimpleQueue()
        self._runs: list[Run] = []
        self._flying: dict[Pending, tuple[Run, int]] = {}
        self._stop_at = math.inf
        self._obstacle: str | None = None
        self._pause = FIRST_PAUSE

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
                self._back_off(f"{self._scheduler} doesn't answer ({error})")

    def _use(self, pool: Pool) -> None:
        """Work until told to stop. After any trouble, start afresh from what the ledger says."""
        while self._stop_at == math.inf:
            try:
                self._claims.release()
                self._work(pool)
            except DatabaseError as error:
                self._back_off(str(error))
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
                renewed, slots, self._pause = now, pool.slots(), FIRST_PAUSE
                self._note("" if slots else f"{self._scheduler} has no workers")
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
            future.release()  # its worker notices, and kills the job's process

    def _note(self, obstacle: str) -> None:
        if obstacle != self._obstacle:
            self._obstacle = obstacle
            self._report(obstacle)

    def _back_off(self, obstacle: str) -> None:
        if self._pause == FIRST_PAUSE:  # later tries give the same cause in other words
            self._note(obstacle)
        end = time.monotonic() + self._pause
        while self._stop_at == math.inf and time.monotonic() < end:
            time.sleep(POLL)
        self._pause = min(2 * self._pause, LONGEST_PAUSE)


def _is_last(run: Run, position: int) -> bool:
    return position == JOIN or run.claim.pieces == 1
