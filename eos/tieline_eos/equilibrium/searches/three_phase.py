"""The three-phase states of a binary.

At one T or p they lie where the vapour-liquid curve from a pure component turns unstable. Where no
pure component boils there, they lie on the lines that set out from the critical end points.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.saturation import solve_saturation
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Condition
from tieline_eos.equilibrium.phases.split import ABSENT, Split, new_split
from tieline_eos.equilibrium.searches.critical import P_MAX
from tieline_eos.equilibrium.searches.critical_lines import (
    PureCritical,
    critical_end_points,
    critical_lines,
)
from tieline_eos.equilibrium.stability.verify import Verdict
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import Family, Limits, Trace, like, unit, unknowns_of
from tieline_eos.equilibrium.tracing.junctions import (
    divided,
    is_among,
    is_stable,
    merged,
    off_edge,
    stability_limits,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.status import Status

_STRIDE = 0.15  # coarser than a diagram's, since no curve is drawn
_INSIDE = 1.001  # times T_min: a seed from which a line can be traced both ways
_COLDEST = 0.1  # of a boiling point, down to which a curve is followed
_COLD_SEED = 0.5  # of the lower critical temperature


class ThreePhaseLine(NamedTuple):
    """A traced line of three coexisting phases."""

    trace: Trace
    ends: tuple[Split | None, Split | None]  # the critical end point at each, if any


def pure_end(eos: Eos, at_T: bool, given: float, solvent: int) -> Split | Status:
    """One component's vapour and liquid, with the absent one divided as at infinite dilution."""
    split = new_split()
    status = Status(solve_saturation(eos, np.eye(2)[solvent].clip(ABSENT), at_T, given, split))
    return split if status == Status.OK else status


def three_phase_lines(
    eos: Eos, end_points: list[Split], limits: Limits, stride: float
) -> list[ThreePhaseLine]:
    """The lines from each end point, and from the lowest temperature. Adds end points it finds."""
    family, lines = Family(eos, 3, []), list[ThreePhaseLine]()

    def end_point(point: Array, end: End) -> Split | None:
        state = merged(family, point) if end == End.PHASES_MERGED else None
        if state is not None and not is_among(eos, state, end_points):
            end_points.append(state)
        return state

    def keep(trace: Trace, start: Split | None) -> None:
        if len(trace.points) > 1 and not trace.repeats(line.trace for line in lines):
            start = end_point(trace.points[0], trace.beginning) if start is None else start
            lines.append(ThreePhaseLine(trace, (start, end_point(trace.points[-1], trace.end))))

    for state in list(end_points):
        reached = (end for line in lines for end in line.ends if end is not None)
        if not is_among(eos, state, reached):
            keep(family.trace(*divided(eos, state), limits, stride), state)
    for state in _on_curves(eos, True, _INSIDE * limits.T_min)[0]:
        start = unknowns_of(eos, state)
        if state.p > limits.p_min and not any(line.trace.passes(start) for line in lines):
            keep(family.trace_both_ways(start, limits, stride), None)
    return lines


def _on_curves(eos: Eos, at_T: bool, given: float) -> tuple[list[Split], Status | None]:
    """The states on the curves from the pure components, and why there might be others."""
    fixed = (Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)
    ends = [pure_end(eos, at_T, given, solvent) for solvent in range(2)]
    found: list[Split] = []
    obstacle = Status.TOO_COLD if all(end is Status.TOO_COLD for end in ends) else None
    for pure in (end for end in ends if not isinstance(end, Status)):
        limits = Limits(T_min=_COLDEST * pure.temperature)
        curve = off_edge(Family(eos, 2, [fixed]), unknowns_of(eos, pure), limits, _STRIDE)
        if (curve.verdicts[:1] == Verdict.OUT_OF_RANGE).all():
            obstacle = Status.PHASE_OUT_OF_RANGE
        for _, state, end in stability_limits(curve):
            if state is not None and not is_among(eos, state, found):
                found.append(state)
            elif state is None and (at_T or end != End.MODEL_RANGE):
                is_outside = end == End.MODEL_RANGE
                obstacle = Status.PHASE_OUT_OF_RANGE if is_outside else Status.NOT_CONVERGED
    return found, obstacle


class ThreePhaseSearch:
    """Finds the states at one T or p after another, and traces the lines at most once."""

    def __init__(self, eos: Eos, mixture: Mixture) -> None:
        self._eos, self._mixture = eos, mixture

    def __call__(self, at_T: bool, given: float) -> list[Split] | Status:
        found, obstacle = _on_curves(self._eos, at_T, given)
        fixed = (Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)
        for line in () if found else self._lines:
            for guess in _crossings(line, LN_T if at_T else LN_P, math.log(given)):
                family = line.trace.family
                if not (solved := family.solve(guess, fixed) or family.settle(guess, fixed)):
                    obstacle = Status.NOT_CONVERGED
                elif is_stable(self._eos, solved[0]) and not is_among(self._eos, solved[0], found):
                    found.append(solved[0])
        found.sort(key=lambda split: (split.p, split.temperature))
        return found or obstacle or Status.NO_THREE_PHASES

    @cached_property
    def _lines(self) -> list[ThreePhaseLine]:
        pure = PureCritical.of(self._mixture)
        if np.isnan(pure.T).all():
            return []
        limits = Limits(T_min=_COLD_SEED * np.nanmin(pure.T), p_min=1.0, p_max=P_MAX)
        critical = critical_lines(self._eos, self._mixture, pure, limits, _STRIDE)
        end_points = critical_end_points(self._eos, critical)
        return three_phase_lines(self._eos, end_points, limits, _STRIDE)


def _crossings(line: ThreePhaseLine, unknown: int, level: float) -> Iterator[Array]:
    """Guesses for where a line has a T or p, also in the gaps that it leaves to its end points."""
    trace = line.trace
    for place in trace.crossings(unit(trace.points[0], unknown), level):
        yield trace.between(place)[0]
    for last, end in zip(trace.points[[0, -1]], line.ends, strict=True):
        if end is not None:
            tip = like(last, unknowns_of(trace.family.eos, end), 3)
            share = (level - tip[unknown]) / (last[unknown] - tip[unknown])
            if 0 < share < 1:  # the phases part with the root of the distance from the end point
                guess = tip + math.sqrt(share) * (last - tip)
                guess[:FRACTIONS] = (tip + share * (last - tip))[:FRACTIONS]
                yield guess
