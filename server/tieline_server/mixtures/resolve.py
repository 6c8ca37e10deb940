"""Resolve a request's mixture against the database."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import Any, NamedTuple

import tieline_db as db
import tieline_eos as eos
from tieline_eos.models.model import Model, Parameter
from tieline_proto.errors import InvalidInputError, NotFoundError
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server import limits
from tieline_server.mixtures import unfitted
from tieline_server.mixtures.components import GIVEN, Described, Roster

Pairs = dict[tuple[int, int], db.Row]


class Resolved(NamedTuple):
    """A mixture ready for calculation, and the report of what went into it."""

    mixture: eos.Mixture
    size: int
    warnings: tuple[str, ...]
    report: pb.DescribeMixtureResponse
    is_shipped: bool  # whether it rests on shipped data alone, which no edit can change


def resolve(catalog: db.Catalog, request: pb.Mixture) -> Resolved:
    limits.check_mixture(request)
    parameter_set = find_set(catalog, request.model, request.parameter_set)
    model = eos.MODELS[parameter_set.model]
    with _field("pure"):
        roster = Roster(catalog, request.pure)
    with _field("components"):
        components = roster.find(request.components)
    with _field("pure"):
        given = roster.overrides(model, components)
    with _field("components"):
        pure = roster.describe(parameter_set, components, given)
    with _field("binary"):
        stored = catalog.binary(parameter_set, components)
        binary = stored | _overrides(roster, components, stored, request.binary)
    mixture = eos.Mixture(
        model.id,
        [one.component for one in pure],
        {pair: row.numbers for pair, row in binary.items()},
    )
    report = _report(parameter_set, components, pure, binary)
    unfitted.mark_doubtful(report, catalog, components, mixture.components)
    report.warnings.extend(filter(None, [*mixture.warnings, unfitted.warning(report)]))
    is_shipped = parameter_set.shipped and all(component.shipped for component in components)
    return Resolved(mixture, mixture.n, tuple(report.warnings), report, is_shipped)


def find_model(model_id: str) -> type[Model]:
    model = eos.MODELS.get(model_id.strip().lower())
    if model is None:
        choices = f"the models are {', '.join(sorted(eos.MODELS))}"
        if not model_id:
            raise InvalidInputError(f"model is required; {choices}")
        raise NotFoundError(f"model: unknown model {model_id!r}; {choices}")
    return model


def find_set(catalog: db.Catalog, model_id: str, name: str) -> db.ParameterSet:
    """A model's parameter set; its default set if `name` is empty."""
    model = find_model(model_id)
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


def _overrides(
    roster: Roster, components: list[db.Component], stored: Pairs, given: Sequence[pb.Binary]
) -> Pairs:
    rows: Pairs = {}
    for override in given:
        if len(override.pair) != 2:
            raise InvalidInputError(f"a pair is two components, not {list(override.pair)}")
        members = roster.find(override.pair)
        for member in members:
            if member not in components:
                raise InvalidInputError(f"{member.name} is not in the mixture")
        i, j = sorted(components.index(member) for member in members)
        label = " + ".join(member.name for member in members)
        if (i, j) in rows:
            raise InvalidInputError(f"{label} is given twice")
        if not override.parameters:
            raise InvalidInputError(f"{label} has no parameter, such as k_ij")
        numbers, source = dict(override.parameters), GIVEN
        if (old := stored.get((i, j))) and old.numbers.keys() - numbers.keys():
            source = f"{', '.join(sorted(numbers))} {source}; the rest from {old.source}"
            numbers = old.numbers | numbers
        rows[i, j] = db.Row(numbers, {}, source)
    return rows


def _report(
    parameter_set: db.ParameterSet, known: list[db.Component], pure: list[Described], binary: Pairs
) -> pb.DescribeMixtureResponse:
    model = eos.MODELS[parameter_set.model]
    report = pb.DescribeMixtureResponse(model=model.id, parameter_set=parameter_set.name)
    names = [one.name for one in known]
    for stored, (component, row) in zip(known, pure, strict=True):
        report.pure.add(
            component=component.name,
            parameters=_used(model.pure, component.parameters),
            source=row.source,
            segments=[pb.Segment(parameters=segment) for segment in component.segments],
            cas=stored.cas,
            synonyms=stored.synonyms,
            molar_mass=component.molar_mass,
        )
    for i, j in combinations(range(len(names)), 2):
        row = binary.get((i, j), db.Row({}, {}, ""))
        by_rule = model.pair_rule(pure[i].component.parameters, pure[j].component.parameters)
        rule = model.pair_rule_source if by_rule.keys() - row.numbers.keys() else ""
        report.binary.add(
            pair=[names[i], names[j]],
            parameters=_used(model.binary, {**by_rule, **row.numbers}),
            fitted=(i, j) in binary,
            source="; ".join(filter(None, [row.source, rule])),
        )
    pairs = {f"{names[i]} + {names[j]}": row for (i, j), row in binary.items()}
    report.warnings.extend(
        f"{label}: the parameters in set {parameter_set.name} of {model.id} are marked "
        f"'not reproduced': they don't give the accuracy that their source reports"
        for label, row in ({one.component.name: one.row for one in pure} | pairs).items()
        if row.notes.get("status") == "not reproduced"
    )
    return report


def _used(declared: Sequence[Parameter], numbers: Mapping[str, float]) -> dict[str, Any]:
    """The values that a model takes from a row, with its defaults for the rest."""
    return {one.name: numbers.get(one.name, one.default) for one in declared}
