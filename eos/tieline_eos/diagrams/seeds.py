"""States from which the curves of a section set out."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.tp import stable_state
from tieline_eos.equilibrium.phases.problem import LN_P, LN_T, Condition
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.searches.critical_lines import CriticalLine
from tieline_eos.equilibrium.tracing.curves import sizes_at, unit
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

_EDGE = 1 / (1 + np.exp(-np.sinh(np.linspace(-3.3, 3.3, 81))))  # mole fractions from 1e-6 up
_BINARY = np.array([0.03, 0.2, 0.5, 0.8, 0.97])  # shares by volume of the feeds that are flashed
_TRIANGLE = 20  # parts of each side
_SMOOTH = 0.1  # a change in ln rho between neighbours on a side that needs no second phase
_BISECTIONS = 50  # which exhaust a mole fraction's digits


class _Flashed(NamedTuple):
    z: Array
    state: Split | None


def splits(eos: Eos, states: Iterable[tuple[float, float, Array]]) -> Iterator[Split]:
    """The flashes at these (T, p, z) that give several phases."""
    return (s for state in states if (s := stable_state(eos, *state)) is not None and s.count > 1)


def critical_states(lines: list[CriticalLine], fixed: tuple[Condition, float]) -> Iterator[Split]:
    """Where critical lines have a given temperature or pressure."""
    unknown = LN_T if fixed[0] == Condition.TEMPERATURE else LN_P
    for trace in (line.trace for line in lines if len(line.trace.points) > 1):
        for place in trace.crossings(unit(trace.points[0], unknown), math.log(fixed[1])):
            if solved := trace.family.solve(trace.between(place)[0], fixed):
                yield solved[0]


def edge_tie_lines(eos: Eos, T: float, p: float) -> Iterator[Split]:
    """The two-phase states of a ternary's binaries."""
    for first, second in combinations(np.eye(3), 2):
        feeds = (x * first + (1 - x) * second for x in _EDGE)
        for left, right in pairwise(_Flashed(z, stable_state(eos, T, p, z)) for z in feeds):
            for _, state in _closed_in(eos, T, p, left, right):
                if state is not None and state.count == 2:
                    yield state


def _closed_in(eos: Eos, T: float, p: float, left: _Flashed, right: _Flashed) -> list[_Flashed]:
    """Bisect between two single phases while a jump in density betrays a narrow split."""
    for _ in range(_BISECTIONS):
        a, b = left.state, right.state
        if a is None or b is None or max(a.count, b.count) > 1 or _jump(a, b) < _SMOOTH:
            break
        z = (left.z + right.z) / 2
        state = stable_state(eos, T, p, z)
        if state is not None and _jump(state, a) < _jump(state, b):
            left = _Flashed(z, state)
        else:
            right = _Flashed(z, state)
    return [left, right]


def _jump(first: Split, second: Split) -> float:
    return abs(math.log(first.rho[0] / second.rho[0]))


def across_binary(eos: Eos, T: float) -> Array:
    """Compositions that are spread evenly by volume, so that they serve for a polymer too."""
    amounts = np.column_stack([_BINARY, 1 - _BINARY]) / sizes_at(eos, np.log([T]))
    return amounts / amounts.sum(axis=1, keepdims=True)


def triangle() -> Iterator[Array]:
    """Compositions spread over the inside of a ternary diagram."""
    for a, b in combinations(range(1, _TRIANGLE), 2):
        yield np.array([a, b - a, _TRIANGLE - b]) / _TRIANGLE
