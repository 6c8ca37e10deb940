"""From checked rows of parameters to the arrays that a model's kernels read."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.models.checks import check_required, check_values
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Declaration, GroupCounts, Number, Owner, TermList, Values

Tables = dict[str, Array]
Pairs = Mapping[tuple[int, int], Values]  # by the positions of the members, in the row's own order


class GroupRow(NamedTuple):
    """The parameters of one group, or of one pair of main groups."""

    groups: Sequence[str]
    values: Values
    main_group: str = ""  # under which a group's pairs are listed, if not under its own name


def _absent(declared: Declaration) -> float:
    return np.nan if declared.default is None else declared.default


def _column(declared: Declaration, rows: Sequence[Values]) -> Array:
    return np.array([row.get(declared.name, _absent(declared)) for row in rows], float)


def _terms(declared: TermList, rows: Mapping[tuple[int, ...], Values], n: int) -> Tables:
    """A column for each number of the terms, and the component or the two that own each."""
    owned = [(at, term) for at, row in rows.items() for term in row.get(declared.name, ())]
    terms = [term for _, term in owned]
    first, second = (np.array([at[end] for at, _ in owned], int) for end in (0, -1))
    return {
        **declared.domain.tables(first, n),
        f"{declared.name}.second": np.eye(n)[:, second],
        **{f"{declared.name}.{one.name}": _column(one, terms) for one in declared.columns},
    }


def of_components(model: type[Model], rows: Sequence[Values]) -> Tables:
    tables: Tables = {}
    for declared in model.own(Owner.COMPONENT):
        if isinstance(declared, TermList):
            tables |= _terms(declared, {(i,): row for i, row in enumerate(rows)}, len(rows))
        elif isinstance(declared, Number):
            tables[declared.name] = _column(declared, rows)
    return tables


def of_pairs(model: type[Model], owner: Owner, rows: Pairs, n: int) -> Tables:
    """Matrices over n components or groups, with the default wherever a pair has no value."""
    tables: Tables = {}
    both_ways = {(j, i): model.reversed_row(owner, row) for (i, j), row in rows.items()} | {**rows}
    for declared in model.own(owner):
        if isinstance(declared, TermList):
            tables |= _terms(declared, {tuple(pair): row for pair, row in rows.items()}, n)
            continue
        matrix = tables[declared.name] = np.full((n, n), _absent(declared), float)
        is_given = tables[f"{declared.name}.given"] = np.zeros((n, n))
        for pair, row in both_ways.items():
            is_given[pair] = declared.name in row
            matrix[pair] = row.get(declared.name, matrix[pair])
    return tables


def groups_in(model: type[Model], rows: Sequence[Values]) -> list[str]:
    """The distinct groups of some components, in the order in which they first appear."""
    counted = [one.name for one in model.own(Owner.COMPONENT) if isinstance(one, GroupCounts)]
    return [*dict.fromkeys(g for row in rows for name in counted for g in row.get(name, ()))]


def of_groups(model: type[Model], rows: Sequence[Values], known: Sequence[GroupRow]) -> Tables:
    """The counts of the components' groups, and the parameters of those groups and their pairs."""
    names, by_groups = groups_in(model, rows), {tuple(one.groups): one for one in known}
    own = [by_groups.get((name,), GroupRow([name], {})) for name in names]
    for name, row in zip(names, own, strict=True):
        _check_known(model, Owner.GROUP, f"the group {name}", row.values)
    main = [row.main_group or name for name, row in zip(names, own, strict=True)]
    pairs = {
        (a, b): by_groups[main[a], main[b]].values
        for a, b in permutations(range(len(names)), 2)
        if (main[a], main[b]) in by_groups
    }
    for a, b in permutations(range(len(names)), 2):
        if main[a] != main[b] and ((a, b) in pairs or (b, a) not in pairs):
            label = f"the groups {main[a]} + {main[b]}"
            _check_known(model, Owner.GROUP_PAIR, label, pairs.get((a, b), {}))
    tables = of_pairs(model, Owner.GROUP_PAIR, pairs, len(names))
    for declared in model.own(Owner.GROUP_PAIR):
        tables[declared.name][np.equal.outer(main, main)] = declared.default or 0
    tables |= {
        one.name: _column(one, [row.values for row in own]) for one in model.own(Owner.GROUP)
    }
    for declared in model.own(Owner.COMPONENT):
        if isinstance(declared, GroupCounts):
            counts = [[row.get(declared.name, {}).get(name, 0) for name in names] for row in rows]
            tables[declared.name] = np.array(counts, float)
    return tables


def _check_known(model: type[Model], owner: Owner, label: str, row: Values) -> None:
    """A pair of groups that a table lacks is unknown, and not neutral."""
    check_values(model, owner, label, row)
    try:
        check_required(model, owner, label, row)
    except EosError as error:
        raise EosError(str(error), Cause.MISSING_DATA) from None
