"""One column of a table against another: lines over a grid, and points otherwise."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from tieline.plots import style
from tieline.plots.drawable import Drawable
from tieline.plots.style import BLUE, Scale
from tieline_proto.errors import InvalidInputError

MOST_LABELLED = 6  # lines; more get a colour bar
MOST_LINES = 200


def draw(
    ax: Axes,
    result: Drawable,
    x: str | None,
    y: str | None,
    measured: Mapping[str, Any],
    log: bool | None,
) -> None:
    shape = tuple(result.values["shape"])
    columns = {n: c.reshape(shape) for n, c in result.curves[0].columns().items()}
    inputs = [label for label in columns if _name(label) in result.values["inputs"]]
    results = [label for label in columns if label not in inputs]
    x = _chosen("x", x or max(inputs, key=lambda label: len(np.unique(columns[label]))), columns)
    y = _chosen(
        "y", y or ("vapor_fraction" if "vapor_fraction" in results else results[0]), columns
    )
    across, upward = _scale(result, x, columns[x]), _scale(result, y, columns[y])

    def lines(label: str) -> Any:
        """Each row runs along the axis of the grid on which `x` changes most."""
        along = int(
            np.argmax([np.count_nonzero(np.diff(columns[x], axis=a)) for a in range(len(shape))])
        )
        return np.moveaxis(columns[label], along, -1).reshape(-1, shape[along]).astype(float)

    xs, ys = lines(x) / across.unit, lines(y) / upward.unit
    varying = [one for one in inputs if np.ptp(lines(one), axis=1).any()]
    others = [one for one in inputs if one not in varying and np.ptp(columns[one])]
    others = list({_name(one): one for one in reversed(others)}.values())  # one of a composition
    is_ordered = (np.diff(xs) > 0).all() or (np.diff(xs) < 0).all()
    is_sweep = len(set(map(_name, varying))) == 1 and (is_ordered or x not in inputs)
    if not is_sweep or len(xs) > MOST_LINES:
        ax.plot(xs.ravel(), ys.ravel(), "o", color=BLUE, ms=3, label="calculated")
    elif len(others) != 1:
        ax.plot(xs.T, ys.T, color=BLUE, lw=1.2, label="calculated")
    else:
        third = _scale(result, others[0], columns[others[0]])
        _family(ax, xs, ys, lines(others[0])[:, 0] / third.unit, third.label)

    if measured:
        found = [_measured(result, measured, label) for label in (x, y)]
        style.mark_measured(ax, [found[0] / across.unit, found[1] / upward.unit])
    style.frame(ax, across.label, upward.label)
    if log:
        ax.set_yscale("log")


def _family(ax: Axes, xs: Any, ys: Any, levels: Any, label: str) -> None:
    colours = ScalarMappable(Normalize(levels.min(), levels.max()), colormaps["viridis"])
    is_few = len(levels) <= MOST_LABELLED
    for number, level in enumerate(levels):
        colour = colours.cmap(0.85 * number / len(levels)) if is_few else colours.to_rgba(level)
        entry = f"{label} = {level:.4g}" if is_few else None
        ax.plot(xs[number], ys[number], color=colour, lw=1.2, label=entry)
    if not is_few:
        ax.figure.colorbar(colours, ax=ax, label=label)


def _name(label: str) -> str:
    return label.partition("[")[0]


def _chosen(axis: str, wanted: str, columns: Mapping[str, Any]) -> str:
    """A column by its label, or the first of those that an array gives."""
    for label in columns:
        if wanted in (label, _name(label)):
            return label
    raise InvalidInputError(f"{axis}: the table has {', '.join(columns)}, but no {wanted!r}")


def _scale(result: Drawable, label: str, values: Any) -> Scale:
    if label in ("T", "p", "rho"):
        return style.scale(label, style.largest(values))
    unit = result.units[_name(label)]
    return Scale(style.literal(label if unit == "1" else f"{label} / ({unit})"))


def _measured(result: Drawable, points: Mapping[str, Any], label: str) -> Any:
    name, _, rest = label.partition("[")
    if label in points:
        return points[label]
    if name in points and points[name].ndim == 2 and rest[:-1] in result.components:
        return points[name][:, result.components.index(rest[:-1])]
    raise InvalidInputError(f"measured: this plot needs {label}")
