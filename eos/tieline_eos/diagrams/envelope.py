"""A feed's phase boundaries and lines of constant vapour fraction, as curves and special points."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.diagrams import feed_seeds
from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.extremes import extremes
from tieline_eos.diagrams.network import Line, Network
from tieline_eos.diagrams.result import REASONS, Curve, Path, densities_and_fractions
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.phases.problem import FRACTIONS
from tieline_eos.equilibrium.phases.split import NEGLIGIBLE, Split
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import Limits, Trace, ln_concentrations, sizes_at
from tieline_eos.equilibrium.tracing.junctions import is_among, is_stable, merged
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

_KINDS = {2: "envelope", 3: "three_phase", 4: "four_phase"}  # by the phases on the inner side
_FIRST_PHASE = {"x": ("x", 0), "rho_x": ("rho", 0)}
_NO_VAPOR = "the vapour becomes a liquid"


class Envelope(NamedTuple):
    """The curves and special points of one feed."""

    curves: list[Curve]
    cricondentherm: dict[str, Any] | None
    cricondenbar: dict[str, Any] | None
    end_points: list[Split]  # critical phases beside other phases
    is_open: bool


def trace_envelope(
    eos: Eos, scope: Scope, z: Array, fractions: Sequence[float], limits: Limits, view: Limits
) -> Envelope:
    """Trace every phase boundary of a feed, and its lines of constant vapour fraction."""
    network = Network(eos, z, 0.0, limits, scope.stride)
    flash_grid = feed_seeds.FlashGrid.of(scope.mixture, z, limits)
    feed_seeds.fill(network, flash_grid)
    areas = [one for one in network.lines if not network.is_univariant(one.trace.family.phases)]
    drawn = [one for one in network.lines if any(one is a for a in areas) or _expands(one.trace)]
    drawn.sort(key=lambda line: line.trace.family.phases)
    curves = [
        _curve(_KINDS[path.family.phases], path)
        for line in drawn
        for path in within(_path(line), view)
    ]
    for fraction in fractions:
        inner = Network(eos, z, fraction, limits, scope.stride)
        feed_seeds.fill(inner, flash_grid)
        paths = (path for line in inner.lines for path in _with_vapor(line))
        curves += [_curve("vapor_fraction", one) for path in paths for one in within(path, view)]
    hottest, highest = (_of_feed(point, z) for point in extremes(areas, z))
    is_open = any(REASONS[End.HIGH_PRESSURE] in (line.start, line.end) for line in network.lines)
    return Envelope(curves, hottest, highest, _end_points(eos, network.lines), is_open)


def _path(line: Line) -> Path:
    points = line.trace.points
    return Path(line.trace.family, points, np.ones(len(points), bool), line.start, line.end)


def _expands(trace: Trace) -> bool:
    """Whether the feed's volume grows with its incipient phase.

    A line with more phases than components is a boundary of the regions on both its sides, and
    is traced for each. This picks one of the two.
    """
    rho, x = densities_and_fractions(trace.points[len(trace.points) // 2], trace.family.phases)
    taken = np.linalg.lstsq(x[1:].T, x[0], rcond=None)[0]
    return bool(1 / rho[0] > taken @ (1 / rho[1:]))


def _with_vapor(line: Line) -> Iterator[Path]:
    """The stretches on which the first phase is the vapour. At a critical end it is no phase."""
    is_vapor, path = line.trace.vapor == 0, _path(line)
    if len(is_vapor) > 2:
        is_vapor[[0, -1]] = is_vapor[[1, -2]]
    edges = np.flatnonzero(np.diff(np.r_[False, is_vapor, False]))
    for first, last in edges.reshape(-1, 2):
        if last - first > 1:
            start = _NO_VAPOR if first else line.start
            end = _NO_VAPOR if last < len(is_vapor) else line.end
            yield Path(path.family, path.points[first:last], path.stable[first:last], start, end)


def _curve(kind: str, path: Path) -> Curve:
    curve, phases = path.curve(kind, _FIRST_PHASE), path.family.phases
    amounts = path.points[:, FRACTIONS : FRACTIONS + phases].clip(0, 1)
    amounts[:, 0] = path.family.conditions[0][1]
    amounts[:, 1:] *= ((1 - amounts[:, 0]) / amounts[:, 1:].sum(axis=1))[:, None]
    examined = Trace(path.family, path.points, path.points, End.CLOSED)
    thinnest = examined.reduced_density.argmin(axis=1) * (kind != "vapor_fraction")
    rho = densities_and_fractions(path.points, phases)[0]
    curve.arrays["rho"] = 1 / (amounts / rho).sum(axis=1)
    curve.arrays["vapor_fraction"] = amounts[np.arange(len(rho)), thinnest] * examined.has_vapor
    curve.arrays["has_vapor"] = examined.has_vapor
    return curve


def _of_feed(point: Array | None, z: Array) -> dict[str, Any] | None:
    if point is None:
        return None
    phases = (len(point) - FRACTIONS) // (len(z) + 1)
    volume = point[FRACTIONS : FRACTIONS + phases] @ (1 / densities_and_fractions(point, phases)[0])
    T, p = np.exp(point[:FRACTIONS]).tolist()
    return {"T": T, "p": p, "rho": float(1 / volume), "x": np.where(z < NEGLIGIBLE, 0, z).tolist()}


def _end_points(eos: Eos, lines: list[Line]) -> list[Split]:
    """Where the incipient phase of an inner boundary passes through one of the others."""
    found: list[Split] = []
    for line in (line for line in lines if line.trace.family.phases > 2):
        family, points = line.trace.family, line.trace.points
        c = np.exp(ln_concentrations(points, family.phases)) * sizes_at(eos, points[0])
        gaps = c[:, 1:] - c[:, :1]
        turns = ((gaps[:-1] * gaps[1:]).sum(axis=2) <= 0).any(axis=1)
        for k in np.flatnonzero(turns):
            state = merged(family, (points[k] + points[k + 1]) / 2)
            if state is not None and is_stable(eos, state) and not is_among(eos, state, found):
                found.append(state)
    return found
