"""Resolve a request's mixture against the database."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import Any, NamedTuple

import tieline_db as db
import tieline_eos as eos
from tieline_proto.errors import InvalidInputError, NotFoundError
from tieline_proto.v1 import catalog_pb2 as pb

MOLAR_MASS = "molar_mass_g_mol"
Pairs = dict[tuple[int, int], db.Row]


class Resolved(NamedTuple):
    """A mixture ready for calculation, and the report of what went into it."""

    mixture: eos.Mixture
    size: int
    warnings: tuple[str, ...]
    report: pb.DescribeMixtureResponse


def resolve(catalog: db.Catalog, request: pb.Mixture) -> Resolved:
    parameter_set = find_set(catalog, request.model, request.parameter_set)
    model = eos.MODELS[parameter_set.model]
    with _field("components"):
        components = _distinct(catalog, request.components)
        pure = catalog.pure(parameter_set, components)
    with _field("binary"):
        stored = catalog.binary(parameter_set, components)
        binary = stored | _overrides(catalog, components, stored, request.binary)
    mixture = eos.Mixture(
        model.id,
        [_eos_component(*entry) for entry in zip(components, pure, strict=True)],
        {pair: row.numbers for pair, row in binary.items()},
    )
    names = [component.name for component in components]
    report = _report(parameter_set, names, pure, binary)
    return Resolved(mixture, len(names), tuple(report.warnings), report)


def find_set(catalog: db.Catalog, model_id: str, name: str) -> db.ParameterSet:
    """A model's parameter set; its default set if `name` is empty."""
    model = eos.MODELS.get(model_id.strip().lower())
    if model is None:
        choices = f"the models are {', '.join(sorted(eos.MODELS))}"
        if not model_id:
            raise InvalidInputError(f"model is required; {choices}")
        raise NotFoundError(f"model: unknown model {model_id!r}; {choices}")
    with _field("parameter_set"):
        return catalog.parameter_set(model.id, name or model.default_set)


@contextmanager
def _field(name: str) -> Iterator[None]:
    """Name the field at fault in an error's message."""
    try:
        yield
    except db.UnknownNameError as error:
        raise NotFoundError(f"{name}: {error}") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"{name}: {error}") from None


def _distinct(catalog: db.Catalog, names: Sequence[str]) -> list[db.Component]:
    if not names:
        raise InvalidInputError("name at least one")
    components = catalog.find(names)
    seen: dict[int, str] = {}
    for name, component in zip(names, components, strict=True):
        if component.id in seen:
            twins = f"{seen[component.id]!r} and {name!r}"
            raise InvalidInputError(f"duplicate component: {twins} are both {component.name}")
        seen[component.id] = name
    return components


def _overrides(
    catalog: db.Catalog, components: list[db.Component], stored: Pairs, given: Sequence[pb.Binary]
) -> Pairs:
    rows: Pairs = {}
    for override in given:
        if len(override.pair) != 2:
            raise InvalidInputError(f"a pair is two components, not {list(override.pair)}")
        members = _distinct(catalog, override.pair)
        for member in members:
            if member not in components:
                raise InvalidInputError(f"{member.name} is not in the mixture")
        i, j = sorted(components.index(member) for member in members)
        label = " + ".join(member.name for member in members)
        if (i, j) in rows:
            raise InvalidInputError(f"{label} is given twice")
        if not override.parameters:
            raise InvalidInputError(f"{label} has no parameter, such as k_ij")
        numbers, source = dict(override.parameters), "given in the request"
        if (old := stored.get((i, j))) and old.numbers.keys() - numbers.keys():
            source = f"{', '.join(sorted(numbers))} {source}; the rest from {old.source}"
            numbers = old.numbers | numbers
        rows[i, j] = db.Row(numbers, {}, source)
    return rows


def _eos_component(component: db.Component, row: db.Row) -> eos.Component:
    tabulated = component.constants.get(MOLAR_MASS)
    grams = row.numbers.get(MOLAR_MASS, tabulated.value if tabulated else None)
    ideal_gas = None
    if cp := component.heat_capacity:
        form: Any = cp.form
        ideal_gas = eos.IdealGas(
            form, tuple(cp.coefficients), cp.min_temperature, cp.max_temperature
        )
    return eos.Component(component.name, row.numbers, grams / 1000 if grams else None, ideal_gas)


def _report(
    parameter_set: db.ParameterSet, names: list[str], pure: list[db.Row], binary: Pairs
) -> pb.DescribeMixtureResponse:
    model = eos.MODELS[parameter_set.model]
    report = pb.DescribeMixtureResponse(model=model.id, parameter_set=parameter_set.name)
    for name, row in zip(names, pure, strict=True):
        used = _used(model.pure, row.numbers)
        report.pure.add(component=name, parameters=used, source=row.source)
    for i, j in combinations(range(len(names)), 2):
        row = binary.get((i, j), db.Row({}, {}, ""))
        report.binary.add(
            pair=[names[i], names[j]],
            parameters=_used(model.binary, row.numbers),
            fitted=(i, j) in binary,
            source=row.source,
        )
    pairs = {f"{names[i]} + {names[j]}": row for (i, j), row in binary.items()}
    report.warnings.extend(
        f"{label}: the parameters in set {parameter_set.name} of {model.id} are marked "
        f"'not reproduced': they don't give the accuracy that their source reports"
        for label, row in (dict(zip(names, pure, strict=True)) | pairs).items()
        if row.notes.get("status") == "not reproduced"
    )
    return report


def _used(declared: Sequence[Any], numbers: Mapping[str, float]) -> dict[str, float]:
    """The values that a model takes from a row, with its defaults for the rest."""
    return {one.name: numbers.get(one.name, one.default) for one in declared}
