"""The density at a given pressure, in eight lanes at once.

A root belongs to the vapour if the isotherm rises all the way to it from zero density, and to the
liquid if it does so between the root and the model's liquid density. Each search follows its own
branch and stops at its end, so that it never sees the false loops that models have between and
beyond the two. Above the critical temperature there is one branch, and both searches find its root.

Pressures here are p/RT, in mol/m³.
"""

import math
from enum import IntEnum
from typing import NamedTuple

from tieline_eos.kernel.calls import Bounds, Eos, energy, pressure
from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import Lanes, Mask, any_of, clip, log, splat, where

# A search ends with a relative step below its tolerance, and Halley's method cubes that error.
EXACT = 4e-6  # whose cube is below rounding
ROUGH = 5e-3  # for outer iterations, whose own convergence makes the steps vanish

VERY_ROUGH = 10 * ROUGH  # for the state from which an iteration only sets out
_MAX_STEPS = 120  # enough to bisect a branch down to rounding, twice
_NOISE = 1e-13  # of a pressure, relative to the density, in the noisiest model
_FIRST_VAPOR_STEP = 0.1  # of the liquid density: short of any liquid branch
_DENSE = 0.6  # of the liquid density: beyond any vapour's spinodal
_NUDGE = 0.04  # the relative step of a search that has yet to find its branch
_SMALL_LOOPS = 6.0  # the ratio of the two spinodals' densities
_AT_THE_TOP = 0.9999  # of the model's highest density

_STRAIGHT = 10.0  # times the tolerance: the curvature up to which Halley's step may be the last
_SECANT_NOISE = 25 * _NOISE  # of the difference of two pressures, with a margin
_CUBIC_FIT = 0.1  # of the slope: a cubic through both ends that fits this well hides no loop
_STIFF_GAS = 3.0  # a slope. The bend at zero density is not known, so a steeper point may be false
_TINY_STEP = 1e-7  # relative; no loop is narrower
_FULL_STEP = 0.99  # of the trusted length, which then doubles
_SHRINK = 0.4999  # of a step that failed; just under a half, so that no density is visited twice


class Phase(IntEnum):
    STABLE = 0
    LIQUID = 1
    VAPOR = 2


class Root(NamedTuple):
    rho: Lanes  # the root, or else the last point on the branch
    found: Mask
    ended: Mask  # the branch reaches its spinodal first
    too_compressed: Mask  # the pressure is above the top of the liquid branch, or there is none


class _Point(NamedTuple):
    """A point of the isotherm, and the steps from it towards the root."""

    rho: Lanes
    P: Lanes
    slope: Lanes
    bend: Lanes
    newton: Lanes
    halley: Lanes


@compiled
def _visit(eos: Eos, P: Lanes, rho: Lanes, tolerance: Lanes) -> tuple[_Point, Mask]:
    """The point at a density, and whether Halley's step from it is good enough to be the last."""
    Z, slope, bend = pressure(eos, rho)
    per_slope = 1.0 / slope
    newton = (P - Z * rho) * per_slope
    bending = newton * (0.5 * bend * per_slope)
    # A step goes at most twice as far as the slope would last, or it might leap a loop.
    halley = newton / clip(clip(1.0 + bending, 0.5, math.inf), -bending, math.inf)
    is_last = (abs(newton) < tolerance * rho) & (abs(bending) < _STRAIGHT * tolerance)
    return _Point(rho, Z * rho, slope, bend, newton, halley), is_last


@compiled
def _choose(lanes: Mask, new: _Point, old: _Point) -> _Point:
    return _Point(
        where(lanes, new.rho, old.rho),
        where(lanes, new.P, old.P),
        where(lanes, new.slope, old.slope),
        where(lanes, new.bend, old.bend),
        where(lanes, new.newton, old.newton),
        where(lanes, new.halley, old.halley),
    )


@compiled
def _judge(old: _Point, new: _Point) -> tuple[Mask, Mask]:
    """Whether the branch surely ends between two points, and whether it surely does not."""
    step = new.rho - old.rho
    per_step = 1.0 / step
    secant = (new.P - old.P) * per_step
    noise = _SECANT_NOISE * clip(old.rho, new.rho, math.inf) * abs(per_step)
    rises = (new.slope > 0.0) & (secant > -noise)
    # Where the slope only lessens, Newton's step stops short of any root.
    ends = ~rises & (old.bend * step <= 0.0) & (abs(step) <= abs(old.newton))

    inflects = old.bend * new.bend < 0.0
    one_curve = (secant - old.slope) * (secant - new.slope) <= 0.0
    one_curve &= (new.slope - old.slope) * step * old.bend >= 0.0  # or it inflects twice
    one_curve &= (old.rho > 0.0) | (new.slope < _STIFF_GAS)
    turn = new.bend - old.bend
    cubic = 0.5 * (old.slope + new.slope) - step * (1 / 12) * turn
    is_short = abs(cubic - secant) < _CUBIC_FIT * clip(old.slope, -math.inf, new.slope) + noise
    # Around its minimum the slope is convex, so it stays above where its tangents meet.
    floor = old.slope - old.bend * (new.slope - old.slope - new.bend * step) / turn
    smooth = (~inflects & one_curve) | (is_short & (~inflects | (floor > 0.0)))
    return ends, rises & (smooth | (abs(step) < _TINY_STEP * old.rho))


@compiled
def _propose(P: Lanes, at: _Point, reach: Lanes, low: Lanes, high: Lanes, top: Lanes) -> Lanes:
    """The next density: by Halley's step within reach, or else the middle of the bracket."""
    proposed = clip(at.rho + clip(at.halley, -reach, reach), -math.inf, top)
    middle = where(low > 0.0, 0.5 * (low + high), clip(P, 0.0, 0.5 * high))
    return where((proposed > low) & (proposed < high), proposed, middle)


@compiled
def _nudge(at: _Point, is_liquid: Mask, top: Lanes) -> Lanes:
    """From between the spinodals towards the nearer one, or towards the liquid's if that is sought.

    In a very cold liquid the branch is a sliver just below the top, which a step must not pass.
    """
    up = clip(at.rho * (1.0 + _NUDGE), 0.0, 0.5 * (at.rho + top))
    return where(is_liquid | (at.bend > 0.0), up, at.rho * (1.0 - _NUDGE))


@compiled
def follow_branch(
    eos: Eos, P: Lanes, start: Lanes, bounds: Bounds, wanted: Mask, tolerance: Lanes
) -> Root:
    """The root on the branch through `start`, which is 0 for the vapour, in the wanted lanes."""
    zero = splat(0.0)
    at, on_branch = _Point(zero, zero, splat(1.0), zero, P, P), start == 0.0
    trial = where(on_branch, clip(P, 0.0, _FIRST_VAPOR_STEP * bounds.rho_liquid), start)
    low, high, reach = zero, splat(math.inf), splat(math.inf)
    found = wanted & on_branch & (P == 0.0)
    moving, ended, too_compressed, rho = wanted & ~found, zero > 0.0, zero > 0.0, start
    is_liquid = (start > _DENSE * bounds.rho_liquid) & (start <= bounds.rho_liquid)
    if not any_of(moving):
        return Root(rho, found, ended, too_compressed)
    for _ in range(_MAX_STEPS):
        new, is_last = _visit(eos, P, trial, tolerance)
        step, accepted = trial - at.rho, moving & (new.slope > 0.0)
        if any_of(moving & on_branch):
            ends, goes_on = _judge(at, new)
            ends, accepted = ends & moving & on_branch, accepted & (goes_on | ~on_branch)
            too_compressed |= ends & (step > 0.0) & (at.rho > _DENSE * bounds.rho_liquid)
            ended |= ends & ~too_compressed
        too_compressed |= accepted & (trial >= bounds.rho_max) & (new.P < P)
        too_compressed |= moving & ~(on_branch | accepted) & (trial > _AT_THE_TOP * bounds.rho_max)
        moving &= ~(ended | too_compressed)

        done = moving & accepted & (is_last | (abs(P - new.P) < _NOISE * trial))
        rho = where(accepted, where(done & is_last, trial + new.halley, trial), rho)
        found, moving = found | done, moving & ~done
        if not any_of(moving):
            break

        widened = where(abs(step) > _FULL_STEP * reach, 2.0 * reach, reach)
        reach = where(on_branch, where(accepted, widened, _SHRINK * abs(step)), math.inf)
        at, on_branch = _choose(accepted, new, at), on_branch | accepted
        low = where(accepted & (new.P < P), trial, low)
        high = where(accepted & (new.P > P), trial, high)
        nudged = _nudge(new, is_liquid, bounds.rho_max)
        trial = where(on_branch, _propose(P, at, reach, low, high, bounds.rho_max), nudged)
    return Root(rho, found, ended, too_compressed)


@compiled
def gibbs(eos: Eos, P: Lanes, rho: Lanes) -> Lanes:
    """g/RT, less the terms that are equal for all densities of one composition."""
    return energy(eos, rho) + log(rho) + P / rho


@compiled
def between_loops(one_end: Lanes, other_end: Lanes) -> tuple[Lanes, Mask]:
    """Where to search if both branches end short of the pressure, and whether to.

    Just below its critical temperature a multiparameter isotherm may have two small loops, and for
    a narrow range of pressures no root but the one between them. Far below, such a root is false.
    """
    is_small = (one_end < _SMALL_LOOPS * other_end) & (other_end < _SMALL_LOOPS * one_end)
    return 0.5 * (one_end + other_end), is_small


@compiled
def find_root(eos: Eos, P: Lanes, bounds: Bounds, phase: int, wanted: Mask) -> Root:
    """The root of a `Phase`. The stable one is that of least Gibbs energy."""
    if phase == Phase.LIQUID:
        return follow_branch(eos, P, bounds.rho_liquid, bounds, wanted, splat(EXACT))
    vapor = follow_branch(eos, P, splat(0.0), bounds, wanted, splat(EXACT))
    if phase == Phase.VAPOR:
        return vapor
    is_only = vapor.found & ((P == 0.0) | (vapor.rho > 0.5 * bounds.rho_liquid))
    liquid = follow_branch(eos, P, bounds.rho_liquid, bounds, wanted & ~is_only, splat(EXACT))
    both = vapor.found & liquid.found
    is_liquid = liquid.found & vapor.ended
    if any_of(both):
        is_liquid |= both & (gibbs(eos, P, liquid.rho) < gibbs(eos, P, vapor.rho))
    found = is_liquid | is_only | (vapor.found & (liquid.found | liquid.ended))
    too_compressed = ~found & (liquid.too_compressed | vapor.too_compressed)
    rho = where(is_liquid, liquid.rho, vapor.rho)
    if any_of(vapor.ended & liquid.ended):
        (start, is_small), ended = between_loops(vapor.rho, liquid.rho), vapor.ended & liquid.ended
        middle = follow_branch(eos, P, start, bounds, ended & is_small, splat(EXACT))
        rho, found = where(middle.found, middle.rho, rho), found | middle.found
        too_compressed |= ended & ~middle.found
    return Root(rho, found, found & ~found, too_compressed)
