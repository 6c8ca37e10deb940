"""Flashes at (p, h), (p, s), (T, v) and (u, v).

Each quantity is monotonic in one variable over the stable states, so isothermal flashes bracket the
answer. From each of them, and from a blend of the bracket's two ends, Newton's method tries to
finish. The blend is what solves pure fluids and narrow boilers, where the quantity jumps.
"""

import math

from tieline_eos.equilibrium.flash.bracket import (
    HIGH,
    LOW,
    SEARCHING,
    Bracket,
    admits,
    begin,
    is_near_range,
    is_open,
    move_on,
    narrow,
    new_bracket,
    position,
)
from tieline_eos.equilibrium.flash.tp import flash_at
from tieline_eos.equilibrium.newton.solve import converge_split
from tieline_eos.equilibrium.phases.problem import (
    Condition,
    Problem,
    ln_c,
    new_problem,
    pose_for_feed,
)
from tieline_eos.equilibrium.phases.split import (
    MAX_PHASES,
    ROOM,
    Split,
    copy_phase,
    copy_split,
    new_split,
    phase_difference,
)
from tieline_eos.equilibrium.phases.totals import (
    ENTROPY,
    ENTROPY_WEIGHT,
    FIRST_TOTAL,
    TOTALS,
    VOLUME,
    totals,
)
from tieline_eos.equilibrium.stability.tpd import new_trial
from tieline_eos.equilibrium.stability.verify import Verdict, verify
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.status import Status

_MAX_FLASHES = 120  # enough to open a bracket and bisect it down to rounding
_FIRST_T = 300.0  # K, where the search starts
_HIGHEST_FIRST_P = 1e7  # Pa; an ideal gas at a liquid's volume would have far more
_ENERGY_WEIGHT = 1e-3  # 1/K, of h/R and u/R, which are about 1000 K
_SLOPE_NOISE = 1e-9  # T must rise with h and s, or the state is on a false branch
_MAX_FAILURES, _SIDESTEP = 5, 0.013  # flashes that may fail, and any short step away from one
_LEAP = 0.3  # onwards after a second failure, which may mark a whole stretch with no answers
_ON_TARGET = 1e-12  # an excess that is only rounding
_NOT_MONOTONIC = 1e-3  # a rise of the excess towards the cold, as with a negative heat capacity
# Phases at the two ends of a bracket are one if they differ by less than some times its width.
_PER_WIDTH, _MOST_ALIKE, _LEAST_ALIKE = 3.0, 0.2, 1e-6
_HOPELESS_AFTER = 8  # temperatures at which the volume could not be reached


@compiled
def _first_pressure(eos: Eos, T: float, v: float) -> float:
    """A first pressure for a given volume. The ideal gas's would be far too high for a liquid."""
    return min(eos.R * T / v, _HIGHEST_FIRST_P)


@entry
def blend(eos: Eos, first: Split, second: Split, share: float, within: float, out: Split) -> bool:
    """The phases of both splits, with that share of the second. Those closer than `within` count
    as one. Tells whether the result has few enough phases."""
    copy_split(eos, first, out)
    out.temperature += share * (second.temperature - first.temperature)
    out.p *= (second.p / first.p) ** share
    for k in range(first.count):
        out.fraction[k] *= 1.0 - share
    for m in range(second.count):
        nearest, least = out.count, within
        for k in range(first.count):
            if phase_difference(eos, first, k, second, m) < least:
                nearest, least = k, phase_difference(eos, first, k, second, m)
        if nearest == ROOM:
            return False
        if nearest == out.count:
            out.count += 1
            copy_phase(eos, second, m, out, nearest)
            out.fraction[nearest] = 0.0
        out.fraction[nearest] += share * second.fraction[m]
    return out.count <= MAX_PHASES


@compiled
def _excess(eos: Eos, problem: Problem, split: Split) -> float:
    """How far the second condition's quantity is above its value, on a scale near 1."""
    values, slopes = floats((TOTALS,)), floats((TOTALS, ln_c(eos, split.count, split.count)))
    totals(eos, split, values, slopes)
    total, wanted = int(problem.condition[1]) - FIRST_TOTAL, problem.value[1]
    if total == VOLUME:
        return values[total] / wanted - 1.0
    scale = ENTROPY_WEIGHT if total == ENTROPY else _ENERGY_WEIGHT
    return scale * (values[total] - wanted)


@compiled
def _finish_by_newton(
    eos: Eos, problem: Problem, bracket: Bracket, candidate: Split
) -> tuple[bool, float]:
    """Newton's method from a candidate: whether that is the answer, and where it ended."""
    converged, T_slope, _ = converge_split(eos, problem, candidate)
    place = position(bracket, candidate.temperature, candidate.p)
    if not (
        converged and admits(bracket, place) and (bracket.by_pressure or T_slope > -_SLOPE_NOISE)
    ):
        return False, math.nan
    return verify(eos, candidate, new_trial()) == Verdict.STABLE, place


@compiled
def _try_bracket_point(
    eos: Eos,
    problem: Problem,
    bracket: Bracket,
    status: int,
    split: Split,
    ends: tuple[Split, Split],
    cap: int,
) -> int:
    """Use the flash at `bracket.at`: return a final status, or narrow the bracket."""
    bracket.visits += 1
    if status == Status.NOT_CONVERGED and is_near_range(bracket):
        status = int(bracket.reason[LOW])
    if status == Status.PHASE_OUT_OF_RANGE and bracket.by_pressure:
        status = Status.TOO_COMPRESSED.value
    bracket.failures += status == Status.NOT_CONVERGED
    if bracket.visits > _MAX_FLASHES or bracket.failures > _MAX_FAILURES:
        return Status.NOT_CONVERGED.value
    if status == Status.NOT_CONVERGED:
        is_gap = bracket.failures % 2 == 0 and math.isnan(bracket.excess[LOW])
        if is_gap:
            bracket.at -= min(_LEAP, 0.5 * (bracket.at - bracket.end[LOW]))
        else:
            bracket.at += _SIDESTEP * min(bracket.end[HIGH] - bracket.at, 1.0)
        return SEARCHING
    has_state = status == Status.OK or (status == Status.TOO_MANY_PHASES and cap < MAX_PHASES)
    excess = _excess(eos, problem, split) if has_state else math.nan
    if abs(excess) < _ON_TARGET:
        return status
    if math.isnan(excess) or excess > bracket.excess[HIGH] + _NOT_MONOTONIC:
        is_cold = has_state or status == Status.NO_DENSITY
        narrow(bracket, math.nan, Status.TOO_COLD.value if is_cold else status)
        split.count = 0
        return move_on(bracket, math.nan)

    copy_split(eos, split, ends[narrow(bracket, excess, Status.NOT_CONVERGED.value)])
    candidate, (low, high) = new_split(), ends
    copy_split(eos, split, candidate)
    is_answer, proposal = _finish_by_newton(eos, problem, bracket, candidate)
    if not (is_answer or is_open(bracket)):
        share = bracket.excess[LOW] / (bracket.excess[LOW] - bracket.excess[HIGH])
        within = (
            min(_PER_WIDTH * (bracket.end[HIGH] - bracket.end[LOW]), _MOST_ALIKE) + _LEAST_ALIKE
        )
        most = min(cap, max(low.count, high.count) + 1)
        if blend(eos, low, high, share, within, candidate) and candidate.count <= most:
            is_answer = _finish_by_newton(eos, problem, bracket, candidate)[0]
    if is_answer:
        copy_split(eos, candidate, split)
        return Status.OK.value
    return move_on(bracket, proposal)


@compiled
def _flash_along(eos: Eos, problem: Problem, z: Array, start: float, cap: int, split: Split) -> int:
    """Flash at (T, v), (p, h) or (p, s). The search for the other of T and p begins at `start`."""
    bracket, ends, status = new_bracket(), (new_split(), new_split()), SEARCHING
    begin(bracket, int(problem.condition[0]) == Condition.TEMPERATURE, start)
    while status == SEARCHING:
        T = problem.value[0] if bracket.by_pressure else math.exp(bracket.at)
        p = math.exp(-bracket.at) if bracket.by_pressure else problem.value[0]
        status = flash_at(eos, T, p, z, cap, split).value
        status = _try_bracket_point(eos, problem, bracket, status, split, ends, cap)
    return status


@compiled
def _flash_at_energy(
    eos: Eos, problem: Problem, z: Array, T: float, p: float, cap: int, split: Split
) -> int:
    """Flash at (v, u). The search begins at T and p."""
    bracket, ends, status = new_bracket(), (new_split(), new_split()), SEARCHING
    isochoric, v = new_problem(), problem.value[0]
    begin(bracket, False, T)
    while status == SEARCHING:
        T = math.exp(bracket.at)
        pose_for_feed(eos, isochoric, z, Condition.TEMPERATURE.value, T, Condition.VOLUME.value, v)
        status = _flash_along(eos, isochoric, z, p, cap, split)
        p = split.p if status == Status.OK else _first_pressure(eos, T, v)
        if (
            status in (Status.TOO_COMPRESSED, Status.UNREACHABLE)
            and bracket.visits > _HOPELESS_AFTER
        ):
            return status
        status = _try_bracket_point(eos, problem, bracket, status, split, ends, cap)
    return status


@compiled
def flash_specified(
    eos: Eos, problem: Problem, z: Array, is_warm: bool, cap: int, split: Split
) -> int:
    """The stable state with the problem's two conditions. If `is_warm`, `split` is a guess."""
    first, a, b = int(problem.condition[0]), problem.value[0], problem.value[1]
    T = split.temperature if is_warm else _FIRST_T
    if first == Condition.PRESSURE:
        status = _flash_along(eos, problem, z, T, cap, split)
        split.p = a  # without the rounding error of its logarithm
    elif first == Condition.TEMPERATURE:
        p = split.p if is_warm else _first_pressure(eos, a, b)
        status = _flash_along(eos, problem, z, p, cap, split)
        split.temperature = a
    else:
        p = split.p if is_warm else _first_pressure(eos, T, a)
        status = _flash_at_energy(eos, problem, z, T, p, cap, split)
    return status
