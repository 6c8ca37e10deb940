"""Change users' own components, within a transaction that holds the lock on edits."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import sqlalchemy as sa

from tieline_db import schema, shipped
from tieline_db.catalog import Component, read_components
from tieline_db.connection import transaction
from tieline_db.errors import RefusedEditError, UnknownNameError
from tieline_db.schema import name_key

FRESHNESS = 0.1  # seconds for which a server may trust its count of the edits
_NAMES_IN_QUERY = 5000  # SQLite takes 32,766 variables


def count_edits(engine: sa.Engine) -> int:
    with transaction(engine) as connection:
        return connection.scalar(sa.select(schema.edits.c.total)) or 0


@contextmanager
def editing(engine: sa.Engine, dry_run: bool = False) -> Iterator[sa.Connection]:
    """All or nothing, and one at a time. It ends once no server can trust an older count."""
    with transaction(engine, write=True) as connection:
        connection.execute(sa.update(schema.edits).values(total=schema.edits.c.total + 1))
        yield connection
        if dry_run:
            connection.rollback()
            return
    time.sleep(FRESHNESS)


class Components:
    """The components that an edit names, each read from the database once."""

    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self.by_id: dict[int, Component] = {}
        self._ids: dict[str, int | None] = {}  # None for a name that is known to be free
        self.added = 0
        self.notes: list[str] = []

    def load(self, names: Iterable[str]) -> None:
        """Read ahead, so that a large import makes few queries."""
        keys, alias = [*{name_key(name) for name in names} - self._ids.keys()], schema.alias.c
        for start in range(0, len(keys), _NAMES_IN_QUERY):
            some = keys[start : start + _NAMES_IN_QUERY]
            query = sa.select(alias.key, alias.component_id).where(alias.key.in_(some))
            found = {row.key: row.component_id for row in self._connection.execute(query)}
            self._ids |= {key: found.get(key) for key in some}
            if new := set(found.values()) - self.by_id.keys():
                self.by_id |= read_components(self._connection, new)

    def find(self, name: str) -> Component:
        if (id_ := self._id(name)) is None:
            raise UnknownNameError(f"unknown component {name!r}")
        return self.by_id[id_]

    def _id(self, name: str) -> int | None:
        if name_key(name) not in self._ids:
            self.load([name])
        return self._ids[name_key(name)]

    def put(self, given: Component) -> None:
        """Add a component, or change the one that it matches."""
        names = [given.name, *filter(None, [given.cas]), *given.synonyms]
        stored = self._match(given)
        if stored is None:
            name = given.name
            if self._id(name):
                name = f"{name} ({given.cas})"
                self.notes.append(f"{given.name} is another CAS number's name; this is {name}")
            stored = self._add(name)
            names.append(name)
        has_new_data = given.heat_capacity not in (None, stored.heat_capacity) or any(
            stored.constants.get(name) != one for name, one in given.constants.items()
        )
        if stored.read_only and has_new_data:
            raise RefusedEditError(
                f"the constants and the heat capacity of the shipped {stored.name} are read-only"
            )
        if stored.shipped and has_new_data:
            self._connection.execute(
                schema.component.update().filter_by(id=stored.id).values(shipped=False)
            )
            self.notes.append(f"your data for {stored.name} replace those that were shipped")
            stored = replace(stored, shipped=False)
        if not stored.shipped:
            self._update(stored, given)
        self._add_names(stored, names)

    def remove(self, name: str) -> None:
        component, sets = self.find(name), schema.parameter_set
        if component.shipped:
            raise RefusedEditError(f"{component.name} is shipped, and cannot be removed")
        pure, pairs = schema.pure_row.c, schema.binary_row.c
        users = sa.union(
            sa.select(pure.set_id).where(pure.component_id == component.id),
            sa.select(pairs.set_id).where(pairs.first_id == component.id),
            sa.select(pairs.set_id).where(pairs.second_id == component.id),
        )
        of_users = sets.select().where(sets.c.id.in_(users), ~sets.c.shipped)
        if used := self._connection.execute(of_users).first():
            raise RefusedEditError(f"{component.name} is in set {used.name} of {used.model}")
        table = schema.component
        if not shipped.restore(self._connection, component.id, component.cas):
            self._connection.execute(table.delete().where(table.c.id == component.id))
        self._ids = {key: id_ for key, id_ in self._ids.items() if id_ != component.id}

    def _match(self, given: Component) -> Component | None:
        """By CAS number; or by a name, unless that belongs to another CAS number."""
        if given.cas and self._id(given.cas):
            return self.find(given.cas)
        known = [name for name in (given.name, *given.synonyms) if self._id(name)]
        return next((one for one in map(self.find, known) if not (one.cas and given.cas)), None)

    def _add(self, name: str) -> Component:
        table = schema.component
        new = table.insert().returning(table.c.id)
        id_ = self._connection.execute(new, {"name": name, "shipped": False}).scalar_one()
        self.by_id[id_] = Component(id_, name, None, None, [], {}, None)
        self.added += 1
        return self.by_id[id_]

    def _add_names(self, component: Component, names: list[str]) -> None:
        """Those that are free. Of several spellings, the first is kept."""
        free = {name_key(name): name for name in reversed(names) if not self._id(name)}
        free.pop("", None)
        if free:
            owner = {"component_id": component.id, "shipped": False}
            aliases = [{"key": key, "name": name, **owner} for key, name in free.items()]
            self._connection.execute(schema.alias.insert(), aliases)
            self._ids |= dict.fromkeys(free, component.id)

    def _update(self, stored: Component, given: Component) -> None:
        execute, owner = self._connection.execute, {"component_id": stored.id}
        fields = {"cas": given.cas or stored.cas, "formula": given.formula or stored.formula}
        if fields != {"cas": stored.cas, "formula": stored.formula}:
            execute(schema.component.update().where(schema.component.c.id == stored.id), fields)
        for name, constant in given.constants.items():
            execute(schema.constant.delete().filter_by(name=name, **owner))
            execute(schema.constant.insert(), {"name": name, **owner, **constant._asdict()})
        if given.heat_capacity:
            execute(schema.heat_capacity.delete().filter_by(**owner))
            execute(schema.heat_capacity.insert(), owner | given.heat_capacity._asdict())
        self.by_id[stored.id] = replace(
            stored,
            cas=fields["cas"],
            formula=fields["formula"],
            constants=stored.constants | given.constants,
            heat_capacity=given.heat_capacity or stored.heat_capacity,
        )
