"""The one routine that follows a curve of solutions, by arc length with adaptive steps.

The problem's last condition must be LINEAR: it is the plane in which each point is corrected.
"""

import math
from enum import IntEnum
from typing import Annotated, NamedTuple

from tieline_eos.equilibrium.newton.solve import FAILED, THOROUGH, NewtonOptions, advance, solve
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Problem, ln_c
from tieline_eos.equilibrium.phases.split import EMPTY, NEGLIGIBLE, Split, copy_split, new_split
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array, allocator, compiled, entry, floats
from tieline_eos.kernel.lanes import lane_array, splat

EDGE = 1e-6  # a share of every phase at which a component counts as gone
_CLOSEST = 0.015  # of two phases: nearer their critical point, rounding spoils Newton's method
_SHORTEST = 1e-7  # a step below which the curve has stalled
_NEAR_CRITICAL = 0.5  # a distance of two phases, below which the corrector's plane may fix it
_SHARPEST_TURN = 0.94  # the cosine between two tangents; a sharper turn may have changed curves
_LARGEST_MISS = 0.3  # of the prediction, relative to the step
_NO_END = -1  # in place of an `End`
_CORRECTION, _FINE_CORRECTION = (
    NewtonOptions(7, 1e-10),
    NewtonOptions(9, 1e-13),
)  # the second, near criticality

ON_LIMIT = 1e-9  # in ln T and ln p: the rounding error of a point that was placed on a limit

# Weights in the arc length, chosen so that curves look smooth when drawn.
LN_T_WEIGHT = 8.0  # beside 1 for ln p and a liquid's concentrations
_LOW_P_WEIGHT, _HIGH_P_WEIGHT, _HIGH_P = 0.1, 0.9, 2e6  # ln p gains the second up to that many Pa
_GAS_WEIGHT, _DRAWN_GAS_WEIGHT = 0.1, 0.25  # the second at the end of a tie line
_TRACE_WEIGHT = 0.01  # so that no trace changes by many decades in a step

# The control of the step, tuned on the diagram campaign.
_FIRST_STEP = 0.25  # of the longest
_EASY, _STRAIGHT, _GROWTH = 3, 0.99, 1.6  # with so few iterations and this cosine, a step grows
_CURVED, _SHRINK = 0.98, 0.7  # below this cosine it shrinks
_RETRY = 0.4  # of a step that has failed
_AT_RANGE = 0.01  # of the longest step: near enough to the end of the model's range
_NO_STEP = 1e-6  # a share of a step: the last point was on the limit already
_EXACT_MISS = 1e-16  # a squared miss that is only rounding
_LEAST_LOOP = 5.0  # steps that a closed curve has at least
_NOT_CLOSING = 0.03  # two phases that near each other more slowly leave the plane to the tangent
_APPROACH = 3  # a step may divide the difference between two phases by this at most
_ARRIVED = 1.3  # times `_CLOSEST`: near enough to leap across the critical point
_LEAP = 0.02  # a step shorter than this share of the way there has failed to leap before
_FINE_BELOW = 0.1 * _APPROACH  # from this difference, the next point may need `_FINE_CORRECTION`


class End(IntEnum):
    """Why a curve ends."""

    LOW_TEMPERATURE = 0
    HIGH_TEMPERATURE = 1
    LOW_PRESSURE = 2
    HIGH_PRESSURE = 3
    COMPONENT_GONE = 4
    PHASES_MERGED = 5
    CLOSED = 6
    MODEL_RANGE = 7
    STALLED = 8
    TOO_LONG = 9
    PHASE_GONE = 10  # the last point has a negative amount of it


class TraceOptions:
    """The limits and the step size of one trace."""

    T_min: float
    T_max: float
    p_min: float
    p_max: float
    stride: float  # the longest step; 0.1 is about 1 % in T or 5 % in a liquid's concentrations
    through_critical: bool  # or else the curve ends where two phases merge
    volume: Annotated[Array, (MAX_COMPONENTS,)]  # see `molecular_sizes`


new_trace_options = allocator(TraceOptions)


class _Step(NamedTuple):
    """The arrays of one step along the curve."""

    point: Array
    tangent: Array
    new: Array
    new_tangent: Array
    bend: Array  # the change of the tangent with arc length
    shares: Array  # see `_shares`
    weights: Array  # see `_metric`
    normal: Array  # of the plane in which the new point is corrected


@entry
def molecular_sizes(eos: Eos, T: float, out: Array) -> None:
    """Each component's molar volume as a dense liquid."""
    x = lane_array(eos.n)
    calls.set_temperature(eos, splat(T))
    for pure in range(eos.n):
        for i in range(eos.n):
            x[i] = 1.0 if i == pure else 0.0
        out[pure] = 1.0 / calls.set_composition(eos, x).rho_liquid[0]


@compiled
def _shares(eos: Eos, options: TraceOptions, split: Split, shares: Array) -> None:
    """How much each component matters in each phase: its share by moles or, if that is larger, by
    volume. A polymer fills a liquid in which it is a trace by moles."""
    for k in range(split.count):
        volume = 0.0
        for i in range(eos.n):
            volume += split.x[k, i] * options.volume[i]
        for i in range(eos.n):
            shares[k, i] = split.x[k, i] * max(options.volume[i] / volume, 1.0)


@compiled
def _metric(eos: Eos, problem: Problem, split: Split, shares: Array, weights: Array) -> None:
    """How much each unknown counts in the arc length. Traces and thin gases count little, though a
    gas counts more at the end of a tie line, whose composition is drawn."""
    thin = _DRAWN_GAS_WEIGHT if problem.phases == 2 and not problem.has_feed else _GAS_WEIGHT
    weights[LN_T] = LN_T_WEIGHT
    weights[LN_P] = _LOW_P_WEIGHT + _HIGH_P_WEIGHT * min(split.p / _HIGH_P, 1.0)
    for k in range(split.count):
        weights[FRACTIONS + k] = 1.0
        dense = thin + 2.0 * math.sqrt(min(split.reduced_density[k], 1.0))
        for i in range(eos.n):
            x = shares[k, i]
            weights[ln_c(eos, split.count, k) + i] = dense * (
                math.sqrt(x) + _TRACE_WEIGHT * (x > NEGLIGIBLE)
            )


@compiled
def _dot(first: Array, second: Array, weights: Array) -> float:
    total = 0.0
    for unknown in range(len(first)):
        total += first[unknown] * second[unknown] * weights[unknown] ** 2
    return total


@compiled
def _rescale(vector: Array, factor: float) -> None:
    for unknown in range(len(vector)):
        vector[unknown] *= factor


@compiled
def _closest_pair(eos: Eos, split: Split, shares: Array, point: Array, plane: Array) -> float:
    """The least distance between two phases. Fills the linear form that measures it."""
    least = math.inf
    for k in range(split.count):
        for m in range(k):
            at, other, square = ln_c(eos, split.count, k), ln_c(eos, split.count, m), 0.0
            for i in range(eos.n):
                square += (
                    (shares[k, i] + shares[m, i]) / 2 * (point[at + i] - point[other + i]) ** 2
                )
            if math.sqrt(square) < least:
                least = math.sqrt(square)
                for unknown in range(len(point)):
                    plane[unknown] = 0.0
                for i in range(eos.n):
                    gap = point[at + i] - point[other + i]
                    plane[at + i] = (shares[k, i] + shares[m, i]) / 2 * gap / least
                    plane[other + i] = -plane[at + i]
    return least


@compiled
def _set_plane(eos: Eos, problem: Problem, normal: Array, through: Array) -> None:
    last = 1 if problem.has_feed else eos.n + 1 - problem.phases
    problem.value[last] = 0.0
    for unknown in range(len(through)):
        problem.weights[unknown] = normal[unknown]
        problem.value[last] += normal[unknown] * through[unknown]


@compiled
def _limit_passed(options: TraceOptions, point: Array) -> tuple[int, int, float]:
    """The `End` of a limit that the point is beyond, if any; and the limit's unknown and value."""
    for end, limit in enumerate((options.T_min, options.T_max, options.p_min, options.p_max)):
        unknown, sign = LN_T if end < 2 else LN_P, 2 * (end % 2) - 1
        if sign * (point[unknown] - math.log(limit)) > ON_LIMIT:
            return end, unknown, math.log(limit)
    return _NO_END, 0, 0.0


@compiled
def _has_lost_phase(split: Split) -> bool:
    least = 0.0
    for k in range(split.count):
        least = min(least, split.fraction[k])
    return least < -EMPTY


@compiled
def _has_lost_component(eos: Eos, options: TraceOptions, before: Split, split: Split) -> bool:
    shares, earlier = floats((split.count, eos.n)), floats((split.count, eos.n))
    _shares(eos, options, split, shares)
    _shares(eos, options, before, earlier)
    for i in range(eos.n):
        most = most_before = 0.0
        for k in range(split.count):
            most, most_before = max(most, shares[k, i]), max(most_before, earlier[k, i])
        if NEGLIGIBLE < most < min(EDGE, most_before):
            return True
    return False


@compiled
def _aim(
    eos: Eos, options: TraceOptions, before: Split, step: _Step, length: float
) -> tuple[float, float]:
    """Sets the corrector's normal. Returns the phases' distance, and the length to take, which is
    0 if the curve ends because they merge.

    Near a critical point the plane fixes that distance, to bar the trivial solution.
    """
    gap, closing = _closest_pair(eos, before, step.shares, step.point, step.normal), 0.0
    if gap < _NEAR_CRITICAL:
        for unknown in range(len(step.point)):
            closing -= step.normal[unknown] * step.tangent[unknown]
    if abs(closing) < _NOT_CLOSING:
        for unknown in range(len(step.point)):
            step.normal[unknown] = step.tangent[unknown] * step.weights[unknown] ** 2
    nearest = max(gap / _APPROACH, _CLOSEST)
    if not (closing > 0.0 and gap - closing * length < nearest):
        return gap, length
    if gap > _ARRIVED * _CLOSEST:
        return gap, (gap - nearest) / closing
    if not options.through_critical:
        return gap, 0.0
    return gap, 2.0 * gap / closing if length > _LEAP * gap / closing else length


@compiled
def _predict(eos: Eos, before: Split, step: _Step, length: float, is_first: bool) -> None:
    change = floats((len(step.point),))
    for unknown in range(len(change)):
        change[unknown] = length * (step.tangent[unknown] + 0.5 * length * step.bend[unknown])
        step.new[unknown] = step.point[unknown] + change[unknown]
    if is_first:  # with no bend known yet
        advance(eos, before, step.point, change, 1.0, step.new)


@compiled
def _land_on_limit(options: TraceOptions, step: _Step) -> tuple[int, float]:
    """Cut the prediction off at any limit. Returns that `End`, and the share that is kept."""
    point, new = step.point, step.new
    end, limited, limit = _limit_passed(options, new)
    if end == _NO_END:
        return end, 1.0
    share = (limit - point[limited]) / (new[limited] - point[limited])
    for unknown in range(len(point)):
        new[unknown] = point[unknown] + share * (new[unknown] - point[unknown])
        step.normal[unknown] = unknown == limited
    return end, share


@compiled
def _correct(
    eos: Eos, problem: Problem, step: _Step, length: float, newton: NewtonOptions, split: Split
) -> float:
    """Converge the new point. Returns the factor for the next length, or 0 if this one fails."""
    miss, weights = floats((len(step.new),)), step.weights
    _set_plane(eos, problem, step.normal, step.new)
    for unknown in range(len(miss)):
        miss[unknown] = step.new[unknown]
    iterations = solve(eos, problem, step.new, newton, split, step.new_tangent)
    for unknown in range(len(miss)):
        miss[unknown] -= step.new[unknown]
    allowed = (_LARGEST_MISS * length) ** 2 + _EXACT_MISS
    if iterations == FAILED or _dot(miss, miss, weights) > allowed:
        return 0.0
    scale = _dot(step.new_tangent, step.new_tangent, weights) ** -0.5
    turn = _dot(step.tangent, step.new_tangent, weights) * scale
    _rescale(step.new_tangent, math.copysign(scale, turn))
    if iterations <= _EASY and abs(turn) > _STRAIGHT:
        return _GROWTH
    return 1.0 if abs(turn) > _CURVED else _SHRINK if abs(turn) > _SHARPEST_TURN else 0.0


@compiled
def _has_come_round(step: _Step, length: float, start: Array, start_tangent: Array) -> bool:
    """Whether the step has just passed the curve's start, in the same sense."""
    beyond, weights = floats((len(start),)), step.weights
    for unknown in range(len(start)):
        beyond[unknown] = step.new[unknown] - start[unknown]
    return (
        _dot(beyond, beyond, weights) < length**2
        and _dot(beyond, step.new_tangent, weights) > 0.0
        and _dot(step.new_tangent, start_tangent, weights) > 0.0
    )


@entry
def follow(
    eos: Eos, problem: Problem, options: TraceOptions, points: Array, tangents: Array
) -> tuple[int, int]:
    """Follow the curve from near `points[0]` in the sense of `tangents[0]`.

    Fills converged points and their tangents, and returns their number and the `End`.
    """
    size, split, before = points.shape[1], new_split(), new_split()
    bend, weights, normal = floats((size,)), floats((size,)), floats((size,))
    shares = floats((problem.phases, eos.n))
    _set_plane(eos, problem, tangents[0], points[0])
    if solve(eos, problem, points[0], THOROUGH, before, tangents[0]) == FAILED:
        return 0, End.STALLED.value
    for unknown in range(size):
        bend[unknown] = 0.0
    count, length, travelled = 1, _FIRST_STEP * options.stride, 0.0
    while count < len(points):
        last = count - 1
        step = _Step(
            points[last],
            tangents[last],
            points[count],
            tangents[count],
            bend,
            shares,
            weights,
            normal,
        )
        _shares(eos, options, before, shares)
        _metric(eos, problem, before, shares, weights)
        _rescale(step.tangent, _dot(step.tangent, step.tangent, weights) ** -0.5)
        gap, taken = _aim(eos, options, before, step, length)
        if taken == 0.0:
            return count, End.PHASES_MERGED.value
        _predict(eos, before, step, taken, count == 1)
        end, share = _land_on_limit(options, step)
        if not share > _NO_STEP:
            return count, end
        taken, newton = taken * share, _CORRECTION if gap > _FINE_BELOW else _FINE_CORRECTION
        growth = _correct(eos, problem, step, taken, newton, split)

        if growth == 0.0:
            length = _RETRY * min(length, taken)
            if length < _SHORTEST:
                return count, End.MODEL_RANGE.value if split.too_dense else End.STALLED.value
            _rescale(bend, 0.5)
        elif split.T_min > split.temperature:
            if taken < _AT_RANGE * options.stride:
                return count, End.MODEL_RANGE.value
            length = _RETRY * taken
        else:
            for unknown in range(size):
                bend[unknown] = (step.new_tangent[unknown] - step.tangent[unknown]) / taken
            count, travelled = count + 1, travelled + taken
            if end != _NO_END:
                return count, end
            if _has_lost_phase(split):
                return count, End.PHASE_GONE.value
            if not problem.has_feed and _has_lost_component(eos, options, before, split):
                return count, End.COMPONENT_GONE.value
            is_away = travelled > _LEAST_LOOP * taken
            if is_away and _has_come_round(step, taken, points[0], tangents[0]):
                return count, End.CLOSED.value
            copy_split(eos, split, before)
            length = min(growth * length, options.stride)
    return count, End.TOO_LONG.value
