"""Minimise the tangent-plane distance (TPD) from eight trial phases at once (Michelsen 1982).

The TPD of a composition w is Σ w_i (ln f_i(w) - ln f_i), over RT. A negative one anywhere proves
that the phases with the fugacities f are not the stable state.
"""

import math
from typing import Annotated, NamedTuple

from tieline_eos.equilibrium.phases.linear import factor_symmetric, solve_symmetric
from tieline_eos.equilibrium.phases.modes import stability_matrix
from tieline_eos.equilibrium.phases.split import (
    JUMP,
    LEAST_FRACTION,
    LN_NEGLIGIBLE,
    NEGLIGIBLE,
    ROOM,
    Split,
    density_near,
    is_absent,
    volatilities,
)
from tieline_eos.equilibrium.phases.tolerances import LONGEST_STEP, TOLERANCE, TRACE, closeness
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

MARGINAL = 10 * TOLERANCE
"""A distance this slight is within the error of a flash, whose phases must pass as stable. Between
close phases the flash is more exact, and there it counts if it leads to a split."""
_ROUNDING = 3e-13  # the rounding error of a TPD
_CLEARLY_NEGATIVE = -1e-3  # good enough to start a split from
_LEVEL = 1e-13  # two TPDs this close are equally low
_REST = 1e-9  # an error at which a trial phase has reached its minimum
_CLEARLY_POSITIVE, _ROUGH_REST = 1e-3, 1e-5  # that high up, the minimum need not be exact
_SAFELY_ABOVE = 10.0  # a TPD at the end of the model's range that leaves no phase nearby
_NEAR_THE_PLANE = 1.0  # such a TPD, of a trial phase that only passes there
_SUBSTITUTIONS = 10  # lanes that are still moving then go on with Newton's method
_MAX_STEPS = 400  # liquids far below freezing can need hundreds
_SHORTEST = 1e-6  # of a step: a lane that still goes uphill is at its minimum, up to rounding
_LN_LEAST = math.log(LEAST_FRACTION)
_LN_SPENT = math.log(1e-20)  # a trace that is still falling can lower the TPD no further
_FAR_BELOW = 1e100  # in ln w, for an absent component: far below any other

# These are tuned on the flash campaign.
_LONGEST_NEWTON_STEP = 30.0  # in ln w
_NOISY_REST, _NO_GAIN = 1e-6, 1e-14  # a lane with so small an error is at rest if it gains no more
_NEAR_CRITICAL = 0.05  # a lowest eigenvalue, below which substitution only creeps
_NEAR_CRITICAL_SUBSTITUTIONS = 2  # before Newton's method takes over there
_RESIDUAL_MARGIN = 3.0  # times the flash's residual, which the tangent plane may be off by
_BACKTRACK = 0.3  # the share of a step that is tried after it has gone uphill


class Trial:
    """The least TPD that any trial phase has reached, and where."""

    tpd: float
    in_range: bool  # of the model
    settled: bool  # false if some trial phase was still moving at the end
    left_range: bool  # some trial phase could not be evaluated, or was negative outside the range
    rho: float
    reduced_density: float
    x: Annotated[Array, (MAX_COMPONENTS,)]
    ln_volatility: Annotated[Array, (MAX_COMPONENTS,)]
    near_miss_tpd: float  # the lowest minimum above the tangent plane that is no known phase
    near_miss_reduced_density: float
    near_miss_x: Annotated[Array, (MAX_COMPONENTS,)]
    lowest_eigenvalue: float  # the lowest eigenvalue of any known phase
    has_chains: bool  # some component is so large that it matters even as a trace by moles
    relative_size: Annotated[Array, (MAX_COMPONENTS,)]  # how many times as large; 1 for any other
    basin: Annotated[Array, (ROOM,)]  # the size of the region that drains to each known phase


new_trial = allocator(Trial)


class _Point(NamedTuple):
    """Where eight trial phases are."""

    w: LaneArray
    ln_volatility: LaneArray
    rho: Lanes
    reduced_density: Lanes
    tpd: Lanes
    error: Lanes  # the largest step of substitution in ln w, which vanishes at a minimum
    in_range: Mask
    has_root: Mask  # or else it is at the density where the model's range ends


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
def volume_weights(n: int, best: Trial, w: LaneArray, weights: LaneArray) -> None:
    """What turns a chain's mole fraction into its share of the volume. It is 1 for the others."""
    volume = splat(0.0)
    for i in range(n):
        volume += w[i] * best.relative_size[i]
    for i in range(n):
        weights[i] = clip(best.relative_size[i] / volume, 1.0, math.inf)


@compiled
def _in_a_basin(eos: Eos, split: Split, best: Trial, ln_w: LaneArray, at: _Point) -> Mask:
    """Whether each trial phase is so near a known phase that it can only end there."""
    inside, weights = at.rho < 0.0, lane_array(eos.n)
    if best.has_chains:
        volume_weights(eos.n, best, at.w, weights)
    for k in range(split.count):
        squeeze = at.rho / split.rho[k] - 1.0
        remoteness = squeeze * squeeze
        for i in range(eos.n):
            ln_x = split.ln_f[k, i] - split.ln_volatility[k, i]
            change = (at.w[i] - split.x[k, i]) * (ln_w[i] - ln_x)
            remoteness += change * weights[i] if best.has_chains else change
        inside |= remoteness < best.basin[k]
    return inside


@compiled
def _newton(eos: Eos, best: Trial, rho: Lanes, w: LaneArray, step: LaneArray) -> None:
    """Turn the step of successive substitution in ln w into Newton's, within a trusted length."""
    n = eos.n
    root_w, matrix, dp_dn, weights = lane_array(n), lane_array(n * n), lane_array(n), lane_array(n)
    for i in range(n):
        root_w[i] = sqrt(w[i])
        step[i] = step[i] * root_w[i]
    stability_matrix(eos, rho, root_w, matrix)
    dp_drho = length = splat(0.0)
    for i in range(n):
        dp_dn[i] = 0.0
        for j in range(n):
            dp_dn[i] = dp_dn[i] + matrix[i * n + j] * root_w[j]
        dp_drho += dp_dn[i] * root_w[i]
    for i in range(n):  # from fixed volume to fixed pressure
        for j in range(i + 1):
            relief = root_w[i] * root_w[j] - dp_dn[i] * dp_dn[j] / dp_drho
            matrix[i * n + j] = matrix[i * n + j] + relief
        damping = abs(step[i]) / (root_w[i] * LONGEST_STEP)
        matrix[i * n + i] = matrix[i * n + i] + where(w[i] < TRACE, damping, 0.0)
    factor_symmetric(matrix, n)
    solve_symmetric(matrix, n, step)
    volume_weights(n, best, w, weights)
    for i in range(n):
        length += step[i] * step[i] * weights[i]
    scale = clip(0.5 / sqrt(length), 0.0, 1.0)
    for i in range(n):
        room = clip(-log(w[i]), 1.0, _LONGEST_NEWTON_STEP)
        step[i] = clip(step[i] * scale / root_w[i], -_LONGEST_NEWTON_STEP, room)


@compiled
def _evaluate(
    eos: Eos, split: Split, ln_w: LaneArray, last: _Point, wanted: Mask, step: LaneArray
) -> _Point:
    """The point at `ln_w`, which takes over the last one's arrays. Fills substitution's step."""
    n, P = eos.n, splat(split.p / (eos.R * split.temperature))
    w, ln_volatility = last.w, last.ln_volatility
    for i in range(n):
        if is_absent(split, i):
            ln_w[i] = -_FAR_BELOW
    jumped = _normalise(n, ln_w, w) > JUMP
    bounds = calls.set_composition(eos, w)
    root, edge = density_near(eos, P, bounds, last.rho, last.reduced_density, jumped, wanted)
    rho = where(root > 0.0, root, edge)  # the TPD at any density is an upper bound
    Z = 1.0 + volatilities(eos, rho, ln_volatility)[1]
    mean = error = splat(0.0)
    for i in range(n):
        step[i] = split.ln_f[0, i] - ln_volatility[i] - ln_w[i]
        mean += w[i] * step[i]
    for i in range(n):
        step[i] = splat(0.0) if is_absent(split, i) else step[i] - mean
        matters = where(step[i] > 0.0, step[i] - LN_NEGLIGIBLE, -_LN_SPENT) + ln_w[i] > 0.0
        error = clip(where(matters, abs(step[i]), 0.0), error, math.inf)
    tpd, in_range = P / rho - Z - mean, (bounds.T_min <= split.temperature) & (root > 0.0)
    return _Point(w, ln_volatility, rho, rho / bounds.rho_liquid, tpd, error, in_range, root > 0.0)


@compiled
def _if_downhill(downhill: Mask, new: _Point, old: _Point) -> _Point:
    """The new point in the lanes where the TPD has fallen, and the old one in the others."""
    rho, reduced_density = (
        where(downhill, new.rho, old.rho),
        where(downhill, new.reduced_density, old.reduced_density),
    )
    tpd = where(downhill, new.tpd, old.tpd)
    in_range = (downhill & new.in_range) | (~downhill & old.in_range)
    has_root = (downhill & new.has_root) | (~downhill & old.has_root)
    return _Point(
        new.w, new.ln_volatility, rho, reduced_density, tpd, new.error, in_range, has_root
    )


@compiled
def _is_at_rest(new: _Point, old: _Point, second_order: bool) -> Mask:
    at_rest = new.error < where(new.tpd > _CLEARLY_POSITIVE, _ROUGH_REST, _REST)
    if second_order:  # rounding may hide the rest of the way
        at_rest |= (new.error < _NOISY_REST) & (new.tpd > old.tpd - _NO_GAIN)
    return at_rest


@compiled
def _is_resolved(eos: Eos, split: Split, point: _Point, lane: int) -> bool:
    """Whether a TPD is further below 0 than the flash's own error could make it."""
    nearest = math.inf
    for k in range(split.count):
        largest = 0.0
        for i in range(eos.n):
            ours, theirs = point.rho[lane] * point.w[i, lane], split.rho[k] * split.x[k, i]
            if max(point.w[i, lane], split.x[k, i]) >= NEGLIGIBLE:
                largest = max(largest, 2.0 * abs(ours - theirs) / (ours + theirs))
        nearest = min(nearest, largest)
    return point.tpd[lane] < -MARGINAL * closeness(nearest)


@compiled
def _record(eos: Eos, split: Split, point: _Point, below: Mask, at_rest: Mask, best: Trial) -> None:
    """Keep the most negative TPD of the lanes, and prefer any within the model's range."""
    for lane in range(WIDTH):
        tpd, in_range = point.tpd[lane], point.in_range[lane]
        if not (below[lane] and (tpd < -MARGINAL or _is_resolved(eos, split, point, lane))):
            continue
        best.left_range |= not in_range
        is_lower = tpd < best.tpd + (_LEVEL if at_rest[lane] else 0.0)
        is_better = is_lower if in_range == best.in_range else in_range
        if is_better or best.tpd == 0.0:
            best.tpd, best.in_range = tpd, in_range
            best.rho, best.reduced_density = point.rho[lane], point.reduced_density[lane]
            for i in range(eos.n):
                best.x[i], best.ln_volatility[i] = point.w[i, lane], point.ln_volatility[i, lane]


@compiled
def _record_near_miss(eos: Eos, point: _Point, above: Mask, best: Trial) -> None:
    for lane in range(WIDTH):
        if above[lane] and point.tpd[lane] < best.near_miss_tpd:
            best.near_miss_tpd, best.near_miss_reduced_density = (
                point.tpd[lane],
                point.reduced_density[lane],
            )
            for i in range(eos.n):
                best.near_miss_x[i] = point.w[i, lane]


@compiled
def minimize_tpd(
    eos: Eos,
    split: Split,
    ln_w: LaneArray,
    reduced_density: Lanes,
    moving: Mask,
    stop_early: bool,
    second_order: bool,
    best: Trial,
) -> bool:
    """Follow the trial phases from `ln_w`, and record the lowest in `best`.

    If `stop_early`, it returns True as soon as one is clearly negative. If `second_order`, even the
    first steps are Newton's, which stay in the valley where they start.
    """
    n, zero, length = eos.n, splat(0.0), splat(1.0)
    at = _Point(
        lane_array(n), lane_array(n), zero, reduced_density, splat(math.inf), zero, moving, moving
    )
    step, origin, direction = lane_array(n), lane_array(n), lane_array(n)
    min_substitutions = (
        _SUBSTITUTIONS if best.lowest_eigenvalue > _NEAR_CRITICAL else _NEAR_CRITICAL_SUBSTITUTIONS
    )
    negative = -_ROUNDING - _RESIDUAL_MARGIN * split.residual
    for i in range(n):
        at.w[i] = 0.0
    for iteration in range(_MAX_STEPS):
        new = _evaluate(eos, split, ln_w, at, moving, step)
        downhill = moving & (new.tpd < at.tpd + _LEVEL)
        at_rest = downhill & _is_at_rest(new, at, second_order)
        at, length = _if_downhill(downhill, new, at), where(downhill, 1.0, _BACKTRACK * length)
        known = downhill & _in_a_basin(eos, split, best, ln_w, at) & (at.tpd > -MARGINAL)
        below = downhill & ~known & (at.tpd < negative)
        if any_of(below):
            _record(eos, split, at, below, at_rest, best)
        if stop_early and best.in_range and best.tpd < _CLEARLY_NEGATIVE:
            return True

        if any_of(at_rest & ~known & ~below):
            _record_near_miss(eos, at, at_rest & ~known & ~below & at.in_range, best)
        is_stuck = moving & ~((at.tpd < math.inf) & (length > _SHORTEST))
        is_doubtful = (at_rest | is_stuck) & ~at.has_root & (at.tpd < _SAFELY_ABOVE)
        if eos.has_inner_roots:  # its range ends at real densities, and a phase may lie just inside
            is_doubtful |= downhill & ~at.has_root & (at.tpd < _NEAR_THE_PLANE)
        best.left_range |= any_of(is_doubtful | (is_stuck & ~(new.tpd < math.inf)))
        moving &= ~(known | at_rest | is_stuck)
        if not any_of(moving):
            return False
        second_order |= iteration >= min_substitutions or (
            iteration > 2 and any_of(moving & ~downhill)
        )
        if second_order and any_of(moving & downhill):
            _newton(eos, best, new.rho, new.w, step)
        for i in range(n):  # a lane that went uphill takes less of its last good step
            origin[i] = where(downhill, ln_w[i], origin[i])
            direction[i] = where(downhill, step[i], direction[i])
            ln_w[i] = origin[i] + length * direction[i]
    best.settled &= not any_of(moving & at.in_range)
    best.left_range |= any_of(moving & ~at.in_range & (at.tpd < _SAFELY_ABOVE))
    return False
