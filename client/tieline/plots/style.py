"""What all plots share: colours, marks, titles, and axes in readable units."""

import io
from collections.abc import Sequence
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from tieline.display.blocks import joined
from tieline.plots.drawable import Drawable

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
BLUE, RED, GREEN, PURPLE, ORANGE, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "0.45",
)

LINE_WIDTH = 1.4  # points
_VISIBLE = 0.02  # of an axis: the length of a line that earns it a place in the legend
_CAUTION_WIDTH = 90  # characters

# By their name in a result's `values`: the label, the marker and its colour.
POINTS = {
    "pure_critical_points": ("pure critical point", "o", "black"),
    "critical_point": ("critical point", "o", "black"),
    "critical_points": ("critical point", "o", "black"),
    "plait_points": ("plait point", "o", "black"),
    "critical_end_points": ("critical end point", "^", GREEN),
    "azeotropes": ("azeotrope", "D", PURPLE),
    "cricondenbar": ("cricondenbar", "^", PURPLE),
    "cricondentherm": ("cricondentherm", ">", PURPLE),
}


class Plot(Figure):
    """A figure that a notebook shows, even if pyplot was never loaded."""

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


class Scale(NamedTuple):
    """An axis: SI values are divided by `unit`."""

    label: str
    unit: float = 1.0


def scale(name: str, largest: float = 0.0) -> Scale:
    """The axis for T, p or rho, with values up to `largest`."""
    if name == "p":
        word, unit = next((word, unit) for word, unit in _PRESSURES if largest >= unit / 2)
        return Scale(f"$p$ / {word}", unit)
    return {"T": Scale("$T$ / K"), "rho": Scale(r"$\rho$ / (mol/L)", 1e3)}[name]


_PRESSURES = (("MPa", 1e6), ("kPa", 1e3), ("Pa", 1.0), ("Pa", -np.inf))


def largest(*arrays: Any) -> float:
    return max((np.fmax.reduce(np.ravel(one), initial=0.0) for one in arrays), default=0.0)


def frame(ax: Axes, across: str, upward: str) -> None:
    ax.set(xlabel=across, ylabel=upward)
    ax.minorticks_on()
    ax.tick_params(which="both", direction="in", top=True, right=True)


def line(
    ax: Axes,
    xy: NDArray[Any],
    stable: NDArray[Any],
    label: str,
    colour: str,
    width: float = LINE_WIDTH,
) -> None:
    """Solid between stable points, and dashed wherever an unstable one adjoins."""
    unstable = ~stable
    dashed = unstable | np.r_[unstable[1:], False] | np.r_[False, unstable[:-1]]
    if stable.any():
        ax.plot(*np.where(stable[:, None], xy, np.nan).T, color=colour, lw=width, label=label)
    if unstable.any():
        stretches = np.where(dashed[:, None], xy, np.nan).T
        ax.plot(*stretches, color=colour, lw=0.9, ls="--", label=f"{label}, unstable")


def label_lines(ax: Axes, notes: Sequence[tuple[str, NDArray[Any]]]) -> None:
    """Write each text on the longest of its lines, at a height of its own in the final view."""
    texts = list(dict.fromkeys(text for text, _ in notes))
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    for text, share in zip(texts, np.linspace(0.7, 0.25, len(texts)), strict=True):
        xy = max((xy for own, xy in notes if own == text), key=len)
        shown = _in_axes(ax, xy)
        if (inside := ((shown > 0) & (shown < 1)).all(axis=1)).any():
            heights = shown[inside, 1]
            x, y = xy[inside][np.abs(heights - share * heights.max()).argmin()]
            ax.text(x, y, text, color=GREY, fontsize=7, ha="center", va="center", bbox=box)


def _in_axes(ax: Axes, xy: Any) -> NDArray[Any]:
    ax.get_xlim(), ax.get_ylim()  # which brings automatic limits up to date
    return (ax.transScale + ax.transLimits).transform(xy)


def legend_entries(ax: Axes) -> dict[str, Any]:
    """Each label once, and none for a line that is out of view or too short to see."""
    entries: dict[str, Any] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if isinstance(handle, Line2D) and handle.get_marker() == "None":
            shown = _in_axes(ax, handle.get_xydata()).clip(0, 1)
            steps = np.linalg.norm(np.diff(shown, axis=0), axis=1)
            if np.nansum(steps[np.minimum(shown[1:, 1], shown[:-1, 1]) < 1]) < _VISIBLE:
                continue
        entries.setdefault(label, handle)
    return entries


def mark(ax: Axes, xy: Any, name: str) -> None:
    label, marker, colour = POINTS[name]
    ax.plot(*xy, marker, color=colour, ms=5, label=label, zorder=4, clip_on=False, in_layout=False)


def mark_measured(ax: Axes, xy: Any, is_vapor: bool = False) -> None:
    if np.isfinite(xy).all(axis=0).any():
        marker, label = ("s", "measured, $y$") if is_vapor else ("o", "measured")
        ax.plot(*xy, marker, mfc="none", mec="black", mew=0.7, ms=4, label=label, zorder=3)


def points(result: Drawable, name: str) -> list[dict[str, Any]]:
    found = result.values.get(name) or []
    return found if isinstance(found, list) else [found]


def literal(text: str) -> str:
    """Users' words, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def title(result: Drawable) -> str:
    words = [f"{result.model} ({result.parameter_set})"]
    if isinstance(T := result.arguments.get("T"), float):
        words.append(f"{T:g} K")
    if isinstance(p := result.arguments.get("p"), float):
        axis = scale("p", p)
        words.append(f"{p / axis.unit:g} {axis.label.split()[-1]}")
    z = result.arguments.get("z") or result.arguments.get("x")
    if z and np.ndim(z) == 1 and 1 < len(z) <= 5:
        words.append(" / ".join(f"{amount / (sum(z) or 1):.3g}" for amount in z))
    if kind := result.values.get("type"):
        words.append(f"type {kind}")
    return literal(f"{joined(result.components)}\n{', '.join(words)}")


def caution(result: Drawable) -> str:
    """What the reader of a plot must know of its unfitted pairs, in a line or two."""
    rows = [row for row in result.parameters["binary"] if row["doubtful"]]
    if not rows:
        return ""
    first = min(rows, key=lambda row: not row["fitted_in"])
    rest = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
    remedy = f" (see {first['fitted_in'][0]})" if first["fitted_in"] else ""
    return literal(
        f"Unfitted pair, so this may be far off: {' + '.join(first['pair'])}{remedy}{rest}"
    )


def write_caution(ax: Axes, result: Drawable) -> None:
    """Under the axes and their label, so that it stays with them in a figure of the user's."""
    if text := fill(caution(result), _CAUTION_WIDTH):
        below = (ax, ax.xaxis.label if ax.axison else ax)
        look: Any = {"ha": "center", "va": "top", "fontsize": 7.5, "color": RED}
        ax.annotate(text, (0.5, 0), (0, -4), xycoords=below, textcoords="offset points", **look)
