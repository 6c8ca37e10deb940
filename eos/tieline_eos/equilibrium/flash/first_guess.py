"""A first guess at a vapour and a liquid, by successive substitution on eight states at once.

Converging two phases of one state leaves six lanes idle, so here each lane is a row of the batch.
A guess is only advice: the flash finishes it, tests it, and manages without one.
"""

import math
from typing import NamedTuple

from tieline_eos.equilibrium.phases.split import ABSENT, JUMP, Split, density_near, volatilities
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import compiled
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
    where,
)
from tieline_eos.properties.density import VERY_ROUGH, follow_branch

_MAX_STEPS = 14  # by then Newton's method on each state is cheaper; tuned on the benchmarks
_MIN_SUBSTITUTIONS = 2  # before slow progress or a single phase is believed
_SLOW = 0.5  # if a step leaves more of the error than this, Newton's method is cheaper
_DONE = 3e-11  # the flash's own first step then brings the error within its tolerance
_DISTINCT = 100.0  # ln K over its error; on the way to the trivial solution they shrink together
_THINNEST_LIQUID = 0.6  # the reduced density at which a gas gives its first K values
LN_K_LIMIT = 100.0  # keeps sums of K and of 1/K finite
_FRACTION, _RHO, _REDUCED_DENSITY, _X = range(4)

_MAX_RACHFORD_RICE_STEPS = 40  # enough for bisection alone to reach the tolerance
_LAST_RACHFORD_RICE_STEP = 1e-7  # relative; Newton's method has then squared it


class Phases(NamedTuple):
    """One phase of each of eight states."""

    x: LaneArray
    ln_volatility: LaneArray
    rho: Lanes
    reduced_density: Lanes


@compiled
def guess_rows(n: int) -> int:
    """The length of the `LaneArray` that holds the guesses."""
    return 2 * (_X + 2 * n)


@compiled
def _vapor_fraction(n: int, z: LaneArray, K: LaneArray, start: Lanes, wanted: Mask) -> Lanes:
    """The root of the Rachford-Rice equation, held between 0 and 1."""
    bubble = dew = splat(0.0)
    for i in range(n):
        bubble, dew = bubble + z[i] * K[i], dew + z[i] / K[i]
    moving = wanted & (bubble > 1.0) & (dew > 1.0)
    inner = where((start > 0.0) & (start < 1.0), start, 0.5)
    fraction, low, high = where(moving, inner, where(dew > 1.0, 0.0, 1.0)), splat(0.0), splat(1.0)
    for _ in range(_MAX_RACHFORD_RICE_STEPS):
        if not any_of(moving):
            break
        excess = slope = splat(0.0)
        for i in range(n):
            share = (K[i] - 1.0) / (1.0 - fraction + fraction * K[i])
            excess, slope = excess + z[i] * share, slope + z[i] * share * share
        low, high = where(excess > 0.0, fraction, low), where(excess < 0.0, fraction, high)
        step = excess / slope
        is_inside = (fraction + step >= low) & (fraction + step <= high)
        fraction = where(moving, where(is_inside, fraction + step, 0.5 * (low + high)), fraction)
        moving &= abs(step) > _LAST_RACHFORD_RICE_STEP * fraction * (1.0 - fraction)
    return fraction


@compiled
def update_phase(
    eos: Eos, T: Lanes, P: Lanes, old: Phases, amounts: LaneArray, wanted: Mask
) -> Phases:
    """A phase with these amounts, in the old one's arrays. NaN if it is too cold."""
    amount = change = splat(0.0)
    for i in range(eos.n):
        amount += amounts[i]
    scale = 1.0 / amount
    for i in range(eos.n):
        change += abs(amounts[i] * scale - old.x[i])
        old.x[i] = amounts[i] * scale
    bounds = calls.set_composition(eos, old.x)
    wanted &= bounds.T_min <= T
    rho = density_near(eos, P, bounds, old.rho, old.reduced_density, change > JUMP, wanted)[0]
    volatilities(eos, rho, old.ln_volatility)
    return Phases(old.x, old.ln_volatility, rho, rho / bounds.rho_liquid)


@compiled
def _start(eos: Eos, P: Lanes, z: LaneArray, ln_K: LaneArray, wanted: Mask) -> Lanes:
    """Fill the K values of an ideal gas over the feed as a liquid. Returns its reduced density."""
    bounds = calls.set_composition(eos, z)
    rho = follow_branch(eos, P, bounds.rho_liquid, bounds, wanted, splat(VERY_ROUGH)).rho
    rho = clip(rho, _THINNEST_LIQUID * bounds.rho_liquid, math.inf)
    calls.potentials(eos, rho, ln_K)
    ln_ratio = log(rho / P)
    for i in range(eos.n):
        ln_K[i] = ln_K[i] + ln_ratio
    return rho / bounds.rho_liquid


@compiled
def _accelerate(
    n: int, liquid: Phases, vapor: Phases, ln_K: LaneArray, history: LaneArray, has_history: bool
) -> tuple[Lanes, Lanes]:
    """Move ln K to the best point on the line through its last two images (Anderson 1965).

    Returns its largest error and its largest size before that.
    """
    error = size = overlap = square = splat(0.0)
    for i in range(n):
        image = liquid.ln_volatility[i] - vapor.ln_volatility[i]
        step = image - ln_K[i]
        error, size = clip(abs(step), error, math.inf), clip(abs(image), size, math.inf)
        turn = step - history[n + i] if has_history else splat(0.0)
        overlap, square = overlap + step * turn, square + turn * turn
        ln_K[i], history[n + i] = image, step
    back = where(square > 0.0, clip(overlap / square, -1.0, 0.5), 0.0)
    for i in range(n):
        last_image, history[i] = history[i] if has_history else ln_K[i], ln_K[i]
        ln_K[i] = ln_K[i] + back * (last_image - ln_K[i])
    return error, size


@compiled
def _keep(n: int, phase: Phases, fraction: Lanes, lanes: Mask, guesses: LaneArray, at: int) -> None:
    for row, values in enumerate((fraction, phase.rho, phase.reduced_density)):
        guesses[at + row] = where(lanes, values, guesses[at + row])
    for i in range(n):
        for row, values in ((at + _X + i, phase.x[i]), (at + _X + n + i, phase.ln_volatility[i])):
            guesses[row] = where(lanes, values, guesses[row])


@compiled
def guess_splits(eos: Eos, T: Lanes, p: Lanes, z: LaneArray, wanted: Mask, out: LaneArray) -> None:
    """Fills guesses for `take_guess`, in the wanted lanes whose feed readily splits in two."""
    n, P = eos.n, p / (eos.R * T)
    ln_K, K, amounts, history = lane_array(n), lane_array(n), lane_array(n), lane_array(2 * n)
    calls.set_temperature(eos, T)
    liquid = Phases(lane_array(n), lane_array(n), splat(0.0), _start(eos, P, z, ln_K, wanted))
    vapor = Phases(lane_array(n), lane_array(n), splat(0.0), splat(0.0))
    for i in range(n):
        z[i] = liquid.x[i] = vapor.x[i] = clip(z[i], ABSENT, 1.0)
    out[_FRACTION] = 0.0
    fraction, last_error = splat(0.5), splat(0.0)
    for iteration in range(_MAX_STEPS):
        for i in range(n):
            K[i] = exp(clip(ln_K[i], -LN_K_LIMIT, LN_K_LIMIT))
        fraction = _vapor_fraction(n, z, K, fraction, wanted)
        for i in range(n):
            amounts[i] = z[i] / (1.0 - fraction + fraction * K[i])
        liquid = update_phase(eos, T, P, liquid, amounts, wanted)
        for i in range(n):
            amounts[i] = amounts[i] * K[i]
        vapor = update_phase(eos, T, P, vapor, amounts, wanted)

        error, size = _accelerate(n, liquid, vapor, ln_K, history, iteration > 0)
        has_split = (fraction > 0.0) & (fraction < 1.0)
        goes_on = error > _DONE
        if iteration >= _MIN_SUBSTITUTIONS:
            rate = _SLOW if iteration + 1 < _MAX_STEPS else 0.0
            goes_on &= has_split & (error < rate * last_error)
        is_guess = wanted & ~goes_on & has_split & (size > _DISTINCT * error)
        if any_of(is_guess):
            _keep(n, vapor, fraction, is_guess, out, 0)
            _keep(n, liquid, 1.0 - fraction, is_guess, out, guess_rows(n) // 2)
        wanted, last_error = wanted & goes_on, error
        if not any_of(wanted):
            return


@compiled
def take_guess(eos: Eos, guesses: LaneArray, lane: int, split: Split) -> None:
    """One lane's guess as a split for `flash_from`. It has no phases if there is none."""
    split.count = 2 if guesses[_FRACTION, lane] > 0.0 else 0
    for k in range(split.count):
        at = k * guess_rows(eos.n) // 2
        split.fraction[k], split.rho[k] = guesses[at + _FRACTION, lane], guesses[at + _RHO, lane]
        split.reduced_density[k] = guesses[at + _REDUCED_DENSITY, lane]
        for i in range(eos.n):
            split.x[k, i] = guesses[at + _X + i, lane]
            split.ln_volatility[k, i] = guesses[at + _X + eos.n + i, lane]
