"""A diagram's curves and points, projected on any two of T, p, density and composition."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tieline.job_result import Curve, JobResult
from tieline.plots import style
from tieline.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Scale
from tieline_proto.errors import InvalidInputError

USUAL_AXES = {
    "critical_line": ("T", "p"),
    "global_diagram": ("T", "p"),
    "envelope": ("T", "p"),
    "pxy": ("x", "p"),
    "txy": ("x", "T"),
    "coexistence": ("rho", "T"),
    "inversion": ("p", "T"),
}

_QUANTITIES = ("T", "p", "rho", "x")
_CURVES = {
    "critical": ("critical line", RED),
    "vapor_pressure": ("saturation", "black"),
    "three_phase": ("three phases", GREEN),
    "azeotrope": ("azeotropes", PURPLE),
    "liquid_liquid": ("two liquids", ORANGE),
    "inversion": ("Joule–Thomson inversion", BLUE),
}
_BOILING = ("bubble points", BLUE), ("dew points", RED)
# For each phase that a curve may have, the names of its density and its composition.
_PHASES = (("rho", "x"), ("rho_liquid", "x"), ("rho_vapor", "x"))
_PHASES_BY_LETTER = (("rho_x", "x"), ("rho_y", "y"), ("rho_w", "w"))
_STEEP = 4.0  # how far a curve may rise above all else before the view cuts it off


class _Branch(NamedTuple):
    """One phase along a curve."""

    label: str
    colour: str
    at: dict[str, Any]  # of `_QUANTITIES`
    stable: Any


def draw(
    ax: Axes,
    result: JobResult,
    x: str | None,
    y: str | None,
    measured: Mapping[str, Any],
    log: bool | None,
) -> None:
    names = _axes(result.kind, x, y)
    branches = [one for curve in result.curves for one in _branches(result, curve, names)]
    special = {
        name: [_coordinates(point) for point in style.points(result, name)]
        for name in (*style.POINTS, "three_phase")
    }
    top = _top_pressure(result, special, measured) if "p" in names and not log else None
    across, upward = (_scale(result, name, top, branches) for name in names)

    def place(at: Mapping[str, Any]) -> Any:
        return np.broadcast_arrays(at[names[0]] / across.unit, at[names[1]] / upward.unit)

    for branch in branches:
        style.line(ax, np.column_stack(place(branch.at)), branch.stable, *branch[:2])
    for name, found in special.items():
        for at in (at for at in found if at.keys() >= set(names)):
            if name == "three_phase":
                ax.plot(*place(at), "o-", color=GREEN, lw=1.0, ms=3, label="three phases")
            else:
                style.mark(ax, place(at), name)
    for at, is_vapor in _measured(measured, names):
        style.mark_measured(ax, place(at), is_vapor)
    if not branches:
        ax.text(0.5, 0.5, "no curve in this range", ha="center", transform=ax.transAxes)

    style.frame(ax, across.label, upward.label)
    if log:
        ax.set_yscale("log")
    limits: Any = ax.set_xlim, ax.set_ylim
    for name, limit, axis in zip(names, limits, (across, upward), strict=True):
        if name == "x":
            limit(0, 1)
        elif name != "T" and not (log and axis is upward):
            limit(0, top / axis.unit if top and name == "p" else None)


def _axes(kind: str, x: str | None, y: str | None) -> tuple[str, str]:
    usual = USUAL_AXES[kind]
    across = x or (usual[1] if y == usual[0] else usual[0])
    upward = y or (usual[0] if x == usual[1] else usual[1])
    if kind == "coexistence" and (x, y) in (("T", None), (None, "p")):
        across, upward = "T", "p"
    if across == upward or not {across, upward} <= set(_QUANTITIES):
        raise InvalidInputError(f"x and y must be two of {', '.join(_QUANTITIES)}")
    return across, upward


def _branches(result: JobResult, curve: Curve, names: tuple[str, str]) -> Iterator[_Branch]:
    phases = [pair for pair in _PHASES if pair[0] in curve]
    if not phases or "x" in names:  # an envelope's feed has a density, but no curve in x
        phases = [pair for pair in _PHASES_BY_LETTER if pair[0] in curve] or phases
    is_edge_on = set(names) == {"T", "p"}
    for number, (rho, x) in enumerate(phases[:1] if is_edge_on else phases):
        at = {"T": curve["T"], "p": curve["p"], "rho": curve[rho]}
        if x in curve:
            at["x"] = curve[x][:, 0]
        elif "x" in names:
            raise InvalidInputError(f"a result of {result.kind} has no composition to draw")
        if curve.kind == "envelope":
            for side, look in enumerate(_BOILING):
                own = curve["vapor_fraction"] == side
                own[:-1] |= own[1:]  # so that the two sides meet
                kept = {name: np.where(own, values, np.nan) for name, values in at.items()}
                if own.any():
                    yield _Branch(*look, kept, curve["stable"] | ~own)
        else:
            look = _CURVES.get(curve.kind, (curve.kind.replace("_", " "), GREY))
            look = _BOILING[number] if curve.kind == "vapor_liquid" else look
            yield _Branch(*look, at, curve["stable"])


def _coordinates(point: Mapping[str, Any]) -> dict[str, Any]:
    at = {name: np.array(point[name], float) for name in _QUANTITIES if name in point}
    if "x" in at:
        at["x"] = at["x"][..., 0]
    elif "z" in point:
        at["x"] = np.array(point["z"][0])
    if "rho_liquid" in point:
        at["rho"] = np.array([point["rho_liquid"], point["rho_vapor"]])
    return at


def _measured(
    points: Mapping[str, Any], names: tuple[str, str]
) -> list[tuple[dict[str, Any], bool]]:
    if not points:
        return []
    phases = [(dict(points), False)]
    if "x" in names:
        phases = [
            ({**points, "x": points[one][:, 0]}, one == "y") for one in "xyz" if one in points
        ]
    if not (phases and phases[0][0].keys() >= set(names)):
        raise InvalidInputError(f"measured: this plot needs {' and '.join(names)}")
    return phases


def _top_pressure(
    result: JobResult, special: Mapping[str, list[dict[str, Any]]], measured: Mapping[str, Any]
) -> float | None:
    """Where to cut off curves that run to the limit in pressure, lest they flatten the rest."""
    if "p_max" in result.arguments:
        return None
    marks = [at["p"] for found in special.values() for at in found if "p" in at]
    pressures = [curve["p"] for curve in result.curves if curve.n_points]
    highest = style.largest(*pressures)
    for p in pressures:
        if max(p[0], p[-1]) < 0.99 * highest:
            marks.append(p)
        else:  # its other end, and any crest on the way
            marks += [min(p[0], p[-1]), p[1:-1][(p[1:-1] > p[:-2]) & (p[1:-1] > p[2:])]]
    features = style.largest(*marks, measured.get("p", 0.0))
    is_one_rise = result.kind in ("coexistence", "inversion")
    if is_one_rise or not 0 < _STEEP * features < highest:
        return None
    return features * (1.6 if result.kind in ("pxy", "envelope") else _STEEP / 2)


def _scale(result: JobResult, name: str, top: float | None, branches: list[_Branch]) -> Scale:
    if name == "x":
        return Scale(f"mole fraction of {style.literal(result.components[0])}")
    return style.scale(name, top or style.largest(*(one.at[name] for one in branches)))
