"""The tension between two phases whose densities and compositions are known.

Its core is the parachor rule of Weinaug and Katz (1943), which vanishes where the phases become
one. Each parachor is whatever gives the real pure fluid's tension with the model's own densities.
Two corrections of ours follow. Components of low tension gather at a liquid's surface, by Butler's
equation, and two dense phases that hardly dissolve each other have a tension for that reason too.
"""

from typing import NamedTuple

import numpy as np

from tieline_eos.calculations.points import saturation
from tieline_eos.constants import AVOGADRO, R
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture, once_per_mixture
from tieline_eos.models.transport_parameters import TENSION
from tieline_eos.transport.fluids import Fluid, fluids
from tieline_eos.transport.liquids import Liquid, liquids

_ROOT_TAU = np.linspace(0.85, 0.02, 84)  # the square roots of 1 - T/Tc in a fluid's table
_COLDEST = 0.8  # of the lowest T of a fluid's data; below, its parachor and volume are held
_HELD_ABOVE = 0.85  # the reduced T above which a component keeps both in a mixture
_TO_MODEL_TC = 8  # the power of T/Tc by which the real critical temperature moves to the model's
_ALONE = 20  # the power of x by which a component's parachor becomes that of the pure fluid
_CONDENSED = 5e-3  # N/m: a component with this tension counts fully as a liquid
_ALL_LIQUID = 8  # the power of the liquids' share by which the model's excess volume is left out
AREA = 1.5  # a molecule's area in the surface, over its volume to the power 2/3
_NEWTON_STEPS = 8  # the equation is convex, and nearly linear
# The tension from poor solubility is after Donahue and Bartell, J. Phys. Chem. 56 (1952) 480.
_PER_E_FOLD = 0.16  # for each factor e by which the phases' overlap falls, in RT over the area
_MERGING = 2.0  # the square of the e-folds below which it fades as at a critical point
_DENSE_ENOUGH = 0.2  # the ratio of the phases' densities, weighted by parachors, where it sets in
_MOST_FOLDS = 8.5  # beyond this a solubility says more about the model than about the interface


class Tension(NamedTuple):
    value: Array  # N/m
    from_solubility: Array  # the part that is a rough estimate


class _Table(NamedTuple):
    """One pure fluid along its saturation line."""

    fluid: Fluid
    liquid: Liquid
    T: Array
    parachor: Array  # the fourth root of the tension, over the difference of the densities
    volume: Array

    def at(self, T: Array) -> tuple[Array, Array, Array, Array]:
        """Its tension, its own parachor, and its parachor and volume in a mixture."""
        held = np.minimum(T, _HELD_ABOVE * self.fluid.Tc)
        own, shared = (np.interp(one, self.T, self.parachor) for one in (T, held))
        return _pure(self.fluid, self.liquid, T), own, shared, np.interp(held, self.T, self.volume)


def _pure(fluid: Fluid, liquid: Liquid, T: Array) -> Array:
    reduced = np.minimum(T / fluid.Tc, 1.0)
    real_T = reduced * fluid.Tc * (liquid.Tc / fluid.Tc) ** (reduced**_TO_MODEL_TC)
    return np.where(reduced < 1, liquid(np.maximum(real_T, _COLDEST * liquid.span[0])), 0.0)


@once_per_mixture
def tables(mixture: Mixture) -> list[_Table]:
    found = []
    for fluid, liquid in zip(fluids(mixture), liquids(mixture, TENSION), strict=True):
        T = fluid.Tc * (1 - _ROOT_TAU**2)
        T = T[min(_COLDEST * liquid.span[0], _HELD_ABOVE * _COLDEST * fluid.Tc) < T]
        both = saturation(fluid.stand_in or mixture, T=T, x=fluid.x).values
        parachor = _pure(fluid, liquid, T) ** 0.25 / (both["rho_liquid"] - both["rho_vapor"])
        if not (known := np.isfinite(parachor)).any():
            name = fluid.component.name
            raise EosError(f"the surface tension of {name} has no finite value", Cause.MISSING_DATA)
        found.append(
            _Table(fluid, liquid, T[known], parachor[known], 1 / both["rho_liquid"][known])
        )
    return found


@np.errstate(all="ignore")
def tension(mixture: Mixture, T: Array, x: Array, rho_x: Array, y: Array, rho_y: Array) -> Tension:
    """For rows of mole fractions x and y and molar densities, in either order."""
    sigma, own, shared, volume = np.stack([one.at(T) for one in tables(mixture)], axis=-1)
    is_x_denser = rho_x * (x * shared).sum(axis=1) >= rho_y * (y * shared).sum(axis=1)
    x, y = np.where(is_x_denser[:, None], [x, y], [y, x])
    rho_x, rho_y = np.where(is_x_denser, [rho_x, rho_y], [rho_y, rho_x])
    parachors = shared * (own / shared) ** (x**_ALONE)
    dense, thin = rho_x * (x * parachors).sum(axis=1), rho_y * (y * parachors).sum(axis=1)

    ideal = (x * volume).sum(axis=1)
    areas = AREA * AVOGADRO ** (1 / 3) * volume ** (2 / 3) / (R * T[:, None])
    shares = x * volume / ideal[:, None] * np.minimum(sigma / _CONDENSED, 1.0) ** 2
    is_cold = T[:, None] < [_HELD_ABOVE * one.fluid.Tc for one in tables(mixture)]
    is_liquid = (shares * is_cold).sum(axis=1) ** _ALL_LIQUID
    by_parachors = ((dense - thin) / (rho_x * ideal) ** is_liquid) ** 4
    by_parachors *= _adsorption(shares, sigma, areas)

    folds = np.clip(-np.log(np.minimum(x, y).sum(axis=1)), 0, _MOST_FOLDS)
    smallest = np.minimum(*((one * areas).sum(axis=1) for one in (x, y))) / AREA
    by_solubility = _PER_E_FOLD / smallest * folds**3 / (folds**2 + _MERGING)
    by_solubility *= -np.expm1(-thin / dense / _DENSE_ENOUGH)
    return Tension(by_parachors + by_solubility, by_solubility)


def _adsorption(shares: Array, sigma: Array, areas: Array) -> Array:
    """The tension by Butler's equation for an ideal surface, over that by the parachors alone."""
    shares = shares / shares.sum(axis=1, keepdims=True)
    found = (shares * sigma).sum(axis=1)
    for _ in range(_NEWTON_STEPS):
        surface = shares * np.exp((found[:, None] - sigma) * areas)
        total = surface.sum(axis=1)
        found -= total * np.log(total) / (surface * areas).sum(axis=1)
    return np.nan_to_num(found / (shares * sigma**0.25).sum(axis=1) ** 4, nan=1.0)
