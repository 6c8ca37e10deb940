"""A binary's p-T projection, and its type after van Konynenburg and Scott (1980)."""

from collections.abc import Iterator

import numpy as np

from tieline_eos.diagrams.critical_lines import CriticalLine
from tieline_eos.diagrams.result import REASONS, Curve, Path, Tip, by_packing, like
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.binary import azeotropes
from tieline_eos.equilibrium.continuation import End
from tieline_eos.equilibrium.curves import Family, Limits, Trace, unknowns_of
from tieline_eos.equilibrium.junctions import divided, is_same, merged, on_edge
from tieline_eos.equilibrium.problem import Condition
from tieline_eos.equilibrium.split import Split
from tieline_eos.equilibrium.three_phase import three_phase_states
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

END_POINT = "a critical end point"
_AZEOTROPE_SEARCHES = 12


def three_phase_lines(
    eos: Eos, scope: Scope, limits: Limits, end_points: list[Split]
) -> Iterator[Curve]:
    """The lines from each end point, and from the lowest temperature. Adds end points it finds."""
    family, reached = Family(eos, 3, []), list[Split]()
    traces: list[Trace] = []

    def tip(point: Array, end: End) -> Tip:
        state = merged(family, point) if end == End.PHASES_MERGED else None
        if state is None:
            return Tip(REASONS[end])
        reached.append(state)
        if not any(is_same(eos, state, known) for known in end_points):
            end_points.append(state)
        return Tip(END_POINT, like(point, unknowns_of(eos, state), 3))

    def curve(trace: Trace, start: Tip) -> Curve:
        traces.append(trace)
        path = Path.of(trace, start, tip(trace.points[-1], trace.end))
        solved = trace.state(len(trace.points) / 2)
        order = by_packing(solved[0]) if solved else [0, 1, 2]
        names = dict(zip("xwy", order, strict=True))
        arrays = {
            name: ("x", k)
            for name, k in sorted(names.items(), key=lambda item: "xyw".index(item[0]))
        }
        return path.curve(
            "three_phase", arrays | {f"rho_{name}": ("rho", k) for name, k in names.items()}
        )

    for state in list(end_points):
        if not any(is_same(eos, state, other) for other in reached):
            trace = family.trace(*divided(eos, state), limits, scope.stride)
            if len(trace.points) > 1:
                yield curve(
                    trace, Tip(END_POINT, like(trace.points[0], unknowns_of(eos, state), 3))
                )
    coldest = three_phase_states(eos, True, 1.001 * limits.T_min)
    for state in [] if isinstance(coldest, Status) else coldest:
        start = unknowns_of(eos, state)
        if state.p > limits.p_min and not any(trace.passes(start) for trace in traces):
            trace = family.trace_both_ways(start, limits, scope.stride)
            if len(trace.points) > 1:
                yield curve(trace, tip(trace.points[0], trace.beginning))


def azeotrope_lines(eos: Eos, scope: Scope, limits: Limits, likely: list[float]) -> Iterator[Curve]:
    """Those that cross a grid of temperatures, or the `likely` ones."""
    family, traces = Family(eos, 2, [(Condition.AZEOTROPE, 0.0)]), list[Trace]()

    def tip(point: Array, end: End) -> Tip:
        pure = on_edge(family, point) if end == End.COMPONENT_GONE else None
        return Tip(REASONS[end], None if pure is None else unknowns_of(eos, pure))

    hottest = min(limits.T_max, scope.pure_critical["T"].max())
    for T in [*np.linspace(1.001 * limits.T_min, 0.99 * hottest, _AZEOTROPE_SEARCHES), *likely]:
        found = azeotropes(eos, True, T)
        for state in [] if isinstance(found, Status) else found:
            start = unknowns_of(eos, state)
            if limits.p_min < state.p < limits.p_max and not any(t.passes(start) for t in traces):
                traces.append(trace := family.trace_both_ways(start, limits, scope.stride))
                if len(trace.points) > 1:
                    ends = tip(trace.points[0], trace.beginning), tip(trace.points[-1], trace.end)
                    names = {"x": ("x", 1), "rho_liquid": ("rho", 1), "rho_vapor": ("rho", 0)}
                    yield Path.of(trace, *ends).curve("azeotrope", names)


def classify(lines: list[CriticalLine], end_points: int) -> str | None:
    """By where the stable line from a pure component leads, and by the number of end points.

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
