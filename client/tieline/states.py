"""States from a user's file: the rows of a table job, or measured points for a plot."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tieline.files import FilePath
from tieline.tables import Table, read_table, split_heading
from tieline.units import INPUT_UNITS, convert
from tieline_proto.errors import InvalidInputError

Column = NDArray[np.float64]

_NAMES = {name.lower(): name for name in ("T", "p", "rho", "v", "u", "h", "s", "vapor_fraction")}
_NAMES |= {"temperature": "T", "pressure": "p", "density": "rho", "enthalpy": "h", "entropy": "s"}
_SCALAR = re.compile(rf"({'|'.join(_NAMES)})(?:[_\s]+(.+))?", re.IGNORECASE)
_FRACTION = re.compile(r"([xyz])(?:[_\s]*(\d+)|[_\s]+(.+)|\s*\[(.+)\]|\s*\((.+)\))", re.IGNORECASE)
_MISSING = ("", "-", "–", "na", "n/a", "#n/a", "nan")


def read_states(path: FilePath, components: Sequence[str]) -> dict[str, Column]:
    """The columns that give a state, in SI units. An empty cell is NaN, and so fails its row."""
    return states_in(read_table(path), components)


def states_in(table: Table, components: Sequence[str]) -> dict[str, Column]:
    """Columns with other headings, such as notes, are passed over."""
    states: dict[str, Column] = {}
    fractions: dict[str, dict[int, Column]] = {}
    for position, heading in enumerate(table.header):
        label, unit = split_heading(heading)
        where = f"{table.name}, column {heading!r}"
        if match := _SCALAR.fullmatch(label):
            name, unit = _NAMES[match[1].lower()], unit or match[2] or ""
            is_repeated = name in states
            states[name] = convert(where, numbers(table, position), unit, INPUT_UNITS[name])
        elif match := _FRACTION.fullmatch(label) or _FRACTION.fullmatch(heading):
            found = fractions.setdefault(match[1].lower(), {})
            component = _component(where, next(filter(None, match.groups()[1:])), components)
            is_repeated, unit = component in found, unit if match[0] == label else ""
            found[component] = convert(where, numbers(table, position), unit, "1")
        elif label.lower() in ("x", "y", "z") and len(components) == 2:
            found = fractions.setdefault(label.lower(), {})
            is_repeated = 0 in found
            found[0] = convert(where, numbers(table, position), unit, "1")
        else:
            continue
        if is_repeated:
            raise InvalidInputError(f"{where} repeats an earlier column")
    for name, found in fractions.items():
        states[name] = composition(f"{table.name}: {name}", found, len(components))
    if not states:
        raise InvalidInputError(
            f"{table.name} has no column like 'T [K]', 'p [bar]' or 'x1'; "
            f"its header reads {', '.join(table.header)}"
        )
    return states


def numbers(table: Table, position: int) -> Column:
    column = np.empty(len(table.rows))
    for row, cells in enumerate(table.rows):
        cell, numeral = cells[position], table.numeral(cells[position])
        try:
            column[row] = np.nan if cell.lower() in _MISSING else float(numeral)
        except ValueError:
            heading = table.header[position]
            raise InvalidInputError(
                f"{table.where(row)}: {heading} is {cell!r}, not a number"
            ) from None
    return column


def _component(where: str, word: str, components: Sequence[str]) -> int:
    names = [name.casefold() for name in components]
    if word.isdecimal() and 1 <= int(word) <= len(names):
        return int(word) - 1
    for spelling in (word.casefold(), word.casefold().replace("_", " ")):
        if spelling in names:
            return names.index(spelling)
    choices = f"1 to {len(names)}, or one of {', '.join(components)}"
    raise InvalidInputError(f"{where}: expected a component, {choices}")


def composition(where: str, found: dict[int, Column], n: int) -> Column:
    """One component may be left out, and then makes up the rest."""
    if len(found) < n - 1:
        raise InvalidInputError(f"{where} needs a column for at least {n - 1} of {n} components")
    rest = np.round(1 - sum(found.values()), 15)  # or rounding could leave it below zero
    return np.column_stack([found.get(i, rest) for i in range(n)])


def name_key(name: str) -> str:
    """The form in which the names of components are compared."""
    return re.sub(r"[\s_-]", "", name.casefold())
