"""A fit or a comparison: the model against each measurement, over their deviations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tieline.declared import UNITS
from tieline.plots.drawable import Drawable, DrawableCurve
from tieline.plots.style import BLUE, GREY, RED, Plot, caution, frame, largest, literal, scale

PANEL = (3.6, 4.6)  # inches
_BY_UNIT = {UNITS[name]: name for name in ("T", "p", "rho")}  # the axis for a measured column


def draw(result: Drawable) -> Figure:
    """A column for each quantity."""
    count = len(result.curves)
    figure = Plot((PANEL[0] * max(count, 1.4), PANEL[1]), layout="constrained")
    axes = figure.subplots(2, count, sharex="col", height_ratios=[2, 1], squeeze=False)
    for curve, (top, bottom) in zip(result.curves, axes.T, strict=True):
        _column(curve, top, bottom)
    fitted = [
        f"{name} = {value:.4g}" for name, value in result.values.get("parameters", {}).items()
    ]
    heading = f"{' + '.join(result.components)}, {result.model}\n{', '.join(fitted)}"
    figure.suptitle(literal(heading.strip()), fontsize=10, wrap=True)
    if text := caution(result):
        figure.supxlabel(text, fontsize=7.5, color=RED, wrap=True)
    return figure


def _with_unit(name: str) -> str:
    unit = UNITS.get(name, "1")
    return name if unit == "1" else f"{name.replace('_', ' ')} / ({unit})"


def _column(curve: DrawableCurve, top: Axes, bottom: Axes) -> None:
    [name] = (one.removesuffix("_model") for one in curve if one.endswith("_model"))
    measured, model = curve[name], curve[f"{name}_model"]
    if phase := next((one for one in "xy" if one in curve), None):
        across, label = curve[phase][:, 0], f"${phase}_1$"
    else:
        across, label = (curve["T"], "$T$ / K") if "T" in curve else (curve["row"], "point")
    if measured.ndim == 2:
        measured, model, upward = measured[:, 0], model[:, 0], f"${name}_1$"
    else:
        axis = _BY_UNIT.get(UNITS.get(name, "1"))
        upward, unit = scale(axis, largest(measured)) if axis else (literal(_with_unit(name)), 1.0)
        measured, model = measured / unit, model / unit
        top.set_yscale("log" if measured.max() > 100 * measured.min() else "linear")
    failed = np.isnan(model)
    top.plot(across, measured, "o", mfc="none", mec="black", mew=0.6, ms=4, label="measured")
    top.plot(across, model, ".", color=BLUE, ms=3, label="model")
    if failed.any():
        top.plot(across[failed], measured[failed], "x", color=RED, ms=5, label="no answer")
    top.set_title(curve.kind.replace("_", " "), fontsize=9)
    top.legend(frameon=False, fontsize=8)
    bottom.axhline(0, color=GREY, lw=0.6)
    bottom.plot(across, 100 * curve["deviation"], ".", color=BLUE, ms=3)
    frame(top, "", upward)
    frame(bottom, label, f"deviation / {'mol ' * (curve.kind.endswith('composition'))}%")
