"""The job ledger as a runner uses it: claiming jobs, keeping them, and recording their work.

A claim is a lease, which its runner renews. Once it has lapsed, any runner queues the job again.
Every write names the attempt that it belongs to and is void if the job has moved on, so a runner
that was given up for dead can never add a second result.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import sqlalchemy as sa

from tieline_db.connection import transaction
from tieline_db.ledger import FAILED, QUEUED, RUNNING, SUCCEEDED, UNCLAIMED, clock
from tieline_db.schema import job, job_input, job_piece, job_result

LEASE = 15.0  # seconds


class Claim(NamedTuple):
    number: int
    attempt: int
    id: str
    kind: str
    rank: int  # the lower, the more urgent
    time_limit: float
    seconds: float
    pieces: int
    unfinished: list[int]  # the positions of pieces
    parameters: bytes


class Claims:
    """The claims of the runner with this name, which runs this release."""

    def __init__(self, engine: sa.Engine, runner: str, version: str, lease: float = LEASE) -> None:
        self._engine, self._runner, self._version, self._lease = engine, runner, version, lease
        self._now = clock(engine)
        self._mine = (job.c.state == RUNNING) & (job.c.runner == runner)

    def claim(self, rank_below: int | None = None) -> Claim | None:
        """Take the most urgent job in the queue."""
        first = sa.select(job).where(job.c.state == QUEUED)
        if rank_below is not None:
            first = first.where(job.c.rank < rank_below)
        first = first.order_by(job.c.rank, job.c.number).limit(1)
        with transaction(self._engine) as connection:  # an idle runner takes no write lock
            if connection.execute(first).first() is None:
                return None
        with transaction(self._engine, write=True) as connection:
            row = connection.execute(first.with_for_update(skip_locked=True)).first()
            return None if row is None else self._take(connection, row)

    def held(self) -> set[tuple[int, int]]:
        """The number and the attempt of each job that is still this runner's."""
        with transaction(self._engine) as connection:
            rows = connection.execute(sa.select(job.c.number, job.c.attempts).where(self._mine))
            return {(number, attempt) for number, attempt in rows}

    def renew(self) -> None:
        """Extend this runner's leases, and queue again the jobs whose leases have lapsed."""
        self._update(self._mine, {"lease_end": self._now + self._lease})
        lapsed = (job.c.state == RUNNING) & (job.c.lease_end < self._now)
        self._update(lapsed, {"state": QUEUED, **UNCLAIMED})

    def release(self) -> None:
        """Put all of this runner's jobs back in the queue."""
        self._update(self._mine, {"state": QUEUED, **UNCLAIMED})

    def piece(self, claim: Claim, position: int) -> bytes | None:
        """The input of a piece; None if the job is gone."""
        with transaction(self._engine) as connection:
            return connection.scalar(sa.select(job_piece.c.input).where(_piece(claim, position)))

    def gathered(self, claim: Claim) -> tuple[bytes | None, list[bytes]]:
        """A job's request, and the outputs of its finished pieces in order."""
        request = sa.select(job_input.c.request).where(job_input.c.job == claim.number)
        outputs = sa.select(job_piece.c.output).order_by(job_piece.c.position)
        outputs = outputs.where(job_piece.c.job == claim.number, job_piece.c.output.is_not(None))
        with transaction(self._engine) as connection:
            return connection.scalar(request), list(connection.scalars(outputs))

    def keep(self, claim: Claim, position: int, output: bytes, seconds: float) -> None:
        """Record a finished piece."""
        progress = {"pieces_done": job.c.pieces_done + 1, "seconds": seconds}
        store = job_piece.update().where(_piece(claim, position)).values(output=output)
        self._record(claim, progress, store)

    def succeed(self, claim: Claim, result: bytes, seconds: float) -> None:
        self._record(
            claim,
            self._ending(SUCCEEDED, seconds) | {"pieces_done": job.c.pieces},
            job_result.insert().values(job=claim.number, data=result),
            job_piece.delete().where(job_piece.c.job == claim.number),
        )

    def fail(self, claim: Claim, cause: str, message: str, seconds: float) -> None:
        reason = {"cause": cause, "message": message.replace("\0", "")}  # PostgreSQL has no NUL
        self._record(claim, self._ending(FAILED, seconds) | reason)

    def _take(self, connection: sa.Connection, row: Any) -> Claim:
        pieces = job_piece.c.job == row.number
        values = {
            "state": RUNNING,
            "runner": self._runner,
            "version": self._version,
            "attempts": row.attempts + 1,
            "started": self._now,
            "lease_end": self._now + self._lease,
        }
        if row.pieces_done and row.version != self._version:  # a result comes from one release
            connection.execute(job_piece.update().where(pieces).values(output=None))
            values["pieces_done"] = 0
        connection.execute(job.update().where(job.c.number == row.number).values(values))
        unfinished = sa.select(job_piece.c.position).where(pieces, job_piece.c.output.is_(None))
        parameters = sa.select(job_input.c.parameters).where(job_input.c.job == row.number)
        return Claim(
            row.number,
            row.attempts + 1,
            row.id,
            row.kind,
            row.rank,
            row.time_limit,
            row.seconds,
            row.pieces,
            sorted(connection.scalars(unfinished)),
            connection.scalars(parameters).one(),
        )

    def _ending(self, state: str, seconds: float) -> dict[str, Any]:
        return {"state": state, "seconds": seconds, "ended": self._now, **UNCLAIMED}

    def _record(self, claim: Claim, values: Mapping[str, Any], *more: sa.Executable) -> None:
        current = self._mine & (job.c.number == claim.number) & (job.c.attempts == claim.attempt)
        with transaction(self._engine, write=True) as connection:
            if connection.execute(job.update().where(current).values(**values)).rowcount:
                for statement in more:
                    connection.execute(statement)

    def _update(self, condition: sa.ColumnElement[bool], values: Mapping[str, Any]) -> None:
        with transaction(self._engine) as connection:
            if connection.scalar(sa.select(job.c.number).where(condition).limit(1)) is None:
                return
        with transaction(self._engine, write=True) as connection:
            connection.execute(job.update().where(condition).values(**values))


def _piece(claim: Claim, position: int) -> sa.ColumnElement[bool]:
    return (job_piece.c.job == claim.number) & (job_piece.c.position == position)
