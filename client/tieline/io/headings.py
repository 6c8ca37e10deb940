"""The one grammar of the headings that people give columns, and reading a column by it.

Files of measurements, files of states and points for a plot all go through here.
"""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline.io.substances import Substances
from tieline.io.tables import Table, split_heading
from tieline.io.units import INPUT_UNITS, convert
from tieline_proto.errors import InvalidInputError

Column = NDArray[np.float64]

_RHO = "(?:rho|ρ|density|dens)"
_QUANTITIES = {  # an underscore stands for a space too
    "Tc": "t_?c(?:rit)?|critical_temperature",
    "pc": "p_?c(?:rit)?|critical_pressure",
    "rho_c": f"{_RHO}_?c(?:rit)?|critical_density",
    "rho_liquid": f"{_RHO}_?l(?:iq|iquid)?|(?:saturated_)?liquid_density",
    "rho_vapor": f"{_RHO}_?(?:v|vap|vapou?r|g|gas)|(?:saturated_)?vapou?r_density",
    "T_sat": "t_?sat",
    "p_sat": "p_?(?:sat|vap)|(?:vapou?r|saturation)_pressure",
    "henry": "henry(?:'?s)?(?:_constant)?|k_?h",
    "viscosity": "(?:dynamic_)?viscosity|visc|eta|η",
    "thermal_conductivity": "thermal_conductivity|lambda|λ",
    "surface_tension": "surface_tension|sigma|σ",
    "rho": f"(?:mass_|molar_)?{_RHO}",
    "T": "t|temp|temperature",
    "p": "p|pres|press|(?:total_)?pressure",
    "v": "v",
    "u": "u",
    "h": "h|enthalpy",
    "s": "s|entropy",
    "vapor_fraction": "vapou?r_fraction",
}
SATURATED = {"T_sat": "T", "p_sat": "p"}  # headings that also say what kind of point it is
_ONLY_A_UNIT = {"p": "[km]?pa|bar|atm|psia?|mmhg|torr", "T": "k|°c|degc|°f|degf"}
_SHORT_UNIT = re.compile(r"°?[a-z]{1,4}|k?(?:g|mol)[_/ ]\w+³?", re.IGNORECASE)
_NOT_A_VALUE = re.compile(r"err(or)?|unc(ertainty)?|std|sd|calc?|dev|min|max", re.IGNORECASE)
_FRACTION = re.compile(r"([xyz])(?:[_ ]*(\d+)|[_ ]+(.+)|\s*\[(.+)\]|\s*\((.+)\))?", re.IGNORECASE)
_BY_MOLES = r"-|1|(?:mol[e.]?\s*)?%|percent|pp[mb]|mole?[ _]?frac\w*\.?|[mµu]?mol/k?mol"
_BY_MASS = r"(?:wt|weight|mass)\b.*|[mk]?g/k?g"
_SHARE = re.compile(rf"(.+?)\s*[\[(/]\s*(?:({_BY_MOLES})|({_BY_MASS}))[\])]?", re.IGNORECASE)
_MISSING = ("", "-", "–", "na", "n/a", "#n/a", "nan")


class Quantity(NamedTuple):
    name: str
    unit: str  # empty if the heading states none
    remark: str = ""  # further words, as in "T inlet [K]"


class Fraction(NamedTuple):
    phase: str  # "x", "y" or "z"
    component: str  # a number or a name; empty for the first of a binary
    unit: str
    is_by_mass: bool


def quantity(heading: str, among: Iterable[str]) -> Quantity | None:
    """Which of some quantities a column holds, if any."""
    for name, pattern in _ONLY_A_UNIT.items():
        if re.fullmatch(pattern, heading, re.IGNORECASE):
            return Quantity(name, heading)
    heading = _bare(heading) or heading
    label, unit = split_heading(heading)
    patterns = {name: _QUANTITIES[name].replace("_", "[_ ]") for name in among}
    for name, pattern in patterns.items():
        if re.fullmatch(pattern, label, re.IGNORECASE):
            return Quantity(name, unit.strip("()") if unit.startswith("(") else unit)
    for name, pattern in patterns.items():
        followed = re.compile(f"(?:{pattern})[_ ,]+(?:in (?=[^[(]))?(.+)", re.IGNORECASE)
        if not (words := followed.fullmatch(heading)) or _NOT_A_VALUE.fullmatch(words[1]):
            continue
        if _SHORT_UNIT.fullmatch(words[1]):
            return Quantity(name, re.sub("[_ ]", "/", words[1]))
        if _is_unit_of(name, words[1]):
            return Quantity(name, words[1])
        if unit and (words := followed.fullmatch(label)) and not _NOT_A_VALUE.fullmatch(words[1]):
            return Quantity(name, unit, words[1])
    return None


def fraction(heading: str) -> Fraction | None:
    """Which share of a phase a column holds, if any."""
    label, unit, is_by_mass = _bare(heading), "", False
    if (share := _SHARE.fullmatch(label)) and not re.fullmatch(r".\s*[\[(]1[\])]", label):
        label, is_by_mass, unit = share[1], bool(share[3]), share[2] or ""
        unit = "%" if "%" in unit else "" if "frac" in unit.lower() else unit.lower()
    if not (match := _FRACTION.fullmatch(label)):
        return None
    component = next(filter(None, match.groups()[1:]), "")
    is_value = not _NOT_A_VALUE.fullmatch(component)
    return Fraction(match[1].lower(), component, unit, is_by_mass) if is_value else None


def _bare(heading: str) -> str:
    """Without the marks of Clapeyron.jl's outputs and of experimental values."""
    return re.sub(r"^out_|[_ ]?exp(?![a-z])", "", heading, flags=re.IGNORECASE)


def _si_unit(name: str) -> str:
    return INPUT_UNITS[SATURATED.get(name, name)]


def _is_unit_of(name: str, text: str) -> bool:
    try:
        convert(name, 1.0, text, _si_unit(name))
    except InvalidInputError:
        return False
    return True


def place(table: Table, position: int) -> str:
    return f"{table.name}, column {table.header[position]!r}"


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


def is_mass_density(found: Quantity) -> bool:
    return _si_unit(found.name) == _si_unit("rho") and bool(
        re.match(r"k?g|lb(?!mol)", found.unit, re.I)
    )


def in_si_units(
    table: Table, position: int, found: Quantity, substances: Substances, x: Column | None
) -> Column:
    """A quantity's column. A density by mass becomes molar, for the compositions x."""
    where, values = place(table, position), numbers(table, position)
    if is_mass_density(found):
        return substances.molar(convert(where, values, found.unit, "kg/m3"), x)
    return convert(where, values, found.unit, _si_unit(found.name))


def component_of(share: Fraction, substances: Substances, first: int = 1) -> int | None:
    """Its position in the mixture. Numbers count from `first`."""
    n = len(substances.names)
    if share.component.isdecimal() or (not share.component and n <= 2):
        position = int(share.component or first) - first
        return position if 0 <= position < n else None
    return substances.position(share.component)


def shares(
    table: Table, columns: Mapping[int, Fraction], substances: Substances
) -> dict[str, dict[int, Column]]:
    """For each phase, the columns of its components. Numbers count from 0 if any of them is 0."""
    first = 0 if any(share.component == "0" for share in columns.values()) else 1
    phases: dict[str, dict[int, Column]] = {}
    for position, share in columns.items():
        where = place(table, position)
        if share.is_by_mass:
            raise InvalidInputError(f"{where} is by mass; give mole fractions")
        if (component := component_of(share, substances, first)) is None:
            choices = f"1 to {len(substances.names)}, or one of {', '.join(substances.names)}"
            raise InvalidInputError(f"{where}: expected a component, {choices}")
        if component in phases.setdefault(share.phase, {}):
            raise InvalidInputError(f"{where} repeats an earlier column")
        phases[share.phase][component] = convert(where, numbers(table, position), share.unit, "1")
    return phases


def composition(where: str, found: dict[int, Column], n: int) -> Column:
    """One component may be left out, and then makes up the rest."""
    if len(found) < n - 1:
        raise InvalidInputError(f"{where} needs a column for at least {n - 1} of {n} components")
    rest = np.round(1 - sum(found.values()), 15)  # or rounding could leave it below zero
    return np.column_stack([found.get(i, rest) for i in range(n)])
