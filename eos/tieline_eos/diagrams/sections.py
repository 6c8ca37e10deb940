"""Sections with one degree of freedom: p-x and T-x diagrams of binaries, and ternary diagrams.

A section is tiled with stable two-phase curves. Each runs until a component vanishes, its phases
merge, or a third phase appears; and from a three-phase state the other two curves set out.
"""

from collections import deque
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.result import REASONS, THREE_PHASES, Path, Tip, by_reduced_density
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.stability.verify import vapor_phase
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import (
    Conditions,
    Family,
    Limits,
    Trace,
    like,
    ln_concentrations,
    reordered,
    unknowns_of,
)
from tieline_eos.equilibrium.tracing.junctions import (
    divided,
    is_among,
    is_stable,
    merged,
    off_edge,
    on_edge,
    stability_limits,
    stable_side,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

_SAME_TIP = 1e-5  # relative; two routes to a tip agree far better, and distinct tips far worse
_MAX_CURVES = 60  # which bounds the time; the campaign's sections have far fewer


class Region(NamedTuple):
    """Two coexisting phases, the one of higher reduced density first."""

    path: Path
    has_vapor: bool


class Section:
    """The curves of a section that are known so far. A seed on one of them adds nothing."""

    def __init__(self, eos: Eos, conditions: Conditions, limits: Limits, stride: float) -> None:
        self._eos, self._limits, self._stride = eos, limits, stride
        self._family = Family(eos, 2, conditions)
        self._traces: list[Trace] = []
        self._tips: list[Array] = []
        self._junctions: deque[Split] = deque()  # whose curves are still to be traced
        self.regions: list[Region] = []
        self.critical_points: list[Split] = []
        self.three_phase: list[Split] = []

    def add_edge(self, state: Split) -> None:
        """Add the curve that starts from two phases which lack a component."""
        point = unknowns_of(self._eos, state)
        if self._is_new(point) and is_stable(self._eos, state):
            trace = off_edge(self._family, point, self._limits, self._stride)
            self._keep(Tip(REASONS[End.COMPONENT_GONE], point), trace)
            self._branch()

    def add_critical(self, state: Split) -> None:
        point = reordered(unknowns_of(self._eos, state), 1, [0, 0])
        if self._is_new(point) and is_stable(self._eos, state):
            self.critical_points.append(state)
            self._grow(Tip(REASONS[End.PHASES_MERGED], point), *divided(self._eos, state))
            self._branch()

    def add_stable(self, state: Split) -> None:
        """Add the curves through the result of a flash."""
        point = unknowns_of(self._eos, state)
        if state.count == 3:
            self._add_junction(state)
        elif state.count == 2 and self._is_new(point):
            sense = self._family.direction(point)
            trace = self._family.trace(point, sense, self._limits, self._stride)
            if len(trace.points):  # go to one end first, so that the curve comes out in one piece
                tip, kept = self._far_tip(trace)
                last = max(kept - 1, 0)
                self._grow(tip, trace.points[last], -trace.tangents[last])
        self._branch()

    def _is_new(self, point: Array) -> bool:
        if not self._limits.contain(np.exp(point[LN_T]), np.exp(point[LN_P])):
            return False
        either = point, reordered(point, 2, [1, 0])
        is_tip = any(_is_at(tip, one) for tip in self._tips for one in either)
        if is_tip or len(self.regions) >= _MAX_CURVES:
            return False
        return not any(trace.passes(point) for trace in self._traces)

    def _add_junction(self, state: Split) -> None:
        if not is_among(self._eos, state, self.three_phase):
            self.three_phase.append(state)
            self._junctions.append(state)

    def _branch(self) -> None:
        while self._junctions:
            unknowns = unknowns_of(self._eos, self._junctions.popleft())
            for pair in combinations(range(3), 2):
                point = reordered(unknowns, 3, list(pair))
                if self._is_new(point) and (side := stable_side(self._family, point)):
                    self._grow(Tip(THREE_PHASES, point), *side)

    def _far_tip(self, trace: Trace) -> tuple[Tip, int]:
        """Where a trace stops being stable, and how many of its points come before."""
        last, state = trace.points[-1], None
        for place, junction, end in stability_limits(trace):
            if junction is None:  # as where a model has false liquids, far below freezing
                return Tip(REASONS[end]), int(place) + 1
            self._add_junction(junction)
            exact = like(trace.between(place)[0], unknowns_of(self._eos, junction), 2)
            return Tip(THREE_PHASES, exact), int(place) + int(trace.stable[0])
        if trace.end == End.COMPONENT_GONE:
            state = on_edge(self._family, last)
        elif trace.end == End.PHASES_MERGED:
            state = merged(self._family, last)
            if state is not None and not is_among(self._eos, state, self.critical_points):
                self.critical_points.append(state)
        point = None if state is None else like(last, unknowns_of(self._eos, state), 2)
        return Tip(REASONS[trace.end], point), len(trace.points)

    def _grow(self, start: Tip, guess: Array, sense: Array) -> None:
        self._keep(start, self._family.trace(guess, sense, self._limits, self._stride))

    def _keep(self, start: Tip, trace: Trace) -> None:
        if len(trace.points) < 2:
            return
        end, kept = self._far_tip(trace)
        if (not trace.stable[0] and end.point is None) or trace.part(kept).repeats(self._traces):
            return
        self._tips += [tip.point for tip in (start, end) if tip.point is not None]
        self._traces.append(trace.part(kept))
        path, middle = Path.of(trace, start, end, slice(kept)), trace.state(max(kept - 1, 0) / 2)
        has_vapor = middle is None or vapor_phase(self._eos, middle[0]) >= 0
        path = path.ordered(by_reduced_density(middle[0])) if middle else path
        self.regions.append(Region(path, has_vapor))


def _is_at(tip: Array, point: Array) -> bool:
    """Whether two pairs of phases are the same, whatever their amounts and absent components."""
    c, other = (np.exp(ln_concentrations(one, 2)) for one in (tip, point))
    return bool(
        np.all(abs(tip - point)[:FRACTIONS] < _SAME_TIP)
        and np.all(abs(c - other) < _SAME_TIP * c.sum(axis=1, keepdims=True))
    )
