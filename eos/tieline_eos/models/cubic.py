"""The cubic equations of Peng and Robinson (1976) and of Soave (1972)."""

from collections.abc import Mapping
from math import sqrt as root
from typing import ClassVar

from tieline_eos.constants import R
from tieline_eos.kernel.graph import Node, i, j, log1p, polynomial, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.contributions import (
    DISPERSION,
    HARD_CHAIN,
)
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Parameter, Role, VaryingParameter


class Cubic(Model):
    """p = RT/(v - b) - a/((v + δ1 b)(v + δ2 b)), with van der Waals mixing."""

    default_set = "standard"
    limits = "volumes above the covolume b"
    liquid_packing = 0.85
    max_packing = 0.9999
    contributions = HARD_CHAIN | DISPERSION  # the first is the covolume's repulsion

    delta: ClassVar[tuple[float, float]]
    omega_a: ClassVar[float]  # these two put the critical point at exactly Tc and pc
    omega_b: ClassVar[float]
    kappa: ClassVar[tuple[float, float, float]]  # a polynomial in the acentric factor

    Tc = Parameter("Tc_K", above=0, role=Role.ENERGY)
    pc = Parameter("pc_Pa", above=0, role=Role.SIZE)
    omega = Parameter("omega")
    k_ij = VaryingParameter("k_ij", default=0)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """With a gas constant of the set's own, this keeps the critical point at Tc and pc."""
        return {"pc_Pa": parameters["pc_Pa"] * (R / parameters["R"])}

    def packing(self, T: Node, x: Node) -> Node:
        return total(x * (self.omega_b * R * self.Tc / self.pc))

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        root_alpha = abs(1 + polynomial(self.omega, self.kappa) * (1 - sqrt(T / self.Tc)))
        weight = x * (root_alpha * sqrt(self.omega_a * (R * self.Tc) ** 2 / self.pc))
        a = total(weight[i] * weight[j] * (1 - self.k_ij(T)))
        b = self.packing(T, x)
        first, second = self.delta
        spread = log1p((first - second) * (b * rho) / (1 + second * (b * rho))) / (first - second)
        return {"hard_chain": -log1p(-(b * rho)), "dispersion": -(a / (b * R * T)) * spread}


class PengRobinson(Cubic):
    id = "pr"
    title = "Peng-Robinson (1976)"
    delta = (1 + root(2), 1 - root(2))
    omega_a = 0.45723552892138218938
    omega_b = 0.077796073903888455972
    kappa = (0.37464, 1.54226, -0.26992)


class SoaveRedlichKwong(Cubic):
    id = "srk"
    title = "Soave-Redlich-Kwong (1972)"
    delta = (1.0, 0.0)
    omega_a = 1 / (9 * (2 ** (1 / 3) - 1))
    omega_b = (2 ** (1 / 3) - 1) / 3
    kappa = (0.480, 1.574, -0.176)
