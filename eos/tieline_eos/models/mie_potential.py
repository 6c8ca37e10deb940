"""The Mie potential, and the integrals over it of Lafitte et al., J. Chem. Phys. 139 (2013) 154504.

Equation numbers are those of that paper.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, axes_over, exp, expm1, log, polynomial, table, total

# Eq A18. One row for each power of the packing fraction, one column for each power of 1/λ.
_EFFECTIVE_PACKING = (
    (0.81096, 1.7888, -37.578, 92.284),
    (1.0205, -19.341, 151.26, -463.50),
    (-1.9057, 22.845, -228.14, 973.92),
    (1.0885, -6.1962, 106.98, -677.64),
)
# Table II. For each of f1 to f6, four coefficients of the numerator and three of the denominator.
_RATIONAL = (
    (7.5365557, -37.60463, 71.745953, -46.83552, -2.467982, -0.50272, 8.0956883),
    (-359.44, 1825.6, -3168.0, 1884.2, -0.82376, -3.1935, 3.709),
    (1550.9, -5070.1, 6534.6, -3288.7, -2.7171, 2.0883, 0.0),
    (-1.19932, 9.063632, -17.9482, 11.34027, 20.52142, -56.6377, 40.53683),
    (-1911.28, 21390.175, -51320.7, 37064.54, 1103.742, -3264.61, 2556.181),
    (9236.9, -129430.0, 357230.0, -315530.0, 1390.2, -4518.2, 4241.6),
)

# The diameter's integral runs from where the Boltzmann factor falls below rounding, by Gauss's
# rule of ten points (Aasen et al., J. Chem. Phys. 151 (2019) 064508).
_OPAQUE = -math.log(np.finfo(float).eps)  # u/kT
_NEWTON_STEPS = 3  # to that distance, whose error enters only through that of the rule
_ABSCISSAS, _WEIGHTS = np.polynomial.legendre.leggauss(10)
NODES = "nodes"
NODE_TABLES = {"node_depth": (1 + _ABSCISSAS) / 2, "node_weight": _WEIGHTS / 2}
_node = axes_over(NODES)[0]


class Mie(NamedTuple):
    """u = C ε ((σ/r)^λr - (σ/r)^λa), for each component or for each pair."""

    sigma: Node
    epsilon: Node
    repulsive: Node
    attractive: Node

    @property
    def C(self) -> Node:
        gap = self.repulsive - self.attractive
        return (
            self.repulsive
            / gap
            * exp(self.attractive / gap * log(self.repulsive / self.attractive))
        )

    @property
    def alpha(self) -> Node:
        """Eq A24, the van der Waals constant."""
        return self.C * (1 / (self.attractive - 3) - 1 / (self.repulsive - 3))

    @property
    def exponents(self) -> list[Node]:
        """Those in u, and then those in u²."""
        a, r = self.attractive, self.repulsive
        return [a, r, 2 * a, a + r, 2 * r]

    def functions_of_alpha(self) -> list[Node]:
        """Eq A26."""
        alpha = self.alpha
        return [polynomial(alpha, c[:4]) / polynomial(alpha, (1, *c[4:])) for c in _RATIONAL]

    def diameter(self, T: Node) -> Node:
        """Eq 7, of Barker and Henderson."""

        def of(T: Node) -> Node:
            depth = self.C * self.epsilon / T
            s = log(1 + _OPAQUE / depth) / self.repulsive  # ln(σ/r)
            for _ in range(_NEWTON_STEPS):
                pull = exp(self.attractive * s)
                push = _OPAQUE / depth + pull
                s -= (self.repulsive * s - log(push)) / (
                    self.repulsive - self.attractive * pull / push
                )
            width = -expm1(-s)
            ln_r = log(1 - width * table("node_depth", _node))
            u = depth * (exp(-self.repulsive * ln_r) - exp(-self.attractive * ln_r))
            return self.sigma * (
                1 - width * total(table("node_weight", _node) * exp(-u), over=_node)
            )

        return curve(of, T)

    def integrals(self, d: Node, zeta: Node) -> list[Node]:
        """x0^λ (a1ˢ + B)/(2π ρs ε d³) for each of `exponents`, by eqs A12 to A17."""
        x0 = self.sigma / d
        contact = curve(_contact, zeta)
        slope = curve(lambda zeta: 4.5 * zeta * (1 + zeta) / (1 - zeta) ** 3, zeta)
        found = []
        for exponent, power in zip(self.exponents, _powers(self, x0), strict=True):
            first = (power - x0**3) / (exponent - 3)
            second = (power - x0**4) / (exponent - 4) - first
            found.append(power * _sutherland(exponent, zeta) + first * contact - second * slope)
        return found


def orders(integrals: Sequence[Node]) -> tuple[Node, Node]:
    """The brackets of eqs A11 and A20, from a value for each of `exponents`."""
    a, r, aa, ar, rr = integrals
    return a - r, aa - 2 * ar + rr


def _powers(potential: Mie, x0: Node) -> list[Node]:
    a, r = (exp(exponent * log(x0)) for exponent in (potential.attractive, potential.repulsive))
    return [a, r, a * a, a * r, r * r]


def _contact(zeta: Node) -> Node:
    return (1 - zeta / 2) / (1 - zeta) ** 3


def _sutherland(exponent: Node, zeta: Node) -> Node:
    c = [polynomial(1 / exponent, row) for row in _EFFECTIVE_PACKING]
    return curve(lambda zeta: _contact(polynomial(zeta, [0, *c])) / (3 - exponent), zeta)
