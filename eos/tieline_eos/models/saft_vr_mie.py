"""SAFT-VR for Mie potentials: Lafitte et al., J. Chem. Phys. 139 (2013) 154504.

Lengths are in angstrom and energies in kelvin. Equation numbers are those of the paper.
"""

from collections.abc import Mapping, Sequence
from math import inf, pi

import numpy as np

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.errors import EosError
from tieline_eos.kernel.derivatives import curve, with_slopes
from tieline_eos.kernel.graph import (
    Node,
    exp,
    expm1,
    i,
    j,
    log1p,
    maximum,
    minimum,
    polynomial,
    sqrt,
    total,
)
from tieline_eos.kernel.jit import Array
from tieline_eos.models import mie_bonds
from tieline_eos.models.association import SITES, association, bond_strength, own_or, site_tables
from tieline_eos.models.contributions import ASSOCIATION, DISPERSION, HARD_CHAIN
from tieline_eos.models.hard_spheres import HardSpheres, reduced_diameter
from tieline_eos.models.mie_potential import NODE_TABLES, NODES, Mie, orders
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role, Values, VaryingParameter

_FLUSH = 1e-12  # far below any real term, and far above the rounding error of a rounding error
_LOWEST_T = 0.3  # in units of ε; below it the series in 1/T gives false liquids


def _compressibility(zeta: Node) -> Node:
    """Eq A21."""
    return (1 - zeta) ** 4 / polynomial(zeta, (1, 4, 4, -4, 1))


def _ln_contact(x0: Node, zeta: Node) -> Node:
    """Eqs A29 to A33: the hard spheres' pair distribution at σ."""
    coefficients = (
        lambda z: polynomial(z, (0, 42, -39, 9, -2)) / (6 * (1 - z) ** 3) - log1p(-z),
        lambda z: polynomial(z, (0, -12, 6, 0, 1)) / (2 * (1 - z) ** 3),
        lambda z: -3 * z**2 / (8 * (1 - z) ** 2),
        lambda z: polynomial(z, (0, 3, 3, 0, -1)) / (6 * (1 - z) ** 3),
    )
    return polynomial(x0, [curve(one, zeta) for one in coefficients])


class SaftVrMie(Model):
    id = "saft-vr-mie"
    title = "SAFT-VR for Mie potentials, with association (Lafitte et al. 2013)"
    default_set = "lafitte2013"
    limits = "packing fractions up to 0.64, and temperatures above 0.3 of the mean ε/k"
    liquid_packing = 0.45
    max_packing = 0.64  # random close packing
    contributions = HARD_CHAIN | DISPERSION | ASSOCIATION
    subsets = (SITES,)

    m = Parameter("m", above=0)
    sigma = Parameter("sigma_angstrom", above=0, role=Role.SIZE)
    epsilon = Parameter("epsilon_k_K", above=0, role=Role.ENERGY)
    repulsive = Parameter("lambda_r", above=4)
    attractive = Parameter("lambda_a", default=6, above=4)
    sites_a = Parameter("sites_a", default=0, at_least=0, role=Role.POLAR)
    sites_b = Parameter("sites_b", default=0, at_least=0, role=Role.POLAR)
    bond_energy = Parameter("epsilon_ab_k_K", default=0, at_least=0, role=Role.BOND)
    reach = Parameter(  # of a site, in units of σ
        "site_range", default=0, optional=True, at_least=0, role=Role.BOND, rule="Lafitte"
    )
    bond_volume = Parameter(
        "bond_volume_angstrom3", default=0, optional=True, at_least=0, role=Role.BOND, rule="Dufal"
    )
    k_ij = VaryingParameter("k_ij", default=0)
    gamma_ij = BinaryParameter("gamma_ij", default=0, optional=True, below=1)
    bond_energy_ij = BinaryParameter("epsilon_ab_ij_k_K", optional=True, at_least=0)
    reach_ij = BinaryParameter("site_range_ij", optional=True, at_least=0, rule="Lafitte")
    bond_volume_ij = BinaryParameter(
        "bond_volume_ij_angstrom3", optional=True, at_least=0, rule="Dufal"
    )

    def __init__(self, tables: Mapping[str, Array], segments: Sequence[Sequence[Values]]) -> None:
        super().__init__(tables, segments)
        self.sizes[NODES] = len(NODE_TABLES["node_weight"])
        by_range, self.has_kernel = (
            any(np.nansum(tables[name]) for name in names)
            for names in (
                ("site_range", "site_range_ij"),
                ("bond_volume_angstrom3", "bond_volume_ij_angstrom3"),
            )
        )
        if by_range and self.has_kernel:
            raise EosError(
                "site_range and bond_volume_angstrom3 belong to two theories of association, "
                "which cannot meet in one mixture"
            )
        if (tables["lambda_r"] <= tables["lambda_a"]).any():
            raise EosError("lambda_r must be above lambda_a")

    @property
    def variant(self) -> str:
        return super().variant.replace(f"+{NODES}", "") + "+kernel" * self.has_kernel

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        return NODE_TABLES | site_tables(parameters["sites_a"], parameters["sites_b"])

    @property
    def own_potential(self) -> Mie:
        return Mie(self.sigma, self.epsilon, self.repulsive, self.attractive)

    def pair_potential(self, T: Node) -> Mie:
        """Eqs A48 to A52."""
        sigma, weight = (self.sigma[i] + self.sigma[j]) / 2, sqrt(self.epsilon * self.sigma**3)
        r, a = (sqrt((one[i] - 3) * (one[j] - 3)) for one in (self.repulsive, self.attractive))
        epsilon = (1 - self.k_ij(T)) * (weight[i] * weight[j] / sigma**3)
        return Mie(sigma, epsilon, 3 + (1 - self.gamma_ij) * r, 3 + a)

    def packing(self, T: Node, x: Node) -> Node:
        return PER_CUBIC_ANGSTROM * (
            pi / 6 * total(x * self.m * self.own_potential.diameter(T) ** 3)
        )

    def lowest_temperature(self, x: Node) -> Node:
        return _LOWEST_T * total(x * (self.m * self.epsilon)) / total(x * self.m)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        d, segments = self.own_potential.diameter(T), x * self.m
        spheres, m = HardSpheres(rho * PER_CUBIC_ANGSTROM, segments, d), total(segments)
        zeta, zeta_sigma = (
            spheres.n * (pi / 6 * _mean_cube(segments, one) / m) for one in (d, self.sigma)
        )
        ln_contact = _ln_contact(self.sigma / d, zeta)
        # At zero density its terms cancel but for rounding, which is taken away and then flushed.
        empty = minimum(T, 0)  # a zero that is not simplified away
        attraction = self.contact_attraction(T, d, zeta, zeta_sigma)
        attraction -= self.contact_attraction(T, d, empty, empty)
        attraction = maximum(attraction + _FLUSH, -inf) - _FLUSH
        attraction *= exp(-ln_contact)
        bonds = x * (self.m - 1)
        terms = {
            "hard_chain": m * spheres.energy() - total(bonds * ln_contact),
            "dispersion": self.monomers(T, segments, d, spheres.n, zeta, zeta_sigma)
            - total(bonds * attraction),
        }
        if self.has(SITES):
            strength = self.bonding(T, d, spheres, zeta_sigma)
            terms["association"] = association(spheres.n, x, strength)
        return terms

    def monomers(
        self, T: Node, segments: Node, d: Node, n: Node, zeta: Node, zeta_sigma: Node
    ) -> Node:
        """Eqs A8 to A25: three orders in 1/T."""
        pair, d_ij = self.pair_potential(T), (d[i] + d[j]) / 2
        first, second = orders(pair.integrals(d_ij, zeta))
        f, depth = pair.functions_of_alpha(), pair.epsilon / T
        chi = curve(lambda z: f[0] * z + f[1] * z**5 + f[2] * z**8, zeta_sigma)
        third = curve(lambda z: -f[3] * z * exp(z * (f[4] + f[5] * z)), zeta_sigma)
        second = curve(_compressibility, zeta) / 2 * ((1 + chi) * second)
        weight, strength = segments[i] * segments[j], pair.C * depth
        lower = total(weight * ((d_ij**3 * strength) * (first + strength * second)))
        return 2 * pi * n * lower + total(weight * (depth**3 * third)) / total(segments)

    def contact_attraction(self, T: Node, d: Node, zeta: Node, zeta_sigma: Node) -> Node:
        """βε g1 + (βε)² g2, by eqs A35 to A38."""
        own = self.own_potential

        def of_packing(zeta: Node) -> list[Node]:
            integrals, K = own.integrals(d, zeta), curve(_compressibility, zeta)
            first, second = orders(integrals)
            virial = orders([e * one for e, one in zip(own.exponents, integrals, strict=True)])
            return [zeta * first, zeta * K * second, virial[0], K * virial[1]]

        values, slopes = with_slopes(of_packing, zeta)
        steepness = 20 / (1 + exp(20 * (0.57 - own.alpha)))  # 10 (1 - tanh(10 (0.57 - α)))
        decay = curve(lambda z: z * exp(-6.7 * z - 8 * z**2), zeta_sigma)
        correction, strength = steepness * expm1(self.epsilon / T) * decay, own.C * self.epsilon / T
        g2 = (1 + correction) * (3 * slopes[1] - values[3]) / 2
        return strength * (3 * slopes[0] - values[2] + strength * g2)

    def bonding(self, T: Node, d: Node, spheres: HardSpheres, zeta_sigma: Node) -> Node:
        """The strength of association between each two sites."""
        energy = own_or(self.bond_energy_ij, sqrt(self.bond_energy[i] * self.bond_energy[j]))
        pair = self.pair_potential(T)
        if self.has_kernel:
            length = self.bond_volume ** (1 / 3)
            volume = own_or(self.bond_volume_ij, ((length[i] + length[j]) / 2) ** 3)
            kernel = mie_bonds.kernel(T / SITES.pick(pair.epsilon), 6 / pi * zeta_sigma)
            return kernel * bond_strength(T, volume, energy)
        reach = self.reach * self.sigma
        reach = own_or(self.reach_ij * pair.sigma, (reach[i] + reach[j]) / 2)
        volume = mie_bonds.overlap_volume(
            (d[i] + d[j]) / 2, mie_bonds.SITE_OFFSET * pair.sigma, reach
        )
        contact = spheres.contact(SITES.pick(reduced_diameter(d[i], d[j])))
        return contact * bond_strength(T, volume, energy)


def _mean_cube(weights: Node, length: Node) -> Node:
    """Σ w_i w_j ((l_i + l_j)/2)³, from single sums."""
    s0, s1, s2, s3 = (total(weights * length**power) for power in range(4))
    return (s0 * s3 + 3 * s1 * s2) / 4
