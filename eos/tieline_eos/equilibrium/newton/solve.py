"""The one Newton solver, for every kind of coexistence and critical state."""

import math
from typing import NamedTuple

from tieline_eos.equilibrium.newton.equations import linearise
from tieline_eos.equilibrium.phases.linear import eliminate
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Problem, ln_c, to_unknowns
from tieline_eos.equilibrium.phases.split import Split, least_distance
from tieline_eos.equilibrium.phases.tolerances import ACCEPTABLE
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats

FAILED = -1
_LAST_DIGITS = 1e-14  # of a ln concentration


class Effort(NamedTuple):
    steps: int
    tolerance: float  # of the residual; the last step must be within a thousand times as much


THOROUGH = Effort(25, 1e-13)  # down to rounding, so that a stability test can be as sharp


@compiled
def _safe_length(eos: Eos, split: Split, step: Array) -> float:
    """The share of a step within which the linear model can be trusted."""
    excess = max(1.0, abs(step[LN_T]) / 0.15, step[LN_P] / 3.0, -step[LN_P] / 8.0)
    for k in range(split.count):
        at, squeeze, square = ln_c(eos, split.count, k), 0.0, 0.0
        for i in range(eos.n):
            squeeze += split.x[k, i] * step[at + i]
        for i in range(eos.n):
            change = step[at + i] - squeeze
            square += split.x[k, i] * change * change
            excess = max(excess, change / (2.0 - math.log(split.x[k, i])))
        room = 0.15 - math.log(min(3.0 * split.packing[k], 1.0))  # a gas may change a lot
        excess = max(excess, squeeze / room, -squeeze / (2.0 * room), math.sqrt(square) / 0.7)
        excess = max(excess, abs(step[FRACTIONS + k]) / 0.7)
    return 1.0 / excess


@compiled
def _rounding(problem: Problem, system: Array) -> float:
    """The residual that is acceptable if progress stops. In a liquid far below its freezing point
    the last digit of the density moves the fugacities by more than `ACCEPTABLE`."""
    steepest = 0.0
    for row in range(problem.phases):  # those of the pressures
        for column in range(FRACTIONS + problem.phases, len(system)):
            steepest = max(steepest, abs(system[row, column]))
    return max(ACCEPTABLE, _LAST_DIGITS * steepest)


@compiled
def advance(eos: Eos, split: Split, origin: Array, step: Array, length: float, to: Array) -> None:
    """Take a step from the unknowns of `split`, keeping each ln density on its linear course.

    Otherwise a change of composition would compress a liquid at second order.
    """
    for unknown in range(len(origin)):
        to[unknown] = origin[unknown] + length * step[unknown]
    for k in range(split.count):
        at, squeeze, amount = ln_c(eos, split.count, k), 0.0, 0.0
        for i in range(eos.n):
            squeeze += split.x[k, i] * length * step[at + i]
            amount += split.x[k, i] * math.exp(length * step[at + i])
        correction = squeeze - math.log(amount)
        for i in range(eos.n):
            to[at + i] += correction


@entry
def solve(
    eos: Eos, problem: Problem, unknowns: Array, effort: Effort, split: Split, tangent: Array
) -> int:
    """Converge the unknowns, and return the number of steps or FAILED.

    On success `split` holds the state, whose phases are distinct, and `tangent` the derivative of
    the unknowns by the value of the last condition (by its logarithm for T, p and v).
    """
    size = len(unknowns)
    system, step, origin = floats((size, size + 2)), floats((size,)), floats((size,))
    before, length, tolerance = math.inf, 0.0, effort.tolerance
    for steps in range(effort.steps + 1):
        residual = linearise(eos, problem, unknowns, split, system)
        if residual == math.inf or split.overpacked:
            if length < 0.01:
                return FAILED
            length *= 0.25
            for unknown in range(size):
                unknowns[unknown] = origin[unknown] + length * step[unknown]
            continue
        acceptable = _rounding(problem, system)
        eliminate(system)
        largest = 0.0
        for unknown in range(size):
            origin[unknown], step[unknown] = unknowns[unknown], -system[unknown, size]
            tangent[unknown] = system[unknown, size + 1]
            if unknown >= FRACTIONS + split.count:
                largest = max(largest, abs(step[unknown]))
            if not math.isfinite(step[unknown]):
                return FAILED
        is_noise = 0.5 * before < residual < acceptable
        if is_noise or (residual < tolerance and largest < 1e3 * tolerance):
            split.residual = residual
            # Phases that slide into each other have steps in proportion to their distance.
            return steps if least_distance(eos, split) > max(50.0 * largest, 1e-5) else FAILED
        before, length = residual, _safe_length(eos, split, step)
        advance(eos, split, origin, step, length, unknowns)
    return FAILED


@entry
def polish(eos: Eos, problem: Problem, split: Split) -> tuple[bool, float, float]:
    """Solve from a rough split. Returns the success, and the tangent's ln T and ln p."""
    problem.phases = split.count
    size = ln_c(eos, split.count, split.count)
    unknowns, tangent = floats((size,)), floats((size,))
    to_unknowns(eos, split, unknowns)
    steps = solve(eos, problem, unknowns, THOROUGH, split, tangent)
    return steps != FAILED, tangent[LN_T], tangent[LN_P]
