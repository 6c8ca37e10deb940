"""Translated cubic equations whose mixtures follow UNIFAC, and need no parameters of pairs.

The rule is that of Michelsen, Fluid Phase Equilib. 60 (1990) 213, which matches the excess Gibbs
energy at zero pressure. A pair that has been measured can add a Margules term to the prediction.
"""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from tieline_eos.constants import R
from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, exp, i, j, log, maximum, minimum, polynomial, total
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.program import Bounds
from tieline_eos.models.cubic import PENG_ROBINSON, REDLICH_KWONG
from tieline_eos.models.domains import g, h
from tieline_eos.models.groups import covered_pairs
from tieline_eos.models.model import is_between
from tieline_eos.models.parameters import (
    SOME_SPAN,
    BinaryParameter,
    GroupCounts,
    GroupPairParameter,
    GroupParameter,
    Owner,
    PairFit,
    has_any,
)
from tieline_eos.models.translated import OF_PENG_ROBINSON, OF_REDLICH_KWONG, TranslatedCubic

_HALF_COORDINATION = 5
_ROUNDING = 9.0  # keeps the logarithm of e smooth in hot gases, where e goes to zero
_IMPURE = 1e-14  # 1 - Σx²: anything beyond rounding is a mixture
_LEVELLING = 0.3  # of a limit of T: how far beyond it the tables are followed at most
_MOST_ORDER = 50.0  # of |ln Ψ|, which keeps Ψ finite at any temperature


class UnifacCubic(TranslatedCubic):
    has_combining_rule = False
    # A liquid's ln(f b/RT) at zero pressure is slope e + bend ln √(e² + 9), with e = a/(bRT).
    slope: ClassVar[float]
    bend: ClassVar[float] = 0.0
    fitted_T: ClassVar[tuple[float, float]]  # K, of the table of groups
    size_exponent: ClassVar[float]  # of the volumes in the Flory-Huggins term

    counts = GroupCounts("groups")
    volume = GroupParameter("R_k", above=0)
    area = GroupParameter("Q_k", at_least=0)
    a = GroupPairParameter("a_ij_K", optional=True, reverse="a_ji_K")
    linear = GroupPairParameter("b_ij", default=0, optional=True, reverse="b_ji")
    quadratic = GroupPairParameter("c_ij_per_K", default=0, optional=True, reverse="c_ji_per_K")

    # What is added to ln γ of the first component, at infinite dilution in the second.
    margules = BinaryParameter("margules_ij", default=0, optional=True, reverse="margules_ji")
    margules_K = BinaryParameter(
        "margules_ij_K", default=0, optional=True, reverse="margules_ji_K", typical=300
    )

    def pair_fits(self) -> list[PairFit]:
        """Those over T come first, since such a correction fades where it is not known."""
        energies = dict.fromkeys(["margules_ij_K", "margules_ji_K"])
        return [
            PairFit(energies),
            PairFit(energies | dict.fromkeys(["margules_ij", "margules_ji"]), SOME_SPAN),
        ]

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        self.is_corrected = has_any(parameters, self.own(Owner.PAIR))
        covered = covered_pairs(parameters["groups"], parameters["a_ij_K"])
        self.predicted = covered & ~self.is_corrected
        return super().derived_tables(parameters) | {"a_ij_K": np.nan_to_num(parameters["a_ij_K"])}

    @property
    def fitted_for(self) -> str:  # type: ignore[override]
        low, high = self.fitted_T
        return f"mixtures from {low:g} to {high:g} K" if len(self.predicted) > 1 else ""

    def is_extrapolated(self, T: Array, x: Array, p: Array) -> bool:
        return not is_between(T, *self.fitted_T)

    @property
    def variant(self) -> str:
        return self.id + "+margules" * bool(self.is_corrected.any())

    def energy(self, T: Node, x: Node) -> Node:
        own = self.root_alpha(T) ** 2 * (self.critical_a / (R * self.b)) / T
        excess = self.combinatorial(x) + self.residual(T, x)
        if self.is_corrected.any():
            A = self.margules + self.margules_K / T
            excess += total(x[i] * x[j] * A * (1 + x[j] - x[i])) / 2
        mean, excess = total(x * own), excess - _flory_huggins(x, self.b)
        if not self.bend:
            return mean + excess / self.slope
        squares, square = own * own + _ROUNDING, mean * mean + _ROUNDING
        excess -= self.bend / 2 * (log(square) - total(x * log(squares)))
        return mean + excess / (self.slope + self.bend * mean / square)

    def combinatorial(self, x: Node) -> Node:
        r, q = (total(self.counts * one, over=g) for one in (self.volume, self.area))
        mean_q = total(x * q)
        shape = total(x * (q * log(q / r))) - mean_q * log(mean_q / total(x * r))
        return _flory_huggins(x, r**self.size_exponent) + _HALF_COORDINATION * shape

    def residual(self, T: Node, x: Node) -> Node:
        def psi(T: Node) -> Node:
            warm = _held(T, self.fitted_T[0], -1)
            mild = _held(warm, self.fitted_T[1], 1)
            energy = polynomial(mild, (self.a, self.linear, self.quadratic)) / warm
            return exp(-minimum(maximum(energy, -_MOST_ORDER), _MOST_ORDER))

        def of_pure(T: Node) -> Node:
            q = total(areas, over=g)
            return total(areas[i, h] * log(total(areas * psi(T), over=g) / q), over=h)

        areas = self.counts * self.area
        mixed = total(x * areas, over=i)
        around = total(mixed * curve(psi, T), over=g) / total(mixed)
        return total(x * curve(of_pure, T)) - total(mixed[h] * log(around))


def _held(T: Node, limit: float, sense: int) -> Node:
    """T, which beyond an upper (1) or lower (-1) limit levels off smoothly, as a tanh does.

    Far from their data the tables' polynomials would make liquids of hot gases.
    """
    width = sense * _LEVELLING * limit
    beyond = maximum((T - limit) / width, 0)
    return T + width * (2 / (1 + exp(-2 * beyond)) - 1 - beyond)


def _flory_huggins(x: Node, size: Node) -> Node:
    return total(x * log(size)) - log(total(x * size))


class Psrk(UnifacCubic):
    id = "psrk"
    title = (
        "Predictive Soave-Redlich-Kwong (Holderbaum and Gmehling 1991), translated, with Twu's α"
    )
    form, generalized = REDLICH_KWONG, OF_REDLICH_KWONG
    slope, size_exponent = -0.64663, 1.0
    fitted_T = (90.0, 600.0)
    predicts = "PSRK (Horstmann et al., Fluid Phase Equilib. 227 (2005) 157)"
    limits = f"{UnifacCubic.limits}, and for mixtures above {fitted_T[0]:g} K"

    def bounds(self, T: Node, x: Node) -> Bounds:
        """Just below its range, the polynomials of some gases give false liquids."""
        usual, mixed = super().bounds(T, x), minimum((1 - total(x * x)) / _IMPURE, 1)
        return usual._replace(T_min=maximum(usual.T_min, self.fitted_T[0] * mixed))


class PengRobinsonUnifac(UnifacCubic):
    id = "tc-pr-unifac"
    title = "Translated Peng-Robinson with Twu's α, and modified UNIFAC (Dortmund)"
    form, generalized = PENG_ROBINSON, OF_PENG_ROBINSON
    # Ours, fitted from e = 8 to 32. With a straight line, unlike molecules would split too readily.
    slope, bend, size_exponent = -0.6423, 1.565, 0.75
    fitted_T = (230.0, 450.0)
    predicts = "modified UNIFAC (Constantinescu and Gmehling, J. Chem. Eng. Data 61 (2016) 2738)"
