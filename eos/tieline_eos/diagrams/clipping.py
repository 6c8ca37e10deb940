"""The parts of a curve that lie within narrower limits than it was traced in."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.result import REASONS, Path
from tieline_eos.equilibrium.phases.problem import LN_P, LN_T, Condition
from tieline_eos.equilibrium.tracing.continuation import ON_LIMIT, End
from tieline_eos.equilibrium.tracing.curves import Limits, unknowns_of
from tieline_eos.equilibrium.tracing.junctions import is_stable
from tieline_eos.kernel.jit import Array


class _Side(NamedTuple):
    end: End
    condition: Condition
    unknown: int
    value: float
    inward: int  # the sign of a step from the limit into the diagram


class _Cut(NamedTuple):
    place: float  # counted in points
    side: _Side | None  # None at an end of the path itself


def within(path: Path, limits: Limits) -> Iterator[Path]:
    """Each stretch inside, with an exact point wherever it meets a limit."""
    sides = [
        _Side(End.LOW_TEMPERATURE, Condition.TEMPERATURE, LN_T, limits.T_min, 1),
        _Side(End.HIGH_TEMPERATURE, Condition.TEMPERATURE, LN_T, limits.T_max, -1),
        _Side(End.LOW_PRESSURE, Condition.PRESSURE, LN_P, limits.p_min, 1),
        _Side(End.HIGH_PRESSURE, Condition.PRESSURE, LN_P, limits.p_max, -1),
    ]
    depths = np.column_stack(
        [one.inward * (path.points[:, one.unknown] - np.log(one.value)) for one in sides]
    )
    depths[abs(depths) < ON_LIMIT] = 0
    if (depths >= 0).all():
        yield path
        return
    for first, last in _stretches(depths, sides):
        if len((piece := _between(path, first, last)).points) > 1:
            yield piece


def _stretches(depths: Array, sides: list[_Side]) -> Iterator[tuple[_Cut, _Cut]]:
    """Where the chords enter and leave. One chord may do both, if the limits are close."""
    entry = _Cut(0, None)
    for k, (before, after) in enumerate(pairwise(depths.tolist())):
        inward, outward = [], []
        for side, a, b in zip(sides, before, after, strict=True):
            if a < 0:
                inward.append(_Cut(k + a / (a - b) if b >= 0 else np.inf, side))
            elif b < 0:
                outward.append(_Cut(k + a / (a - b), side))
        entry = max(inward, key=lambda cut: cut.place, default=entry)
        exit_ = min(outward, key=lambda cut: cut.place, default=None)
        if exit_ and entry.place < exit_.place:
            yield entry, exit_
    if (depths[-1] >= 0).all():
        yield entry, _Cut(len(depths) - 1, None)


def _between(path: Path, first: _Cut, last: _Cut) -> Path:
    rows = [
        *_at(path, first),
        *(
            (path.points[k], path.stable[k])
            for k in range(len(path.points))
            if first.place < k < last.place
        ),
        *_at(path, last),
    ]
    return Path(
        path.family,
        np.array([point for point, _ in rows]),
        np.array([stable for _, stable in rows]),
        REASONS[first.side.end] if first.side else path.start,
        REASONS[last.side.end] if last.side else path.end,
    )


def _at(path: Path, cut: _Cut) -> Iterator[tuple[Array, bool]]:
    """The point of a cut and its stability, unless it is too near a critical end to converge."""
    k, share = int(cut.place), cut.place % 1
    if cut.side is None or share == 0:
        yield path.points[k], path.stable[k]
        return
    guess = (1 - share) * path.points[k] + share * path.points[k + 1]
    if solved := path.family.solve(guess, (cut.side.condition, cut.side.value)):
        yield unknowns_of(path.family.eos, solved[0]), is_stable(path.family.eos, solved[0])
