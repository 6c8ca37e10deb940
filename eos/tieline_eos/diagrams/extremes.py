"""The cricondentherm and the cricondenbar of a feed.

Boundaries are chained across their junctions by the phase that is incipient on them, so that the
dew line of a condensate is one chain whether or not water has come out first. The cricondentherm is
a turning point of a chain, and the cricondenbar the crest that follows on the way up in pressure.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.network import Line, have_one_first_phase
from tieline_eos.diagrams.result import densities_and_fractions
from tieline_eos.equilibrium.phases.problem import LN_P, LN_T
from tieline_eos.equilibrium.tracing.curves import Trace, unknowns_of
from tieline_eos.kernel.jit import Array, Integers

_COLD_END = 0.5  # of the cricondentherm: a second crest below this belongs to a dissolved gas
_PLACE_TOLERANCE = 1e-6  # in points, of a maximum, whose height is then exact to rounding
_INSOLUBLE = 0.1  # a mole fraction that a gas exceeds in any oil, and in no aqueous phase


class Extremes(NamedTuple):
    """The cricondentherm and the cricondenbar, each as the unknowns of its state."""

    cricondentherm: Array | None
    cricondenbar: Array | None


class _Chain:
    def __init__(self, traces: list[Trace]) -> None:
        self._segments = [(trace, k) for trace in traces for k in range(len(trace.points) - 1)]
        places = [*self._segments, (traces[-1], -1)]
        self.ln_T, self.ln_p = np.array([trace.points[k, :2] for trace, k in places]).T
        points = ((trace.points[k], trace.family.phases) for trace, k in places)
        self._x = np.array([densities_and_fractions(*point)[1][0] for point in points])
        self.has_vapor = np.array([trace.has_vapor[k] for trace, k in places])

    def hottest_points(self) -> Iterator[int]:
        """Where T is highest beside a vapour, at a turning point or at an end."""
        return (k for k in _crests(np.r_[-np.inf, self.ln_T, -np.inf]) - 1 if self.has_vapor[k])

    def is_aqueous(self, z: Array) -> bool:
        """Whether its incipient phase, like water, dissolves hardly any of the rest of the feed."""
        own = self._x.mean(axis=0).argmax()
        commonest = np.where(np.arange(len(z)) == own, 0, z).argmax()
        return bool(self._x[:, commonest].max() < _INSOLUBLE)

    def crest_after(self, k: int) -> int | None:
        """The top of the boundary on the way up in pressure from point k."""
        around = np.r_[-np.inf, self.ln_p, -np.inf][k : k + 3]
        crests = _crests(self.ln_p)
        onward = crests[crests >= k] if around[2] > around[0] else crests[crests <= k][::-1]
        if k in (0, len(self.ln_p) - 1) and self.ln_p[k] > self.ln_p.min():
            return None
        is_warm = self.ln_T[onward] > self.ln_T[k] + np.log(_COLD_END)
        counted = [*onward[:1], *onward[is_warm & self.has_vapor[onward]]]
        return max(counted, key=lambda crest: self.ln_p[crest], default=None)

    def highest(self, k: int | None, unknown: int) -> Array | None:
        """The exact maximum on either side of point k, unless that is an end."""
        if k is None or not 0 < k < len(self._segments):
            return None
        tops = [_top(*self._segments[one], unknown) for one in (k - 1, k)]
        return max(tops, key=lambda point: point[unknown])


def extremes(lines: list[Line], z: Array) -> Extremes:
    """Find both extremes on the chain that reaches the highest T.

    The dew line of water has no maximum in p, so any other chain is preferred to it.
    """

    def rank(chain: _Chain, k: int) -> tuple[bool, float]:
        return chain.crest_after(k) is not None or not chain.is_aqueous(z), chain.ln_T[k]

    if not (found := [(chain, k) for chain in _chains(lines) for k in chain.hottest_points()]):
        return Extremes(None, None)
    chain, k = max(found, key=lambda one: rank(*one))
    return Extremes(chain.highest(k, LN_T), chain.highest(chain.crest_after(k), LN_P))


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
