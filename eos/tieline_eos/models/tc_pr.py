"""The translated Peng-Robinson equation, in which each pair has a mixing rule of its own.

A pair has a k_ij(T); or NRTL's parameters, in the rule of Huron and Vidal, Fluid Phase Equilib. 3
(1979) 255; or else the prediction of E-PPR78, Jaubert et al., Fluid Phase Equilib. 560 (2022)
113456. Huron and Vidal's rule is van der Waals's for a pair that mixes at random, so all three can
meet in one mixture.
"""

from collections.abc import Mapping, Sequence
from math import log as ln
from math import sqrt as root

import numpy as np

from tieline_eos.constants import R
from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, exp, i, j, log, maximum, minimum, sqrt, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models import petroleum
from tieline_eos.models.cubic import PENG_ROBINSON
from tieline_eos.models.domains import GROUPS, g, h
from tieline_eos.models.groups import covered_pairs
from tieline_eos.models.parameters import (
    SOME_SPAN,
    BinaryParameter,
    GroupCounts,
    GroupPairParameter,
    Owner,
    PairFit,
    Values,
    VaryingParameter,
    has_any,
)
from tieline_eos.models.translated import OF_PENG_ROBINSON, TranslatedCubic

_AT_INFINITE_P = ln(1 + root(2)) / root(2)  # the excess Gibbs energy over that of a/b
_GROUPS_T = 298.15  # K
_MOST_GROWTH = 3.0  # of ln A(T); some of E-PPR78's exponents exceed 10, far from their data
_MOST_ORDER = 50.0  # of |ln G|, which keeps G finite at any temperature
_CH2_MASS = 14.0  # g/mol


class TranslatedPengRobinson(TranslatedCubic):
    id = "tc-pr"
    title = "Translated Peng-Robinson with Twu's α; k_ij(T), E-PPR78 or NRTL for each pair"
    form, generalized = PENG_ROBINSON, OF_PENG_ROBINSON
    predicts = "E-PPR78 (Jaubert et al., Fluid Phase Equilib. 560 (2022) 113456)"

    counts = GroupCounts("groups", optional=True)
    A = GroupPairParameter("A_MPa", optional=True)
    B = GroupPairParameter("B_MPa", optional=True)

    k_ij = VaryingParameter("k_ij", default=0, optional=True, rule="van der Waals")
    tau_K = BinaryParameter(
        "tau_ij_K", default=0, optional=True, reverse="tau_ji_K", typical=300, rule="NRTL"
    )
    tau = BinaryParameter("tau_ij", default=0, optional=True, reverse="tau_ji", rule="NRTL")
    nonrandomness = BinaryParameter("alpha", default=0.3, optional=True, rule="NRTL")

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        row = super().complete(given, segments)
        if not petroleum.is_cut(row):
            return row
        carbons, aromatic = row[petroleum.MOLAR_MASS] / _CH2_MASS, petroleum.aromatic_share(row)
        counts = {"CH3": 2 * (1 - aromatic), "CH2": (carbons - 2) * (1 - aromatic)}
        counts["CH aromatic"] = carbons * aromatic
        return {"groups": {name: n for name, n in counts.items() if n > 0}, **row}

    def pair_fits(self) -> list[PairFit]:
        energies = dict.fromkeys(["tau_ij_K", "tau_ji_K"])
        return [
            *super().pair_fits(),
            PairFit(energies, needs_both_ends=True),
            PairFit(energies | dict.fromkeys(["tau_ij", "tau_ji"]), SOME_SPAN, True),
        ]

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        pairs = self.own(Owner.PAIR)
        is_nrtl = has_any(parameters, [one for one in pairs if one.rule == "NRTL"])
        counts, A, B = (parameters[name] for name in ("groups", "A_MPa", "B_MPa"))
        self.predicted = covered_pairs(counts, A) & ~has_any(parameters, pairs)
        A, B = np.nan_to_num(A), np.nan_to_num(B)
        return super().derived_tables(parameters) | {
            "is_nrtl": is_nrtl * 1.0,
            "is_predicted": self.predicted * 1.0,
            "group_shares": counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300),
            "A_MPa": A,
            "A_exponent": np.divide(B, A, out=np.ones_like(A), where=A != 0) - 1,
        }

    @property
    def has_nrtl(self) -> bool:
        return bool(self.tables["is_nrtl"].any())

    @property
    def variant(self) -> str:
        rules = ["k_ij(T)"] * bool(self.varying) + [GROUPS] * bool(self.predicted.any())
        return "+".join([self.id, *rules, *["nrtl"] * self.has_nrtl])

    def energy(self, T: Node, x: Node) -> Node:
        b, root_a = self.b, self.root_alpha(T) * sqrt(self.critical_a)
        a_ij = root_a[i] * root_a[j] * (1 - self.k_ij(T))
        if self.predicted.any():
            delta = root_a / b
            excess = (delta[i] - delta[j]) ** 2 - self.group_energy(T)
            a_ij += (table("is_predicted", i, j) * (b[i] * b[j] / 2)) * excess
        if not self.has_nrtl:
            return total(x[i] * x[j] * a_ij) / (self.packing(T, x) * R * T)

        # Around a molecule j, the neighbours i have the weights x b G, and give these energies.
        is_nrtl, tau = table("is_nrtl", i, j), self.tau + self.tau_K / T
        ln_G = minimum(maximum(-(is_nrtl * self.nonrandomness) * tau, -_MOST_ORDER), _MOST_ORDER)
        random = ((1 - is_nrtl) * 2 / (b[i] + b[j])) * a_ij / (R * T)
        ordered = is_nrtl * ((root_a**2 / b)[j] / (R * T) - tau / _AT_INFINITE_P)
        weight = b[i] * exp(ln_G)
        around = total(x[i] * (weight * (random + ordered)), over=i) / total(x[i] * weight, over=i)
        return total(x[j] * around)

    def group_energy(self, T: Node) -> Node:
        """E_ij in Pa. It serves any α (Jaubert and Privat, Fluid Phase Equilib. 295, 26)."""

        def of(ln_ratio: Node) -> Node:
            share = table("group_shares", i, g)
            A = 1e6 * self.A * exp(minimum(table("A_exponent", g, h) * ln_ratio, _MOST_GROWTH))
            towards = total(share[i, h] * A, over=h)
            own = total(share * towards, over=g)
            return total(share * towards[j, g], over=g) - (own[i] + own[j]) / 2

        return curve(of, log(_GROUPS_T / T))
