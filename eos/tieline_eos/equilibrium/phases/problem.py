"""What the shared Newton solver solves: coexisting phases, and the conditions that pin them down.

The unknowns are ln T, ln p, the phase fractions, and each phase's ln concentrations. With these no
density has to be solved for, and pure fluids, azeotropes and incipient phases are not special.
"""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Annotated

from tieline_eos.equilibrium.phases.split import LEAST_FRACTION, NEGLIGIBLE, ROOM, Split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array, allocator, compiled, entry

LN_T, LN_P, FRACTIONS = 0, 1, 2
MAX_UNKNOWNS = FRACTIONS + ROOM * (1 + MAX_COMPONENTS)


class Condition(IntEnum):
    """One equation, with its `value`. Energies are divided by R."""

    TEMPERATURE = 0
    PRESSURE = 1
    FIRST_FRACTION = 2
    VOLUME = 3
    ENERGY = 4
    ENTHALPY = 5
    ENTROPY = 6
    AZEOTROPE = 7  # the first two phases of a binary have one composition
    SPINODAL = 8  # the first phase is at its limit of stability
    CRITICAL = 9  # and its cubic form vanishes; this must follow SPINODAL
    INVERSION = 10  # the first phase has no Joule-Thomson effect
    LINEAR = 11  # `weights` times the unknowns


class Problem:
    """Coexisting phases and their conditions: two with a feed, and n + 2 - phases without."""

    phases: int
    has_feed: bool
    z: Annotated[Array, (MAX_COMPONENTS,)]
    condition: Annotated[Array, (4,)]
    value: Annotated[Array, (4,)]
    weights: Annotated[Array, (MAX_UNKNOWNS,)]


new_problem = allocator(Problem)


def pose(
    phases: int, conditions: Sequence[tuple[Condition, float]], z: Array | None = None
) -> Problem:
    """A problem of some phases with these conditions, and with a feed z if it has one."""
    problem = new_problem()
    problem.phases, problem.has_feed = phases, z is not None
    if z is not None:
        problem.z[: len(z)] = z
    for number, (condition, value) in enumerate(conditions):
        problem.condition[number], problem.value[number] = condition, value
    return problem


@compiled
def pose_for_feed(
    eos: Eos, problem: Problem, z: Array, first: int, a: float, second: int, b: float
) -> None:
    """Set up the problem of a feed with two conditions."""
    problem.has_feed = True
    problem.condition[0], problem.value[0] = first, a
    problem.condition[1], problem.value[1] = second, b
    for i in range(eos.n):
        problem.z[i] = z[i]


@compiled
def ln_c(eos: Eos, phases: int, k: int) -> int:
    """The position of phase k's first ln concentration. For k = phases, the number of unknowns."""
    return FRACTIONS + phases + k * eos.n


@entry
def to_unknowns(eos: Eos, split: Split, unknowns: Array) -> None:
    """Write a split as the vector of unknowns."""
    unknowns[LN_T], unknowns[LN_P] = math.log(split.temperature), math.log(split.p)
    for k in range(split.count):
        unknowns[FRACTIONS + k] = split.fraction[k]
        for i in range(eos.n):
            ln_x = math.log(split.x[k, i])
            if split.x[k, i] < NEGLIGIBLE:
                ln_x = split.ln_f[k, i] - split.ln_volatility[k, i]
            unknowns[ln_c(eos, split.count, k) + i] = math.log(split.rho[k]) + ln_x


@compiled
def from_unknowns(eos: Eos, phases: int, unknowns: Array, split: Split) -> None:
    """Read a split from the vector of unknowns."""
    split.temperature, split.p = math.exp(unknowns[LN_T]), math.exp(unknowns[LN_P])
    split.count = phases
    for k in range(phases):
        at, largest, amount = ln_c(eos, phases, k), -math.inf, 0.0
        for i in range(eos.n):
            largest = max(largest, unknowns[at + i])
        for i in range(eos.n):
            split.x[k, i] = max(math.exp(unknowns[at + i] - largest), LEAST_FRACTION)
            amount += split.x[k, i]
        for i in range(eos.n):
            split.x[k, i] /= amount
        split.fraction[k], split.rho[k] = unknowns[FRACTIONS + k], amount * math.exp(largest)
