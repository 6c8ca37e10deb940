"""How well a fit or a model meets the measurements, as tables."""

from collections.abc import Iterator
from typing import Any

from tieline.choices import Record
from tieline.display import Grid

_SCORES = ("mean", "median", "bias", "largest")
SCORE_HEADINGS = ["quantity", "points", "failed", *(f"{name} [%]" for name in _SCORES)]


def fit_grids(values: Record) -> Iterator[Grid]:
    if fitted := values.get("parameters"):
        errors = {
            name: one and float(f"{one:.2g}") for name, one in values["standard_errors"].items()
        }
        yield Grid(
            ["parameter", "fitted", "standard error", "initial"],
            [[name, one, errors[name], values["initial"][name]] for name, one in fitted.items()],
        )
    yield Grid(SCORE_HEADINGS, score_rows(values["deviations"]))


def score_rows(deviations: Record) -> list[list[Any]]:
    return [
        [quantity, one["n_points"], one["n_failed"]]
        + [None if one[name] is None else float(f"{100 * one[name]:.3g}") for name in _SCORES]
        for quantity, one in deviations.items()
    ]
