"""The united atoms CH3, CH2, CH and C, and what follows from their potentials by quadrature."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from tieline_eos.alkanes.skeleton import Skeleton
from tieline_eos.kernel.jit import Array

BOND = 1.53
WELL = 8 * math.sqrt(2) / 9  # -∫ u1 r² dr from 0, over ε σ³; u1 is -ε inside the minimum

# By the number of carbons that a site is bonded to.
_SIGMA = {1: 4.10, 2: 3.95, 3: 3.87, 4: 3.73}
_EPSILON = {1: 93.0, 2: 67.0, 3: 37.0, 4: 12.0}
_TORSION = (1116, 1462, -1578, -368, 3156, -3788)  # Ryckaert and Bellemans, in powers of cos φ


class Sites(NamedTuple):
    """Lennard-Jones parameters: of each site of a molecule, or of each pair of sites."""

    sigma: Array
    epsilon: Array

    @classmethod
    def of(cls, skeleton: Skeleton) -> "Sites":
        degrees = [len(bonded) for bonded in skeleton.neighbours]
        return cls(*(np.array([table[n] for n in degrees]) for table in (_SIGMA, _EPSILON)))

    def paired_with(self, other: "Sites") -> "Sites":
        return Sites(
            np.add.outer(self.sigma, other.sigma) / 2,
            np.sqrt(np.outer(self.epsilon, other.epsilon)),
        )

    def diameters(self, T: float) -> Array:
        """Barker and Henderson's, for the repulsive part of the potential (eq 4)."""
        start = 0.6  # in units of σ; no energy that we allow comes nearer
        r, weights = _quadrature(start, 2 ** (1 / 6))
        repulsion = np.outer(self.epsilon, 4 * (r**-12 - r**-6) + 1)
        return self.sigma * (start - np.expm1(-repulsion / T) @ weights)


def gauche_energy(T: float) -> float:
    """The free energy of a gauche well of the torsional potential, above that of the trans well."""

    def population(low: float, high: float) -> float:
        angles, weights = _quadrature(math.radians(low), math.radians(high))
        return float(np.exp(-polyval(np.cos(angles), _TORSION) / T) @ weights)

    return -T * math.log(population(60, 180) / population(-60, 60))


def uniform_attraction(first: Skeleton, second: Skeleton) -> float:
    """The constant a of MF1, for which sites are spread evenly beyond σ. It is in K Å³."""
    pairs = Sites.of(first).paired_with(Sites.of(second))
    return float(2 * math.pi * (WELL - 1 / 3) * np.sum(pairs.epsilon * pairs.sigma**3))


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


def _quadrature(low: float, high: float) -> tuple[Array, Array]:
    half = (high - low) / 2
    return low + half * (_NODES + 1), half * _WEIGHTS
