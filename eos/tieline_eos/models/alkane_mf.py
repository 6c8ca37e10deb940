"""The mean-field perturbation theory of alkanes: a hard body, and a constant attraction.

MacDowell, Vega and López-Rodríguez, J. Chem. Phys. 111 (1999). `tieline_eos.alkanes` computes the
parameters from a carbon skeleton. Lengths are in angstrom and energies in kelvin.
"""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.errors import EosError
from tieline_eos.kernel.graph import Node, as_node, i, j, log, log1p, polynomial, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.contributions import (
    DISPERSION,
    HARD_CHAIN,
)
from tieline_eos.models.model import Model, is_between
from tieline_eos.models.parameters import Parameter, Role, Values, VaryingParameter

T_REFERENCE = 298.15  # the volume and the non-sphericity are cubics in ln(T/T_REFERENCE)
COLDEST, HOTTEST = 100.0, 1500.0  # the range that they are fitted over
VOLUME, ALPHA = (tuple(form.format(n) for n in range(4)) for form in ("v{}_A3", "alpha{}"))

_CRITICAL_PACKINGS = (0.0, 0.3)  # hold that of every body, from a sphere's 0.13 down
_DEGREE = 20  # of a Chebyshev series that is exact to rounding there


def hard_body(y: Node, alpha: Node) -> Node:
    """Wertheim's theory for a chain of tangent spheres with this non-sphericity (eq 10, mended)."""
    spheres = y * (4 - 3 * y) / (1 - y) ** 2
    return (2 * alpha - 1) * spheres - (2 * alpha - 2) * (log1p(-y / 2) - 3 * log1p(-y))


def attraction_for(Tc: float, row: Values) -> float:
    """The constant a that gives a hard body this critical temperature.

    The spinodal is T = 2 a y/(V s), with s the hard body's d(y Z)/dy, and Tc is its top.
    """
    t = np.log(Tc / T_REFERENCE)
    volume, alpha = (Polynomial([row[name] for name in names])(t) for names in (VOLUME, ALPHA))
    if not (volume > 0 and 0.5 < alpha < 50):
        raise EosError(f"Tc_K = {Tc:g} is beyond the cubics for the volume and alpha")
    energy = np.vectorize(lambda y: hard_body(as_node(y), as_node(alpha)).data)
    a_res = Chebyshev.interpolate(energy, _DEGREE, _CRITICAL_PACKINGS)
    y = Chebyshev.identity(_CRITICAL_PACKINGS)
    s = 1 + 2 * y * a_res.deriv() + y**2 * a_res.deriv(2)
    roots = (y * s.deriv() - s).roots().astype(complex)
    top = roots[np.abs(roots - np.mean(_CRITICAL_PACKINGS)).argmin()].real
    return float(Tc * volume / 2 * s(top) / top)


class AlkaneMeanField(Model):
    id = "alkane-mf"
    title = "Mean-field perturbation theory of alkanes (MacDowell et al. 1999)"
    default_set = "tabulated"
    limits = "T from 10 K, and packing fractions up to 0.99"
    fitted_for = f"T from {COLDEST:g} to {HOTTEST:g} K"
    liquid_packing = 0.45
    max_packing = 0.99
    contributions = HARD_CHAIN | DISPERSION

    a = Parameter("a_K_A3", at_least=0, role=Role.ENERGY)
    v0 = Parameter("v0_A3", above=0, role=Role.SIZE)
    v1 = Parameter("v1_A3", default=0)
    v2 = Parameter("v2_A3", default=0)
    v3 = Parameter("v3_A3", default=0)
    alpha0 = Parameter("alpha0", above=0.5)
    alpha1 = Parameter("alpha1", default=0)
    alpha2 = Parameter("alpha2", default=0)
    alpha3 = Parameter("alpha3", default=0)
    Tc = Parameter(
        "Tc_K", default=0, at_least=0, below=1e4, role=Role.ENERGY
    )  # unless 0, it decides a
    k_ij = VaryingParameter("k_ij", default=0)

    @classmethod
    def having(cls, role: Role, row: Values) -> list[str]:
        names = super().having(role, row)
        return ["Tc_K"] if "Tc_K" in names else names

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        """A given Tc decides a, and so is fitted in its place."""
        energy = "Tc_K" if row.get("Tc_K") else "a_K_A3"
        return [energy if name == "a_K_A3" else name for name in super().fitted_to_saturation(row)]

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        a = parameters["a_K_A3"].copy()
        for scaled in np.flatnonzero(parameters["Tc_K"]):
            row = {name: parameters[name][scaled] for name in (*VOLUME, *ALPHA)}
            a[scaled] = attraction_for(parameters["Tc_K"][scaled], row)
        return {"a_K_A3": a}

    def lowest_temperature(self, x: Node) -> Node:
        return as_node(10)

    def is_extrapolated(self, T: Array, x: Array, p: Array) -> bool:
        return not is_between(T, COLDEST, HOTTEST)

    def packing(self, T: Node, x: Node) -> Node:
        volume = polynomial(log(T / T_REFERENCE), [self.v0, self.v1, self.v2, self.v3])
        return PER_CUBIC_ANGSTROM * total(x * volume)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        cubic = [self.alpha0, self.alpha1, self.alpha2, self.alpha3]
        alpha = total(x * polynomial(log(T / T_REFERENCE), cubic))
        weight = x * sqrt(self.a)
        a = total(weight[i] * weight[j] * (1 - self.k_ij(T)))
        return {
            "hard_chain": hard_body(rho * self.packing(T, x), alpha),
            "dispersion": -rho * (PER_CUBIC_ANGSTROM * a / T),
        }
