"""The one routine that follows a curve of solutions, by arc length with adaptive steps.

The problem's last condition must be LINEAR: it is the plane in which each point is corrected.
"""

import math
from enum import IntEnum
from typing import Annotated, NamedTuple

from tieline_eos.equilibrium.newton.solve import FAILED, THOROUGH, Effort, advance, solve
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Problem, ln_c
from tieline_eos.equilibrium.phases.split import EMPTY, NEGLIGIBLE, Split, copy_split, new_split
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array, allocator, compiled, entry, floats
from tieline_eos.kernel.lanes import lane_array, splat

EDGE = 1e-6  # a share of every phase at which a component counts as gone
_CLOSEST = 0.015  # of two phases: nearer their critical point, rounding spoils Newton's method
_SHORTEST = 1e-7
_NEAR_CRITICAL = 0.5  # a distance of two phases, below which the corrector's plane may fix it
_SHARPEST_TURN = 0.94  # the cosine between two tangents; a sharper turn may have changed curves
_LARGEST_MISS = 0.3  # of the prediction, relative to the step
_NO_END = -1
_CORRECTION, _FINE_CORRECTION = Effort(7, 1e-10), Effort(9, 1e-13)  # the second, near criticality


class End(IntEnum):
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


class Course:
    T_min: float
    T_max: float
    p_min: float
    p_max: float
    stride: float  # the longest step; 0.1 is about 1 % in T or 5 % in a liquid's concentrations
    through_critical: bool  # or else the curve ends where two phases merge
    volume: Annotated[Array, (MAX_COMPONENTS,)]  # see `molecular_sizes`


new_course = allocator(Course)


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
def _shares(eos: Eos, course: Course, split: Split, shares: Array) -> None:
    """How much each component matters in each phase: its share by moles or, if that is larger, by
    volume. A polymer fills a liquid in which it is a trace by moles."""
    for k in range(split.count):
        volume = 0.0
        for i in range(eos.n):
            volume += split.x[k, i] * course.volume[i]
        for i in range(eos.n):
            shares[k, i] = split.x[k, i] * max(course.volume[i] / volume, 1.0)


@compiled
def _metric(eos: Eos, problem: Problem, split: Split, shares: Array, weights: Array) -> None:
    """How much each unknown counts in the arc length. Traces and thin gases count little, though a
    gas counts more at the end of a tie line, whose composition is drawn."""
    thin = 0.25 if problem.phases == 2 and not problem.has_feed else 0.1
    weights[LN_T], weights[LN_P] = 8.0, 0.1 + 0.9 * min(split.p / 2e6, 1.0)
    for k in range(split.count):
        weights[FRACTIONS + k] = 1.0
        dense = thin + 2.0 * math.sqrt(min(split.packing[k], 1.0))
        for i in range(eos.n):
            x = shares[k, i]
            weights[ln_c(eos, split.count, k) + i] = dense * (
                math.sqrt(x) + 0.01 * (x > NEGLIGIBLE)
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
def _limit_passed(course: Course, point: Array) -> tuple[int, int, float]:
    """The `End` of a limit that the point is beyond, if any; and the limit's unknown and value."""
    for end, limit in enumerate((course.T_min, course.T_max, course.p_min, course.p_max)):
        unknown, sign = LN_T if end < 2 else LN_P, 2 * (end % 2) - 1
        if sign * (point[unknown] - math.log(limit)) > 1e-9:
            return end, unknown, math.log(limit)
    return _NO_END, 0, 0.0


@compiled
def _has_lost_phase(split: Split) -> bool:
    least = 0.0
    for k in range(split.count):
        least = min(least, split.fraction[k])
    return least < -EMPTY


@compiled
def _has_lost_component(eos: Eos, course: Course, before: Split, split: Split) -> bool:
    shares, earlier = floats((split.count, eos.n)), floats((split.count, eos.n))
    _shares(eos, course, split, shares)
    _shares(eos, course, before, earlier)
    for i in range(eos.n):
        most = most_before = 0.0
        for k in range(split.count):
            most, most_before = max(most, shares[k, i]), max(most_before, earlier[k, i])
        if NEGLIGIBLE < most < min(EDGE, most_before):
            return True
    return False


@compiled
def _aim(
    eos: Eos, course: Course, before: Split, step: _Step, length: float
) -> tuple[float, float]:
    """Sets the corrector's normal. Returns the phases' distance, and the length to take, which is
    0 if the curve ends because they merge.

    Near a critical point the plane fixes that distance, to bar the trivial solution.
    """
    gap, closing = _closest_pair(eos, before, step.shares, step.point, step.normal), 0.0
    for unknown in range(len(step.point) if gap < _NEAR_CRITICAL else 0):
        closing -= step.normal[unknown] * step.tangent[unknown]
    for unknown in range(len(step.point) if abs(closing) < 0.03 else 0):
        step.normal[unknown] = step.tangent[unknown] * step.weights[unknown] ** 2
    nearest = max(gap / 3, _CLOSEST)
    if not (closing > 0.0 and gap - closing * length < nearest):
        return gap, length
    if gap > 1.3 * _CLOSEST:
        return gap, (gap - nearest) / closing
    if not course.through_critical:
        return gap, 0.0
    return gap, 2.0 * gap / closing if length > 0.02 * gap / closing else length  # leap across


@compiled
def _predict(eos: Eos, before: Split, step: _Step, length: float, is_first: bool) -> None:
    change = floats((len(step.point),))
    for unknown in range(len(change)):
        change[unknown] = length * (step.tangent[unknown] + 0.5 * length * step.bend[unknown])
        step.new[unknown] = step.point[unknown] + change[unknown]
    if is_first:  # with no bend known yet
        advance(eos, before, step.point, change, 1.0, step.new)


@compiled
def _land_on_limit(course: Course, step: _Step) -> tuple[int, float]:
    """Cut the prediction off at any limit. Returns that `End`, and the share that is kept."""
    point, new = step.point, step.new
    end, limited, limit = _limit_passed(course, new)
    if end == _NO_END:
        return end, 1.0
    share = (limit - point[limited]) / (new[limited] - point[limited])
    for unknown in range(len(point)):
        new[unknown] = point[unknown] + share * (new[unknown] - point[unknown])
        step.normal[unknown] = unknown == limited
    return end, share


@compiled
def _correct(
    eos: Eos, problem: Problem, step: _Step, length: float, effort: Effort, split: Split
) -> float:
    """Converge the new point. Returns the factor for the next length, or 0 if this one fails."""
    miss, weights = floats((len(step.new),)), step.weights
    _set_plane(eos, problem, step.normal, step.new)
    for unknown in range(len(miss)):
        miss[unknown] = step.new[unknown]
    iterations = solve(eos, problem, step.new, effort, split, step.new_tangent)
    for unknown in range(len(miss)):
        miss[unknown] -= step.new[unknown]
    if iterations == FAILED or _dot(miss, miss, weights) > (_LARGEST_MISS * length) ** 2 + 1e-16:
        return 0.0
    scale = _dot(step.new_tangent, step.new_tangent, weights) ** -0.5
    turn = _dot(step.tangent, step.new_tangent, weights) * scale
    _rescale(step.new_tangent, math.copysign(scale, turn))
    if iterations <= 3 and abs(turn) > 0.99:
        return 1.6
    return 1.0 if abs(turn) > 0.98 else 0.7 if abs(turn) > _SHARPEST_TURN else 0.0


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
    eos: Eos, problem: Problem, course: Course, points: Array, tangents: Array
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
    count, length, travelled = 1, 0.25 * course.stride, 0.0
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
        _shares(eos, course, before, shares)
        _metric(eos, problem, before, shares, weights)
        _rescale(step.tangent, _dot(step.tangent, step.tangent, weights) ** -0.5)
        gap, taken = _aim(eos, course, before, step, length)
        if taken == 0.0:
            return count, End.PHASES_MERGED.value
        _predict(eos, before, step, taken, count == 1)
        end, share = _land_on_limit(course, step)
        if not share > 1e-6:
            return count, end
        taken, effort = taken * share, _CORRECTION if gap > 0.1 else _FINE_CORRECTION
        growth = _correct(eos, problem, step, taken, effort, split)

        if growth == 0.0:
            length = 0.4 * min(length, taken)
            if length < _SHORTEST:
                return count, End.MODEL_RANGE.value if split.overpacked else End.STALLED.value
            _rescale(bend, 0.5)
        elif split.T_min > split.temperature:
            if taken < 0.01 * course.stride:
                return count, End.MODEL_RANGE.value
            length = 0.4 * taken
        else:
            for unknown in range(size):
                bend[unknown] = (step.new_tangent[unknown] - step.tangent[unknown]) / taken
            count, travelled = count + 1, travelled + taken
            if end != _NO_END:
                return count, end
            if _has_lost_phase(split):
                return count, End.PHASE_GONE.value
            if not problem.has_feed and _has_lost_component(eos, course, before, split):
                return count, End.COMPONENT_GONE.value
            if travelled > 5.0 * taken and _has_come_round(step, taken, points[0], tangents[0]):
                return count, End.CLOSED.value
            copy_split(eos, split, before)
            length = min(growth * length, course.stride)
    return count, End.TOO_LONG.value
