"""The one Newton solver, for every kind of coexistence and critical state."""

import math
from typing import NamedTuple

from tieline_eos.equilibrium.newton.equations import linearise
from tieline_eos.equilibrium.phases.linear import eliminate
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Problem, ln_c, to_unknowns
from tieline_eos.equilibrium.phases.split import Split, least_phase_difference
from tieline_eos.equilibrium.phases.tolerances import ACCEPTABLE, SAME_PHASE
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats

FAILED = -1  # in place of a number of steps
_LAST_DIGITS = 1e-14  # the rounding error of a ln concentration

# The longest steps that the linear model is trusted for. Tuned on the campaigns.
_LN_T_STEP = 0.15  # about 15 % in T
_LN_P_RISE, _LN_P_FALL = 3.0, 8.0  # a fall only thins a gas, which stays ideal
_LN_RHO_RISE = 0.15  # of a dense phase; it may fall twice as far
_PER_DENSE = 3.0  # a phase is dense from a reduced density of one over this
_COMPOSITION_STEP = 0.7  # the root mean square change in ln x, and the change of a phase fraction

_BACKTRACK, _SHORTEST = 0.25, 0.01  # of a step that has left the model's range, and where that ends
_STEP_OVER_RESIDUAL = 1e3  # how large the last step may be, over the tolerance of the residual
_APART = 50.0  # times the last step: phases that slide into each other stay closer than this


class NewtonOptions(NamedTuple):
    """The settings of one run of Newton's method."""

    steps: int
    tolerance: float  # of the residual


THOROUGH = NewtonOptions(25, 1e-13)  # down to rounding, so that a stability test can be as sharp


@compiled
def _safe_length(eos: Eos, split: Split, step: Array) -> float:
    """The share of a step within which the linear model can be trusted."""
    excess = max(
        1.0, abs(step[LN_T]) / _LN_T_STEP, step[LN_P] / _LN_P_RISE, -step[LN_P] / _LN_P_FALL
    )
    for k in range(split.count):
        at, squeeze, square = ln_c(eos, split.count, k), 0.0, 0.0
        for i in range(eos.n):
            squeeze += split.x[k, i] * step[at + i]
        for i in range(eos.n):
            change = step[at + i] - squeeze
            square += split.x[k, i] * change * change
            excess = max(excess, change / (2.0 - math.log(split.x[k, i])))
        room = _LN_RHO_RISE - math.log(min(_PER_DENSE * split.reduced_density[k], 1.0))
        excess = max(excess, squeeze / room, -squeeze / (2.0 * room))
        excess = max(excess, max(math.sqrt(square), abs(step[FRACTIONS + k])) / _COMPOSITION_STEP)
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
    eos: Eos, problem: Problem, unknowns: Array, newton: NewtonOptions, split: Split, tangent: Array
) -> int:
    """Converge the unknowns, and return the number of steps or FAILED.

    On success `split` holds the state, whose phases are distinct, and `tangent` the derivative of
    the unknowns by the value of the last condition (by its logarithm for T, p and v).
    """
    size = len(unknowns)
    system, step, origin = floats((size, size + 2)), floats((size,)), floats((size,))
    before, length, tolerance = math.inf, 0.0, newton.tolerance
    for steps in range(newton.steps + 1):
        residual = linearise(eos, problem, unknowns, split, system)
        if residual == math.inf or split.too_dense:
            if length < _SHORTEST:
                return FAILED
            length *= _BACKTRACK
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
        if is_noise or (residual < tolerance and largest < _STEP_OVER_RESIDUAL * tolerance):
            split.residual = residual
            return (
                steps
                if least_phase_difference(eos, split) > max(_APART * largest, SAME_PHASE)
                else FAILED
            )
        before, length = residual, _safe_length(eos, split, step)
        advance(eos, split, origin, step, length, unknowns)
    return FAILED


@entry
def converge_split(eos: Eos, problem: Problem, split: Split) -> tuple[bool, float, float]:
    """Solve from a rough split. Returns the success, and the tangent's ln T and ln p."""
    problem.phases = split.count
    size = ln_c(eos, split.count, split.count)
    unknowns, tangent = floats((size,)), floats((size,))
    to_unknowns(eos, split, unknowns)
    steps = solve(eos, problem, unknowns, THOROUGH, split, tangent)
    return steps != FAILED, tangent[LN_T], tangent[LN_P]
