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
EXACT = 4e-6
ROUGH = 5e-3  # for outer iterations, whose own convergence makes the steps vanish

_MAX_STEPS = 120
_NOISE = 1e-13  # of a pressure, relative to the density, in the noisiest model
_FIRST_VAPOR_STEP = 0.1  # of the liquid density: short of any liquid branch


class Phase(IntEnum):
    STABLE = 0
    LIQUID = 1
    VAPOR = 2


class Root(NamedTuple):
    rho: Lanes  # the root, or else the last point on the branch
    found: Mask
    ended: Mask  # the branch reaches its spinodal first
    too_compressed: Mask  # the pressure is above the top of the liquid branch


class _Point(NamedTuple):
    rho: Lanes
    P: Lanes
    slope: Lanes
    bend: Lanes


@compiled
def _judge(old: _Point, new: _Point) -> tuple[Mask, Mask]:
    """Whether the isotherm surely falls somewhere between two points, and whether it never does."""
    step = new.rho - old.rho
    secant = (new.P - old.P) / step
    noise = 25 * _NOISE * clip(old.rho, new.rho, math.inf) / abs(step)
    rises = (new.slope > 0.0) & (secant > -noise)

    inflects = old.bend * new.bend < 0.0
    one_curve = (secant - old.slope) * (secant - new.slope) <= 0.0
    one_curve &= (new.slope - old.slope) * step * old.bend >= 0.0  # or it inflects twice
    turn = new.bend - old.bend
    cubic = 0.5 * (old.slope + new.slope) - step * turn / 12.0
    is_short = abs(cubic - secant) < 0.1 * clip(old.slope, -math.inf, new.slope) + noise
    # Around its minimum the slope is convex, so it stays above where its tangents meet.
    floor = old.slope - old.bend * (new.slope - old.slope - new.bend * step) / turn
    smooth = (~inflects & one_curve) | (is_short & (~inflects | (floor > 0.0)))
    return ~rises, rises & (smooth | (abs(step) < 1e-7 * old.rho))


@compiled
def follow_branch(
    eos: Eos, P: Lanes, start: Lanes, bounds: Bounds, wanted: Mask, tolerance: Lanes
) -> Root:
    """The root on the branch through `start`, which is 0 for the vapour, in the wanted lanes."""
    zero = splat(0.0)
    at = _Point(zero, zero, splat(1.0), zero)
    on_branch = start == 0.0
    trial = where(on_branch, clip(P, 0.0, _FIRST_VAPOR_STEP * bounds.rho_liquid), start)
    low, high, newton, reach = zero, splat(math.inf), P, splat(math.inf)
    found = wanted & on_branch & (P == 0.0)
    moving, ended, too_compressed, rho = wanted & ~found, zero > 0.0, zero > 0.0, zero
    for _ in range(_MAX_STEPS):
        if not any_of(moving):
            break
        Z, slope, bend = pressure(eos, trial)
        new = _Point(trial, Z * trial, slope, bend)
        step = trial - at.rho
        falls, accepted = _judge(at, new)
        accepted = moving & ((on_branch & accepted) | (~on_branch & (slope > 0.0)))

        # Where the slope only lessens, Newton's step stops short of any root.
        passed_end = on_branch & falls & (at.bend * step <= 0.0) & (abs(step) <= abs(newton))
        at_top = passed_end & (step > 0.0) & (at.rho > 0.6 * bounds.rho_liquid)
        at_top |= accepted & (trial >= bounds.rho_max) & (new.P < P)
        too_compressed |= moving & at_top
        ended |= moving & passed_end & ~at_top
        moving &= ~(passed_end | at_top)

        limited = abs(step) > 0.99 * reach
        reach = where(accepted, where(limited, 2.0 * reach, reach), 0.4999 * abs(step))
        reach = where(on_branch, reach, math.inf)
        on_branch |= accepted
        at = _Point(
            where(accepted, new.rho, at.rho),
            where(accepted, new.P, at.P),
            where(accepted, slope, at.slope),
            where(accepted, bend, at.bend),
        )
        low = where(accepted & (new.P < P), trial, low)
        high = where(accepted & (new.P > P), trial, high)

        newton = (P - at.P) / at.slope
        bending = 0.5 * newton * at.bend / at.slope
        halley = newton / clip(1.0 + bending, 0.5, math.inf)
        is_last = (abs(newton) < tolerance * at.rho) & (abs(bending) < 10.0 * tolerance)
        done = moving & accepted & (is_last | (abs(P - at.P) < _NOISE * at.rho))
        rho = where(accepted, where(done & is_last, at.rho + halley, at.rho), rho)
        found |= done
        moving &= ~done

        proposed = clip(at.rho + clip(halley, -reach, reach), -math.inf, bounds.rho_max)
        middle = where(low > 0.0, 0.5 * (low + high), clip(P, 0.0, 0.5 * high))
        proposed = where((proposed > low) & (proposed < high), proposed, middle)
        # A start between the spinodals first moves towards the nearer one.
        trial = where(on_branch, proposed, trial * where(bend > 0.0, 1.04, 0.96))
    return Root(rho, found, ended, too_compressed)


@compiled
def gibbs(eos: Eos, P: Lanes, rho: Lanes) -> Lanes:
    """g/RT, less the terms that are equal for all densities of one composition."""
    return energy(eos, rho) + log(rho) + P / rho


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
    return Root(where(is_liquid, liquid.rho, vapor.rho), found, found & ~found, too_compressed)
