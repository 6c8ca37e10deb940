"""Every critical line of a binary, and the end points at which those lose their stability."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.result import REASONS, Curve, Path, Tip
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.continuation import End
from tieline_eos.equilibrium.curves import Family, Limits, Trace, ln_concentrations, unknowns_of
from tieline_eos.equilibrium.junctions import CRITICAL, SPINODAL, interruptions, is_among, off_edge
from tieline_eos.equilibrium.problem import Condition
from tieline_eos.equilibrium.split import ABSENT, Split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.properties.evaluate import properties

_LOGITS = np.linspace(-5.0, 5.0, 21)  # of the compositions searched at high pressure
_TEMPERATURES = 24


class CriticalLine(NamedTuple):
    trace: Trace
    origin: int | None  # the component from whose critical point it sets out
    goal: int | None  # and the one at whose critical point it ends
    end_points: list[tuple[float, Split]]  # with their places on the trace


def _pure_point(scope: Scope, i: int) -> Array:
    T, p, rho = (scope.pure_critical[name][i] for name in ("T", "p", "rho"))
    return np.array([np.log(T), np.log(p), 1.0, *np.log(rho * np.eye(2)[i].clip(ABSENT))])


def _line(trace: Trace, origin: int | None) -> CriticalLine:
    is_pure = trace.end == End.COMPONENT_GONE
    goal = int(ln_concentrations(trace.points[-1], 1).argmax()) if is_pure else None
    return CriticalLine(trace, origin, goal, list(interruptions(trace)))


def from_pure(eos: Eos, scope: Scope, origin: int, limits: Limits) -> CriticalLine:
    """The line from one component's critical point."""
    family = Family(eos, 1, [SPINODAL, CRITICAL])
    return _line(off_edge(family, _pure_point(scope, origin), limits, scope.stride), origin)


def critical_lines(eos: Eos, scope: Scope, limits: Limits) -> list[CriticalLine]:
    """From the heavier component, from the lighter, and from high pressure."""
    family, lines = Family(eos, 1, [SPINODAL, CRITICAL]), list[CriticalLine]()
    for origin in np.argsort(-scope.pure_critical["T"]).tolist():
        if not any(line.goal == origin for line in lines):
            lines.append(from_pure(eos, scope, origin, limits))
    for p in limits.p_max, max(0.1 * limits.p_max, limits.p_min):
        for guess in _at_pressure(scope, limits, p):
            solved = family.solve(guess, (Condition.PRESSURE, p))
            if not (solved and limits.T_min < solved[0].temperature < limits.T_max):
                continue
            start = unknowns_of(eos, solved[0])
            if not any(line.trace.passes(start) for line in lines):
                lines.append(_line(family.trace_both_ways(start, limits, scope.stride), None))
    return lines


def _at_pressure(scope: Scope, limits: Limits, p: float) -> Iterator[Array]:
    """Guesses for the critical points of an isobar: where its least stable composition turns."""

    def least_stable(T: Array, logits: Array) -> tuple[Array, Array, Array]:
        """For each T, the least d ln f/d ln x, and the logit and density where it lies."""
        x = np.tile(1 / (1 + np.exp(-logits)), len(T))
        T_rows, x_rows = T.repeat(len(logits)), np.stack([x, 1 - x], axis=1)
        found = properties(scope.mixture, ["dln_phi_dn", "rho"], T=T_rows, p=[p], x=x_rows).values
        margin = np.nan_to_num(1 - found["dln_phi_dn"][:, 0, 1], nan=np.inf).reshape(len(T), -1)
        least = np.arange(len(T)), margin.argmin(axis=1)
        return margin[least], logits[least[1]], found["rho"].reshape(margin.shape)[least]

    T = np.geomspace(limits.T_min, limits.T_max, _TEMPERATURES)
    margin, logit, _ = least_stable(T, _LOGITS)
    for k in np.flatnonzero((margin[:-1] * margin[1:] < 0) & np.isfinite(margin[:-1] + margin[1:])):
        finer = np.geomspace(T[k] * 0.98, T[k + 1] * 1.02, _TEMPERATURES)
        around = np.linspace(min(logit[k : k + 2]) - 0.5, max(logit[k : k + 2]) + 0.5, 25)
        margins, logits, rho = least_stable(finer, around)
        best = np.where(margins > 0, margins, np.inf).argmin()
        x = 1 / (1 + np.exp([-logits[best], logits[best]]))
        yield np.array([np.log(finer[best]), np.log(p), 1.0, *np.log(rho[best] * x)])


def critical_end_points(eos: Eos, lines: list[CriticalLine]) -> list[Split]:
    found: list[Split] = []
    for _, state in (one for line in lines for one in line.end_points):
        if not is_among(eos, state, found):
            found.append(state)
    return found


def critical_curves(scope: Scope, lines: list[CriticalLine], limits: Limits) -> Iterator[Curve]:
    def tip(component: int | None, end: End) -> Tip:
        if component is None:
            return Tip(REASONS[end])
        name = scope.mixture.components[component].name
        return Tip(f"the critical point of {name}", _pure_point(scope, component))

    for trace, origin, goal, _ in lines:
        path = Path.of(trace, tip(origin, trace.beginning), tip(goal, trace.end))
        for piece in within(path, limits):
            yield piece.curve("critical", {"rho": ("rho", 0), "x": ("x", 0)})
