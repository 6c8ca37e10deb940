"""States from which the curves of a section set out."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise

import numpy as np

from tieline_eos.diagrams.critical_lines import CriticalLine
from tieline_eos.equilibrium.curves import unit
from tieline_eos.equilibrium.isothermal import flash_at
from tieline_eos.equilibrium.problem import LN_P, LN_T, Condition
from tieline_eos.equilibrium.split import ABSENT, MAX_PHASES, Split, new_split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

_EDGE = 1 / (1 + np.exp(-np.sinh(np.linspace(-3.3, 3.3, 81))))  # mole fractions from 1e-6 up
_TRIANGLE = 20  # parts of each side


def _flash(eos: Eos, T: float, p: float, z: Array) -> Split | None:
    split = new_split()
    return split if flash_at(eos, T, p, z.clip(ABSENT), MAX_PHASES, split) == Status.OK else None


def splits(eos: Eos, states: Iterable[tuple[float, float, Array]]) -> Iterator[Split]:
    """The flashes at these (T, p, z) that give several phases."""
    return (s for state in states if (s := _flash(eos, *state)) is not None and s.count > 1)


def critical_states(lines: list[CriticalLine], fixed: tuple[Condition, float]) -> Iterator[Split]:
    """Where critical lines have a given temperature or pressure."""
    unknown = LN_T if fixed[0] == Condition.TEMPERATURE else LN_P
    for trace in (line.trace for line in lines if len(line.trace.points) > 1):
        for place in trace.crossings(unit(trace.points[0], unknown), math.log(fixed[1])):
            if solved := trace.family.solve(trace.between(place)[0], fixed):
                yield solved[0]


def edge_tie_lines(eos: Eos, T: float, p: float) -> Iterator[Split]:
    """The two-phase states of a ternary's binaries. A jump in density betrays a narrow one."""
    for first, second in combinations(np.eye(3), 2):

        def flashed(
            x: float, first: Array = first, second: Array = second
        ) -> tuple[float, Split | None]:
            return x, _flash(eos, T, p, x * first + (1 - x) * second)

        for (x, left), (y, right) in pairwise(map(flashed, _EDGE)):
            for _ in range(50):
                if left is None or right is None or max(left.count, right.count) > 1:
                    break
                if abs(math.log(left.rho[0] / right.rho[0])) < 0.1:
                    break
                middle, state = flashed((x + y) / 2)
                if state is not None and abs(math.log(state.rho[0] / left.rho[0])) < abs(
                    math.log(state.rho[0] / right.rho[0])
                ):
                    x, left = middle, state
                else:
                    y, right = middle, state
            yield from (s for s in (left, right) if s is not None and s.count == 2)


def triangle() -> Iterator[Array]:
    """Compositions spread over the inside of a ternary diagram."""
    for a, b in combinations(range(1, _TRIANGLE), 2):
        yield np.array([a, b - a, _TRIANGLE - b]) / _TRIANGLE
