"""Cubic plus association: Kontogeorgis et al., Fluid Phase Equilib. 158 (1999) 201."""

from collections.abc import Mapping, Sequence

from numpy.polynomial.polynomial import polyval

from tieline_eos.constants import R
from tieline_eos.kernel.graph import Node, i, j, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.association import SITES, association, bond_strength, own_or, site_tables
from tieline_eos.models.contributions import ASSOCIATION
from tieline_eos.models.cubic import REDLICH_KWONG, Cubic, soave, van_der_waals
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role, Values, VaryingParameter

_LOWEST_T = 0.15  # of Tc: far below freezing, and nearly every site is bonded


class Cpa(Cubic):
    """A component that does not associate may be given by its Tc, pc and acentric factor."""

    id = "cpa"
    title = "Cubic plus association, on Soave-Redlich-Kwong (Kontogeorgis et al. 1999)"
    limits = "volumes above the covolume b, and temperatures above 0.15 of the mean Tc"
    form = REDLICH_KWONG
    contributions = {**Cubic.contributions, **ASSOCIATION}  # noqa: RUF012
    subsets = (SITES,)

    a0 = Parameter("a0_Pa_m6_mol2", above=0, role=Role.ENERGY)
    b = Parameter("b_m3_mol", above=0, role=Role.SIZE, typical=1e-5)
    c1 = Parameter("c1")
    Tc = Parameter("Tc_K", above=0)  # it only reduces T, and must be that of the fit
    sites_a = Parameter("sites_a", default=0, at_least=0, role=Role.POLAR)
    sites_b = Parameter("sites_b", default=0, at_least=0, role=Role.POLAR)
    beta = Parameter("beta_ab", default=0, at_least=0, role=Role.BOND)
    bond_energy = Parameter("epsilon_ab_k_K", default=0, at_least=0, role=Role.BOND)
    pc = Parameter("pc_Pa", optional=True, above=0)
    omega = Parameter("omega", optional=True)
    k_ij = VaryingParameter("k_ij", default=0)
    beta_ij = BinaryParameter("beta_ab_ij", optional=True, at_least=0, role=Role.BOND, typical=0.03)
    bond_energy_ij = BinaryParameter("epsilon_ab_ij_k_K", optional=True, at_least=0)

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        row, derived = super().complete(given, segments), {}
        if row.keys() >= {"Tc_K", "pc_Pa"}:
            volume = R * row["Tc_K"] / row["pc_Pa"]
            derived["a0_Pa_m6_mol2"] = cls.form.omega_a * R * row["Tc_K"] * volume
            derived["b_m3_mol"] = cls.form.omega_b * volume
        if "omega" in row:
            derived["c1"] = float(polyval(row["omega"], cls.form.kappa))
        return {**derived, **row}

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        return [name for name in super().fitted_to_saturation(row) if name != "Tc_K"]

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """The energy is reduced by the set's own gas constant."""
        a0 = parameters["a0_Pa_m6_mol2"] * (R / parameters["R"])
        return {"a0_Pa_m6_mol2": a0, **site_tables(parameters["sites_a"], parameters["sites_b"])}

    def packing(self, T: Node, x: Node) -> Node:
        return total(x * self.b)

    def lowest_temperature(self, x: Node) -> Node:
        return _LOWEST_T * total(x * self.Tc)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        a = van_der_waals(x, sqrt(self.a0) * soave(self.c1, T / self.Tc), self.k_ij(T))
        b = self.packing(T, x)
        terms = self.form.terms(rho, b, a / (b * R * T))
        if self.has(SITES):  # by the combining rule CR-1
            beta = own_or(self.beta_ij, sqrt(self.beta[i] * self.beta[j]))
            energy = own_or(self.bond_energy_ij, (self.bond_energy[i] + self.bond_energy[j]) / 2)
            strength = bond_strength(T, beta * (self.b[i] + self.b[j]) / 2, energy)
            terms["association"] = association(rho / (1 - 1.9 / 4 * (b * rho)), x, strength)
        return terms
