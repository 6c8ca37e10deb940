"""The one routine that follows a curve of solutions, by arc length with adaptive steps.

The problem's last condition must be LINEAR: it is the plane in which each point is corrected.
"""

import math
from enum import IntEnum

from tieline_eos.equilibrium.newton import FAILED, THOROUGH, Effort, advance, solve
from tieline_eos.equilibrium.problem import FRACTIONS, LN_P, LN_T, Problem, ln_c
from tieline_eos.equilibrium.split import NEGLIGIBLE, Split, copy_split, new_split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, allocator, compiled, entry, floats

EDGE = 1e-6  # a mole fraction at which a component counts as gone
_CLOSEST = 0.015  # of two phases: nearer their critical point, rounding spoils Newton's method
_SHORTEST = 1e-7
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


class Course:
    T_min: float
    T_max: float
    p_min: float
    p_max: float
    stride: float  # the longest step; 0.1 is about 1 % in T or 5 % in a liquid's concentrations
    through_critical: bool  # or else the curve ends where two phases merge


new_course = allocator(Course)


@compiled
def _metric(eos: Eos, split: Split, weights: Array) -> None:
    """How much each unknown counts in the arc length. Traces and thin gases count little."""
    weights[LN_T], weights[LN_P] = 8.0, 0.1 + 0.9 * min(split.p / 2e6, 1.0)
    for k in range(split.count):
        weights[FRACTIONS + k] = 1.0
        dense = 0.1 + 2.0 * math.sqrt(min(split.packing[k], 1.0))
        for i in range(eos.n):
            x = split.x[k, i]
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
def _closest_pair(eos: Eos, split: Split, point: Array, plane: Array) -> float:
    """The least distance between two phases. Fills the linear form that measures it."""
    least = math.inf
    for k in range(split.count):
        for m in range(k):
            at, other, square = ln_c(eos, split.count, k), ln_c(eos, split.count, m), 0.0
            for i in range(eos.n):
                square += (
                    (split.x[k, i] + split.x[m, i]) / 2 * (point[at + i] - point[other + i]) ** 2
                )
            if math.sqrt(square) < least:
                least = math.sqrt(square)
                for unknown in range(len(point)):
                    plane[unknown] = 0.0
                for i in range(eos.n):
                    gap = point[at + i] - point[other + i]
                    plane[at + i] = (split.x[k, i] + split.x[m, i]) / 2 * gap / least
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
    """The `End` of a limit that the point is beyond, or -1; and the limit's unknown and value."""
    for end, limit in enumerate((course.T_min, course.T_max, course.p_min, course.p_max)):
        unknown, sign = LN_T if end < 2 else LN_P, 2 * (end % 2) - 1
        if sign * (point[unknown] - math.log(limit)) > 1e-9:
            return end, unknown, math.log(limit)
    return -1, 0, 0.0


@compiled
def _has_lost_component(eos: Eos, before: Split, split: Split) -> bool:
    for i in range(eos.n):
        most = most_before = 0.0
        for k in range(split.count):
            most, most_before = max(most, split.x[k, i]), max(most_before, before.x[k, i])
        if NEGLIGIBLE < most < min(EDGE, most_before):
            return True
    return False


@entry
def follow(
    eos: Eos, problem: Problem, course: Course, points: Array, tangents: Array
) -> tuple[int, int]:
    """Follow the curve from near `points[0]` in the sense of `tangents[0]`.

    Fills converged points and their tangents, and returns their number and the `End`.
    """
    size = points.shape[1]
    split, before = new_split(), new_split()
    weights, normal, bend, step = floats((size,)), floats((size,)), floats((size,)), floats((size,))
    _set_plane(eos, problem, tangents[0], points[0])
    if solve(eos, problem, points[0], THOROUGH, before, tangents[0]) == FAILED:
        return 0, End.STALLED.value
    for unknown in range(size):
        bend[unknown] = 0.0
    count, length, travelled = 1, 0.25 * course.stride, 0.0
    while count < len(points):
        point, tangent, new, new_tangent = (
            points[count - 1],
            tangents[count - 1],
            points[count],
            tangents[count],
        )
        _metric(eos, before, weights)
        _rescale(tangent, _dot(tangent, tangent, weights) ** -0.5)

        # Near a critical point the plane fixes the phases' distance, to bar the trivial solution.
        gap, closing, taken = _closest_pair(eos, before, point, normal), 0.0, length
        for unknown in range(size if gap < 0.5 else 0):
            closing -= normal[unknown] * tangent[unknown]
        if closing > 0.0 and gap - closing * taken < max(gap / 3, _CLOSEST):
            if gap > 1.3 * _CLOSEST:
                taken = (gap - max(gap / 3, _CLOSEST)) / closing
            elif not course.through_critical:
                return count, End.PHASES_MERGED.value
            elif length > 0.02 * gap / closing:
                taken = 2.0 * gap / closing
        for unknown in range(size):
            if abs(closing) < 0.03:
                normal[unknown] = tangent[unknown] * weights[unknown] ** 2
            step[unknown] = taken * (tangent[unknown] + 0.5 * taken * bend[unknown])
            new[unknown] = point[unknown] + step[unknown]
        if count == 1:
            advance(eos, before, point, step, 1.0, new)

        end, limited, limit = _limit_passed(course, new)
        if end >= 0:  # land on the limit
            share = (limit - point[limited]) / (new[limited] - point[limited])
            if not share > 1e-6:
                return count, end
            taken *= share
            for unknown in range(size):
                new[unknown] = point[unknown] + share * (new[unknown] - point[unknown])
                normal[unknown] = unknown == limited
        _set_plane(eos, problem, normal, new)
        for unknown in range(size):
            step[unknown] = new[unknown]
        steps = solve(
            eos, problem, new, _CORRECTION if gap > 0.1 else _FINE_CORRECTION, split, new_tangent
        )
        for unknown in range(size):
            step[unknown] -= new[unknown]
        turn = _dot(tangent, new_tangent, weights) * _dot(new_tangent, new_tangent, weights) ** -0.5
        if (
            steps == FAILED
            or not abs(turn) > 0.94
            or _dot(step, step, weights) > (0.3 * taken) ** 2 + 1e-16
        ):
            length = 0.4 * min(length, taken)
            if length < _SHORTEST:
                return count, End.MODEL_RANGE.value if split.overpacked else End.STALLED.value
            _rescale(bend, 0.5)
            continue
        if split.T_min > split.temperature:
            if taken < 0.01 * course.stride:
                return count, End.MODEL_RANGE.value
            length = 0.4 * taken
            continue

        _rescale(new_tangent, math.copysign(_dot(new_tangent, new_tangent, weights) ** -0.5, turn))
        for unknown in range(size):
            bend[unknown] = (new_tangent[unknown] - tangent[unknown]) / taken
            step[unknown] = new[unknown] - points[0, unknown]
        count, travelled = count + 1, travelled + taken
        if end >= 0:
            return count, end
        if not problem.has_feed and _has_lost_component(eos, before, split):
            return count, End.COMPONENT_GONE.value
        is_home = _dot(step, step, weights) < taken**2 and _dot(step, new_tangent, weights) > 0.0
        if is_home and travelled > 5.0 * taken and _dot(new_tangent, tangents[0], weights) > 0.0:
            return count, End.CLOSED.value
        copy_split(eos, split, before)
        is_easy = steps <= 3 and abs(turn) > 0.99
        length = min(length * (1.6 if is_easy else 1.0 if abs(turn) > 0.98 else 0.7), course.stride)
    return count, End.TOO_LONG.value
