"""SAFT-VR for square wells, with the mixing rule MX1b, and its quadrupolar variant.

Zhao, Morgado, Gil-Villegas and McCabe, J. Phys. Chem. B (2006), whose equation numbers
these are. Lengths are in angstrom and energies in kelvin.
"""

from collections.abc import Mapping, Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.kernel.derivatives import curve, slope_of_curve, taylor
from tieline_eos.kernel.graph import Node, i, j, log, log1p, polynomial, sqrt, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.association import (
    SITES,
    association,
    bond_strength,
    site_tables,
    wolbach_sandler,
)
from tieline_eos.models.contributions import (
    ASSOCIATION,
    DISPERSION,
    HARD_CHAIN,
    POLAR,
)
from tieline_eos.models.hard_spheres import HardSpheres, reduced_diameter
from tieline_eos.models.model import Model
from tieline_eos.models.multipoles import HARD_SPHERE_INTEGRALS, pade
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role

# One row for each power of the packing fraction, and one column for each power of the range.
_EFFECTIVE_PACKING = (
    (2.25855, -1.50349, 0.249434),
    (-0.669270, 1.40049, -0.827739),
    (10.1576, -15.0427, 5.30827),
)
_FITTED_REACH = (1.1, 1.8)  # of that table
_LONGEST_REACH = 2.45  # at 2.47 the effective packing reaches 1, a pole, before close packing
_LOWEST_T = 0.28  # in units of ε; a little below it the contact value turns negative
_QUADRUPOLE_ENERGY = 650.965726427  # Q²/(4π ε0 k σ⁵) in K, at Q = 1e-40 C m² and σ = 1 angstrom


class Well(NamedTuple):
    """A square well, for each component or for each pair."""

    sigma: Node
    epsilon: Node
    reach: Node  # λ


class Orders(NamedTuple):
    """The energy at one density, with its dependence on T laid open."""

    hard_chain: Node
    first: Node  # the attraction is first/T + second/T²
    second: Node
    contact: Node  # a component's pair distribution at contact is contact + well/T
    well: Node


def _contact(packing: Node) -> Node:
    """Carnahan and Starling's pair distribution at contact."""
    free = 1 / (1 - packing)
    return (1 + free) / 2 * free**2


class SquareWellChains(Model):
    """What SAFT-VR and its crossover form share."""

    m = Parameter("m", above=0)
    sigma = Parameter("sigma_angstrom", above=0, role=Role.SIZE)
    reach = Parameter("lambda", above=1)
    epsilon = Parameter("epsilon_k_K", at_least=0, role=Role.ENERGY)
    k_ij = BinaryParameter("k_ij", default=0)
    gamma_ij = BinaryParameter("gamma_ij", default=0, below=1)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        return {"deepest_well": np.array(parameters["epsilon_k_K"].max())}

    def lowest_temperature(self, x: Node) -> Node:
        """Whatever the composition: even an absent component's ln φ needs its contact value."""
        return _LOWEST_T * table("deepest_well")

    def packing(self, T: Node, x: Node) -> Node:
        return PER_CUBIC_ANGSTROM * (pi / 6 * total(x * self.m * self.sigma**3))

    def effective_packing(self, zeta_x: Node, reach: Node) -> Node:
        """Where the hard spheres' contact value equals their mean over a well of this range."""
        return zeta_x * polynomial(zeta_x, [polynomial(reach, row) for row in _EFFECTIVE_PACKING])

    def pair_wells(self) -> Well:
        sigma, width = self.sigma[i] + self.sigma[j], self.reach * self.sigma
        return Well(
            sigma / 2,
            (1 - self.k_ij) * sqrt(self.epsilon[i] * self.epsilon[j]),
            (1 - self.gamma_ij) * (width[i] + width[j]) / sigma,
        )

    def one_fluid_packing(self, rho: Node, x: Node) -> Node:
        """ζ_x, which is not ζ_3 in a mixture."""
        segments = x * self.m
        volume = total(segments[i] * segments[j] * self.pair_wells().sigma ** 3) / total(segments)
        return rho * (pi / 6 * PER_CUBIC_ANGSTROM * volume)

    def spheres(self, rho: Node, x: Node) -> HardSpheres:
        return HardSpheres(rho * PER_CUBIC_ANGSTROM, x * self.m, self.sigma)

    def well_contact(self, well: Well, zeta_x: Node) -> Node:
        """What a well adds to the pair distribution at contact, times T."""

        def added(zeta: Node) -> Node:
            e, by_packing = taylor(lambda other: self.effective_packing(other, well.reach), zeta, 1)
            _, by_reach = taylor(lambda other: self.effective_packing(zeta, other), well.reach, 1)
            free = 1 / (1 - e)
            change = (well.reach**3 - 1) * (well.reach / 3 * by_reach - zeta * by_packing)
            return well.epsilon * (free**3 * (1 - e / 2 + (1 + 1.5 * free) * change))

        return curve(added, zeta_x)

    def orders(self, rho: Node, x: Node) -> Orders:
        """The second order in 1/T is in the local compressibility approximation."""
        spheres, zeta_x = self.spheres(rho, x), self.one_fluid_packing(rho, x)
        segments, wells = x * self.m, self.pair_wells()
        depth = wells.epsilon * (2 * pi / 3 * wells.sigma**3 * (wells.reach**3 - 1))
        deeper = depth * wells.epsilon
        # The hard spheres' pair distribution, averaged over each well.
        G = curve(lambda zeta: _contact(self.effective_packing(zeta, wells.reach)), zeta_x)
        first, second, second_slope = (
            total(segments[i] * total(segments[j] * order, over=j))
            for order in (depth * G, deeper * G, deeper * slope_of_curve(G))
        )
        first, second = -spheres.n * first, -spheres.n * (second + zeta_x * second_slope)
        contact = spheres.contact(self.sigma / 2)
        return Orders(
            total(segments) * spheres.energy() - total(x * (self.m - 1) * log(contact)),
            first,
            spheres.compressibility() / 2 * second,
            contact,
            self.well_contact(Well(self.sigma, self.epsilon, self.reach), zeta_x),
        )

    def chains(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        at = self.orders(rho, x)
        # The chain term, -ln[g/(1 + ε/T)] for each bond, less its hard-sphere part.
        excess = ((at.contact - 1) * T + (at.well - self.epsilon)) / (T + self.epsilon)
        in_wells = log1p(excess) - log(at.contact)
        return {
            "hard_chain": at.hard_chain,
            "dispersion": (at.first + at.second / T) / T - total(x * (self.m - 1) * in_wells),
        }


class SaftVr(SquareWellChains):
    id = "saft-vr"
    title = "SAFT-VR: square-well chains with association (Zhao et al. 2006)"
    default_set = "zhao2006"
    limits = "T above 0.28 ε/k of every component, and packing fractions up to 0.74"
    liquid_packing = 0.45
    max_packing = 0.7405  # close packing
    contributions = HARD_CHAIN | DISPERSION | ASSOCIATION
    subsets = (SITES,)

    reach = Parameter("lambda", above=1, below=_LONGEST_REACH)
    sites_H = Parameter("sites_H", default=0, at_least=0, role=Role.POLAR)
    sites_e = Parameter("sites_e", default=0, at_least=0, role=Role.POLAR)
    bond_energy = Parameter("epsilon_hb_k_K", default=0, at_least=0, role=Role.BOND)
    bond_volume = Parameter("bond_volume_angstrom3", default=0, at_least=0, role=Role.BOND)
    bond_energy_ij = BinaryParameter("epsilon_hb_ij_k_K", optional=True, at_least=0)
    bond_volume_ij = BinaryParameter("bond_volume_ij_angstrom3", optional=True, at_least=0)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        sites = site_tables(parameters["sites_H"], parameters["sites_e"])
        return super().derived_tables(parameters) | sites

    def parameter_warnings(self, names: Sequence[str]) -> list[str]:
        """Without γ a pair's range lies between those of its components."""
        reach, sigma, gamma = (self.tables[n] for n in ("lambda", "sigma_angstrom", "gamma_ij"))
        reaches = dict(zip(names, reach, strict=True))
        for a, b in np.argwhere(np.triu(gamma)).tolist():
            mean = np.average(reach[[a, b]], weights=sigma[[a, b]])
            reaches[f"{names[a]} + {names[b]}"] = (1 - gamma[a, b]) * mean
        low, high = _FITTED_REACH
        return [
            f"{owner}: {self.id} is extrapolated at lambda = {value:.4g}; "
            f"its correlations were fitted for {low:g} to {high:g}"
            for owner, value in reaches.items()
            if not low <= value <= high
        ]

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        terms = self.chains(T, rho, x)
        if self.has(SITES):
            spheres, wells = self.spheres(rho, x), Well(*map(SITES.pick, self.pair_wells()))
            contact = spheres.contact(SITES.pick(reduced_diameter(self.sigma[i], self.sigma[j])))
            contact += self.well_contact(wells, self.one_fluid_packing(rho, x)) / T
            bond = wolbach_sandler(
                self.bond_volume, self.bond_energy, self.bond_volume_ij, self.bond_energy_ij
            )
            strength = bond_strength(T, *bond)
            terms["association"] = association(spheres.n, x, contact * strength)
        return terms


class SaftVrQ(SaftVr):
    id = "saft-vr-q"
    title = "SAFT-VR with a quadrupole term (Zhao et al. 2006)"
    contributions = SaftVr.contributions | POLAR

    quadrupole = Parameter("quadrupole_1e-40_C_m2", default=0, at_least=0, role=Role.POLAR)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        return {**super().terms(T, rho, x), "polar": self.quadrupoles(T, rho, x)}

    def quadrupoles(self, T: Node, rho: Node, x: Node) -> Node:
        """Eqs 13 to 17. The ratio of the orders is cancelled by hand, as both may be zero."""
        theta = _QUADRUPOLE_ENERGY * (self.quadrupole / self.m) ** 2 / self.sigma**5
        w = total(x * sqrt(sqrt(theta))) ** 4 / T
        r = 6 / pi * self.one_fluid_packing(rho, x)
        I10, I15, ITQ = (polynomial(r, HARD_SPHERE_INTEGRALS[n]) for n in ("10", "15", "QQQ"))
        ratio = -w * (36 / 245 * I15 + r * ITQ / 6400) / (0.7 * I10)
        return total(x * self.m) * pade(-0.7 * r * w**2 * I10, ratio)
