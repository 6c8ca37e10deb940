"""Soft-SAFT: Blas and Vega, Ind. Eng. Chem. Res. 37 (1998) 660.

Lengths are in angstrom and energies in kelvin. A mixture is one Lennard-Jones fluid, whose σ and ε
are averages over all segments.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import pi

import numpy as np

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.kernel.graph import Node, i, j, log1p, sqrt, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models import lennard_jones
from tieline_eos.models.association import (
    SITES,
    association,
    bond_strength,
    site_tables,
    wolbach_sandler,
)
from tieline_eos.models.contributions import (
    ASSOCIATION,
    SOFT_CHAIN,
)
from tieline_eos.models.model import Model, is_between
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role, Values

_LOWEST_T = 0.6  # in units of ε; the bonding integral turns negative at 0.57
_FITTED_T = (0.7, 6.0)  # the range of the Lennard-Jones equation of state
_SEGMENT = ("m", "sigma_angstrom", "epsilon_k_K")


def _pair_means(chains: Sequence[Sequence[Values]]) -> tuple[Array, Array]:
    """σ³ and εσ³ for each pair of chains: means over their segments (eq 7)."""
    m, sigma, epsilon = (np.array([one[name] for c in chains for one in c]) for name in _SEGMENT)
    shares = np.repeat(np.eye(len(chains)), [len(chain) for chain in chains], axis=1) * m
    shares /= shares.sum(axis=1, keepdims=True)
    volume = (np.add.outer(sigma, sigma) / 2) ** 3
    energy = np.sqrt(np.outer(epsilon, epsilon)) * volume
    return shares @ volume @ shares.T, shares @ energy @ shares.T


def _n_alkane(M: float) -> dict[str, float]:
    """Eqs 21 to 23, for a molar mass in g/mol."""
    m = 0.0306 * M + 0.5785
    return {
        "m": m,
        "sigma_angstrom": 10 * ((0.0016 * M + 0.0246) / m) ** (1 / 3),
        "epsilon_k_K": (8.5532 * M + 26.7678) / m,
        "molar_mass_g_mol": M,
    }


class SoftSaft(Model):
    id = "soft-saft"
    title = "Soft-SAFT: Lennard-Jones chains with association (Blas and Vega 1998)"
    default_set = "blas1998"
    limits = "T above 0.6 ε/k and segment densities up to 1.05/σ³, with the phase's mean ε and σ"
    fitted_for = "T from {:g} to {:g} ε/k, with the phase's mean ε".format(*_FITTED_T)
    liquid_packing = 0.85
    max_packing = 1.05  # isotherms have a false maximum from 1.08 on
    contributions = SOFT_CHAIN | ASSOCIATION
    subsets = (SITES,)
    segment_parameters = _SEGMENT

    m = Parameter("m", above=0)
    sigma = Parameter("sigma_angstrom", above=0, role=Role.SIZE)
    epsilon = Parameter("epsilon_k_K", above=0, role=Role.ENERGY)
    sites_a = Parameter("sites_a", default=0, at_least=0, role=Role.POLAR)
    sites_b = Parameter("sites_b", default=0, at_least=0, role=Role.POLAR)
    kappa = Parameter("kappa_ab", default=0, at_least=0, role=Role.BOND)
    bond_energy = Parameter("epsilon_ab_k_K", default=0, at_least=0, role=Role.BOND)
    alkane_mass = Parameter("alkane_molar_mass_g_mol", default=0, at_least=0)
    xi = BinaryParameter("xi", default=1, above=0)
    eta = BinaryParameter("eta", default=1, above=0)
    kappa_ij = BinaryParameter("kappa_ab_ij", optional=True, at_least=0)
    bond_energy_ij = BinaryParameter("epsilon_ab_ij_k_K", optional=True, at_least=0)

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        if segments:
            volume, energy = (mean.item() for mean in _pair_means([segments]))
            m = sum(segment["m"] for segment in segments)
            means = {"m": m, "sigma_angstrom": volume ** (1 / 3), "epsilon_k_K": energy / volume}
            return {**given, **means}
        M = given.get("alkane_molar_mass_g_mol", 0)
        return {**_n_alkane(M), **given} if M > 0 else given

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        chains = [
            segments or [{name: parameters[name][n] for name in _SEGMENT}]
            for n, segments in enumerate(self.segments)
        ]
        volume, energy = _pair_means(chains)
        sites = site_tables(parameters["sites_a"], parameters["sites_b"])
        return {"pair_volume": volume, "pair_energy": energy, **sites}

    def _sums(self, x: Node) -> tuple[Node, Node]:
        """σ³ and εσ³, summed over the pairs of segments of two molecules."""
        segments = x * self.m
        volume = self.eta**3 * table("pair_volume", i, j)
        energy = self.xi * self.eta**3 * table("pair_energy", i, j)
        return total(segments[i] * segments[j] * volume), total(segments[i] * segments[j] * energy)

    def packing(self, T: Node, x: Node) -> Node:
        return PER_CUBIC_ANGSTROM * self._sums(x)[0] / total(x * self.m)

    def lowest_temperature(self, x: Node) -> Node:
        volume, energy = self._sums(x)
        return _LOWEST_T * energy / volume

    def is_extrapolated(self, T: Array, x: Array, p: Array) -> bool:
        (low, high), (least, most) = _FITTED_T, self._extreme_energies
        if is_between(T, low * most, high * least):  # whatever the composition
            return False
        columns = np.ascontiguousarray(x.reshape(-1, x.shape[-1]).T)  # NumPy is slow on short rows
        with np.errstate(all="ignore"):
            volume, energy = (np.einsum("in,in->n", one @ columns, columns) for one in self._pairs)
            return not is_between(T * (volume / energy).reshape(x.shape[:-1]), low, high)

    @cached_property
    def _pairs(self) -> tuple[Array, Array]:
        """The terms of `_sums` as plain numbers."""
        of = self.tables
        weight = np.outer(of["m"], of["m"]) * of["eta"] ** 3
        return weight * of["pair_volume"], weight * of["xi"] * of["pair_energy"]

    @cached_property
    def _extreme_energies(self) -> tuple[float, float]:
        volume, energy = self._pairs
        return float((energy / volume).min()), float((energy / volume).max())

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        volume, energy = self._sums(x)
        t, r, m = T * (volume / energy), rho * self.packing(T, x), total(x * self.m)
        bonds = (1 - m) * log1p(lennard_jones.contact_excess(t, r))
        terms = {"soft_chain": m * lennard_jones.energy(t, r) + bonds}
        if self.has(SITES):
            size = self.sigma**3
            own_volume = self.kappa_ij * sqrt(size[i] * size[j])
            bond = wolbach_sandler(
                self.kappa * size, self.bond_energy, own_volume, self.bond_energy_ij
            )
            strength = bond_strength(T, *bond)
            n = rho * PER_CUBIC_ANGSTROM
            overlap = 4 * pi * lennard_jones.bonding_integral(t, r)
            terms["association"] = association(n * overlap, x, strength)  # the same for all pairs
        return terms
