"""The history of a user's set.

The tables of rows hold the latest revision. Each edit stores in `replaced` the rows that it changed
or removed as they were before, and the members of those that it added. An earlier revision is read
by undoing the later ones. Revisions from before schema 0006 hold all their rows, in `rows`. Both
columns are compressed JSON.
"""

import json
import time
import zlib
from typing import NamedTuple

import sqlalchemy as sa

from tieline_db import rows
from tieline_db.rows import Entries, Entry, Row
from tieline_db.schema import set_revision


class Revision(NamedTuple):
    number: int
    time: float
    note: str


def listed(connection: sa.Connection, set_id: int) -> list[Revision]:
    query = sa.select(*set_revision.c[Revision._fields]).filter_by(set_id=set_id)
    return [Revision(*row) for row in connection.execute(query.order_by(set_revision.c.number))]


def add(
    connection: sa.Connection, set_id: int, number: int, note: str, gone: Entries, new: Entries
) -> None:
    """Record an edit that took out the rows `gone`, and put in the rows `new`."""
    undo = {"restore": [*gone.values()], "drop": [one.members for one in new.values()]}
    replaced = zlib.compress(json.dumps(undo).encode()) if number > 1 else None
    fields = Revision(number, time.time(), note)._asdict()
    connection.execute(set_revision.insert(), {"set_id": set_id, "replaced": replaced, **fields})


def rows_at(connection: sa.Connection, set_id: int, number: int) -> list[Entry]:
    """All rows of an earlier revision."""
    columns, of_set = set_revision.c, set_revision.c.set_id == set_id
    if whole := connection.scalar(sa.select(columns.rows).where(of_set, columns.number == number)):
        return [
            Entry(tuple(range(len(names))), tuple(names), Row(*row))
            for names, row in json.loads(zlib.decompress(whole))
        ]
    entries = rows.read(connection, set_id)
    later = sa.select(columns.replaced).where(of_set, columns.number > number)
    for replaced in connection.scalars(later.order_by(columns.number.desc())).all():
        undo = json.loads(zlib.decompress(replaced))
        for members in undo["drop"]:
            entries.pop(frozenset(members), None)
        for members, names, row in undo["restore"]:
            entries[frozenset(members)] = Entry(tuple(members), tuple(names), Row(*row))
    return sorted(entries.values(), key=rows.position)
