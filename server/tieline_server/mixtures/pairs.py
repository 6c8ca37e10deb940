"""The pairs of a request: the set's rows, and the values that the request gives for them."""

from collections.abc import Sequence

import tieline_db as db
from tieline_eos.models.checks import check_names, check_values
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_proto.values import read_values
from tieline_server.mixtures.components import GIVEN, ComponentLookup

Pairs = dict[tuple[int, int], db.Row]  # by the positions of the components in the mixture


def reversed_row(model: type[Model], owner: Owner, row: db.Row) -> db.Row:
    """A pair's row, for its members in the other order."""
    return row._replace(numbers=dict(model.reversed_row(owner, row.numbers)))


def in_mixture_order(model: type[Model], rows: Pairs) -> Pairs:
    """The same parameters, with i < j for every pair."""
    return {
        (min(i, j), max(i, j)): row if i < j else reversed_row(model, Owner.PAIR, row)
        for (i, j), row in rows.items()
    }


def overrides(
    model: type[Model],
    lookup: ComponentLookup,
    components: list[db.Component],
    stored: Pairs,
    given: Sequence[pb.Binary],
) -> Pairs:
    """The rows of the pairs that a request changes, with i < j."""
    rows: Pairs = {}
    for override in given:
        i, j = _positions(lookup, components, override.pair)
        label, values = f"{components[i].name} + {components[j].name}", read_values(override)
        if not values:
            first = next(iter(model.declared[Owner.PAIR]), "k_ij")
            raise InvalidInputError(f"{label} has no parameter, such as {first}")
        check_names(model, Owner.PAIR, label, values)
        check_values(model, Owner.PAIR, label, values)
        [(pair, row)] = in_mixture_order(model, {(i, j): db.Row(values, {}, GIVEN)}).items()
        if pair in rows:
            raise InvalidInputError(f"{label} is given twice")
        old = stored.get(pair, row)
        if len(numbers := model.overridden(Owner.PAIR, old.numbers, row.numbers)) > len(
            row.numbers
        ):
            source = f"{', '.join(sorted(row.numbers))} {GIVEN}; the rest from {old.source}"
            row = db.Row(dict(numbers), {}, source)
        rows[pair] = row
    return rows


def _positions(
    lookup: ComponentLookup, components: list[db.Component], pair: Sequence[str]
) -> list[int]:
    if len(pair) != 2:
        raise InvalidInputError(f"a pair is two components, not {list(pair)}")
    members = lookup.find(pair)
    for member in members:
        if member not in components:
            raise InvalidInputError(f"{member.name} is not in the mixture")
    return [components.index(member) for member in members]
