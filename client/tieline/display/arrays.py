"""How to read named arrays: their units and their axes, and tables that show them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from tieline.display.blocks import GAP, Grid, counted, ends, joined
from tieline.io.units import INPUT_UNITS

ACROSS = 6  # columns of numbers that fit beside each other
STATES_DOWN, STATES_ACROSS = 10, 4  # that a repr shows
MOST_ELEMENTS = 24  # of one array in one state, in a repr
MOST_ERRORS = 3

_UNITS = INPUT_UNITS | {"Tc": "K", "pc": "Pa", "h_vaporization": "J/mol", "krichevskii": "Pa"}
_BY_COMPONENT = ("x", "y", "z", "w", "K")


class Legend(NamedTuple):
    unit: str  # "1" for a pure number
    component_axes: int  # how many of the last axes run over components


class Element(NamedTuple):
    """One number of an array's row."""

    name: str
    counts: tuple[int, ...]  # its place along the axes that count solutions or phases
    members: tuple[int, ...]  # and along those of components


class Subject(NamedTuple):
    """What some arrays are about. `legends` are those that the server has told."""

    components: Sequence[str]
    model: str = ""
    legends: Mapping[str, Legend] = {}

    def title(self, kind: str) -> str:
        return f"{kind} of {joined(self.components)}, {self.model}" if self.model else kind

    def legend(self, name: str) -> Legend:
        if name in self.legends:
            return self.legends[name]
        name = name.removeprefix("all_")
        unit = _UNITS.get("rho" if name.startswith("rho_") else name, "1")
        return Legend(unit, int(name in _BY_COMPONENT))

    def heading(self, label: str) -> str:
        unit = self.legend(label.partition("[")[0]).unit
        return label if unit == "1" else f"{label} [{unit}]"

    def elements(self, name: str, own_shape: tuple[int, ...]) -> Iterator[Element]:
        split = len(own_shape) - self.legend(name).component_axes
        return (Element(name, index[:split], index[split:]) for index in np.ndindex(own_shape))

    def label(self, element: Element, counts: Sequence[str] = ()) -> str:
        """Such as "x[methane]", with any words for the counts before the components."""
        words = [*counts, *(self.components[i] for i in element.members)]
        return f"{element.name}[{', '.join(words)}]" if words else element.name


Line = tuple[Element, list[Any]]  # an element, and its value in each state that is shown


def grids(
    subject: Subject, arrays: Mapping[str, Any], shape: tuple[int, ...], is_brief: bool
) -> list[Grid]:
    """Tables of arrays whose first axes have the shape of the states."""
    states = math.prod(shape)
    if not states:
        return [Grid(list(map(subject.heading, arrays)), [])]
    shown = ends(states, STATES_DOWN if is_brief else None)
    lines = _lines(subject, arrays, shape, shown, is_brief)
    if not shape:
        return _of_one_state(subject, lines)
    if len(lines) <= ACROSS or (states > ACROSS and not is_brief):
        headings = [subject.heading(_label(subject, element)) for element, _ in lines]
        rows = zip(_indices(shape, shown), *(values for _, values in lines), strict=True)
        return [Grid(["", *headings], list(rows))]
    if is_brief:
        shown = ends(states, STATES_ACROSS)
        lines = _lines(subject, arrays, shape, shown, is_brief)
    return [
        Grid(
            ["", "unit", *_indices(shape, shown)],
            [[_label(subject, one), _unit(subject, one), *values] for one, values in lines],
        )
    ]


def failures(errors: Mapping[Any, Exception], noun: str) -> Iterator[str]:
    if errors:
        yield f"{counted(len(errors), noun)} with no answer:"
        yield from (f"  {index}: {error}" for index, error in islice(errors.items(), MOST_ERRORS))
    if len(errors) > MOST_ERRORS:
        yield f"  {GAP}"


def _lines(
    subject: Subject,
    arrays: Mapping[str, Any],
    shape: tuple[int, ...],
    shown: Sequence[int | None],
    is_brief: bool,
) -> list[Line]:
    where = np.unravel_index([state or 0 for state in shown], shape) if shape else None
    picked: dict[str, Any] = {name: np.asarray(a)[where] for name, a in arrays.items()}
    has_one_point = np.all(picked.get("n_points", 1) <= 1)
    lines: list[Line] = []
    for name, rows in picked.items():
        if has_one_point and name.startswith("all_"):
            continue
        columns = (
            (one, rows[:, *one.counts, *one.members])
            for one in subject.elements(name, rows.shape[1:])
        )
        filled = (pair for pair in columns if not (pair[0].counts and np.isnan(pair[1]).all()))
        for element, column in islice(filled, MOST_ELEMENTS if is_brief else None):
            values = zip(shown, column.tolist(), strict=True)
            lines.append((element, [GAP if state is None else one for state, one in values]))
        if next(filled, None):
            lines.append((Element(f"{name}[{GAP}]", (), ()), [None] * len(shown)))
    return lines


def _of_one_state(subject: Subject, lines: list[Line]) -> list[Grid]:
    """What has a value for each phase or solution gets a column for each."""
    tables: dict[str, dict[tuple[str, str], dict[str, Any]]] = {}
    for element, [value] in lines:
        title = ", ".join(_counts(element)) or "value"
        table = tables.setdefault(" ".join(_axes(element)), {})
        table.setdefault((subject.label(element), _unit(subject, element)), {})[title] = value
    found = []
    for _, table in sorted(tables.items()):
        titles = list(dict.fromkeys(title for row in table.values() for title in row))
        rows = [[*key, *map(row.get, titles)] for key, row in table.items()]
        found.append(Grid(["", "unit", *titles], rows))
    return found


def _axes(element: Element) -> list[str]:
    return (["point"] * element.name.startswith("all_") + ["phase"])[: len(element.counts)]


def _counts(element: Element) -> list[str]:
    return [f"{axis} {i + 1}" for axis, i in zip(_axes(element), element.counts, strict=False)]


def _label(subject: Subject, element: Element) -> str:
    return subject.label(element, _counts(element))


def _unit(subject: Subject, element: Element) -> str:
    unit = subject.legend(element.name).unit
    return "" if unit == "1" else unit


def _indices(shape: tuple[int, ...], shown: Sequence[int | None]) -> list[str]:
    return [
        GAP if state is None else ", ".join(map(str, np.unravel_index(state, shape)))
        for state in shown
    ]
