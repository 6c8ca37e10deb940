"""Parameter sets as wholes: finding, listing, creating and deleting them."""

from collections import Counter
from typing import NamedTuple

import sqlalchemy as sa

from tieline_db import revisions, rows, schema
from tieline_db.errors import RefusedEditError, UnknownNameError
from tieline_db.shipped import NAMESAKE, may_be_displaced

_SETS, _REVISIONS = schema.parameter_set, schema.set_revision


class Summary(NamedTuple):
    id: int
    model: str
    name: str
    shipped: bool
    revision: int
    components: int
    pairs: int
    group_rows: int

    @property
    def size(self) -> int:
        """How many rows it has."""
        return self.components + self.pairs + self.group_rows


def summaries(connection: sa.Connection, model: str = "") -> list[Summary]:
    def count(table: sa.Table) -> sa.ScalarSelect[int]:
        is_own = table in (_REVISIONS, schema.binary_row)
        holder = _SETS.c.id if is_own else sa.func.coalesce(_SETS.c.base_id, _SETS.c.id)
        return sa.select(sa.func.count()).where(table.c.set_id == holder).scalar_subquery()

    query = sa.select(*_SETS.c[Summary._fields[:4]], *map(count, (_REVISIONS, *rows.TABLES)))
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


def give_way(connection: sa.Connection, within: Summary) -> bool:
    """Rename a shipped set whose name users could give their own in release 0.1.0."""
    if may_be_displaced(within.model, within.name) and within.shipped:
        renamed = _SETS.update().where(_SETS.c.id == within.id)
        connection.execute(renamed.values(name=NAMESAKE.format(within.name)))
        return True
    return False


def check_writable(within: Summary) -> None:
    if within.shipped:
        raise RefusedEditError(
            f"set {within.name} of {within.model} is shipped, and so read-only; copy it first"
        )


def page(
    connection: sa.Connection, within: Summary, revision: int, start: int, stop: int
) -> tuple[Summary, list[rows.Entry]]:
    """A set as it was at a revision, or as it is for 0; and its rows from `start` to `stop`."""
    if revision > within.revision:
        raise UnknownNameError(f"set {within.name} has only revisions 1 to {within.revision}")
    if revision in (0, within.revision):
        counts = within.components, within.pairs, within.group_rows
        return within, rows.page(connection, within.id, counts, start, stop)
    entries = revisions.rows_at(connection, within.id, revision)
    sizes = Counter(0 if one.is_of_groups else len(one.members) for one in entries)
    then = Summary(*within[:4], revision, sizes[1], sizes[2], sizes[0])
    return then, entries[start:stop]


def create(connection: sa.Connection, model: str, name: str) -> Summary:
    fields = {"model": model, "name": name, "shipped": False}
    id_ = connection.execute(_SETS.insert().returning(_SETS.c.id), fields).scalar_one()
    return Summary(id_, model, name, False, 0, 0, 0, 0)


def delete(connection: sa.Connection, within: Summary) -> None:
    check_writable(within)
    connection.execute(_SETS.delete().where(_SETS.c.id == within.id))
