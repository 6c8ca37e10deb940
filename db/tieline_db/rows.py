"""Read and write the rows of a parameter set, whichever of the three tables holds each."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import sqlalchemy as sa

from tieline_db import schema

Members = tuple[Any, ...]  # the ids of one component or two, or the names of one group or two
Key = frozenset[Any]  # the members in no order

MAIN_GROUP = "main_group"  # the note that says under which name a group's pairs are listed
_MOST_LISTED = 5000  # members in one query; SQLite takes 32,766 variables
_MEMBERS = {
    schema.pure_row: ("component_id",),
    schema.binary_row: ("first_id", "second_id"),
    schema.group_row: ("first", "second"),
}
TABLES = tuple(_MEMBERS)


class Row(NamedTuple):
    """The parameters of one component, one group, or one pair of either."""

    numbers: dict[str, Any]  # a value may also be a list of terms, or counts of groups
    notes: dict[str, str]
    source: str


class Entry(NamedTuple):
    """A row, and whose it is. A pair's members are in the row's own order."""

    members: Members
    names: tuple[str, ...]
    row: Row

    @property
    def key(self) -> Key:
        return frozenset(self.members)

    @property
    def is_of_groups(self) -> bool:
        return isinstance(self.members[0], str)

    def in_listed_order(self) -> "Entry":
        """With a pair's members sorted, for a row to which their order makes no difference."""
        members, names = zip(*sorted(zip(self.members, self.names, strict=True)), strict=True)
        return Entry(members, names, self.row)


Entries = dict[Key, Entry]


def position(entry: Entry) -> tuple[Any, ...]:
    """Sorts the components first, then their pairs, and then the groups."""
    return entry.is_of_groups, len(entry.members), sorted(entry.members)


def read(connection: sa.Connection, set_id: int, among: Collection[Any] | None = None) -> Entries:
    """All rows of a set, or at least those whose members are all `among` some."""
    is_few = among is not None and len(among) <= _MOST_LISTED
    found: Entries = {}
    for table, columns in _MEMBERS.items():
        query = _select(table, set_id)
        if among is not None and is_few:
            kind = table.c[columns[0]].type.python_type
            listed = [member for member in (*among, "") if isinstance(member, kind)]
            query = query.where(*(table.c[column].in_(listed) for column in columns))
        found |= {entry.key: entry for entry in _entries(connection, table, query)}
    return found


def pairs_with(connection: sa.Connection, set_id: int, component_id: int) -> Iterator[Entry]:
    table = schema.binary_row
    has_it = sa.or_(*(table.c[column] == component_id for column in _MEMBERS[table]))
    return _entries(connection, table, _select(table, set_id).where(has_it))


def page(
    connection: sa.Connection, set_id: int, counts: Iterable[int], start: int, stop: int
) -> list[Entry]:
    """Some rows in the order of `position`. `counts` says how many each of `TABLES` has."""
    entries: list[Entry] = []
    for (table, columns), count in zip(_MEMBERS.items(), counts, strict=True):
        first, last = max(start, 0), min(stop, count)
        if first < last and table is schema.group_row:  # databases differ in how they sort text
            every = _entries(connection, table, _select(table, set_id))
            entries += sorted(every, key=position)[first:last]
        elif first < last:
            a, b = table.c[columns[0]], table.c[columns[-1]]
            query = _select(table, set_id).order_by(sa.case((a < b, a), else_=b), a + b)
            entries += _entries(connection, table, query.slice(first, last))
        start, stop = start - count, stop - count
    return entries


def write(connection: sa.Connection, set_id: int, gone: Entries, new: Entries) -> None:
    """Take out some stored rows, and then add some."""
    for table, columns in _MEMBERS.items():
        if keys := [_columns(one) for one in gone.values() if _table(one) is table]:
            matches = [table.c[column] == sa.bindparam(column) for column in columns]
            connection.execute(table.delete().where(table.c.set_id == set_id, *matches), keys)
        if added := [one for one in new.values() if _table(one) is table]:
            fields = [{"set_id": set_id, **_columns(one), **one.row._asdict()} for one in added]
            connection.execute(table.insert(), fields)


def copy(connection: sa.Connection, from_id: int, to_id: int) -> None:
    """Give an empty set all rows of another."""
    for table in TABLES:
        columns = [sa.literal(to_id) if one.name == "set_id" else one for one in table.c]
        source = sa.select(*columns).where(schema.in_set(table, from_id))
        connection.execute(table.insert().from_select(table.c.keys(), source))


def _table(entry: Entry) -> sa.Table:
    return schema.group_row if entry.is_of_groups else TABLES[len(entry.members) - 1]


def _columns(entry: Entry) -> Mapping[str, Any]:
    return dict(zip(_MEMBERS[_table(entry)], (*entry.members, ""), strict=False))


def _select(table: sa.Table, set_id: int) -> sa.Select[Any]:
    """The members, their names, and then the fields of a `Row`."""
    members, component = table.c[_MEMBERS[table]], schema.component.c

    def name_of(member: sa.ColumnElement[Any]) -> sa.Label[Any]:
        if table is schema.group_row:
            return member.label(None)
        return sa.select(component.name).where(component.id == member).label(None)

    labelled = map(name_of, members)
    return sa.select(*members, *labelled, *table.c[Row._fields]).where(schema.in_set(table, set_id))


def _entries(connection: sa.Connection, table: sa.Table, query: sa.Select[Any]) -> Iterator[Entry]:
    width = len(_MEMBERS[table])
    for found in connection.execute(query).all():
        count = 1 if found[width - 1] == "" else width
        yield Entry(found[:count], found[width : width + count], Row(*found[2 * width :]))
