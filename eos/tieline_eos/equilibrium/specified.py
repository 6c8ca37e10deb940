"""Flashes at (p, h), (p, s), (T, v) and (u, v).

Each quantity is monotonic in one variable over the stable states, so isothermal flashes bracket the
answer. From each of them, and from a blend of the bracket's two ends, Newton's method tries to
finish. The blend is what solves pure fluids and narrow boilers, where the quantity jumps.
"""

import math

from tieline_eos.constants import R
from tieline_eos.equilibrium.descent import new_trial
from tieline_eos.equilibrium.isothermal import flash_at
from tieline_eos.equilibrium.newton import polish
from tieline_eos.equilibrium.problem import Condition, Problem, ln_c, new_problem, pose_for_feed
from tieline_eos.equilibrium.split import (
    MAX_PHASES,
    ROOM,
    Split,
    copy_phase,
    copy_split,
    distance,
    new_split,
)
from tieline_eos.equilibrium.totals import FIRST_TOTAL, totals
from tieline_eos.equilibrium.verify import Verdict, verify
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, allocator, compiled, entry, floats
from tieline_eos.status import Status

T_RANGE = (1.0, 1e4)
P_RANGE = (1e-100, 1e11)
_MAX_FLASHES = 120
_SEARCHING = -1  # in place of a status


class _Search:
    """A bracket in ln T, or in -ln p, in which the specified quantity rises."""

    by_pressure: bool
    at: float
    stride: float
    low: float
    high: float
    low_excess: float  # NaN where that end has no state
    high_excess: float
    low_status: int
    high_status: int
    mishaps: int
    flashes: int


_new_search = allocator(_Search)


@compiled
def _begin(search: _Search, by_pressure: bool, start: float) -> None:
    search.by_pressure, search.mishaps, search.flashes = by_pressure, 0, 0
    search.low = -math.log(P_RANGE[1]) if by_pressure else math.log(T_RANGE[0])
    search.high = -math.log(P_RANGE[0]) if by_pressure else math.log(T_RANGE[1])
    search.at = min(
        max(-math.log(start) if by_pressure else math.log(start), search.low), search.high
    )
    search.stride = 1.5 if by_pressure else 0.2
    search.low_excess = search.high_excess = math.nan
    search.low_status = search.high_status = Status.UNREACHABLE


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
            if distance(eos, first, k, second, m) < least:
                nearest, least = k, distance(eos, first, k, second, m)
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
    """How far the second condition's quantity is above its value, in the residual's scale."""
    values, slopes = floats((4,)), floats((4, ln_c(eos, split.count, split.count)))
    totals(eos, split, values, slopes)
    condition, wanted = int(problem.condition[1]), problem.value[1]
    value = values[condition - FIRST_TOTAL]
    if condition == Condition.VOLUME:
        return value / wanted - 1.0
    return 0.1 * (value - wanted) / (1.0 if condition == Condition.ENTROPY else split.temperature)


@compiled
def _step(
    eos: Eos,
    problem: Problem,
    search: _Search,
    status: int,
    split: Split,
    low: Split,
    high: Split,
    cap: int,
) -> int:
    """Take in the flash at `search.at`. Returns a final status, or moves `at` on."""
    candidate, trial = new_split(), new_trial()
    search.flashes += 1
    if search.flashes > _MAX_FLASHES:
        return Status.NOT_CONVERGED
    proposal = math.nan
    if status == Status.OK or (status == Status.TOO_MANY_PHASES and cap < MAX_PHASES):
        excess = _excess(eos, problem, split)
        if abs(excess) < 1e-12:
            return status
        if excess < 0.0:
            search.low, search.low_excess, search.low_status = (
                search.at,
                excess,
                Status.NOT_CONVERGED,
            )
        else:
            search.high, search.high_excess, search.high_status = (
                search.at,
                excess,
                Status.NOT_CONVERGED,
            )
        copy_split(eos, split, low if excess < 0.0 else high)
        share = search.low_excess / (search.low_excess - search.high_excess)
        for attempt in range(2 if share >= 0.0 else 1):
            if attempt == 0:
                copy_split(eos, split, candidate)
            elif not blend(
                eos, low, high, share, min(3.0 * (search.high - search.low), 0.2) + 1e-6, candidate
            ) or candidate.count > min(cap, max(low.count, high.count) + 1):
                continue
            if not polish(eos, problem, candidate)[0]:
                continue
            found = (
                -math.log(candidate.p) if search.by_pressure else math.log(candidate.temperature)
            )
            if search.low - 1e-8 < found < search.high + 1e-8:
                if verify(eos, candidate, trial) == Verdict.STABLE:
                    copy_split(eos, candidate, split)
                    return Status.OK
                proposal = found if attempt == 0 else proposal
    elif status == Status.NOT_CONVERGED and search.mishaps < 5:
        search.mishaps += 1
        search.at += 0.013 * min(search.high - search.at, 1.0)
        return _SEARCHING
    elif (
        status == Status.UNREACHABLE and math.isnan(search.high_excess) and search.low_excess < 0.0
    ):
        search.high, search.high_status = search.at, status
    else:  # too cold or too compressed for the model
        search.low, search.low_excess, search.low_status = search.at, math.nan, status
        split.count = 0

    width = search.high - search.low
    is_open = math.isnan(search.low_excess) or math.isnan(search.high_excess)
    if width < (1e-7 if is_open else 1e-14):
        return search.low_status if math.isnan(search.low_excess) else search.high_status
    middle = search.low + 0.5 * width
    if is_open:
        goes_up = math.isnan(search.high_excess)
        middle = (
            min(middle, search.low + search.stride)
            if goes_up
            else max(middle, search.high - search.stride)
        )
        search.stride *= 1.5
    # Newton's proposal may be wrong in the same way each time, so now and then the bracket halves.
    is_trusted = search.low + 1e-9 < proposal < search.high - 1e-9 and search.flashes % 3 != 0
    search.at = proposal if is_trusted else middle
    return _SEARCHING


@compiled
def flash_along(eos: Eos, problem: Problem, z: Array, start: float, cap: int, split: Split) -> int:
    """The problem fixes T and the volume, or p and the enthalpy or entropy.

    The search for the other of T and p begins at `start`.
    """
    search, low, high = _new_search(), new_split(), new_split()
    _begin(search, int(problem.condition[0]) == Condition.TEMPERATURE, start)
    status = _SEARCHING
    while status == _SEARCHING:
        T = problem.value[0] if search.by_pressure else math.exp(search.at)
        p = math.exp(-search.at) if search.by_pressure else problem.value[0]
        status = _step(
            eos, problem, search, flash_at(eos, T, p, z, cap, split).value, split, low, high, cap
        )
    return status


@compiled
def flash_at_energy(
    eos: Eos, problem: Problem, z: Array, T: float, p: float, cap: int, split: Split
) -> int:
    """The problem fixes the volume and the energy. The search begins at T and p."""
    search, low, high, isochoric = _new_search(), new_split(), new_split(), new_problem()
    _begin(search, False, T)
    status = _SEARCHING
    while status == _SEARCHING:
        T, v = math.exp(search.at), problem.value[0]
        pose_for_feed(eos, isochoric, z, Condition.TEMPERATURE.value, T, Condition.VOLUME.value, v)
        status = flash_along(eos, isochoric, z, p, cap, split)
        p = split.p if status == Status.OK else R * T / v
        if status in (Status.TOO_COMPRESSED, Status.UNREACHABLE) and search.flashes > 8:
            return status
        status = _step(eos, problem, search, status, split, low, high, cap)
    return status
