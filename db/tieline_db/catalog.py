"""Look up components and their parameters."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa

from tieline_db import schema
from tieline_db.connection import transaction
from tieline_db.errors import UnknownNameError
from tieline_db.rows import MAIN_GROUP, Row
from tieline_db.schema import name_key
from tieline_db.search import search
from tieline_db.shipped import NAMESAKE


class Constant(NamedTuple):
    value: float
    source: str
    estimated: bool = False


class HeatCapacity(NamedTuple):
    """A correlation for the ideal gas's heat capacity, with its range in K."""

    form: str
    coefficients: list[float]
    min_temperature: float
    max_temperature: float
    source: str
    estimated: bool = False


@dataclass(frozen=True)
class Component:
    """A substance, with what is known about it apart from any model."""

    id: int
    name: str
    cas: str | None
    formula: str | None
    synonyms: list[str]
    constants: dict[str, Constant]
    heat_capacity: HeatCapacity | None
    shipped: bool = False
    smiles: str | None = None
    inchi: str | None = None
    family: str | None = None
    read_only: bool = False  # any other shipped one becomes the user's when they give it data


class ParameterSet(NamedTuple):
    id: int
    model: str
    name: str
    shipped: bool


class Catalog:
    """Read access to a database. Safe to share between threads."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def find(self, names: Sequence[str]) -> list[Component]:
        """The component for each name, synonym or CAS number, or else SMILES string or InChI."""
        keys, alias = [name_key(name) for name in names], schema.alias.c
        with transaction(self._engine) as connection:
            query = sa.select(alias.key, alias.component_id).where(alias.key.in_(keys))
            known = {row.key: row.component_id for row in connection.execute(query)}
            ids = [
                known.get(key) or search(connection, name)
                for name, key in zip(names, keys, strict=True)
            ]
            found = read_components(connection, ids)
        return [found[id_] for id_ in ids]

    def has(self, name: str) -> bool:
        """Whether a component has exactly this name, synonym or CAS number."""
        return bool(self._rows(schema.alias.select().where(schema.alias.c.key == name_key(name))))

    def components(
        self, within: ParameterSet | None = None, after: int = 0, limit: int | None = None
    ) -> list[Component]:
        """All components, or those of a set, in the order of their ids from beyond `after`."""
        id_ = schema.component.c.id
        ids = sa.select(id_).where(id_ > after).order_by(id_).limit(limit)
        if within is not None:
            of_set = sa.select(schema.pure_row.c.component_id).where(
                schema.in_set(schema.pure_row, within.id)
            )
            ids = ids.where(id_.in_(of_set))
        return list(self._components(ids).values())

    def parameter_sets(self, containing: Component | None = None) -> list[ParameterSet]:
        """All sets, or those that have parameters for a component."""
        sets, pure = schema.parameter_set, schema.pure_row
        query = sa.select(*sets.c[ParameterSet._fields]).order_by(sets.c.model, sets.c.name)
        if containing is not None:
            query = query.join(
                pure, pure.c.set_id == sa.func.coalesce(sets.c.base_id, sets.c.id)
            ).where(pure.c.component_id == containing.id)
        return [ParameterSet(*row) for row in self._rows(query)]

    def parameter_set(self, model: str, name: str) -> ParameterSet:
        sets = {one.name.casefold(): one for one in self.parameter_sets() if one.model == model}
        if name.casefold() not in sets:
            raise UnknownNameError(f"{model} has no set {name!r}; it has {', '.join(sets)}")
        return sets[name.casefold()]

    def shipped_set(self, model: str, name: str) -> ParameterSet:
        """Even if a user has taken its name."""
        names = name, NAMESAKE.format(name)
        return next(
            s for s in self.parameter_sets() if s.shipped and s.model == model and s.name in names
        )

    def pure(
        self, within: ParameterSet, components: Sequence[Component], optional: Container[int] = ()
    ) -> list[Row]:
        """The parameters of each component. One whose id is `optional` may get an empty row."""
        table, ids = schema.pure_row, [component.id for component in components]
        query = sa.select(table).where(
            schema.in_set(table, within.id), table.c.component_id.in_(ids)
        )
        rows = {row.component_id: _row(row) for row in self._rows(query)}
        for component in components:
            if component.id not in rows and component.id not in optional:
                others = [
                    f"{one.model} ({one.name})"
                    for one in self.parameter_sets(component)
                    if "+" not in one.name
                ]
                raise UnknownNameError(
                    f"set {within.name} of {within.model} has no parameters for {component.name}"
                    + (f"; these have: {', '.join(others)}" if others else "")
                )
        return [rows.get(id_, Row({}, {}, "")) for id_ in ids]

    def binary(
        self, within: ParameterSet, components: Sequence[Component]
    ) -> dict[tuple[int, int], Row]:
        """The parameters of the pairs that have any, by their positions in each row's order."""
        table = schema.binary_row
        position = {component.id: i for i, component in enumerate(components)}
        query = sa.select(table).where(
            table.c.set_id == within.id,
            table.c.first_id.in_(position),
            table.c.second_id.in_(position),
        )
        found = self._rows(query)
        return {(position[row.first_id], position[row.second_id]): _row(row) for row in found}

    def groups(self, within: ParameterSet, names: Sequence[str]) -> dict[tuple[str, ...], Row]:
        """The rows that a set has for some groups, and for the pairs of their main groups."""
        columns = schema.group_row.c
        of_set = schema.group_row.select().where(schema.in_set(schema.group_row, within.id))
        own = self._rows(of_set.where(columns.first.in_(names), columns.second == ""))
        main = {*names, *(row.notes[MAIN_GROUP] for row in own if MAIN_GROUP in row.notes)}
        pairs = self._rows(of_set.where(columns.first.in_(main), columns.second.in_(main)))
        return {tuple(filter(None, (row.first, row.second))): _row(row) for row in (*own, *pairs)}

    def shipped_sets_by_pair(
        self, components: Sequence[Component]
    ) -> dict[tuple[int, int], list[ParameterSet]]:
        """The shipped sets that have parameters for each pair, by positions (i, j) with i < j."""
        sets, pairs = schema.parameter_set, schema.binary_row
        position = {component.id: i for i, component in enumerate(components)}
        query = (
            sa.select(pairs.c.first_id, pairs.c.second_id, *sets.c[ParameterSet._fields])
            .join_from(pairs, sets)
            .where(sets.c.shipped, pairs.c.first_id.in_(position), pairs.c.second_id.in_(position))
            .order_by(sets.c.model, sets.c.name)
        )
        found = defaultdict(list)
        for first, second, *fields in self._rows(query):
            i, j = sorted((position[first], position[second]))
            found[i, j].append(ParameterSet(*fields))
        return dict(found)

    def _rows(self, query: sa.Executable) -> Sequence[Any]:
        with transaction(self._engine) as connection:
            return connection.execute(query).all()

    def _components(self, ids: Any) -> dict[int, Component]:
        with transaction(self._engine) as connection:
            return read_components(connection, ids)


def read_components(connection: sa.Connection, ids: Any) -> dict[int, Component]:
    """Components by id, for a list of ids or a query of them."""

    def grouped(table: sa.Table) -> dict[int, list[Any]]:
        groups = defaultdict(list)
        for row in connection.execute(sa.select(table).where(table.c.component_id.in_(ids))):
            groups[row.component_id].append(row)
        return groups

    aliases, constants = grouped(schema.alias), grouped(schema.constant)
    correlations, table = grouped(schema.heat_capacity), schema.component
    found = connection.execute(sa.select(table).where(table.c.id.in_(ids)).order_by(table.c.id))
    return {
        id_: Component(
            id_,
            name,
            cas,
            formula,
            synonyms=sorted({alias.name for alias in aliases[id_]} - {name, cas}),
            constants={row.name: Constant(*row[2:]) for row in constants[id_]},
            heat_capacity=next((HeatCapacity(*row[1:]) for row in correlations[id_]), None),
            shipped=shipped,
            smiles=smiles,
            inchi=inchi,
            read_only=read_only,
            family=family,
        )
        for id_, name, cas, formula, shipped, smiles, inchi, _, family, read_only in found
    }


def _row(row: Any) -> Row:
    return Row(row.numbers, row.notes, row.source)
