"""PC-SAFT: Gross and Sadowski, Ind. Eng. Chem. Res. 40 (2001) 1244 and 41 (2002) 5510.

Lengths are in angstrom and energies in kelvin. Equation numbers are those of the 2001 paper.
"""

from collections.abc import Mapping, Sequence
from math import pi
from typing import ClassVar

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, exp, i, j, polynomial, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.association import (
    SITES,
    a,
    association,
    b,
    bond_strength,
    site_tables,
    wolbach_sandler,
)
from tieline_eos.models.contributions import (
    ASSOCIATION,
    DISPERSION,
    HARD_CHAIN,
)
from tieline_eos.models.domains import Subset
from tieline_eos.models.hard_spheres import HardSpheres, reduced_diameter
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role, VaryingParameter

# Table 1. One row for each power of the packing fraction.
_FIRST_ORDER = (
    (0.9105631445, -0.3084016918, -0.0906148351),
    (0.6361281449, 0.1860531159, 0.4527842806),
    (2.6861347891, -2.5030047259, 0.5962700728),
    (-26.547362491, 21.419793629, -1.7241829131),
    (97.759208784, -65.25588533, -4.1302112531),
    (-159.59154087, 83.318680481, 13.77663187),
    (91.297774084, -33.74692293, -8.6728470368),
)
_SECOND_ORDER = (
    (0.7240946941, -0.5755498075, 0.0976883116),
    (2.2382791861, 0.6995095521, -0.2557574982),
    (-4.0025849485, 3.892567339, -9.155856153),
    (-21.003576815, -17.215471648, 20.642075974),
    (26.855641363, 192.67226447, -38.804430052),
    (206.55133841, -161.82646165, 93.626774077),
    (-355.60235612, -165.20769346, -29.666905585),
)


def _integral(constants: Sequence[Sequence[float]], m: Node, eta: Node) -> Node:
    """Eqs A.16 to A.19."""

    def series(eta: Node, u: Node, v: Node) -> Node:
        return polynomial(eta, [c0 + c1 * u + c2 * v for c0, c1, c2 in constants])

    return curve(series, eta, 1 - 1 / m, (1 - 1 / m) * (1 - 2 / m))


def _compressibility(m: Node, eta: Node) -> Node:
    """C1 of eq A.11."""
    spheres = eta * (8 - 2 * eta) * (1 - eta) ** -4
    bonds = polynomial(eta, [0, 20, -27, 12, -2]) * (1 - eta) ** -2 * (2 - eta) ** -2
    return 1 / (1 + m * spheres + (1 - m) * bonds)


class PcSaft(Model):
    id = "pc-saft"
    title = "Perturbed-chain SAFT with association (Gross and Sadowski 2001, 2002)"
    default_set = "gross2001"
    limits = "packing fractions up to 0.74, and up to the liquid's highest pressure at low T"
    liquid_packing = 0.45
    max_packing = 0.7405  # close packing
    contributions: ClassVar[Mapping[str, str]] = HARD_CHAIN | DISPERSION | ASSOCIATION
    subsets: ClassVar[tuple[Subset, ...]] = (SITES,)

    m = Parameter("m", above=0)
    sigma = Parameter("sigma_angstrom", above=0, role=Role.SIZE)
    epsilon = Parameter("epsilon_k_K", at_least=0, role=Role.ENERGY)
    sites_a = Parameter("sites_a", default=0, at_least=0, role=Role.POLAR)
    sites_b = Parameter("sites_b", default=0, at_least=0, role=Role.POLAR)
    kappa = Parameter("kappa_ab", default=0, at_least=0, role=Role.BOND)
    bond_energy = Parameter("epsilon_ab_k_K", default=0, at_least=0, role=Role.BOND)
    k_ij = VaryingParameter("k_ij", default=0)
    kappa_ij = BinaryParameter(
        "kappa_ab_ij", optional=True, at_least=0, role=Role.BOND, typical=0.03
    )
    bond_energy_ij = BinaryParameter("epsilon_ab_ij_k_K", optional=True, at_least=0)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        return site_tables(parameters["sites_a"], parameters["sites_b"])

    def diameter(self, T: Node) -> Node:
        """Eq A.9."""
        return self.sigma * (1 - 0.12 * exp(-3 * self.epsilon / T))

    def packing(self, T: Node, x: Node) -> Node:
        return PER_CUBIC_ANGSTROM * (pi / 6 * total(x * self.m * self.diameter(T) ** 3))

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        d = self.diameter(T)
        spheres = HardSpheres(rho * PER_CUBIC_ANGSTROM, x * self.m, d)
        terms = {
            "hard_chain": self.hard_chain(x, d, spheres),
            "dispersion": self.dispersion(T, x, spheres),
        }
        if self.has(SITES):
            on_site = SITES.pick(d)
            contact = spheres.contact(reduced_diameter(on_site[a], on_site[b]))
            volume = self.sigma**3
            own_volume = self.kappa_ij * sqrt(volume[i] * volume[j])
            bond = wolbach_sandler(
                self.kappa * volume, self.bond_energy, own_volume, self.bond_energy_ij
            )
            strength = bond_strength(T, *bond)
            terms["association"] = association(spheres.n, x, contact * strength)
        return terms

    def hard_chain(self, x: Node, d: Node, spheres: HardSpheres) -> Node:
        """Eq A.4."""
        return total(x * self.m) * spheres.energy() - spheres.ln_contact(x * (self.m - 1), d / 2)

    def dispersion(self, T: Node, x: Node, spheres: HardSpheres) -> Node:
        """Eqs A.10 to A.15."""
        segments = x * self.m
        m, eta = total(segments), spheres.eta
        sigma = (self.sigma[i] + self.sigma[j]) / 2
        epsilon = (1 - self.k_ij(T)) * sqrt(self.epsilon[i] * self.epsilon[j])
        S1, S2 = (
            total(segments[i] * segments[j] * (epsilon**power * sigma**3)) / T**power
            for power in (1, 2)
        )
        first = 2 * S1 * _integral(_FIRST_ORDER, m, eta)
        second = m * S2 * curve(_compressibility, m, eta) * _integral(_SECOND_ORDER, m, eta)
        return -pi * spheres.n * (first + second)
