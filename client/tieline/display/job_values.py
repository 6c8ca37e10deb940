"""The `values` of a job's result, as tables."""

from collections.abc import Iterator
from typing import Any

from tieline.choices import Record
from tieline.display.blocks import Block, Grid, grid_of
from tieline.metadata import ResultMetadata

_SCORES = ("mean", "median", "bias", "largest")
SCORE_HEADINGS = ["quantity", "points", "failed", *(f"{name} [%]" for name in _SCORES)]


def findings(metadata: ResultMetadata, values: Record, most: int | None) -> Iterator[Block]:
    """Special points get a table for each kind, and all else shares one."""
    if "deviations" in values:
        yield from fit_grids(values)
        return
    others = {}
    for name, value in values.items():
        points = [value] if isinstance(value, dict) and "T" in value else value
        if isinstance(points, list) and points and all(isinstance(one, dict) for one in points):
            yield _points(metadata, name, points, most)
        elif value not in (None, []):
            others[metadata.heading(name)] = value
    if others:
        yield grid_of(list(flattened("", others)), lambda row: {"": row[0], "value": row[1]}, most)


def flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, one in value.items() if isinstance(value, dict) else enumerate(value):
            yield from flattened(f"{name}.{key}" if name else str(key), one)
    else:
        yield name, value


def _points(metadata: ResultMetadata, name: str, points: list[Record], most: int | None) -> Grid:
    def cells(number: int) -> Record:
        return {name: str(number)} | {metadata.heading(k): points[number].get(k) for k in points[0]}

    return grid_of(range(len(points)), cells, most)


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
