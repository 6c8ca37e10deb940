"""A binary's p-T projection, and its type after van Konynenburg and Scott (1980)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.feed_lines import vapor_pressure
from tieline_eos.diagrams.result import REASONS, Curve, Path, Tip, by_reduced_density, states_of
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.phases.problem import Condition
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.searches.azeotrope import azeotropes
from tieline_eos.equilibrium.searches.critical_lines import (
    CriticalLine,
    critical_end_points,
    critical_lines,
)
from tieline_eos.equilibrium.searches.three_phase import ThreePhaseLine, three_phase_lines
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import Family, Limits, Trace, like, unknowns_of
from tieline_eos.equilibrium.tracing.junctions import on_edge
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

END_POINT = "a critical end point"

_AZEOTROPE_SEARCHES = 12  # temperatures; `azeotropic` adds those where a short line ends
_INSIDE = 1.001  # times T_min: a seed from which a line can be traced both ways
_AZEOTROPE = {"x": ("x", 1), "rho_liquid": ("rho", 1), "rho_vapor": ("rho", 0)}
_THREE_PHASE = {"x": ("x", 0), "y": ("x", 2), "w": ("x", 1)}
_THREE_PHASE |= {"rho_x": ("rho", 0), "rho_w": ("rho", 1), "rho_y": ("rho", 2)}

_SUBCRITICAL = 0.99  # of the higher critical temperature: the last search for azeotropes


class Projection(NamedTuple):
    """The curves, critical end points and type of a binary's p-T projection."""

    curves: list[Curve]
    end_points: list[Split]
    type: str | None


def project(eos: Eos, scope: Scope, view: Limits) -> Projection:
    """Trace the p-T projection of a binary.

    A narrow view may hold no point that a line sets out from, and too little to tell the type. So
    lines are traced within the usual limits at least, and then cut to the view.
    """
    wide = scope.widened()
    first, second = (vapor_pressure(eos, scope, wide, view, i) for i in range(2))
    curves = first.curves + second.curves
    lines = critical_lines(eos, scope.mixture, scope.pure, wide, scope.stride)
    curves += critical_curves(scope, lines, view)
    end_points = critical_end_points(eos, lines)
    for line in three_phase_lines(eos, end_points, wide, scope.stride):
        pieces = within(_three_phase_path(eos, line), view)
        curves += [piece.curve("three_phase", _THREE_PHASE) for piece in pieces]
    for path in _azeotrope_lines(eos, scope, wide, first.azeotropic + second.azeotropic):
        curves += [piece.curve("azeotrope", _AZEOTROPE) for piece in within(path, view)]
    kind = _classify(lines, len(end_points)) if np.isfinite(scope.pure.T).all() else None
    return Projection(curves, end_points, kind)


def critical_curves(scope: Scope, lines: list[CriticalLine], limits: Limits) -> Iterator[Curve]:
    """The parts of critical lines that lie within the view."""

    def tip(component: int | None, end: End) -> Tip:
        if component is None:
            return Tip(REASONS[end])
        name = scope.mixture.components[component].name
        return Tip(f"the critical point of {name}", scope.pure.unknowns(component))

    for trace, origin, goal, _ in lines:
        path = Path.of(trace, tip(origin, trace.beginning), tip(goal, trace.end))
        for piece in within(path, limits):
            yield piece.curve("critical", {"rho": ("rho", 0), "x": ("x", 0)})


def _three_phase_path(eos: Eos, line: ThreePhaseLine) -> Path:
    def tip(point: Array, state: Split | None, end: End) -> Tip:
        if state is None:
            return Tip(REASONS[end])
        return Tip(END_POINT, like(point, unknowns_of(eos, state), 3))

    trace, (first, last) = line
    start, end = (
        tip(trace.points[0], first, trace.beginning),
        tip(trace.points[-1], last, trace.end),
    )
    path, middle = Path.of(trace, start, end), trace.state((len(trace.points) - 1) / 2)
    return path.ordered(by_reduced_density(middle[0])) if middle else path


def _azeotrope_lines(eos: Eos, scope: Scope, limits: Limits, likely: list[float]) -> Iterator[Path]:
    """The lines of azeotropes that cross a grid of temperatures, or the `likely` ones."""
    family, traces = Family(eos, 2, [(Condition.AZEOTROPE, 0.0)]), list[Trace]()

    def tip(point: Array, end: End) -> Tip:
        pure = on_edge(family, point) if end == End.COMPONENT_GONE else None
        return Tip(REASONS[end], None if pure is None else unknowns_of(eos, pure))

    hottest = min(limits.T_max, scope.Tc.max())
    for T in [
        *np.linspace(_INSIDE * limits.T_min, _SUBCRITICAL * hottest, _AZEOTROPE_SEARCHES),
        *likely,
    ]:
        for state in states_of(azeotropes(eos, True, T)):
            start = unknowns_of(eos, state)
            if limits.contain(T, state.p) and not any(trace.passes(start) for trace in traces):
                trace = family.trace_both_ways(start, limits, scope.stride)
                if len(trace.points) > 1 and not trace.repeats(traces):
                    traces.append(trace)
                    ends = tip(trace.points[0], trace.beginning), tip(trace.points[-1], trace.end)
                    yield Path.of(trace, *ends)


def _classify(lines: list[CriticalLine], end_points: int) -> str | None:
    """The type of a binary, from where its stable critical line leads and its end points.

    It is None if a line could not be followed far enough to tell.
    """
    whole = [line for line in lines if line.origin is not None and not line.end_points]
    if not all(line.trace.stable.all() for line in whole):
        return None
    if any(line.goal is not None for line in whole):
        return "II" if end_points else "I"
    if any(line.trace.end not in (End.STALLED, End.TOO_LONG) for line in whole):
        return "III"
    return None if whole else "IV" if end_points > 2 else "V"
