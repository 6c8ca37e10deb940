"""Trial phases slide down the tangent-plane distance, eight at a time (Michelsen 1982).

The distance of a composition w is Σ w_i (ln f_i(w) - ln f_i), over RT. A negative one anywhere
proves that the phases with the fugacities f are not the stable state.
"""

import math
from typing import Annotated

from tieline_eos.constants import R
from tieline_eos.equilibrium.linear import factor_symmetric, solve_symmetric
from tieline_eos.equilibrium.modes import stability_matrix
from tieline_eos.equilibrium.split import JUMP, LEAST_FRACTION, ROOM, Split, density_near
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array, allocator, compiled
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

MARGINAL = 1e-10  # an instability this slight is ignored if it leads to no split
_ROUNDING = 3e-13  # of a distance
_CLEARLY_NEGATIVE = -1e-3  # good enough to start a split from
_SUBSTITUTIONS = 10  # lanes that are still moving then go on with Newton's method
_MAX_STEPS = 150
_LN_LEAST = math.log(LEAST_FRACTION)


class Trial:
    """The lowest point that any trial phase has reached."""

    distance: float
    in_range: bool  # of the model
    settled: bool  # false if some trial phase was still moving at the end
    rho: float
    packing: float
    x: Annotated[Array, (MAX_COMPONENTS,)]
    ln_volatility: Annotated[Array, (MAX_COMPONENTS,)]
    softness: float  # the lowest eigenvalue of any known phase
    basin: Annotated[Array, (ROOM,)]  # the size of the region that drains to each known phase


new_trial = allocator(Trial)


@compiled
def _normalise(n: int, ln_w: LaneArray, w: LaneArray) -> Lanes:
    """Replace `w` by the mole fractions of `ln_w`, and tell by how much in all they changed."""
    largest = ln_w[0]
    for i in range(1, n):
        largest = clip(ln_w[i], largest, math.inf)
    new, amount, change = lane_array(n), splat(0.0), splat(0.0)
    for i in range(n):
        ln_w[i] = clip(ln_w[i] - largest, _LN_LEAST, 0.0)
        new[i] = exp(ln_w[i])
        amount += new[i]
    scale, ln_amount = 1.0 / amount, log(amount)
    for i in range(n):
        change += abs(new[i] * scale - w[i])
        ln_w[i], w[i] = ln_w[i] - ln_amount, new[i] * scale
    return change


@compiled
def _in_a_basin(
    eos: Eos, split: Split, best: Trial, ln_w: LaneArray, w: LaneArray, rho: Lanes
) -> Mask:
    """Whether each trial phase is so near a known phase that it can only end there."""
    inside = rho < 0.0
    for k in range(split.count):
        squeeze = rho / split.rho[k] - 1.0
        remoteness = squeeze * squeeze
        for i in range(eos.n):
            ln_x = split.ln_f[k, i] - split.ln_volatility[k, i]
            remoteness += (w[i] - split.x[k, i]) * (ln_w[i] - ln_x)
        inside |= remoteness < best.basin[k]
    return inside


@compiled
def _newton(eos: Eos, rho: Lanes, w: LaneArray, step: LaneArray) -> None:
    """Turn the step of successive substitution in ln w into Newton's, within a trusted length."""
    n = eos.n
    root_w, matrix, push = lane_array(n), lane_array(n * n), lane_array(n)
    for i in range(n):
        root_w[i] = sqrt(w[i])
        step[i] = step[i] * root_w[i]
    stability_matrix(eos, rho, root_w, matrix)
    stiffness = length = splat(0.0)
    for i in range(n):
        push[i] = 0.0
        for j in range(n):
            push[i] = push[i] + matrix[i * n + j] * root_w[j]
        stiffness += push[i] * root_w[i]
    for i in range(n):  # from fixed volume to fixed pressure
        for j in range(i + 1):
            relief = root_w[i] * root_w[j] - push[i] * push[j] / stiffness
            matrix[i * n + j] = matrix[i * n + j] + relief
    factor_symmetric(matrix, n)
    solve_symmetric(matrix, n, step)
    for i in range(n):
        length += step[i] * step[i]
    scale = clip(0.5 / sqrt(length), 0.0, 1.0)
    for i in range(n):
        step[i] = clip(step[i] * scale / root_w[i], -30.0, clip(-log(w[i]), 1.0, 30.0))


@compiled
def descend(
    eos: Eos, split: Split, ln_w: LaneArray, packing: Lanes, moving: Mask, hasty: bool, best: Trial
) -> bool:
    """Follow the trial phases from `ln_w`, and record the lowest in `best`.

    If `hasty`, it returns True as soon as one is clearly negative.
    """
    n, P = eos.n, splat(split.p / (R * split.temperature))
    w, mu, step = lane_array(n), lane_array(n), lane_array(n)
    origin, direction = lane_array(n), lane_array(n)  # of the last step that went downhill
    rho, lowest, length = splat(0.0), splat(math.inf), splat(1.0)
    patience = _SUBSTITUTIONS if best.softness > 0.05 else 2  # near a critical point they creep
    negative, second_order = -_ROUNDING - 3.0 * split.residual, False
    for i in range(n):
        w[i] = 0.0
    for iteration in range(_MAX_STEPS):
        jumped = _normalise(n, ln_w, w) > JUMP
        bounds = calls.set_composition(eos, w)
        new_rho = density_near(eos, P, bounds, rho, packing, jumped, moving)
        Z = 1.0 + calls.potentials(eos, new_rho, mu)[1]
        ln_rho, mean, error = log(new_rho), splat(0.0), splat(0.0)
        for i in range(n):
            mu[i] = mu[i] + ln_rho
            step[i] = split.ln_f[0, i] - mu[i] - ln_w[i]
            mean += w[i] * step[i]
        for i in range(n):
            step[i] = step[i] - mean
            error = clip(abs(step[i]) * where(ln_w[i] > _LN_LEAST + 5, 1.0, 0.0), error, math.inf)
        height = P / new_rho - Z - mean

        downhill = moving & (height < lowest + 1e-13)
        rho = where(downhill, new_rho, rho)
        packing = where(downhill, new_rho / bounds.rho_liquid, packing)
        is_flat = (error < 1e-6) & (height > lowest - 1e-14)  # rounding hides the rest
        lowest = where(downhill, height, lowest)
        length = where(downhill, 1.0, 0.3 * length)
        known = downhill & _in_a_basin(eos, split, best, ln_w, w, rho) & (height > -MARGINAL)
        at_rest = downhill & ((error < 1e-9) | (is_flat if second_order else error < 0.0))
        in_range = bounds.T_min <= split.temperature
        # Outside the model's range only a true minimum is believed.
        candidates = downhill & ~known & (height < negative) & (in_range | at_rest)
        for lane in range(WIDTH if any_of(candidates) else 0):
            is_lower = height[lane] < best.distance + (1e-13 if at_rest[lane] else 0.0)
            is_better = is_lower if in_range[lane] == best.in_range else in_range[lane]
            if candidates[lane] and (is_better or best.distance == 0.0):
                best.distance, best.in_range = height[lane], in_range[lane]
                best.rho, best.packing = rho[lane], packing[lane]
                for i in range(n):
                    best.x[i], best.ln_volatility[i] = w[i, lane], mu[i, lane]
        if hasty and best.in_range and best.distance < _CLEARLY_NEGATIVE:
            return True

        moving &= ~(known | at_rest) & (lowest < math.inf) & (length > 1e-6)
        if not any_of(moving):
            return False
        second_order |= iteration >= patience or (iteration > 2 and any_of(moving & ~downhill))
        if second_order and any_of(moving & downhill):
            _newton(eos, new_rho, w, step)
        for i in range(n):
            origin[i] = where(downhill, ln_w[i], origin[i])
            direction[i] = where(downhill, step[i], direction[i])
            ln_w[i] = origin[i] + length * direction[i]
    best.settled &= not any_of(moving & in_range)
    return False
