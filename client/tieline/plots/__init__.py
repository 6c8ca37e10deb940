"""Plots of job results. They use no pyplot, so they need no display and leave no global state."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from tieline.checks import check
from tieline.io.files import FilePath
from tieline.plots import fit, projection, table, ternary
from tieline.plots.drawable import Drawable
from tieline.plots.measured import measured_points
from tieline.plots.projection import USUAL_AXES
from tieline.plots.style import Plot, legend_entries, title, write_caution
from tieline_proto.errors import InvalidInputError

SIZE = (5.6, 4.4)  # inches
DOTS_PER_INCH = 200


def has_plot(result: Drawable) -> bool:
    return "deviations" in result.values or result.kind in ("table", "ternary", *USUAL_AXES)


def draw(
    result: Drawable,
    x: str | None,
    y: str | None,
    measured: FilePath | Mapping[str, Any] | None,
    log: bool | None,
    ax: Axes | None,
) -> Figure:
    check("ax", ax, Axes | None, "axes of matplotlib")
    if not has_plot(result):
        raise InvalidInputError(f"a result of {result.kind} has no plot; see its values")
    if "deviations" in result.values:
        if x or y or log or ax or measured is not None:
            raise InvalidInputError(
                "the plot of a fit has its own axes and points; give no options"
            )
        return fit.draw(result)
    points = {} if measured is None else measured_points(result, measured)
    is_ours = ax is None
    ax = ax or Plot(SIZE, layout="constrained").add_subplot()
    figure = ax.get_figure(root=True)
    assert figure is not None
    if result.kind == "ternary":
        if x or y or log:
            raise InvalidInputError("a ternary diagram is a triangle; it takes no x, y or log")
        ternary.draw(ax, result, points)
    else:
        (table if result.kind == "table" else projection).draw(ax, result, x, y, points, log)
    ax.set_title(title(result), fontsize=10, wrap=True)
    write_caution(ax, result)
    entries = legend_entries(ax)
    if len(entries) > 1 and is_ours:
        columns = min(len(entries), 3)
        look: Any = {"loc": "outside lower center", "frameon": False, "fontsize": 8}
        figure.legend(entries.values(), entries.keys(), ncols=columns, **look)
    elif len(entries) > 1:
        ax.legend(entries.values(), entries.keys(), frameon=False, fontsize=8)
    return figure


def save(figure: Figure, path: Path) -> None:
    formats = [
        one for one in FigureCanvasAgg.get_supported_filetypes() if one != "pgf"
    ]  # needs TeX
    if path.suffix[1:].lower() not in formats:
        raise InvalidInputError(f"{path}: a plot's name ends in one of {', '.join(formats)}")
    figure.savefig(path, dpi=DOTS_PER_INCH)
