"""Parameter sets as wholes: their rows, and their revisions."""

import json
import time
import zlib
from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tieline_db import schema
from tieline_db.catalog import Component, Row, read_components
from tieline_db.errors import RefusedEditError, UnknownNameError

Rows = dict[tuple[int, ...], Row]  # by the id of a component, or by the two of a pair, in order
NamedRows = list[tuple[list[str], Row]]

_SETS, _REVISIONS = schema.parameter_set, schema.set_revision
_MEMBERS = {schema.pure_row: ["component_id"], schema.binary_row: ["first_id", "second_id"]}


class Summary(NamedTuple):
    id: int
    model: str
    name: str
    shipped: bool
    revision: int
    components: int
    pairs: int


class Revision(NamedTuple):
    number: int
    time: float
    note: str


def summaries(connection: sa.Connection, model: str = "") -> list[Summary]:
    def count(table: sa.Table) -> sa.ScalarSelect[int]:
        return sa.select(sa.func.count()).where(table.c.set_id == _SETS.c.id).scalar_subquery()

    query = sa.select(_SETS, *map(count, (_REVISIONS, *_MEMBERS)))
    query = query.where(_SETS.c.model == model) if model else query
    found = (Summary(*row) for row in connection.execute(query.order_by(*_SETS.c["model", "name"])))
    return [one._replace(revision=max(one.revision, 1)) for one in found]


def look_up(connection: sa.Connection, model: str, name: str) -> Summary | None:
    found = summaries(connection, model)
    return next((one for one in found if one.name.casefold() == name.casefold()), None)


def find(connection: sa.Connection, model: str, name: str) -> Summary:
    if (found := look_up(connection, model, name)) is None:
        raise unknown(connection, model, name)
    return found


def unknown(connection: sa.Connection, model: str, name: str) -> UnknownNameError:
    names = ", ".join(one.name for one in summaries(connection, model))
    return UnknownNameError(f"{model} has no set {name!r}; it has {names}")


def check_writable(within: Summary) -> None:
    if within.shipped:
        raise RefusedEditError(
            f"set {within.name} of {within.model} is shipped, and so read-only; copy it first"
        )


def rows(connection: sa.Connection, within: Summary) -> Rows:
    return {
        tuple(sorted(row[name] for name in members)): Row(row.numbers, row.notes, row.source)
        for table, members in _MEMBERS.items()
        for row in connection.execute(table.select().filter_by(set_id=within.id)).mappings()
    }


def _named(stored: Rows, components: Mapping[int, Component]) -> NamedRows:
    """Components first and then pairs, each in the order of the database."""
    order = sorted(stored, key=lambda ids: (len(ids), ids))
    return [([components[id_].name for id_ in ids], stored[ids]) for ids in order]


def revisions(connection: sa.Connection, within: Summary) -> list[Revision]:
    query = sa.select(*_REVISIONS.c[Revision._fields]).filter_by(set_id=within.id)
    return [Revision(*row) for row in connection.execute(query.order_by(_REVISIONS.c.number))]


def at_revision(
    connection: sa.Connection, within: Summary, revision: int
) -> tuple[Summary, NamedRows]:
    """A set as it was at a revision; as it is now, for 0."""
    if revision > within.revision:
        raise UnknownNameError(f"set {within.name} has only revisions 1 to {within.revision}")
    if within.shipped:  # it has no history
        stored = rows(connection, within)
        ids = sorted({id_ for members in stored for id_ in members})
        return within, _named(stored, read_components(connection, ids))
    revision = revision or within.revision
    query = sa.select(_REVISIONS.c.rows).filter_by(set_id=within.id, number=revision)
    snapshot = json.loads(zlib.decompress(connection.execute(query).scalar_one()))
    pairs = sum(len(names) == 2 for names, _ in snapshot)
    then = within._replace(revision=revision, components=len(snapshot) - pairs, pairs=pairs)
    return then, [(names, Row(*row)) for names, row in snapshot]


def create(connection: sa.Connection, model: str, name: str) -> Summary:
    fields = {"model": model, "name": name, "shipped": False}
    id_ = connection.execute(_SETS.insert().returning(_SETS.c.id), fields).scalar_one()
    return Summary(id_, model, name, False, 0, 0, 0)


def revise(
    connection: sa.Connection,
    within: Summary,
    new: Rows,
    components: Mapping[int, Component],
    note: str,
) -> int:
    """Replace all rows, keep them as the next revision, and return its number."""
    for table, members in _MEMBERS.items():
        connection.execute(table.delete().filter_by(set_id=within.id))
        entries = [
            {"set_id": within.id, **dict(zip(members, ids, strict=True)), **row._asdict()}
            for ids, row in new.items()
            if len(ids) == len(members)
        ]
        if entries:
            connection.execute(table.insert(), entries)
    revision = Revision(within.revision + 1, time.time(), note)
    snapshot = zlib.compress(json.dumps(_named(new, components)).encode())
    entry = {"set_id": within.id, "rows": snapshot, **revision._asdict()}
    connection.execute(_REVISIONS.insert(), entry)
    return revision.number


def delete(connection: sa.Connection, within: Summary) -> None:
    check_writable(within)
    connection.execute(_SETS.delete().where(_SETS.c.id == within.id))
