"""Wertheim's association term, for sites of two types that bond only to each other."""

import numpy as np

from tieline_eos.kernel.graph import (
    Node,
    expm1,
    i,
    if_less,
    j,
    log,
    maximum,
    minimum,
    sqrt,
    table,
    total,
)
from tieline_eos.kernel.implicit import solve_array
from tieline_eos.kernel.jit import Array
from tieline_eos.models.domains import Subset

SITES = Subset("sites")
a, b, _ = SITES.axes

_count = table("site_count", a)
_can_bond = table("site_bonds", a, b)
_identity = table("site_identity", a, b)


def site_tables(sites_a: Array, sites_b: Array) -> dict[str, Array]:
    """One unknown for each type of site on each component.

    Where every component has as many sites of one type as of the other, both types are bonded
    alike, and one unknown stands for the two.
    """
    if np.array_equal(sites_a, sites_b):
        owners = np.flatnonzero(sites_a)
        weight, count = 2.0, sites_a[owners]
        bonds = np.ones((len(owners), len(owners)))
    else:
        types, owners = np.nonzero([sites_a, sites_b])
        weight, count = 1.0, np.array([sites_a, sites_b])[types, owners]
        bonds = (types[:, None] != types).astype(float)
    return {
        **SITES.tables(owners, len(sites_a)),
        "site_count": count,
        "site_weight": np.array(weight),
        "site_bonds": bonds,
        "site_identity": np.eye(len(owners)),
    }


def own_or(own: Node, by_rule: Node) -> Node:
    """A pair's own value, unless that is NaN."""
    return if_less(-1, own, own, by_rule)


def wolbach_sandler(
    volume: Node, energy: Node, own_volume: Node, own_energy: Node
) -> tuple[Node, Node]:
    """The volume and the energy of a pair's bond: its own, or else by their rule (1998)."""
    return own_or(own_volume, sqrt(volume[i] * volume[j])), own_or(
        own_energy, (energy[i] + energy[j]) / 2
    )


def bond_strength(T: Node, volume: Node, energy: Node) -> Node:
    """V (exp(E/T) - 1) for each pair of sites, from the values of pairs of components."""
    return SITES.pick(volume) * expm1(SITES.pick(energy) / T)


def association(n: Node, x: Node, delta: Node) -> Node:
    """The term for the association strengths `delta`, at n molecules per unit volume.

    It is written as the Q function of Michelsen and Hendriks (2001), which is stationary in the
    fractions X of sites that are not bonded.
    """
    sites = SITES.pick(x) * _count
    pull = n * sites[b] * (_can_bond * delta)

    def mass_action(X: Node) -> tuple[Node, Node]:
        partners = 1 + total(pull * X[b], over=b)
        return X * partners - 1, _identity * partners + X * pull

    X = solve_array(
        mass_action,
        guess=2 / (1 + sqrt(1 + 4 * total(pull, over=b))),  # exact for a single unknown
        over=a,
        bound=lambda old, new: minimum(maximum(new, old / 5), 1),
        stationary=True,
    )
    bonded = X * total(pull * X[b], over=b)
    return table("site_weight") * total(sites * (log(X) + (1 - X) - bonded / 2))
