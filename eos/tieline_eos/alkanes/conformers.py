"""All conformers of an alkane. With tetrahedral angles they lie on a diamond lattice."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_eos.alkanes.sites import BOND, Sites, gauche_energy
from tieline_eos.alkanes.skeleton import Skeleton
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array

LATTICE = BOND / math.sqrt(3)  # the unit of positions, in angstrom

_STEPS = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], np.int8)
_BONDED, _GAUCHE = 3, 11  # squared distances
_BEAM = 2000  # partial conformers that the search for a low energy keeps
_HOPELESS = 40_000.0  # K above the lowest: more than attraction can win back, or 1500 K excite


class Conformers(NamedTuple):
    positions: NDArray[np.int8]  # [conformer, carbon, axis]
    energy: Array  # of the pairs that are four or more bonds apart
    gauche: Array  # the number of gauche pairs

    def weights(self, T: float) -> Array:
        energy = self.energy + self.gauche * gauche_energy(T)
        boltzmann: Array = np.exp((energy.min() - energy) / T)
        return boltzmann / boltzmann.sum()

    def only(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> "Conformers":
        return Conformers(self.positions[chosen], self.energy[chosen], self.gauche[chosen])


@lru_cache(maxsize=4)
def conformers(skeleton: Skeleton) -> Conformers:
    """From compact to stretched, so that evenly spread draws are a stratified sample.

    Mirror images and exchanges of like branches all count, each conformer equally often.
    """
    some = _grow(skeleton, math.inf, _BEAM)
    found = _grow(skeleton, some.energy.min(initial=math.inf) + _HOPELESS, None)
    if not len(found.energy):
        raise EosError("this alkane is too crowded: with tetrahedral angles its carbons coincide")
    return found.only(np.argsort(found.positions.var(axis=1).sum(axis=1), kind="stable"))


def _grow(skeleton: Skeleton, ceiling: float, most: int | None) -> Conformers:
    """Add one carbon at a time, and drop what lies above the ceiling or beyond the `most` best."""
    bonds, sites = skeleton.separations(), Sites.of(skeleton)
    pairs = sites.paired_with(sites)
    grown = Conformers(np.zeros((1, len(bonds), 3), np.int8), np.zeros(1), np.zeros(1))
    for new in range(1, len(bonds)):
        parent = skeleton.neighbours[new][0]
        steps = _STEPS[new - 1 : new] if new < 3 else _STEPS  # two bonds fix the orientation
        count = len(grown.energy)
        grown = grown.only(np.repeat(np.arange(count), len(steps)))
        direction = np.tile(-steps if bonds[0, parent] % 2 else steps, (count, 1))
        grown.positions[:, new] = grown.positions[:, parent] + direction
        is_possible = np.ones(len(grown.energy), bool)
        for old in range(new):
            offset = (grown.positions[:, old] - grown.positions[:, new]).astype(np.int16)
            square = np.einsum("ij,ij->i", offset, offset)
            is_possible &= square == _BONDED if bonds[old, new] == 1 else square > 0
            if bonds[old, new] == 3:
                grown.gauche[:] += square == _GAUCHE
            elif bonds[old, new] > 3:
                sixth = ((pairs.sigma[old, new] / LATTICE) ** 2 / np.maximum(square, 1)) ** 3
                grown.energy[:] += 4 * pairs.epsilon[old, new] * sixth * (sixth - 1)
        grown = grown.only(is_possible & (grown.energy <= ceiling))
        if most is not None:
            grown = grown.only(np.argsort(grown.energy, kind="stable")[:most])
    return grown
