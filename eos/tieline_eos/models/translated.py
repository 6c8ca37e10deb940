"""Cubic equations with the α function of Twu et al. (1991) and a constant shift of the volume.

Le Guennec, Privat and Jaubert, Fluid Phase Equilib. 429 (2016) 301. The shift corrects the liquid's
density, and moves no phase equilibrium.
"""

from abc import abstractmethod
from collections.abc import Sequence
from math import exp as power_of_e
from typing import ClassVar, NamedTuple

from numpy.polynomial.polynomial import polyval

from tieline_eos.constants import R
from tieline_eos.errors import EosError
from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, exp, log, total
from tieline_eos.kernel.program import Bounds
from tieline_eos.models import petroleum
from tieline_eos.models.cubic import CriticalCubic
from tieline_eos.models.parameters import Parameter, Values

_LOWEST_T = 0.1  # of Tc. Twu's α has a pole at T = 0, and tables of groups fail long before it


class Generalized(NamedTuple):
    """The paper's polynomials in the acentric factor, with N = 2."""

    L: tuple[float, ...]
    M: tuple[float, ...]
    shift: tuple[float, ...]  # in units of R Tc/pc


OF_PENG_ROBINSON = Generalized(
    (0.0877, 0.6039, 0.1290), (0.8884, -0.2600, 0.1760), (-0.0065, 0.0198)
)
OF_REDLICH_KWONG = Generalized(
    (0.1508, 0.6871, 0.0947), (0.8876, -0.2349, 0.1615), (0.0096, 0.0172)
)


class TranslatedCubic(CriticalCubic):
    """A subclass gives the mixing rule. The acentric factor can stand in for α and the shift."""

    limits = "volumes above the shifted covolume, and temperatures above a tenth of the mean Tc"
    generalized: ClassVar[Generalized]

    L = Parameter("twu_L", at_least=0)
    M = Parameter("twu_M", above=0)
    N = Parameter("twu_N", above=0)
    shift = Parameter("shift_m3_mol", default=0, typical=1e-5)
    omega = Parameter("omega", optional=True)

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        row = cls._with_estimates(super().complete(given, segments))
        if row.keys() >= {"shift_m3_mol", "Tc_K", "pc_Pa"}:
            b = cls.form.omega_b * R * row["Tc_K"] / row["pc_Pa"]
            if row["shift_m3_mol"] >= b:
                raise EosError(f"shift_m3_mol must be below the covolume, {b:.4g} m³/mol")
        return row

    @classmethod
    def _with_estimates(cls, row: Values) -> Values:
        if "omega" not in row:
            return row
        L, M, shift = (float(polyval(row["omega"], series)) for series in cls.generalized)
        row = {"twu_L": max(L, 0.0), "twu_M": M, "twu_N": 2.0, **row}
        if petroleum.is_cut(row):
            volume = row[petroleum.MOLAR_MASS] / 1000 / row[petroleum.DENSITY]
            return {"shift_m3_mol": cls.liquid_volume(row, petroleum.STANDARD_T) - volume, **row}
        if row.keys() >= {"Tc_K", "pc_Pa"}:
            return {"shift_m3_mol": shift * R * row["Tc_K"] / row["pc_Pa"], **row}
        return row

    @classmethod
    def liquid_volume(cls, row: Values, T: float) -> float:
        """Of a pure fluid at zero pressure, before the shift."""
        Tr, (L, M, N) = T / row["Tc_K"], (row[f"twu_{name}"] for name in "LMN")
        alpha = Tr ** (N * (M - 1)) * power_of_e(L * (1 - Tr ** (M * N)))
        b = cls.form.omega_b * R * row["Tc_K"] / row["pc_Pa"]
        return float(b * cls.form.liquid_volume(cls.form.omega_a / cls.form.omega_b * alpha / Tr))

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        """Vapour pressures can hardly tell N from the other two."""
        return ["twu_L", "twu_M", "shift_m3_mol"]

    def root_alpha(self, T: Node) -> Node:
        def of(ln_T: Node) -> Node:
            ln_Tr = ln_T - log(self.Tc)
            falling = self.L * (1 - exp((self.M * self.N) * ln_Tr))
            return exp(((self.N * (self.M - 1)) * ln_Tr + falling) / 2)

        return curve(of, log(T))

    @abstractmethod
    def energy(self, T: Node, x: Node) -> Node:
        """a/(bRT) of the mixture."""

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        return self.form.terms(rho, self.packing(T, x), self.energy(T, x), total(x * self.shift))

    def bounds(self, T: Node, x: Node) -> Bounds:
        b, c = self.packing(T, x), total(x * self.shift)
        liquid, densest = (1 / (b / one - c) for one in (self.liquid_packing, self.max_packing))
        return Bounds(liquid, densest, _LOWEST_T * total(x * self.Tc))
