"""The job ledger as its clients use it. `claims.py` has the side that runs the jobs."""

import secrets
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from tieline_db.connection import transaction
from tieline_db.errors import DatabaseError, KeyConflictError, QueueFullError, UnknownNameError
from tieline_db.schema import job, job_input, job_label, job_piece, job_result

QUEUED, RUNNING = "queued", "running"
ENDED = SUCCEEDED, FAILED, CANCELLED = "succeeded", "failed", "cancelled"
UNCLAIMED = {"runner": None, "lease_end": None}

_AT_ONCE = 500  # values in one statement, and jobs deleted in one transaction
_CLOCKS = {
    "sqlite": "((julianday('now') - 2440587.5) * 86400)",
    "postgresql": "CAST(extract(epoch FROM statement_timestamp()) AS double precision)",
}

JobRow = Any  # a row of `schema.job`


class NewJob(NamedTuple):
    kind: str
    summary: bytes
    parameters: bytes
    report: bytes
    request: bytes
    pieces: Sequence[bytes]
    time_limit: float
    priority: int = 0
    labels: Mapping[str, str] = {}
    key: str | None = None
    digest: str = ""
    owner: str | None = None


def clock(engine: sa.Engine) -> sa.ColumnElement[float]:
    return sa.literal_column(_CLOCKS[engine.name], sa.Double)


class Ledger:
    """The queue of jobs. It is safe to share, and every method has committed when it returns."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self._now = clock(engine)

    def submit(self, jobs: Sequence[NewJob], most_queued: int | None = None) -> list[JobRow]:
        """Queue all the jobs or none. One whose key is known is returned as it stands."""
        try:
            return self._submit(jobs, most_queued)
        except DatabaseError as error:
            if not isinstance(error.__cause__, sa.exc.IntegrityError):
                raise
        return self._submit(jobs, most_queued)  # another server has just taken one of the keys

    def get(self, ids: Sequence[str]) -> list[JobRow]:
        with transaction(self._engine) as connection:
            return _get(connection, ids)

    def check_owner(self, ids: Sequence[str], owner: str) -> None:
        """Treat the jobs of others as unknown, so that not even their existence shows."""
        for row in self.get(ids):
            if row.owner != owner:
                raise _unknown(row.id)

    def count(self, state: str) -> int:
        with transaction(self._engine) as connection:
            return _count(connection, state)

    def page(
        self,
        size: int,
        *,
        before: int | None = None,
        states: Collection[str] = (),
        kind: str = "",
        labels: Mapping[str, str] = {},
        owner: str | None = None,
    ) -> Sequence[JobRow]:
        """The newest jobs with numbers below `before`."""
        query, number = sa.select(job), job.c.number
        for name, value in labels.items():
            label = job_label.alias()
            query = query.join(label, label.c.job == job.c.number)
            query = query.where(label.c.name == name, label.c.value == value)
            number = label.c.job  # in order in the labels' index
        if before is not None:
            query = query.where(number < before)
        if states:
            query = query.where(job.c.state.in_(states))
        if owner is not None:
            query = query.where(job.c.owner == owner)
        if kind:
            query = query.where(job.c.kind == kind)
        with transaction(self._engine) as connection:
            return connection.execute(query.order_by(number.desc()).limit(size)).all()

    def details(self, id_: str, with_result: bool = False) -> Any:
        """A job's row with its `report`, and with `data`: its result, or None."""
        query = sa.select(job, job_input.c.report).join(job_input).where(job.c.id == id_)
        if with_result:
            query = query.add_columns(job_result.c.data)
            query = query.outerjoin(job_result, job_result.c.job == job.c.number)
        with transaction(self._engine) as connection:
            row = connection.execute(query).first()
        if row is None:
            raise _unknown(id_)
        return row

    def cancel(self, id_: str) -> JobRow:
        values = {"state": CANCELLED, "ended": self._now, **UNCLAIMED}
        return self._change(id_, (QUEUED, RUNNING), values)

    def retry(self, id_: str, time_limit: float | None = None) -> JobRow:
        """Queue a job again if it failed or was cancelled."""
        values = {"state": QUEUED, "seconds": 0.0, "cause": None, "message": None, "ended": None}
        limit = {} if time_limit is None else {"time_limit": time_limit}
        return self._change(id_, (FAILED, CANCELLED), values | limit)

    def delete(self, id_: str) -> bool:
        """Delete a job if it has ended, and tell whether it had."""
        with transaction(self._engine, write=True) as connection:
            _get(connection, [id_])
            statement = job.delete().where(job.c.id == id_, job.c.state.in_(ENDED))
            return connection.execute(statement).rowcount > 0

    def purge(self, age: float) -> bool:
        """Delete some jobs that ended over `age` seconds ago. Tells whether more may be left."""
        is_old = job.c.ended < self._now - age
        with transaction(self._engine) as connection:
            old = connection.scalars(sa.select(job.c.number).where(is_old).limit(_AT_ONCE)).all()
        if old:
            with transaction(self._engine, write=True) as connection:
                connection.execute(job.delete().where(job.c.number.in_(old), is_old))
        return len(old) == _AT_ONCE

    def has_work(self) -> bool:
        return any(self.page(1, states=[state]) for state in (QUEUED, RUNNING))

    def _submit(self, jobs: Sequence[NewJob], most_queued: int | None) -> list[JobRow]:
        with transaction(self._engine, write=True) as connection:
            known: dict[str | None, tuple[str, str]] = {}
            for keys in _chunks([new.key for new in jobs if new.key]):
                found = connection.execute(sa.select(job).where(job.c.key.in_(keys)))
                known |= {row.key: (row.id, row.digest) for row in found}
            ids, fresh = [], {}
            for new in jobs:
                id_, digest = known.get(new.key) or (secrets.token_hex(8), new.digest)
                if digest != new.digest:
                    raise KeyConflictError(f"key: {new.key!r} belongs to a different request")
                if new.key not in known:
                    fresh[id_] = new
                if new.key:
                    known[new.key] = id_, digest
                ids.append(id_)
            if fresh:
                _check_room(connection, len(fresh), most_queued)
                self._insert(connection, fresh)
            return _get(connection, ids)

    def _insert(self, connection: sa.Connection, jobs: Mapping[str, NewJob]) -> None:
        start = {"state": QUEUED, "pieces_done": 0, "seconds": 0.0, "attempts": 0}
        connection.execute(
            job.insert().values(submitted=self._now, **start),
            [
                _fields(new, "key", "digest", "kind", "summary", "time_limit", "owner")
                | {"id": id_, "rank": -new.priority, "pieces": len(new.pieces)}
                for id_, new in jobs.items()
            ],
        )
        inputs, labels, pieces = [], [], []
        for row, new in zip(_get(connection, list(jobs)), jobs.values(), strict=True):
            owner = {"job": row.number}
            inputs.append(owner | _fields(new, "parameters", "report", "request"))
            labels += [owner | {"name": name, "value": one} for name, one in new.labels.items()]
            pieces += [owner | {"position": i, "input": one} for i, one in enumerate(new.pieces)]
        for table, rows in ((job_input, inputs), (job_label, labels), (job_piece, pieces)):
            if rows:
                connection.execute(table.insert(), rows)

    def _change(self, id_: str, states: Collection[str], values: Mapping[str, Any]) -> JobRow:
        with transaction(self._engine, write=True) as connection:
            chosen = job.update().where(job.c.id == id_, job.c.state.in_(states))
            connection.execute(chosen.values(**values))
            return _get(connection, [id_])[0]


def _get(connection: sa.Connection, ids: Sequence[str]) -> list[JobRow]:
    rows: dict[str, JobRow] = {}
    for some in _chunks(ids):
        rows |= {row.id: row for row in connection.execute(job.select().where(job.c.id.in_(some)))}
    try:
        return [rows[id_] for id_ in ids]
    except KeyError as error:
        raise _unknown(error.args[0]) from None


def _count(connection: sa.Connection, state: str) -> int:
    return connection.execute(sa.select(sa.func.count()).where(job.c.state == state)).scalar_one()


def _check_room(connection: sa.Connection, more: int, most_queued: int | None) -> None:
    if most_queued is not None and _count(connection, QUEUED) + more > most_queued:
        raise QueueFullError(f"jobs: at most {most_queued:,} may be queued; try later")


def _unknown(id_: str) -> UnknownNameError:
    return UnknownNameError(f"no job has the id {id_!r}; it may have been deleted")


def _fields(new: NewJob, *names: str) -> dict[str, Any]:
    return {name: getattr(new, name) for name in names}


def _chunks(values: Sequence[str]) -> Iterator[Sequence[str]]:
    return (values[start : start + _AT_ONCE] for start in range(0, len(values), _AT_ONCE))
