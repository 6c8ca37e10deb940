"""A sheet of panels for one paper, drawn from the results of jobs."""

import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import tieline

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "black", "0.5"]
AXES = {
    "T": ("$T$ / K", 1),
    "p": ("$p$ / MPa", 1e6),
    "rho": (r"$\rho$ / (mol/L)", 1e3),
    "x": ("$x_1$, $y_1$", 1),
}
# The arrays of each phase that a curve may hold: its density and its composition.
PHASES = [("rho", "x"), ("rho_liquid", "x"), ("rho_vapor", "x")], [("rho_x", "x"), ("rho_y", "y")]


@contextmanager
def paper(name, title, rows):
    """Yields a client and a sheet, and saves it in the folder that the command line names."""
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "build/papers")
    folder.mkdir(parents=True, exist_ok=True)
    with tieline.local() as tl:
        sheet = Sheet(title, rows, folder)
        yield tl, sheet
    sheet.figure.savefig(folder / f"{name}.png", dpi=150)
    print(folder / f"{name}.png")


class Sheet:
    def __init__(self, title, rows, folder):
        self.figure = Figure((11, 3.1 * rows), layout="constrained")
        self.figure.suptitle(title)
        self.folder, self._rows = folder, rows

    def panel(self, title, across=None, upward=None, **settings):
        ax = self.figure.add_subplot(self._rows, 3, len(self.figure.axes) + 1)
        ax.set_title(title, fontsize=9)
        labels = (AXES.get(name, (name,))[0] for name in (across, upward))
        ax.set(**dict(zip(("xlabel", "ylabel"), labels, strict=True)), **settings)
        ax.tick_params(direction="in", top=True, right=True, labelsize=8)
        return ax

    def lines(self, title, across, upward, lines, dashed=(), **settings):
        """`lines` has, by its label, each line's values across and upward."""
        ax = self.panel(title, across, upward, **settings)
        units = [AXES.get(name, (name, 1))[1] for name in (across, upward)]
        for style, group in (("-", lines), ("--", dict(dashed))):
            for colour, (label, (x, y)) in zip(COLOURS, group.items(), strict=False):
                look = {"color": colour, "lw": 1.1, "label": label if style == "-" else None}
                ax.plot(np.divide(x, units[0]), np.divide(y, units[1]), style, **look)
        if len(lines) > 1:
            ax.legend(fontsize=7, frameon=False)
        return ax

    def diagrams(self, title, across, upward, jobs, dashed=(), **settings):
        """The stable parts of diagrams. `jobs` has them by their labels."""
        groups = [
            {label: trace(job, across, upward) for label, job in dict(group).items()}
            for group in (jobs, dashed)
        ]
        limits = {"xlim": (0, 1)} if across == "x" else {}
        return self.lines(title, across, upward, *groups, **limits | settings)

    def triangle(self, title, job):
        ax = self.panel(title)
        job.result().plot(ax=ax)
        ax.set_title(title, fontsize=9)
        ax.get_legend().remove()


def trace(job, across, upward):
    """All curves of a diagram as one line, with gaps."""
    result, pieces = job.result(), [np.empty((2, 0))]
    for curve in result.curves:
        by_letter = "y" in curve and "rho_x" in curve
        phases = [phase for phase in PHASES[by_letter] if phase[0] in curve]
        for rho, x in phases[:1] if {across, upward} == {"T", "p"} else phases:
            at = {"T": curve["T"], "p": curve["p"], "rho": curve[rho]}
            at["x"] = curve[x][:, 0] if x in curve else np.nan
            line = np.where(curve["stable"], [at[across], at[upward]], np.nan)
            pieces += [line, np.full((2, 1), np.nan)]
    return np.hstack(pieces)


def table(mixture, names, **states):
    """Properties of one phase, through the queue."""
    return mixture.submit("table", names=names, **states).result().curves[0]
