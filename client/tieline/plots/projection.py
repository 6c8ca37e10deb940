"""A diagram's curves and points, projected on any two of T, p, density and composition."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tieline.plots import style
from tieline.plots.drawable import Drawable, DrawableCurve
from tieline.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Scale
from tieline.plots.view import PURE_END, View, pressure_view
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
    "vapor_fraction": ("constant vapour fraction", GREY),
    "inversion": ("Joule–Thomson inversion", BLUE),
}
_BOILING = ("bubble points", BLUE), ("dew points", RED)
_SPLITTING = "liquids split", ORANGE
# For each phase that a curve may have, the names of its density and its composition.
_PHASES = (("rho", "x"), ("rho_liquid", "x"), ("rho_vapor", "x"))
_PHASES_BY_LETTER = (("rho_x", "x"), ("rho_y", "y"), ("rho_w", "w"))
_MARGIN = 0.05  # of an axis, as matplotlib leaves it
_MAIN = 0.8  # a mole fraction at which a phase is named after its component
_BOUNDARIES = ("envelope", "three_phase", "four_phase")
_POLYMER = 1.0  # kg/mol
_THIN = 0.8  # points


class _Branch(NamedTuple):
    """One phase along a curve."""

    label: str
    colour: str
    at: dict[str, Any]  # of `_QUANTITIES`
    stable: Any
    width: float = style.LINE_WIDTH
    note: str = ""  # written on the line


def draw(
    ax: Axes,
    result: Drawable,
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
    if result.kind == "critical_line":
        special["pure_critical_points"] = list(_pure_ends(result))
    view = pressure_view(result, special, measured) if "p" in names else View()
    log = view.is_log and names[1] == "p" if log is None else log
    top = None if log else view.top
    across, upward = (_scale(result, name, top, branches) for name in names)

    masses = _polymer_masses(result)

    def place(at: Mapping[str, Any]) -> Any:
        shown = {**at, "x": _by_mass(at["x"], masses)} if masses and "x" in names else at
        return np.broadcast_arrays(shown[names[0]] / across.unit, shown[names[1]] / upward.unit)

    for branch in branches:
        xy = np.column_stack(place(branch.at))
        style.line(ax, xy, branch.stable, branch.label, branch.colour, branch.width)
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
        ax.set_ylim(bottom=view.bottom / upward.unit if view.bottom else None)
    limits: Any = ax.set_xlim, ax.set_ylim
    for name, limit, axis in zip(names, limits, (across, upward), strict=True):
        if name == "x":
            limit(0, 1)
        elif name != "T" and not (log and axis is upward):
            limit(0, top / axis.unit if top and name == "p" else None)
        elif name == "T" and top and (shown := _shown_temperatures(branches, top, measured)):
            limit(*shown)
    notes = [(one.note, np.column_stack(place(one.at))) for one in branches if one.note]
    style.label_lines(ax, notes)


def _pure_ends(result: Drawable) -> Iterator[dict[str, Any]]:
    for curve in result.curves:
        for k, why in (0, curve.start), (-1, curve.end):
            if why.startswith(PURE_END):
                yield _coordinates({name: values[k] for name, values in curve.items()})


def _polymer_masses(result: Drawable) -> list[float]:
    """The molar masses of a binary with a polymer, whose mole fractions would show nothing."""
    masses = list(result._substances.molar_masses)
    is_known = len(masses) == 2 and np.isfinite(masses).all()
    return masses if is_known and max(masses) > _POLYMER else []


def _by_mass(x: Any, masses: list[float]) -> Any:
    return x * masses[0] / (x * masses[0] + (1 - x) * masses[1])


def _shown_temperatures(
    branches: list[_Branch], top: float, measured: Mapping[str, Any]
) -> tuple[float, float] | None:
    """The range, with a margin, of all that lies below the top of the view."""
    T = [*(one.at["T"][one.at["p"] <= top] for one in branches), measured.get("T", [])]
    low, high = np.nanmin(np.r_[np.inf, *T]), np.nanmax(np.r_[-np.inf, *T])
    margin = _MARGIN * (high - low)
    return (low - margin, high + margin) if high > low else None


def _axes(kind: str, x: str | None, y: str | None) -> tuple[str, str]:
    usual = USUAL_AXES[kind]
    across = x or (usual[1] if y == usual[0] else usual[0])
    upward = y or (usual[0] if x == usual[1] else usual[1])
    if kind == "coexistence" and (x, y) in (("T", None), (None, "p")):
        across, upward = "T", "p"
    if across == upward or not {across, upward} <= set(_QUANTITIES):
        raise InvalidInputError(f"x and y must be two of {', '.join(_QUANTITIES)}")
    return across, upward


def _branches(result: Drawable, curve: DrawableCurve, names: tuple[str, str]) -> Iterator[_Branch]:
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
        if result.kind == "envelope" and curve.kind in _BOUNDARIES:
            yield from _stretches(result, curve, at)
        elif curve.kind == "vapor_fraction":
            note = f"{curve['vapor_fraction'][0]:g}"
            yield _Branch(*_CURVES[curve.kind], at, curve["stable"], _THIN, note)
        else:
            look = _CURVES.get(curve.kind, (curve.kind.replace("_", " "), GREY))
            look = _BOILING[number] if curve.kind == "vapor_liquid" else look
            yield _Branch(*look, at, curve["stable"])


def _stretches(result: Drawable, curve: DrawableCurve, at: dict[str, Any]) -> Iterator[_Branch]:
    """A boundary of an envelope, in parts by the kind of phase that forms on it."""
    has_vapor = curve.get("has_vapor", np.ones(curve.n_points, bool))
    boils = has_vapor & (curve["vapor_fraction"] == 0)
    looks = [(boils, _BOILING[0]), (has_vapor & ~boils, _BOILING[1]), (~has_vapor, _SPLITTING)]
    if solute := _own_liquid(result, curve):
        looks = [(has_vapor | ~has_vapor, (f"{style.literal(solute)} comes out", GREEN))]
    for own, look in looks:
        if own.any():
            own = own | np.r_[own[1:], False]  # so that the parts meet
            kept = {name: np.where(own, values, np.nan) for name, values in at.items()}
            yield _Branch(*look, kept, curve["stable"] | ~own)


def _own_liquid(result: Drawable, curve: DrawableCurve) -> str | None:
    """The component, such as water, that forms a liquid of its own beside those of the rest."""
    main = int(curve["x"].min(axis=0).argmax())
    is_liquid = (curve["vapor_fraction"] > 0) | ~curve.get("has_vapor", np.array(True))
    if not (is_liquid.all() and curve["x"][:, main].min() > _MAIN):
        return None
    others = (one["x"][:, main] for one in result.curves if one.kind in _BOUNDARIES)
    return result.components[main] if any(x.max() < _MAIN for x in others) else None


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


def _scale(result: Drawable, name: str, top: float | None, branches: list[_Branch]) -> Scale:
    if name == "x":
        basis = "mass" if _polymer_masses(result) else "mole"
        return Scale(f"{basis} fraction of {style.literal(result.components[0])}")
    return style.scale(name, top or style.largest(*(one.at[name] for one in branches)))
