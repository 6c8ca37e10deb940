"""Measured points from a table, by the headings that people give its columns."""

import re
import shlex
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tieline.io import headings
from tieline.io.headings import Column, Fraction, Quantity
from tieline.io.substances import Substances
from tieline.io.tables import Table
from tieline.io.units import convert
from tieline.measured.points import Measured
from tieline_proto.errors import InvalidInputError

_NAMES = (
    "Tc",
    "pc",
    "rho_c",
    "rho_liquid",
    "rho_vapor",
    "T_sat",
    "p_sat",
    "henry",
    "viscosity",
    "thermal_conductivity",
    "surface_tension",
    "rho",
    "T",
    "p",
)
_ACTIVITY = re.compile(r"(?:gamma|γ)[_ ]?([12])(?:[_ ^]?(?:inf|∞))?", re.IGNORECASE)
# By a column's first letter.
_EXAMPLES = {"T": "K", "p": "bar", "r": "kg/m3", "h": "MPa", "v": "cP", "t": "W/m/K", "s": "mN/m"}
_MEMBER = re.compile(r"(?:component|comp|fluid|species)[_ \[]*(\d+)\]?", re.IGNORECASE)
_SOURCES = ("source", "doi", "reference", "ref")
_AGREEMENT = 1e-3  # between two columns of one quantity, one of which may be rounded


def read(table: Table, substances: Substances, units: Mapping[str, str]) -> Measured:
    """`units` has those of columns that state none, by heading or by quantity."""
    table, order = _of_mixture(table, substances)
    filled = [i for i in range(len(table.header)) if any(cells[i] for cells in table.rows)]
    scalars = {i: one for i in filled if (one := _quantity(table.header[i]))}
    fractions = {i: share for i in filled if (share := _fraction(table.header[i]))}
    found = _compositions(table, fractions, substances, order)
    for position, quantity in _with_units(table, scalars, units).items():
        (name, unit, _), heading = quantity, table.header[position]
        column = headings.in_si_units(table, position, quantity, substances, found.get("x"))
        if (is_bad := (column <= 0) | np.isinf(column)).any():
            place = table.where(int(is_bad.argmax()))
            raise InvalidInputError(
                f"{place}: {heading} in {unit} is infinite, or not above 0 in SI"
            )
        if name in found and not np.allclose(found[name], column, _AGREEMENT, 0, equal_nan=True):
            where = headings.place(table, position)
            raise InvalidInputError(f"{where} repeats an earlier column, with other values")
        found.setdefault(name, column)
    if found.keys() & (names := ["gamma_1", "gamma_2"]) and len(substances.names) == 2:
        both = np.column_stack([found.get(name, np.full(len(order), np.nan)) for name in names])
        found |= zip(names, np.take_along_axis(both, order.argsort(axis=1), axis=1).T, strict=True)
    if not scalars:
        raise InvalidInputError(
            f"{table.name} has no column like 'T [K]', 'p [bar]' or 'rho_liquid [kg/m3]'; "
            f"its header reads {', '.join(table.header)}"
        )
    cited = [i for i in filled if table.header[i].lower() in _SOURCES]
    sources = dict.fromkeys(cells[i] for cells in table.rows for i in cited if cells[i])
    rest = [table.header[i] for i in filled if i not in (*scalars, *fractions, *cited)]
    return Measured(
        found,
        substances.names,
        "; ".join(sources) or Path(table.name).name,
        [f"line {line}" for line in table.lines],
        [heading for heading in rest if not _MEMBER.fullmatch(heading)],
    )


def _with_units(
    table: Table, scalars: Mapping[int, Quantity], units: Mapping[str, str]
) -> dict[int, Quantity]:
    """A unit that the file states comes first. None is ever guessed."""
    given = {name.casefold(): unit for name, unit in units.items()}
    found = {
        i: Quantity(
            name, unit or given.get(table.header[i].casefold(), given.get(name.lower(), ""))
        )
        for i, (name, unit, _) in scalars.items()
    }
    if lacking := {table.header[i]: name for i, (name, unit, _) in found.items() if not unit}:
        example = " ".join(shlex.quote(f"{h}={_EXAMPLES[name[0]]}") for h, name in lacking.items())
        raise InvalidInputError(
            f"{table.name} states no unit for the column {' or '.join(map(repr, lacking))}; "
            f"add it to the heading, or give it as in --unit {example}"
        )
    return found


def _quantity(heading: str) -> Quantity | None:
    if activity := _ACTIVITY.fullmatch(heading):
        return Quantity(f"gamma_{activity[1]}", "1")
    if heading.lower() == "liquids":
        return Quantity("liquids", "1")
    found = headings.quantity(heading, _NAMES)
    if found is None or found.remark:
        return None
    return found._replace(name=headings.SATURATED.get(found.name, found.name))


def _fraction(heading: str) -> Fraction | None:
    found = headings.fraction(heading)
    if found is None or found.is_by_mass:
        return None
    return found._replace(phase=found.phase.replace("z", "x"))


def _compositions(
    table: Table, columns: Mapping[int, Fraction], substances: Substances, order: np.ndarray
) -> dict[str, Column]:
    """Numbers count the file's components, which `order` maps to the mixture's in each row."""
    phases, n = headings.shares(table, columns, substances), len(substances.names)
    for position, share in columns.items():
        column = convert("", headings.numbers(table, position), share.unit, "1")
        if (is_bad := (column < 0) | (column > 1)).any():
            raise InvalidInputError(
                f"{table.where(int(is_bad.argmax()))}: {table.header[position]} is no mole "
                "fraction from 0 to 1; for per cent, end the heading in [%]"
            )
    found = {k: headings.composition(f"{table.name}: {k}", one, n) for k, one in phases.items()}
    for phase in {one.phase for one in columns.values() if (one.component or "1").isdecimal()}:
        found[phase] = np.take_along_axis(found[phase], order.argsort(axis=1), axis=1)
    return found


def _of_mixture(table: Table, substances: Substances) -> tuple[Table, np.ndarray]:
    """If each row names its components: this mixture's rows, and their order of components."""
    n = len(substances.names)
    members = sorted(
        (int(m[1]), i) for i, h in enumerate(table.header) if (m := _MEMBER.fullmatch(h))
    )
    if not members:
        return table, np.tile(np.arange(n), (len(table.rows), 1))
    systems = [tuple(cells[i] for _, i in members if cells[i]) for cells in table.rows]
    orders = {one: [substances.position(name) for name in one] for one in dict.fromkeys(systems)}
    ours = {one for one, order in orders.items() if len(order) == n and {*order} == {*range(n)}}
    if not (kept := [row for row, system in enumerate(systems) if system in ours]):
        raise InvalidInputError(
            f"{table.name} has no row for {' + '.join(substances.names)}; "
            f"it has {', '.join(' + '.join(one) for one in list(orders)[:20])}"
        )
    return table.only(kept), np.array([orders[systems[row]] for row in kept])
