"""A ternary diagram, in an equilateral triangle."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from tieline.plots import style
from tieline.plots.drawable import Drawable, DrawableCurve
from tieline.plots.style import BLUE, GREEN, GREY, RED
from tieline_proto.errors import InvalidInputError

CORNERS = np.array([[0.5, np.sqrt(0.75)], [0.0, 0.0], [1.0, 0.0]])  # top, left, right
TIE_LINE_GAP = 0.04  # in lengths of a side, at the end of a tie line that moves most


def draw(ax: Axes, result: Drawable, measured: Mapping[str, Any]) -> None:
    _triangle(ax, result.components)
    for curve in result.curves:
        x, y = curve["x"] @ CORNERS, curve["y"] @ CORNERS
        for point in _tie_lines(curve):
            ax.plot(*np.transpose([x[point], y[point]]), color=GREY, lw=0.6, label="tie line")
        style.line(ax, x, curve["stable"], "denser phase", BLUE)
        style.line(ax, y, curve["stable"], "lighter phase", RED)
    for state in style.points(result, "three_phase"):
        corners = (np.array(state["x"]) @ CORNERS).T
        ax.fill(*corners, facecolor=(GREEN, 0.25), edgecolor=GREEN, label="three phases")
    for state in style.points(result, "plait_points"):
        style.mark(ax, np.array(state["x"]) @ CORNERS, "plait_points")
    if measured and not measured.keys() & {"x", "y"}:
        raise InvalidInputError("measured: this plot needs x or y")
    for name in sorted(measured.keys() & {"x", "y"}):
        amounts = measured[name] / measured[name].sum(axis=1, keepdims=True)
        style.mark_measured(ax, (amounts @ CORNERS).T, is_vapor=name == "y")
    if not result.curves:
        _write(ax, CORNERS.mean(axis=0), "one phase")


def _tie_lines(curve: DrawableCurve) -> NDArray[np.intp]:
    """Stable points at about even distances."""
    steps = [np.linalg.norm(np.diff(curve[name] @ CORNERS, axis=0), axis=1) for name in "xy"]
    length = np.r_[0, np.cumsum(np.maximum(*steps))]
    wanted = np.linspace(0, length[-1], max(round(length[-1] / TIE_LINE_GAP), 4) + 1)
    chosen = np.unique(np.abs(length - wanted[:, None]).argmin(axis=1))
    return chosen[curve["stable"][chosen]]


def _triangle(ax: Axes, components: list[str]) -> None:
    """Each side is the scale of one component, and its ticks continue that component's grid."""
    ax.set(aspect="equal", xlim=(-0.14, 1.14), ylim=(-0.14, 0.92))
    ax.set_axis_off()
    ax.fill(*CORNERS.T, facecolor="none", edgecolor="black", lw=0.9, zorder=1.5)
    for i, (name, angle) in enumerate(zip(components, (-60, 60, 0), strict=True)):
        own, ahead, behind = np.roll(CORNERS, -i, axis=0)
        for tenths in range(1, 10):
            share = tenths / 10
            start, end = (share * own + (1 - share) * other for other in (behind, ahead))
            outward = behind - ahead
            ax.plot(*np.transpose([start, end]), color="0.9", lw=0.5, zorder=0)
            ax.plot(*np.transpose([start, start + 0.015 * outward]), color="black", lw=0.7)
            if tenths % 2 == 0:
                _write(ax, start + 0.052 * outward, f"{share:g}", fontsize=8)
        middle = (own + behind) / 2
        place = middle + (0.18 if angle else 0.14) * (middle - ahead)
        _write(ax, place, f"mole fraction of {style.literal(name)}", rotation=angle, fontsize=9)


def _write(ax: Axes, place: NDArray[Any], text: str, **look: Any) -> None:
    ax.text(place[0], place[1], text, ha="center", va="center", **look)
