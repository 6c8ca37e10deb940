"""Every critical line of a binary, and the end points at which those lose their stability."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.phases.problem import Condition
from tieline_eos.equilibrium.phases.split import ABSENT, Split
from tieline_eos.equilibrium.searches.critical import (
    COLUMNS,
    DENSITY,
    MAX_POINTS,
    PRESSURE,
    STABLE,
    TEMPERATURE,
    verified_critical_points,
)
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Limits,
    Trace,
    ln_concentrations,
    sizes_at,
    unknowns_of,
)
from tieline_eos.equilibrium.tracing.junctions import (
    CRITICAL,
    SPINODAL,
    is_among,
    junctions,
    off_edge,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties

_LOGITS = np.linspace(-5.0, 5.0, 21)  # of the compositions searched at high pressure
_TEMPERATURES = 24  # on the grid of that search
_REFINEMENTS = 1, 3, 8  # divisors of the step, for lines that have become tangled
_LEAPS = 0.02, 0.05, 0.1  # distances in the unknowns, over the place where a line has stalled

_LOWER_ISOBAR = 0.1  # of p_max: a second one, for a line that leaves through a limit of T
_FINER_RANGE, _FINER_LOGITS = (0.98, 1.02), 25  # of the second grid, around a change of sign


class PureCritical(NamedTuple):
    """Each component's critical point. It is NaN for a polymer that has none within reach."""

    T: Array
    p: Array
    rho: Array

    @classmethod
    def of(cls, mixture: Mixture) -> "PureCritical":
        found = np.full((mixture.n, MAX_POINTS, COLUMNS), np.nan)
        for z, points in zip(np.eye(mixture.n).clip(ABSENT), found, strict=True):
            mixture.run(verified_critical_points, z, points)
        first_stable = found[np.arange(mixture.n), (found[..., STABLE] == 1).argmax(axis=1)]
        return cls(*first_stable[:, [TEMPERATURE, PRESSURE, DENSITY]].T)

    def heaviest_first(self) -> list[int]:
        return np.argsort(-np.nan_to_num(self.T, nan=np.inf)).tolist()

    def unknowns(self, i: int) -> Array:
        c = self.rho[i] * np.eye(len(self.T))[i].clip(ABSENT)
        return np.array([np.log(self.T[i]), np.log(self.p[i]), 1.0, *np.log(c)])


class CriticalLine(NamedTuple):
    """A traced critical line of a binary."""

    trace: Trace
    origin: int | None  # the component from whose critical point it sets out
    goal: int | None  # and the one at whose critical point it ends
    end_points: list[tuple[float, Split]]  # with their places on the trace


def _line(trace: Trace, origin: int | None) -> CriticalLine:
    is_pure = trace.end == End.COMPONENT_GONE
    goal = int(ln_concentrations(trace.points[-1], 1).argmax()) if is_pure else None
    return CriticalLine(trace, origin, goal, list(junctions(trace)))


def from_pure(
    eos: Eos, pure: PureCritical, origin: int, limits: Limits, stride: float
) -> CriticalLine:
    """The line from one component's critical point."""
    family = Family(eos, 1, [SPINODAL, CRITICAL])
    trace = off_edge(family, pure.unknowns(origin), limits, stride)
    return _line(_past_stall(trace, limits, stride), origin)


def _past_stall(trace: Trace, limits: Limits, stride: float) -> Trace:
    """Go on beyond a gap, such as a crossover model has where an azeotrope meets the line."""
    if trace.end != End.STALLED or not len(trace.points):
        return trace
    last = trace.points[-1]
    for leap in _LEAPS:
        before = np.flatnonzero(np.linalg.norm(trace.points - last, axis=1) > leap)
        if not before.size:
            break
        sense = last - trace.points[before[-1]]
        onward = trace.family.trace(last + sense, sense, limits, stride)
        if len(onward.points) > 1 and np.linalg.norm(onward.points[0] - last - sense) < leap / 2:
            return trace.part(before[-1] + 1).followed_by(onward)
    return trace


def critical_lines(
    eos: Eos, mixture: Mixture, pure: PureCritical, limits: Limits, stride: float
) -> list[CriticalLine]:
    """Trace all critical lines: from the heavier component, the lighter, and high pressure.

    Where two lines all but touch, a long step can change from one to the other. Two lines then
    share their end, and all are traced again with shorter steps.
    """
    for refinement in _REFINEMENTS:
        lines = _traced(eos, mixture, pure, limits, stride / refinement)
        traces = [line.trace for line in lines if len(line.trace.points) > 2]
        if not any(a.passes(b.points[k]) for a, b in permutations(traces, 2) for k in (1, -2)):
            break
    return lines


def _traced(
    eos: Eos, mixture: Mixture, pure: PureCritical, limits: Limits, stride: float
) -> list[CriticalLine]:
    family, lines = Family(eos, 1, [SPINODAL, CRITICAL]), list[CriticalLine]()
    for origin in pure.heaviest_first():
        is_inside = limits.contain(pure.T[origin], pure.p[origin])
        if is_inside and not any(line.goal == origin for line in lines):
            lines.append(from_pure(eos, pure, origin, limits, stride))
    sizes = sizes_at(eos, np.log([limits.T_max]))
    for p in limits.p_max, max(_LOWER_ISOBAR * limits.p_max, limits.p_min):
        for guess in _at_pressure(mixture, limits, p, np.log(sizes[1] / sizes[0])):
            solved = family.solve(guess, (Condition.PRESSURE, p))
            if not (solved and limits.T_min < solved[0].temperature < limits.T_max):
                continue
            start, known = unknowns_of(eos, solved[0]), [line.trace for line in lines]
            if not any(trace.passes(start) for trace in known):
                trace = family.trace_both_ways(start, limits, stride)
                lines += [] if trace.repeats(known) else [_line(trace, None)]
    return lines


def _at_pressure(mixture: Mixture, limits: Limits, p: float, even: float) -> Iterator[Array]:
    """Guesses for the critical points of an isobar: where its least stable composition turns.

    `even` is the logit of the composition with equal volumes of the two components.
    """

    def least_stable(T: Array, logits: Array) -> tuple[Array, Array, Array]:
        """For each T, the least d ln f/d ln x, and the logit and density where it lies."""
        x = np.tile(1 / (1 + np.exp(-logits)), len(T))
        T_rows, x_rows = T.repeat(len(logits)), np.stack([x, 1 - x], axis=1)
        found = properties(mixture, ["dln_phi_dn", "rho"], T=T_rows, p=[p], x=x_rows).values
        margin = np.nan_to_num(1 - found["dln_phi_dn"][:, 0, 1], nan=np.inf).reshape(len(T), -1)
        least = np.arange(len(T)), margin.argmin(axis=1)
        return margin[least], logits[least[1]], found["rho"].reshape(margin.shape)[least]

    T = np.geomspace(limits.T_min, limits.T_max, _TEMPERATURES)
    margin, logit, _ = least_stable(T, _LOGITS + even)
    for k in np.flatnonzero((margin[:-1] * margin[1:] < 0) & np.isfinite(margin[:-1] + margin[1:])):
        low, high = T[k : k + 2] * _FINER_RANGE
        finer = np.geomspace(low, high, _TEMPERATURES)
        around = np.linspace(
            min(logit[k : k + 2]) - 0.5, max(logit[k : k + 2]) + 0.5, _FINER_LOGITS
        )
        margins, logits, rho = least_stable(finer, around)
        best = np.where(margins > 0, margins, np.inf).argmin()
        x = 1 / (1 + np.exp([-logits[best], logits[best]]))
        yield np.array([np.log(finer[best]), np.log(p), 1.0, *np.log(rho[best] * x)])


def critical_end_points(eos: Eos, lines: list[CriticalLine]) -> list[Split]:
    """The states at which critical lines lose their stability, each with its other phase."""
    found: list[Split] = []
    for _, state in (one for line in lines for one in line.end_points):
        if not is_among(eos, state, found):
            found.append(state)
    return found
