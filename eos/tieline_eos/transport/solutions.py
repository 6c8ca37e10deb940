"""Mixtures of liquids that are all well below their critical points.

A model's excess entropy is seldom fitted, and entropy scaling would magnify its errors. So here
the pure liquids' logarithms are averaged: by moles for the viscosity, and by mass for the
conductivity. Only the effect of pressure comes from the entropy.
"""

from tieline_eos.constants import T_REFERENCE
from tieline_eos.kernel.jit import Array, compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, any_of, clip, exp, log, splat
from tieline_eos.transport import tables as at
from tieline_eos.transport.tables import mean

_COOL, _WARM = 0.7, 0.85  # reduced T, between which a component stops counting as a liquid
_THIN, _DENSE = 1.4, 1.8  # reduced densities, between which a phase starts to
_MIXED = 0.02  # 1 - Σx², below which the pure fluid's own curve gradually takes over


@compiled
def weight(T: Lanes, rho: Lanes, x: LaneArray, fluids: Array) -> Lanes:
    """From 0 to 1, how far a state is such a mixture."""
    liquid, purity = splat(0.0), splat(0.0)
    for i in range(len(fluids)):
        liquid += x[i] * clip(
            (_WARM - T * (1 / fluids[i, at.TC])) * (1 / (_WARM - _COOL)), 0.0, 1.0
        )
        purity += x[i] * x[i]
    dense = clip((rho * mean(x, fluids, at.V_C) - _THIN) * (1 / (_DENSE - _THIN)), 0.0, 1.0)
    return liquid * liquid * liquid * dense * clip((1.0 - purity) * (1 / _MIXED), 0.0, 1.0)


@compiled
def _ln_pure(T: Lanes, fluid: Array, is_viscosity: bool) -> Lanes:
    """Beyond its range the correlation goes on along its tangent."""
    T = clip(T, 0.0, _WARM * fluid[at.TC])
    inside = clip(T, fluid[at.T_MIN], fluid[at.T_MAX])
    if is_viscosity:
        u, end = fluid[at.T0] / T - 1.0, fluid[at.T0] / inside - 1.0
    else:
        u, end = T * (1 / fluid[at.T0]) - 1.0, inside * (1 / fluid[at.T0]) - 1.0
    b, c, d = fluid[at.B], fluid[at.C], fluid[at.D]
    tangent = (b + end * (2.0 * c + end * (3.0 * d))) * (u - end)
    return fluid[at.LN_VALUE] + end * (b + end * (c + end * d)) + tangent


@compiled
def ln_viscosity(T: Lanes, x: LaneArray, fluids: Array) -> Lanes:
    """Water thickens what it dissolves."""
    total, water = splat(0.0), mean(x, fluids, at.IS_WATER)
    for i in range(len(fluids)):
        total += x[i] * _ln_pure(T, fluids[i], True)
    if any_of(water > 0.0):
        ln_T, water = log(T * (1 / T_REFERENCE)), water / mean(x, fluids, at.V_C)
        for i in range(len(fluids)):
            own = (1.0 - fluids[i, at.IS_WATER]) * fluids[i, at.IN_WATER] * fluids[i, at.V_C]
            total += water * x[i] * own * exp(fluids[i, at.IN_WATER_N] * ln_T)
    return total


@compiled
def ln_conductivity(T: Lanes, x: LaneArray, fluids: Array) -> Lanes:
    total = splat(0.0)
    for i in range(len(fluids)):
        total += x[i] * fluids[i, at.MASS] * _ln_pure(T, fluids[i], False)
    return total / mean(x, fluids, at.MASS)
