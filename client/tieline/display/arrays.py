"""Named arrays as tables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from tieline.display.blocks import GAP, Grid, counted, ends, joined
from tieline.metadata import Element, ResultMetadata

ACROSS = 6  # columns of numbers that fit beside each other
STATES_DOWN, STATES_ACROSS = 10, 4  # that a repr shows
MOST_ELEMENTS = 24  # of one array in one state, in a repr
MOST_ERRORS = 3


Line = tuple[Element, list[Any]]  # an element, and its value in each state that is shown


def grids(
    metadata: ResultMetadata, arrays: Mapping[str, Any], shape: tuple[int, ...], is_brief: bool
) -> list[Grid]:
    """Tables of arrays whose first axes have the shape of the states."""
    states = math.prod(shape)
    if not states:
        return [Grid(list(map(metadata.heading, arrays)), [])]
    shown = ends(states, STATES_DOWN if is_brief else None)
    lines = _lines(metadata, arrays, shape, shown, is_brief)
    if not shape:
        return _of_one_state(metadata, lines)
    if len(lines) <= ACROSS or (states > ACROSS and not is_brief):
        headings = [metadata.heading(_label(metadata, element)) for element, _ in lines]
        rows = zip(_indices(shape, shown), *(values for _, values in lines), strict=True)
        return [Grid(["", *headings], list(rows))]
    if is_brief:
        shown = ends(states, STATES_ACROSS)
        lines = _lines(metadata, arrays, shape, shown, is_brief)
    return [
        Grid(
            ["", "unit", *_indices(shape, shown)],
            [[_label(metadata, one), _unit(metadata, one), *values] for one, values in lines],
        )
    ]


def title(metadata: ResultMetadata, kind: str) -> str:
    return f"{kind} of {joined(metadata.components)}, {metadata.model}" if metadata.model else kind


def failures(errors: Mapping[Any, Exception], noun: str) -> Iterator[str]:
    if errors:
        yield f"{counted(len(errors), noun)} with no answer:"
        yield from (f"  {index}: {error}" for index, error in islice(errors.items(), MOST_ERRORS))
    if len(errors) > MOST_ERRORS:
        yield f"  {GAP}"


def _lines(
    metadata: ResultMetadata,
    arrays: Mapping[str, Any],
    shape: tuple[int, ...],
    shown: Sequence[int | None],
    is_brief: bool,
) -> list[Line]:
    where = np.unravel_index([state or 0 for state in shown], shape) if shape else None
    picked: dict[str, Any] = {name: np.asarray(a)[where] for name, a in arrays.items()}
    lines: list[Line] = []
    for name, rows in picked.items():
        info = metadata.info(name)
        most = np.max(picked.get(info.counted_by, np.inf))
        if "point" in info.axes and most <= 1:  # it only repeats the main point
            continue
        columns = (
            (one, rows[:, *one.counts, *one.members])
            for one in metadata.elements(name, rows.shape[1:])
        )
        filled = (pair for pair in columns if not pair[0].counts or pair[0].counts[0] < most)
        for element, column in islice(filled, MOST_ELEMENTS if is_brief else None):
            values = zip(shown, column.tolist(), strict=True)
            lines.append((element, [GAP if state is None else one for state, one in values]))
        if next(filled, None):
            lines.append((Element(f"{name}[{GAP}]", (), ()), [None] * len(shown)))
    return lines


def _of_one_state(metadata: ResultMetadata, lines: list[Line]) -> list[Grid]:
    """What has a value for each phase or solution gets a column for each."""
    tables: dict[str, dict[tuple[str, str], dict[str, Any]]] = {}
    for element, [value] in lines:
        heading = ", ".join(_counts(metadata, element)) or "value"
        table = tables.setdefault(" ".join(_axes(metadata, element)), {})
        table.setdefault((metadata.label(element), _unit(metadata, element)), {})[heading] = value
    found = []
    for _, table in sorted(tables.items()):
        titles = list(dict.fromkeys(heading for row in table.values() for heading in row))
        rows = [[*key, *map(row.get, titles)] for key, row in table.items()]
        found.append(Grid(["", "unit", *titles], rows))
    return found


def _axes(metadata: ResultMetadata, element: Element) -> Sequence[str]:
    """What its counts are of. An array that nobody has declared has entries."""
    return metadata.info(element.name).axes[: len(element.counts)] or ["entry"] * len(
        element.counts
    )


def _counts(metadata: ResultMetadata, element: Element) -> list[str]:
    axes = _axes(metadata, element)
    return [f"{axis} {i + 1}" for axis, i in zip(axes, element.counts, strict=True)]


def _label(metadata: ResultMetadata, element: Element) -> str:
    return metadata.label(element, _counts(metadata, element))


def _unit(metadata: ResultMetadata, element: Element) -> str:
    unit = metadata.info(element.name).unit
    return "" if unit == "1" else unit


def _indices(shape: tuple[int, ...], shown: Sequence[int | None]) -> list[str]:
    return [
        GAP if state is None else ", ".join(map(str, np.unravel_index(state, shape)))
        for state in shown
    ]
