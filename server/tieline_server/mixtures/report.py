"""The description of a resolved mixture: every value that it uses, and where each comes from."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import tieline_db as db
import tieline_eos as eos
from tieline_db.transport import transport
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner, Values
from tieline_eos.models.shared_parameters import MOLAR_MASS
from tieline_eos.models.transport_parameters import CORRELATIONS
from tieline_eos.transport.corresponding_states import FITTED, SOURCE
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_proto.values import write_values
from tieline_server.mixtures.components import Described
from tieline_server.mixtures.pairs import Pairs

_WARNINGS = {  # by the status of a row
    "not reproduced": (
        "marked 'not reproduced': they don't give the accuracy that their source reports"
    ),
    "estimated": "estimated, and not from measurements of the critical point",
}


def write_report(
    parameter_set: db.ParameterSet,
    known: list[db.Component],
    pure: list[Described],
    binary: Pairs,
    groups: Mapping[tuple[str, ...], db.Row],
    mixture: eos.Mixture,
) -> pb.DescribeMixtureResponse:
    model = type(mixture.model)
    report = pb.DescribeMixtureResponse(model=model.id, parameter_set=parameter_set.name)
    names = [one.name for one in known]
    for stored, (component, row) in zip(known, pure, strict=True):
        entry = report.pure.add(
            component=component.name,
            source=row.source,
            segments=[pb.Segment(parameters=segment) for segment in component.segments],
            cas=stored.cas,
            synonyms=stored.synonyms,
            molar_mass=component.molar_mass,
        )
        write_values(_used(model, Owner.COMPONENT, component.parameters), entry)
        entry.transport.extend(_transport(stored, component, row))
    for i, j in combinations(range(len(names)), 2):
        row = binary.get((i, j), db.Row({}, {}, ""))
        by_rule = model.pair_rule(pure[i].component.parameters, pure[j].component.parameters)
        rule = model.pair_rule_source if by_rule.keys() - row.numbers.keys() else ""
        is_predicted = bool(mixture.model.predicted[i, j])
        pair = report.binary.add(
            predicted=is_predicted,
            pair=[names[i], names[j]],
            fitted=(i, j) in binary,
            source="; ".join(
                filter(None, [row.source, rule, f"predicted by {model.predicts}" * is_predicted])
            ),
        )
        write_values(_used(model, Owner.PAIR, {**by_rule, **row.numbers}), pair)
    for members, row in groups.items():
        used = _used(model, Owner.GROUP if len(members) == 1 else Owner.GROUP_PAIR, row.numbers)
        report.groups.add(groups=members, parameters=used, source=row.source)
    pairs = {f"{names[i]} + {names[j]}": row for (i, j), row in binary.items()}
    report.warnings.extend(
        f"{label}: the parameters in set {parameter_set.name} of {model.id} are {_WARNINGS[status]}"
        for label, row in ({one.component.name: one.row for one in pure} | pairs).items()
        if (status := row.notes.get("status", "")) in _WARNINGS
    )
    return report


def _transport(
    stored: db.Component, component: eos.Component, row: db.Row
) -> Iterator[pb.TransportBasis]:
    sources = transport(stored.cas).sources
    for name, of in CORRELATIONS.items():
        shipped, error = component.transport, component.transport.get(f"{name}_error")
        if of.value.name in component.parameters:
            basis, source, error = "own", row.source, None
        elif name in sources:
            basis, source = "predicted" if error else "fitted", sources[name]
        elif component.is_hydrocarbon:
            basis, source, error = "predicted", SOURCE, FITTED[name][1]
        else:
            basis, source = "none", ""
        numbers = {one.name: shipped[one.name] for one in of.entries if one.name in shipped}
        yield pb.TransportBasis(
            property=name, basis=basis, source=source, deviation=error, parameters=numbers
        )


def _used(model: type[Model], owner: Owner, row: Values) -> Values:
    """The values that a model takes from a row, with its defaults for the usual ones."""
    return {
        name: row.get(name, one.default)
        for name, one in model.declared[owner].items()
        if (name in row or not (one.optional or one.is_required)) and one is not MOLAR_MASS
    }
