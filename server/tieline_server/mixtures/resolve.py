"""Resolve a request's mixture against the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import tieline_db as db
import tieline_eos as eos
from tieline_db.rows import MAIN_GROUP
from tieline_db.shipped import may_be_displaced
from tieline_eos.models.model import Model
from tieline_eos.models.tables import GroupRow, groups_in
from tieline_proto.errors import InvalidInputError, NotFoundError
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server import limits
from tieline_server.mixtures import auto, evidence, unfitted
from tieline_server.mixtures.blends import expand
from tieline_server.mixtures.components import ComponentLookup
from tieline_server.mixtures.pairs import in_mixture_order, overrides
from tieline_server.mixtures.report import write_report


class Resolved(NamedTuple):
    """A mixture ready for calculation, and the report of what went into it."""

    mixture: eos.Mixture
    warnings: tuple[str, ...]
    report: pb.DescribeMixtureResponse
    is_shipped: bool  # whether it rests on shipped data alone, which no edit can change


def resolve(catalog: db.Catalog, request: pb.Mixture) -> Resolved:
    limits.check_mixture(request)
    if request.model.strip().lower() == auto.ID:
        return _best(catalog, request)
    return _with_set(catalog, request, find_set(catalog, request.model, request.parameter_set))


def _best(catalog: db.Catalog, request: pb.Mixture) -> Resolved:
    if request.parameter_set not in ("", auto.PREDICTED):
        raise InvalidInputError(
            f"parameter_set: auto chooses its own, unless it is {auto.PREDICTED!r}"
        )
    if request.binary:
        raise InvalidInputError(
            "binary: a pair's values belong to one model, so name that and not auto"
        )
    found, refusals = [], {}
    for model, base in auto.CANDIDATES:
        name = base if request.parameter_set else f"{base}+fitted"
        try:
            one = _with_set(catalog, request, catalog.shipped_set(model, name))
        except (InvalidInputError, eos.EosError) as error:
            refusals[model] = error
        else:
            is_withheld = request.parameter_set and any(row.fitted for row in one.report.binary)
            found += [] if is_withheld else [one]
    if not found:
        raise refusals[auto.WIDEST]
    best, *others = sorted(found, key=lambda one: auto.ranking(one.report))
    best.report.reason = auto.reason(best.report, [one.report for one in others])
    return best


def _with_set(catalog: db.Catalog, request: pb.Mixture, parameter_set: db.ParameterSet) -> Resolved:
    model = eos.MODELS[parameter_set.model]
    with _field("pure"):
        lookup = ComponentLookup(catalog, request.pure)
    with _field("components"):
        expanded = expand(lookup, request.components)
        components = lookup.find(expanded.names)
    with _field("pure"):
        given = lookup.overrides(model, components)
    with _field("components"):
        pure = lookup.describe(parameter_set, components, given)
    with _field("binary"):
        rows = in_mixture_order(model, catalog.binary(parameter_set, components))
        stored, remarks = evidence.without_remarks(rows)
        changed = overrides(model, lookup, components, stored, request.binary)
    binary = stored | changed
    remarks = {pair: one for pair, one in remarks.items() if pair not in changed}
    names = groups_in(model, [one.component.parameters for one in pure])
    groups = catalog.groups(parameter_set, names) if names else {}
    mixture = eos.Mixture(
        model.id,
        [one.component for one in pure],
        {pair: row.numbers for pair, row in binary.items()},
        [GroupRow(of, row.numbers, row.notes.get(MAIN_GROUP, "")) for of, row in groups.items()],
        expanded.shares if expanded.blends else (),
        evidence.fitted_ranges(remarks),
    )
    report = write_report(parameter_set, components, pure, binary, groups, mixture)
    for blend in expanded.blends:
        report.blends.add(**blend._asdict())
    evidence.add_to(report, components, remarks)
    unfitted.mark_doubtful(report, catalog, components, mixture.components)
    report.warnings.extend(
        filter(None, [*mixture.warnings, unfitted.warning(report), evidence.warning(report)])
    )
    is_shipped = parameter_set.shipped and all(one.read_only for one in components)
    is_shipped &= not (expanded.blends or may_be_displaced(model.id, parameter_set.name))
    return Resolved(mixture, tuple(report.warnings), report, is_shipped)


def find_model(model_id: str) -> type[Model]:
    model = eos.MODELS.get(model_id.strip().lower())
    if model is None:
        choices = f"the models are {', '.join(sorted(eos.MODELS))}, and auto for a mixture"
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
    except (InvalidInputError, eos.EosError) as error:
        raise InvalidInputError(f"{name}: {error}") from None
