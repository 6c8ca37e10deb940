"""The rows that one edit removes, changes and adds. It reads and writes no others."""

from contextlib import suppress

import sqlalchemy as sa

import tieline_db as db
from tieline_db import revisions, rows, sets
from tieline_db.editing import Components
from tieline_db.rows import Entries, Entry, Key
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_proto.values import read_values
from tieline_server.mixtures.pairs import reversed_row
from tieline_server.parameters.entries import UNSOURCED, check_row, group_name


def owner_of(entry: Entry) -> Owner:
    if entry.is_of_groups:
        return Owner.GROUP if len(entry.members) == 1 else Owner.GROUP_PAIR
    return Owner.COMPONENT if len(entry.members) == 1 else Owner.PAIR


def as_listed(model: type[Model], entry: Entry) -> Entry:
    """A pair keeps its order only where that matters."""
    is_sorted = entry.members[0] <= entry.members[-1]
    return entry if is_sorted or model.is_ordered(owner_of(entry)) else entry.in_listed_order()


class RowChanges:
    def __init__(
        self,
        connection: sa.Connection,
        model: type[Model],
        within: sets.Summary,
        components: Components,
        request: pb.EditParametersRequest,
    ) -> None:
        self._connection, self._model, self._within = connection, model, within
        self._components, self._request = components, request
        named: set[int | str] = set()
        for row in (*request.rows, *request.remove):
            with suppress(InvalidInputError, db.UnknownNameError):  # reported in its turn
                named.update(self._entry(row).members)
        self._stored = rows.read(connection, within.id, None if request.replace else named)
        self._removed: set[Key] = set(self._stored) if request.replace else set()
        self._given: Entries = {}
        self._places: dict[Key, str] = {}

    def remove(self, row: pb.ParameterRow) -> None:
        """A component takes its pairs along."""
        entry = self._entry(row)
        if not self._kept(entry.key):
            label = " + ".join(row.components or row.groups)
            raise InvalidInputError(f"{self._within.name} has no row for {label}")
        self._removed.add(entry.key)
        if len(entry.members) == 1 and not entry.is_of_groups:
            for pair in rows.pairs_with(self._connection, self._within.id, entry.members[0]):
                self._stored[pair.key] = pair
                self._removed.add(pair.key)

    def put(self, given: pb.ParameterRow) -> None:
        entry = as_listed(self._model, self._entry(given))
        label = " + ".join(entry.names)
        row = db.Row(read_values(given), dict(given.notes), given.source or UNSOURCED)
        if self._request.merge and (stored := self._kept(entry.key)):
            old = self._in_order_of(entry, stored)
            kept = self._model.overridden(owner_of(entry), old.numbers, row.numbers)
            old = old._replace(numbers={n: v for n, v in old.numbers.items() if n in kept})
            row = _merged(old, row, given.source)
        check_row(self._model, owner_of(entry), label, row)
        first = self._given.setdefault(entry.key, entry._replace(row=row))
        if self._in_order_of(entry, first).numbers != row.numbers:
            raise InvalidInputError(f"{label} has other values in {self._places[entry.key]}")
        self._places.setdefault(entry.key, given.place or "an earlier row")

    def save(self) -> pb.EditParametersResponse:
        """Write the difference. An edit that changes no row makes no revision."""
        within, stored, given = self._within, self._stored, self._given
        new = {
            key: entry
            for key, entry in given.items()
            if key not in stored or as_listed(self._model, stored[key]) != entry
        }
        removed, changed = self._removed - given.keys(), new.keys() & stored.keys()
        gone = {key: stored[key] for key in (*removed, *changed)}
        rows.write(self._connection, within.id, gone, new)
        revision = within.revision + bool(gone or new or not within.revision)
        if revision > within.revision:
            revisions.add(self._connection, within.id, revision, self._request.note, gone, new)
        if not within.revision:  # all that it has is new, even what it took from its base
            added = sets.find(self._connection, within.model, within.name).size
            return pb.EditParametersResponse(revision=revision, added=added)
        return pb.EditParametersResponse(
            revision=revision,
            added=len(new) - len(changed),
            removed=len(removed),
            changed=len(changed),
            unchanged=len(given) - len(new),
        )

    def _kept(self, key: Key) -> Entry | None:
        return None if key in self._removed else self._stored.get(key)

    def _in_order_of(self, entry: Entry, other: Entry) -> db.Row:
        """The row of another entry for the same members."""
        if other.members == entry.members:
            return other.row
        return reversed_row(self._model, owner_of(entry), other.row)

    def _entry(self, row: pb.ParameterRow) -> Entry:
        """Whose row it is, with no values yet."""
        members: rows.Members
        if row.groups:
            members = names = tuple(map(group_name, row.groups))
        else:
            found = [self._components.find(name) for name in row.components]
            members, names = tuple(one.id for one in found), tuple(one.name for one in found)
        given = [*row.components, *row.groups]
        if not len(set(members)) == len(given) in (1, 2):
            kind = "group" if row.groups else "component"
            raise InvalidInputError(f"a row is of one {kind} or two unlike, not {given}")
        return Entry(members, names, db.Row({}, {}, ""))


def _merged(old: db.Row, new: db.Row, source: str) -> db.Row:
    changed = sorted(name for name, value in new.numbers.items() if old.numbers.get(name) != value)
    if not changed:
        return old._replace(notes=old.notes | new.notes, source=source or old.source)
    if old.numbers.keys() - new.numbers.keys():
        new = new._replace(source=f"{', '.join(changed)}: {new.source}; the rest: {old.source}")
    return new._replace(numbers=old.numbers | new.numbers)
