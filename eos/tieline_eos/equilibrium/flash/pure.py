"""Flashes of a pure fluid at (p, h) or (p, s), for eight states at once.

At each temperature the vapour and the liquid both give Newton's step towards the wanted value, and
together a step towards their boiling point. Whichever of the three is consistent with that boiling
point is taken. A state that does not settle is left to the general flash.
"""

import math
from typing import NamedTuple

from tieline_eos.constants import P_REFERENCE
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.phases.totals import ENERGY, ENTHALPY, ENTROPY, VOLUME
from tieline_eos.ideal_gas import pure_ideal_gas
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Bounds, Eos
from tieline_eos.kernel.jit import Array, compiled
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    Mask,
    any_of,
    clip,
    exp,
    lane_array,
    log,
    splat,
    sqrt,
    where,
)
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.density import EXACT, VERY_ROUGH, follow_branch

# The rows of a state. The thin phase is the vapour if that exists, and the dense one its rival.
_T, _THIN_SHARE, _THIN, _DENSE, _H, _S, _RESIDUAL, _RHO_LIQUID, PURE_ROWS = range(9)

_FIRST_T = 300.0  # K
_MAX_STEPS = 24  # about six will do, unless the state is near the critical point
_LONGEST = 3.0  # the ratio by which T may change in a step
_NEAR = 0.05  # a relative step, after which the last densities are good starts
_SETTLED = 3e-7  # a relative step, whose square is nearly rounding
_WARM = 1e-4  # the tolerance of a density from such a start, whose cube is nearly rounding
_ON_TARGET = 1e-11  # the step that may remain
_SAME_ROOT = 1e-2  # the relative difference of two rough densities that are one


class _Goal(NamedTuple):
    p: Lanes
    value: Lanes  # h/R or s/R
    is_h: bool


class _Phase(NamedTuple):
    gibbs: Lanes  # g/RT, less the ideal gas's terms in T
    h: Lanes  # over R, as is s
    s: Lanes
    excess: Lanes  # over the wanted value
    T: Lanes  # at which that would vanish
    residual: Lanes  # of Z


@compiled
def _phase(eos: Eos, goal: _Goal, T: Lanes, rho: Lanes, x: LaneArray, ideal: LaneArray) -> _Phase:
    """NaN where rho is. `ideal` holds the ideal gas's cp/R, h/R and s/R."""
    if not any_of(rho > 0.0):
        return _Phase(rho, rho, rho, rho, rho, rho)
    own_Z, slope, _ = calls.pressure(eos, rho)
    a, Z = calls.energy(eos, rho) + log(rho), goal.p / (rho * eos.R * T)
    a_T, a_TT, Z_T = calls.thermal(eos, T, rho, x, lane_array(1))
    cv = ideal[0] - 1.0 - T * (2.0 * a_T + T * a_TT)
    cp = where(cv > 0.0, cv + (own_Z + T * Z_T) * (own_Z + T * Z_T) / slope, math.nan)
    h = ideal[1] + T * (Z - 1.0 - T * a_T)
    s = ideal[2] - a - log(T * (eos.R / P_REFERENCE)) - T * a_T
    excess = (h if goal.is_h else s) - goal.value
    following = T - excess / cp if goal.is_h else T * exp(-excess / cp)
    return _Phase(a + Z, h, s, excess, following, abs(own_Z - Z))


@compiled
def _densities(
    eos: Eos,
    P: Lanes,
    bounds: Bounds,
    moving: Mask,
    is_near: Mask,
    tolerance: Lanes,
    state: LaneArray,
) -> tuple[Lanes, Lanes]:
    """The thin and the dense root, or NaN. Lanes that are near follow only the phases they had."""
    share, old_thin, old_dense = state[_THIN_SHARE], state[_THIN], state[_DENSE]
    start = where(is_near, where(share > 0.0, old_thin, old_dense), 0.0)
    first = follow_branch(eos, P, start, bounds, moving, tolerance)
    is_only = first.found & (first.rho > 0.5 * bounds.rho_liquid)
    has_rival = (is_near & (share > 0.0) & (share < 1.0)) | (~is_near & ~is_only)
    start = where(is_near, old_dense, bounds.rho_liquid)
    second = follow_branch(eos, P, start, bounds, moving & has_rival, tolerance)
    thin = where(first.found, first.rho, where(second.found, second.rho, math.nan))
    are_two = first.found & second.found & (second.rho > (1.0 + _SAME_ROOT) * first.rho)
    return where(second.too_compressed, math.nan, thin), where(are_two, second.rho, math.nan)


@compiled
def _step(
    eos: Eos, goal: _Goal, moving: Mask, is_near: Mask, tolerance: Lanes, state: LaneArray
) -> tuple[Lanes, Lanes, Lanes]:
    """Update `state` at its T. Returns the next T, the stable phase's excess, and the least T."""
    T, x, ideal = state[_T], lane_array(1), lane_array(3)
    for lane in range(WIDTH):
        if moving[lane]:
            ideal[0, lane], ideal[1, lane], ideal[2, lane] = pure_ideal_gas(eos, 0, T[lane])
    x[0] = splat(1.0)
    calls.set_temperature(eos, T)
    bounds = calls.set_composition(eos, x)
    rho = _densities(eos, goal.p / (eos.R * T), bounds, moving, is_near, tolerance, state)
    thin, dense = _phase(eos, goal, T, rho[0], x, ideal), _phase(eos, goal, T, rho[1], x, ideal)

    gap = dense.gibbs - thin.gibbs
    boiling = 1.0 / clip(1.0 / T - gap / (dense.h - thin.h), 0.0, math.inf)
    is_dense = boiling > dense.T
    is_split = ~is_dense & (boiling >= thin.T)
    lever = clip(dense.excess / (dense.excess - thin.excess), _ON_TARGET, 1.0 - _ON_TARGET)
    share = where(is_split, lever, where(is_dense, 0.0, 1.0))
    values = (
        share,
        rho[0],
        rho[1],
        thin.h + where(share < 1.0, (1.0 - share) * (dense.h - thin.h), 0.0),
        thin.s + where(share < 1.0, (1.0 - share) * (dense.s - thin.s), 0.0),
        where(is_split, abs(gap), where(is_dense, dense.residual, thin.residual)),
        bounds.rho_liquid,
    )
    for row, value in enumerate(values):
        state[_THIN_SHARE + row] = where(moving, value, state[_THIN_SHARE + row])
    following = where(is_split, boiling, where(is_dense, dense.T, thin.T))
    return following, where(gap < 0.0, dense.excess, thin.excess), bounds.T_min


@compiled
def flash_pure(eos: Eos, p: Lanes, value: Lanes, is_h: bool, state: LaneArray) -> None:
    """Fill `state` for the wanted h/R or s/R. Its T is NaN where no answer was verified."""
    goal, moving, low, high = _Goal(p, value, is_h), p > 0.0, splat(0.0), splat(math.inf)
    none = is_near = moving & ~moving
    state[_T] = splat(_FIRST_T)
    for _ in range(_MAX_STEPS):
        tolerance = where(is_near, _WARM, VERY_ROUGH)
        following, excess, T_min = _step(eos, goal, moving, is_near, tolerance, state)
        T = state[_T]
        is_cold, is_settled = (
            ~(excess >= 0.0) | (T_min > T),
            is_near & (abs(following - T) < _SETTLED * T),
        )
        # Only a step too long to be rough narrows the bracket, and only one that saw both phases.
        is_sure = ~is_near & ~(abs(following - T) < _NEAR * T)
        low, high = where(is_sure & is_cold, T, low), where(is_sure & ~is_cold, T, high)
        following = clip(following, clip(T_min, T / _LONGEST, math.inf), T * _LONGEST)
        middle = where(
            high < math.inf, where(low > 0.0, sqrt(low * high), T / _LONGEST), T * _LONGEST
        )
        is_inside = (following > low) & (following < high)
        is_near = is_inside & (abs(following - T) < _NEAR * T)
        state[_T] = where(moving, where(is_inside, following, middle), T)
        moving &= ~is_settled
        if not any_of(moving):
            break
    settled, T = (p > 0.0) & ~moving, state[_T]
    following, _, T_min = _step(eos, goal, settled, none, splat(EXACT), state)
    is_verified = settled & (abs(following - T) < _ON_TARGET * T) & (T_min <= T)
    state[_T] = where(is_verified, T, math.nan)


@compiled
def take_pure(eos: Eos, state: LaneArray, lane: int, p: float, split: Split, totals: Array) -> bool:
    """If a lane has an answer, fill what `write_totalled` needs."""
    if not state[_T, lane] > 0.0:
        return False
    split.temperature, split.p, split.residual = state[_T, lane], p, state[_RESIDUAL, lane]
    split.count, totals[VOLUME] = 0, 0.0
    for row, share in (_THIN, state[_THIN_SHARE, lane]), (_DENSE, 1 - state[_THIN_SHARE, lane]):
        if share > 0.0:
            k, rho, split.count = split.count, state[row, lane], split.count + 1
            split.fraction[k], split.rho[k], split.x[k, 0] = share, rho, 1.0
            split.reduced_density[k] = rho / state[_RHO_LIQUID, lane]
            totals[VOLUME] += share / rho
    totals[ENTHALPY], totals[ENTROPY] = state[_H, lane], state[_S, lane]
    totals[ENERGY] = totals[ENTHALPY] - p / eos.R * totals[VOLUME]
    return True
