"""The perturbation theory of dipoles and quadrupoles on hard spheres.

Larsen, Rasaiah and Stell, Mol. Phys. 33 (1977) 987. The sums over unlike molecules are ours.
"""

from collections.abc import Mapping
from typing import NamedTuple

from tieline_eos.kernel.graph import ZERO, Node, rename, total
from tieline_eos.models.domains import Subset

# Polynomials in the reduced density: of r^-n over pairs, and over triples of dipoles (D) and
# quadrupoles (Q). "10", "15" and "QQQ" are Larsen's; the other seven are our fits to quadratures.
HARD_SPHERE_INTEGRALS = {
    "6": (4.1888, 2.8287, 1.0407, -0.5588, 0.5965, -0.1929),
    "8": (2.5133, 2.1795, 1.1692, -0.0294, 0.2608, -0.0327),
    "10": (1.7952, 1.755, 1.0376, 0.389, 0.1561, -0.0082),
    "11": (1.5708, 1.5957, 1.0645, 0.3735, 0.0725, 0.1224),
    "13": (1.2566, 1.347, 0.9625, 0.4887, 0.0132, 0.2037),
    "15": (1.0472, 1.1631, 0.8552, 0.4506, 0.1913, 0.1465),
    "DDD": (16.4493, 19.8107, 9.6088, -8.1409, 6.2488, -3.1136),
    "DDQ": (139.4904, 241.9521, 206.9319, -31.6604, 93.0219, -50.9791),
    "DQQ": (139.4904, 298.9444, 338.6932, 62.4897, 186.6886, -85.5838),
    "QQQ": (532.9586, 1287.3491, 1533.95426, 1110.5044, 720.1578, -248.8879),
}

DIPOLES, QUADRUPOLES, POLARIZABLE = Subset("dipoles"), Subset("quadrupoles"), Subset("polarizable")

# Without its polar components a Padé sum is 0/0. This mole fraction of each gives the limit, in
# second derivatives too, and is large enough for the third ones not to overflow.
TRACE = 1e-24


def pade(second: Node, ratio: Node) -> Node:
    """A perturbation series summed from its second order and the ratio of the third to it."""
    return second / (1 - ratio)


class Carriers(NamedTuple):
    """The components that carry one kind of moment. Each field has a value for each of them."""

    subset: Subset
    moment: Node  # squared and over kT; or the polarizability
    diameter: Node
    in_pairs: Node  # the weight in sums over pairs
    in_triples: Node


def _closeness(first: Carriers, a: int, second: Carriers, b: int) -> Node:
    """One over the distance at contact, on the given index of each."""
    return 2 / (first.diameter[first.subset.axes[a]] + second.diameter[second.subset.axes[b]])


def over_pairs(first: Carriers | None, second: Carriers | None, power: int) -> Node:
    if first is None or second is None:
        return ZERO
    b = second.subset.axes[1]
    partners = (second.in_pairs * second.moment)[b] * _closeness(first, 0, second, 1) ** power
    return total(first.in_pairs * first.moment * total(partners, over=b))


def over_triples(base: Carriers | None, power: int, apex: Carriers | None, side_power: int) -> Node:
    """Over triangles with two like corners, and these powers of the base and of the two sides."""
    if base is None or apex is None:
        return ZERO
    a, b, c = *base.subset.axes[:2], apex.subset.axes[2]
    side = _closeness(base, 0, apex, 1) ** side_power
    top = apex.subset.axes[1]
    sides = rename(side, {top: c}) * rename(side, {a: b, top: c})
    shared = total((apex.in_triples * apex.moment)[c] * sides, over=c)
    corner = base.in_triples * base.moment
    return total(corner[a] * corner[b] * (_closeness(base, 0, base, 1) ** power * shared))


def permanent(
    n: Node,
    integral: Mapping[str, Node],
    D: Carriers | None,
    Q: Carriers | None,
    Dq: Carriers | None,
    q3: Carriers | None,
) -> Node:
    """Dipoles and quadrupoles together, at n molecules per unit volume.

    `Dq` are the dipoles times the reduced quadrupole, and `q3` the cubes of the latter.
    """
    second = -(
        integral["6"] / 6 * over_pairs(D, D, 3)
        + integral["8"] / 2 * over_pairs(D, Q, 5)
        + 7 / 10 * integral["10"] * over_pairs(Q, Q, 7)
    )
    third_of_pairs = (
        2 / 5 * integral["11"] * over_pairs(Dq, Dq, 8)
        + 12 / 35 * integral["13"] * over_pairs(Dq, q3, 10)
        + 36 / 245 * integral["15"] * over_pairs(q3, q3, 12)
    )
    third_of_triples = (
        integral["DDD"] / 54 * over_triples(D, 1, D, 1)
        + integral["DDQ"] / 480 * over_triples(D, 1, Q, 2)
        + integral["DQQ"] / 640 * over_triples(Q, 3, D, 2)
        + integral["QQQ"] / 6400 * over_triples(Q, 3, Q, 3)
    )
    return pade(n * second, (third_of_pairs + n * third_of_triples) / second)


def induced(n: Node, integral: Mapping[str, Node], D: Carriers, polarizable: Carriers) -> Node:
    """The dipoles that permanent dipoles induce."""
    second = -integral["6"] * over_pairs(D, polarizable, 3)
    third = integral["DDD"] / 6 * over_triples(D, 1, polarizable, 1)
    return pade(n * second, n * third / second)
