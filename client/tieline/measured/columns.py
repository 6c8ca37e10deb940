"""Measured points from a table, by the headings that people give its columns."""

import re
import shlex
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tieline.measured.points import Measured, Substances
from tieline.states import Column, composition, numbers
from tieline.tables import Table, split_heading
from tieline.units import convert
from tieline_proto.errors import InvalidInputError

_RHO = "(?:rho|ρ|density|dens)"
_HEADINGS = {
    "Tc": "t_?c(?:rit)?|critical_temperature",
    "pc": "p_?c(?:rit)?|critical_pressure",
    "rho_c": f"{_RHO}_?c(?:rit)?|critical_density",
    "rho_liquid": f"{_RHO}_?l(?:iq|iquid)?|(?:saturated_)?liquid_density",
    "rho_vapor": f"{_RHO}_?(?:v|vap|vapou?r|g|gas)|(?:saturated_)?vapou?r_density",
    "rho": f"(?:mass_|molar_)?{_RHO}",
    "T": "t(?:_?sat)?|temp|temperature",
    "p": "p(?:_?(?:sat|vap))?|pres|press|(?:vapou?r_|saturation_|total_)?pressure",
}
_UNITS = {"T": "K", "p": "Pa", "r": "mol/m3"}  # by a column's first letter
_EXAMPLES = {"T": "K", "p": "bar", "r": "kg/m3"}
_ONLY_A_UNIT = {"p": "[km]?pa|bar|atm|psia?|mmhg|torr", "T": "k|°c|degc|°f|degf"}
_FRACTION = re.compile(r"([xyz])(?:[_ ]*(\d+)|[_ ]+(.+)|\s*\[(.+)\]|\s*\((.+)\))?", re.IGNORECASE)
_SHARE = re.compile(
    r"(.+?)\s*[\[(/]\s*(-|1|(?:mol[e.]?\s*)?%|mole?[ _]?frac\w*\.?|mol/mol)[\])]?", re.I
)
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
    for position, (name, unit) in _with_units(table, scalars, units).items():
        heading = table.header[position]
        where = f"{table.name}, column {heading!r}"
        if name[0] == "r" and re.match(r"k?g|lb(?!mol)", unit, re.IGNORECASE):
            mass = convert(where, numbers(table, position), unit, "kg/m3")
            column = substances.molar(mass, found.get("x"))
        else:
            column = convert(where, numbers(table, position), unit, _UNITS[name[0]])
        if (is_bad := (column <= 0) | np.isinf(column)).any():
            place = table.where(int(is_bad.argmax()))
            raise InvalidInputError(
                f"{place}: {heading} in {unit} is infinite, or not above 0 in SI"
            )
        if name in found and not np.allclose(found[name], column, _AGREEMENT, 0, equal_nan=True):
            raise InvalidInputError(f"{where} repeats an earlier column, with other values")
        found.setdefault(name, column)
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
    table: Table, scalars: Mapping[int, tuple[str, str]], units: Mapping[str, str]
) -> dict[int, tuple[str, str]]:
    """A unit that the file states comes first. None is ever guessed."""
    given = {name.casefold(): unit for name, unit in units.items()}
    found = {
        i: (name, unit or given.get(table.header[i].casefold()) or given.get(name.casefold(), ""))
        for i, (name, unit) in scalars.items()
    }
    if lacking := {table.header[i]: name for i, (name, unit) in found.items() if not unit}:
        example = " ".join(shlex.quote(f"{h}={_EXAMPLES[name[0]]}") for h, name in lacking.items())
        raise InvalidInputError(
            f"{table.name} states no unit for the column {' or '.join(map(repr, lacking))}; "
            f"add it to the heading, or give it as in --unit {example}"
        )
    return found


def _bare(heading: str) -> str:
    """Without the marks of Clapeyron.jl's outputs and of experimental values."""
    return re.sub(r"^out_|[_ ]?exp(?![a-z])", "", heading, flags=re.IGNORECASE)


def _quantity(heading: str) -> tuple[str, str] | None:
    for name, pattern in _ONLY_A_UNIT.items():
        if re.fullmatch(pattern, heading, re.IGNORECASE):
            return name, heading
    heading = _bare(heading) or heading
    label, unit = split_heading(heading)
    for name, pattern in _HEADINGS.items():
        pattern = pattern.replace("_", "[_ ]")
        if re.fullmatch(pattern, label, re.IGNORECASE):
            return name, unit.strip("()")
        suffix = r"[_ ,]+(?:in )?(°?[a-z]{1,4}|k?(?:g|mol)[_/ ]\w+³?)"
        match = re.fullmatch(f"(?:{pattern}){suffix}", heading, re.IGNORECASE)
        if match and not re.fullmatch("err|unc|std|sd|calc?|dev|min|max", match[1], re.I):
            return name, re.sub("[_ ]", "/", match[1])
    return None


def _fraction(heading: str) -> tuple[str, str, str] | None:
    """The phase, the component and the unit."""
    label, unit = _bare(heading), ""
    if (share := _SHARE.fullmatch(label)) and not re.fullmatch(r".\s*[\[(]1[\])]", label):
        label, unit = share[1], "%" if "%" in share[2] else ""
    if not (match := _FRACTION.fullmatch(label)):
        return None
    return match[1].lower().replace("z", "x"), next(filter(None, match.groups()[1:]), ""), unit


def _compositions(
    table: Table,
    columns: Mapping[int, tuple[str, str, str]],
    substances: Substances,
    order: np.ndarray,
) -> dict[str, Column]:
    """Numbers count the file's components, from 0 if any does; `order` maps them in each row."""
    n, every = len(substances.names), np.arange(len(table.rows))
    first = 0 if any(word == "0" for _, word, _ in columns.values()) else 1
    phases: dict[str, dict[int, Column]] = {}
    numbered = set()
    for position, (phase, word, unit) in columns.items():
        where = f"{table.name}, column {table.header[position]!r}"
        if word.isdecimal() or (not word and n <= 2):
            component: int | None = int(word or first) - first
            numbered.add(phase)
        else:
            component = substances.position(word)
        if component is None or component >= n:
            choices = f"1 to {n}, or one of {', '.join(substances.names)}"
            raise InvalidInputError(f"{where}: expected a component, {choices}")
        if component in phases.setdefault(phase, {}):
            raise InvalidInputError(f"{where} repeats an earlier column")
        column = phases[phase][component] = convert(where, numbers(table, position), unit, "1")
        if (is_bad := (column < 0) | (column > 1)).any():
            raise InvalidInputError(
                f"{table.where(int(is_bad.argmax()))}: {table.header[position]} is no mole "
                "fraction from 0 to 1; for per cent, end the heading in [%]"
            )
    found = {name: composition(f"{table.name}: {name}", one, n) for name, one in phases.items()}
    for phase in numbered:
        found[phase] = found[phase][every[:, None], order.argsort(axis=1)]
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
