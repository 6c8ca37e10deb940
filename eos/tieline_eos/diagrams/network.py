"""All stable lines of a feed on which one phase has a given fraction.

With a fraction of 0 these are its phase boundaries: the dew and bubble lines, and inside them the
lines between two and three phases and between three and four. A line runs until a further phase
joins or one of its own leaves. From such a junction the lines with and without that phase set out.
"""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.result import REASONS, THREE_PHASES
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, Condition
from tieline_eos.equilibrium.phases.split import MAX_PHASES, NEGLIGIBLE, Split
from tieline_eos.equilibrium.stability.verify import Verdict
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Limits,
    Trace,
    like,
    ln_concentrations,
    reordered,
    unknowns_of,
)
from tieline_eos.equilibrium.tracing.junctions import (
    is_among,
    merged,
    stability_limits,
    stable_side,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

_MAX_LINES = 60  # which bounds the time; the campaign's envelopes have far fewer
_FURTHER_PHASE = "a further phase appears"
_SAME_POINT = 1e-7  # in the unknowns
_SAME_JUNCTION = 1e-6  # relative; two routes to one agree far better


class Line(NamedTuple):
    """A phase boundary as stable points with exact ends. The phase with the given fraction is
    first.
    """

    trace: Trace
    start: str
    end: str

    def reversed(self) -> "Line":
        return Line(self.trace.reversed(), self.end, self.start)


class Network:
    """The lines of a feed that are known so far. A seed on one of them adds nothing."""

    def __init__(self, eos: Eos, z: Array, fraction: float, limits: Limits, stride: float) -> None:
        self.eos, self.z, self.fraction, self.limits = eos, z, fraction, limits
        self._stride = stride
        self._junctions: list[Split] = []
        self._waiting: deque[Split] = deque()  # junctions whose lines are still to be traced
        self.lines: list[Line] = []

    def family(self, phases: int) -> Family:
        return Family(self.eos, phases, [(Condition.FIRST_FRACTION, self.fraction)], self.z)

    def is_univariant(self, phases: int) -> bool:
        """Whether so many phases coexist only on a line, as three of a binary do."""
        return phases > max(int((self.z >= NEGLIGIBLE).sum()), 2)

    def add(self, point: Array, phases: int) -> None:
        """The line through a stable state, towards rising pressure, and all that it meets."""
        if not self._is_new(point):
            return
        family = self.family(phases)
        sense = family.direction(point)
        sense *= np.copysign(1, sense[LN_P])
        line = self._run(family, point, sense)
        if line and line.end == REASONS[End.CLOSED]:
            self._keep(line._replace(start=line.end))
        elif line and (back := self._run(family, point, -sense)):
            self._keep(_joined(back.reversed(), line))
        while self._waiting:
            self._branch(self._waiting.popleft())

    def _is_new(self, point: Array) -> bool:
        is_known = any(line.trace.passes(point) for line in self.lines)
        is_inside = self.limits.contain(*np.exp(point[:FRACTIONS]))
        return is_inside and not is_known and len(self.lines) < _MAX_LINES

    def _keep(self, line: Line | None) -> None:
        """Add a line that is new, or put it in the place of those that are only parts of it."""
        if not line or len(line.trace.points) < 2:
            return
        others = [known for known in self.lines if not _is_part(known.trace, line.trace)]
        if not line.trace.repeats(known.trace for known in others) and len(others) < _MAX_LINES:
            self.lines = [*others, line]

    def _branch(self, junction: Split) -> None:
        count, unknowns = junction.count, unknowns_of(self.eos, junction)
        orders = [list(range(count))]
        if self.fraction == 0:  # either of its two empty phases may be the incipient one
            orders.append([count - 1, *range(1, count - 1), 0])
        for order in orders:
            point = reordered(unknowns, count, order[:-1])
            family = self.family(count - 1)
            if side := stable_side(family, point):
                self._set_out(family, point, *side, _reason(count))
        for order in orders if count <= MAX_PHASES else ():
            point, family = reordered(unknowns, count, order), self.family(count)
            sense = family.direction(point)
            sense *= np.copysign(1, sense[FRACTIONS + count - 1])
            self._set_out(family, point, point, sense, REASONS[End.PHASE_GONE])

    def _set_out(self, family: Family, tip: Array, near: Array, sense: Array, why: str) -> None:
        """The line from a junction, unless a known one ends there."""
        if any(_ends_at(line.trace, tip) for line in self.lines):
            return
        if line := self._run(family, near, sense):
            self._keep(_extended(line.reversed(), tip, why).reversed())

    def _run(self, family: Family, point: Array, sense: Array) -> Line | None:
        """From a point to the end of its stability."""
        crosses = self.fraction == 0 and not self.is_univariant(family.phases)
        trace = family.trace(point, sense, self.limits, self._stride, through_critical=crosses)
        if trace.verdicts[:2].tolist() == [Verdict.SPURIOUS, Verdict.STABLE]:
            # Near a critical point, rounding can give a junction's empty phase a negative amount.
            trace = replace(trace, points=trace.points[1:], tangents=trace.tangents[1:])
        if not trace.stable[:1].any():
            return None
        for place, junction, end in stability_limits(trace):
            line = Line(trace.part(int(place) + 1), "", REASONS[end])
            if junction is None:
                return line
            if not is_among(self.eos, junction, self._junctions):
                self._junctions.append(junction)
                self._waiting.append(junction)
            return self._up_to(line, junction, trace.between(place)[0])
        line = Line(trace, "", REASONS[trace.end])
        critical = merged(family, trace.points[-1]) if trace.end == End.PHASES_MERGED else None
        if critical is None:
            return line
        tip = like(trace.points[-1], unknowns_of(self.eos, critical), family.phases)
        return _extended(line, tip, line.end, trace.tangents[-1])

    def _up_to(self, line: Line, junction: Split, near: Array) -> Line:
        phases, unknowns = line.trace.family.phases, unknowns_of(self.eos, junction)
        if junction.count > phases:
            tip = reordered(unknowns, junction.count, list(range(phases)))
            return _extended(line, tip, _reason(junction.count))
        gone = 1 + int(near[FRACTIONS + 1 : FRACTIONS + phases].argmin())
        order = list(range(phases - 1))
        order.insert(gone, phases - 1)
        return _extended(line, reordered(unknowns, phases, order), REASONS[End.PHASE_GONE])


def _is_part(trace: Trace, whole: Trace) -> bool:
    """Whether a trace lies on a longer one, as it does if it has stopped early."""
    if not trace.repeats([whole]):
        return False
    ends, outer_ends = trace.points[[0, -1]], whole.points[[0, -1]]
    return all(map(whole.passes, ends)) and not all(map(trace.passes, outer_ends))


def _reason(phases: int) -> str:
    return THREE_PHASES if phases == 3 else _FURTHER_PHASE


def _extended(line: Line, tip: Array, reason: str, tangent: Array | None = None) -> Line:
    """The line with an exact point at its end."""
    trace = line.trace
    kept = len(trace.points) - int(abs(trace.points[-1] - tip).max() < _SAME_POINT)
    if tangent is None:
        tangent = trace.family.direction(tip)
        tangent *= np.copysign(1, tangent @ trace.tangents[-1])
    points, tangents = np.r_[trace.points[:kept], [tip]], np.r_[trace.tangents[:kept], [tangent]]
    return Line(Trace(trace.family, points, tangents, trace.end), line.start, reason)


def _joined(first: Line, second: Line) -> Line:
    """Two lines of which the second starts at the end of the first."""
    return Line(first.trace.part(-1).followed_by(second.trace), first.start, second.end)


def _ends_at(trace: Trace, tip: Array) -> bool:
    """Whether a trace has this point as one of its ends, whatever the order of its later phases."""
    if trace.points.shape[1] != len(tip):
        return False
    return any(have_one_first_phase(end, tip, trace.family.eos.n) for end in trace.points[[0, -1]])


def have_one_first_phase(point: Array, other: Array, n: int) -> bool:
    """Whether two states have the same T, p and first phase. Their other phases may differ."""
    ours, theirs = (
        np.exp(ln_concentrations(one, (len(one) - FRACTIONS) // (n + 1))[0])
        for one in (point, other)
    )
    is_there = abs(point[:FRACTIONS] - other[:FRACTIONS]).max() < _SAME_JUNCTION
    return bool(is_there and abs(ours - theirs).sum() < _SAME_JUNCTION * ours.sum())
