"""The components of a request: those of the database, and those that the request defines."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import tieline_db as db
import tieline_eos as eos
from tieline_db.transport import transport
from tieline_eos.models.checks import check_names, completed
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner, Role
from tieline_eos.models.shared_parameters import MOLAR_MASS
from tieline_eos.transport.fluids import CRITICAL
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_proto.values import read_values

GIVEN = "given in the request"


class Described(NamedTuple):
    """A component with its parameters, and the row that says where they come from."""

    component: eos.Component
    row: db.Row


class ComponentLookup:
    """Finds components by name. One that the database lacks exists if `pure` gives it values."""

    def __init__(self, catalog: db.Catalog, pure: Sequence[pb.Pure]) -> None:
        self._catalog, self._pure = catalog, pure
        self._defined: dict[str, db.Component] = {}
        self._found: dict[str, db.Component] = {}  # each pair would ask the database again
        for number, entry in enumerate(pure, start=1):
            if not db.name_key(entry.component):
                raise InvalidInputError("each entry must name its component")
            if not catalog.has(entry.component):  # a new name may look like a SMILES string
                new = db.Component(-number, entry.component, None, None, [], {}, None)
                self._defined.setdefault(db.name_key(entry.component), new)

    def has(self, name: str) -> bool:
        return db.name_key(name) in self._defined or self._catalog.has(name)

    def find(self, names: Sequence[str]) -> list[db.Component]:
        """The component of each name. No two may be the same."""
        if not names:
            raise InvalidInputError("name at least one")
        stored = [name for name in names if db.name_key(name) not in self._defined]
        if new := [name for name in stored if name not in self._found]:
            self._found.update(zip(new, self._catalog.find(new), strict=True))
        components = [self._defined.get(db.name_key(name)) or self._found[name] for name in names]
        seen: dict[int, str] = {}
        for name, component in zip(names, components, strict=True):
            if component.id in seen:
                twins = f"{seen[component.id]!r} and {name!r}"
                raise InvalidInputError(f"duplicate component: {twins} are both {component.name}")
            seen[component.id] = name
        return components

    def overrides(self, model: type[Model], mixture: Sequence[db.Component]) -> dict[int, pb.Pure]:
        """The request's entries, checked, by component id."""
        if not self._pure:
            return {}
        owners = self.find([entry.component for entry in self._pure])
        for owner, entry in zip(owners, self._pure, strict=True):
            if owner not in mixture:
                raise InvalidInputError(f"{owner.name} is not in the mixture")
            _check(model, owner.name, entry)
        return {owner.id: entry for owner, entry in zip(owners, self._pure, strict=True)}

    def describe(
        self, within: db.ParameterSet, mixture: Sequence[db.Component], given: dict[int, pb.Pure]
    ) -> list[Described]:
        rows = self._catalog.pure(within, mixture, optional=given)
        model = eos.MODELS[within.model]
        return [
            _describe(model, component, row, given.get(component.id))
            for component, row in zip(mixture, rows, strict=True)
        ]


def _check(model: type[Model], name: str, entry: pb.Pure) -> None:
    values = read_values(entry)
    if not (values or entry.segments):
        first = next(iter(model.declared[Owner.COMPONENT]))
        raise InvalidInputError(f"{name} has no parameter, such as {first}")
    check_names(model, Owner.COMPONENT, "", values)
    if entry.segments and (derived := values.keys() & model.segment_parameters):
        raise InvalidInputError(f"{name} has segments, from which its {min(derived)} follows")
    completed(model, name, values, [dict(segment.parameters) for segment in entry.segments])


def _describe(
    model: type[Model], component: db.Component, row: db.Row, entry: pb.Pure | None
) -> Described:
    numbers, segments = dict(completed(model, component.name, row.numbers)), []
    if entry is not None:
        segments = [dict(segment.parameters) for segment in entry.segments]
        new = completed(model, component.name, read_values(entry), segments)
        if any(one.name in numbers and one.name not in new for one in model.own(Owner.COMPONENT)):
            row = row._replace(
                source=f"{', '.join(sorted(new))} {GIVEN}; the rest from {row.source}"
            )
        else:
            row = db.Row({}, {}, GIVEN)
        numbers = dict(model.overridden(Owner.COMPONENT, numbers, new))

    tabulated = component.constants.get(MOLAR_MASS.name)
    grams = numbers.get(MOLAR_MASS.name, tabulated.value if tabulated else None)
    mass, ideal_gas = grams / 1000 if grams else None, _ideal_gas(component.heat_capacity)
    is_plain = "hydrocarbon" in family(component) and not model.having(Role.POLAR, numbers)
    critical = {name: one.value for name, one in component.constants.items() if name in CRITICAL}
    of_transport = transport(component.cas).numbers | critical, is_plain
    return Described(
        eos.Component(component.name, numbers, mass, ideal_gas, segments, *of_transport), row
    )


def family(component: db.Component) -> str:
    """One that a request defines with no formula is most likely a petroleum cut."""
    is_hydrocarbon = set(component.formula or "C") <= set("CH0123456789")
    return component.family or ("hydrocarbon" if is_hydrocarbon else "polar")


def _ideal_gas(cp: db.HeatCapacity | None) -> eos.IdealGas | None:
    if cp is None:
        return None
    form: Any = cp.form  # checked when it was stored
    span = cp.min_temperature, cp.max_temperature
    return eos.IdealGas(form, tuple(cp.coefficients), *span, cp.estimated)
