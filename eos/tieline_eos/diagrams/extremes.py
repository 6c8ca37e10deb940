"""The cricondentherm and the cricondenbar of a feed.

Boundaries are chained across their junctions by the phase that is incipient on them, so that the
dew line of a condensate is one chain whether or not water has come out first. The cricondentherm is
a turning point of a chain, and the cricondenbar the crest that follows on the way up in pressure.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.network import Line, have_one_first_phase
from tieline_eos.equilibrium.curves import Trace, unknowns_of
from tieline_eos.equilibrium.problem import LN_P, LN_T
from tieline_eos.kernel.jit import Array, Integers

_COLD_END = 0.5  # of the cricondentherm: a second crest below this belongs to a dissolved gas
_PLACE_TOLERANCE = 1e-6  # in points, of a maximum, whose height is then exact to rounding
_LEVEL = 1e-3  # in ln p, within which the end of a chain counts as lying on the lowest pressure


class Extremes(NamedTuple):
    """Each as the unknowns of its state."""

    cricondentherm: Array | None
    cricondenbar: Array | None


class _Chain:
    def __init__(self, traces: list[Trace]) -> None:
        self._segments = [(trace, k) for trace in traces for k in range(len(trace.points) - 1)]
        places = [*self._segments, (traces[-1], -1)]
        self.ln_T, self.ln_p = np.array([trace.points[k, :2] for trace, k in places]).T
        self.has_vapor = np.array([trace.has_vapor[k] for trace, k in places])

    def turning_points(self, ln_p_min: float) -> Iterator[int]:
        """Where T is highest. One may lie below the lowest pressure, and is then an end."""
        last = len(self.ln_T) - 1
        for k in _crests(np.r_[-np.inf, self.ln_T, -np.inf]) - 1:
            if self.has_vapor[k] and (0 < k < last or self.ln_p[k] < ln_p_min + _LEVEL):
                yield k

    def crest_after(self, k: int) -> int | None:
        around = np.r_[-np.inf, self.ln_p, -np.inf][k : k + 3]
        crests = _crests(self.ln_p)
        onward = crests[crests >= k] if around[2] > around[0] else crests[crests <= k][::-1]
        is_warm = self.ln_T[onward] > self.ln_T[k] + np.log(_COLD_END)
        counted = [*onward[:1], *onward[is_warm & self.has_vapor[onward]]]
        return max(counted, key=lambda crest: self.ln_p[crest], default=None)

    def highest(self, k: int | None, unknown: int) -> Array | None:
        """The exact maximum on either side of point k, unless that is an end."""
        if k is None or not 0 < k < len(self._segments):
            return None
        tops = [_top(*self._segments[one], unknown) for one in (k - 1, k)]
        return max(tops, key=lambda point: point[unknown])


def extremes(lines: list[Line], p_min: float) -> Extremes:
    """Those of the hottest chain that has both. The dew line of water in a gas has no crest."""
    found = [
        (chain, k, chain.crest_after(k))
        for chain in _chains(lines)
        for k in chain.turning_points(np.log(p_min))
    ]
    if not found:
        return Extremes(None, None)
    chain, k, crest = max(found, key=lambda one: (one[2] is not None, one[0].ln_T[one[1]]))
    return Extremes(chain.highest(k, LN_T), chain.highest(crest, LN_P))


def _crests(values: Array) -> Integers:
    inner = values[1:-1]
    return 1 + np.flatnonzero((inner > values[:-2]) & (inner >= values[2:]))


def _chains(lines: list[Line]) -> Iterator[_Chain]:
    left = list(lines)
    while left:
        chain = [left.pop(0)]
        for _ in range(2):  # onwards from each end
            while following := _take_following(chain[-1], left):
                chain.append(following)
            chain = [line.reversed() for line in reversed(chain)]
        yield _Chain([line.trace for line in chain])


def _take_following(line: Line, left: list[Line]) -> Line | None:
    for number, other in enumerate(left):
        for turned in other, other.reversed():
            ends = line.trace.points[-1], turned.trace.points[0]
            if have_one_first_phase(*ends, line.trace.family.eos.n):
                del left[number]
                return turned
    return None


def _top(trace: Trace, segment: int, unknown: int) -> Array:
    from scipy.optimize import minimize_scalar

    def state(place: float) -> Array:
        solved = trace.state(place)  # which fails where the phases are all but critical
        return unknowns_of(trace.family.eos, solved[0]) if solved else trace.between(place)[0]

    bounds, options = (segment, segment + 1), {"xatol": _PLACE_TOLERANCE}
    place = minimize_scalar(lambda at: -state(at)[unknown], bounds=bounds, options=options).x
    return max(state(place), *trace.points[segment : segment + 2], key=lambda one: one[unknown])
