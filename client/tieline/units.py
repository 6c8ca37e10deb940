"""Numbers with units, as people write them in flags and in files."""

import re
from functools import cache
from typing import Any

from tieline_proto.errors import InvalidInputError

# Of the inputs of calculations and jobs.
INPUT_UNITS = {"T": "K", "p": "Pa", "rho": "mol/m3", "v": "m3/mol", "vapor_fraction": "1"}
INPUT_UNITS |= {"u": "J/mol", "h": "J/mol", "s": "J/(mol K)", "time_limit": "s"}
INPUT_UNITS |= {f"{name}_{end}": INPUT_UNITS[name] for name in "Tp" for end in ("min", "max")}

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)")
_SPELLINGS = {"c": "degC", "f": "degF", "k": "K", "degc": "degC", "°c": "degC", "degf": "degF"}
_SPELLINGS |= {"bar": "bar", "bara": "bar", "psia": "psi", "atm": "atm", "pa": "Pa", "kpa": "kPa"}
_SPELLINGS |= {
    "k90": "K",
    "kelvin": "K",
    "celsius": "degC",
    "ºc": "degC",
    "℃": "degC",
    "°f": "degF",
}
_SPELLINGS |= {"deg c": "degC", "mmhg": "mmHg", "torr": "torr", "psi": "psi", "mbar": "mbar"}
_SPELLINGS |= {one.lower(): one for one in ("kg/m3", "g/cm3", "g/mL", "mol/m3", "mol/L", "mol/dm3")}


def quantity(name: str, text: str, unit: str) -> float:
    """A bare number, which is in `unit` already, or a number and its unit."""
    try:
        return float(text)
    except ValueError:
        match = _NUMBER_AND_UNIT.fullmatch(text)
    if match is None:
        raise InvalidInputError(
            f"{name}: expected a number, or a number and its unit in quotes, not {text!r}"
        )
    return float(convert(name, float(match[1]), match[2], unit, repr(text)))


def convert(name: str, values: Any, given: str, unit: str, what: str = "") -> Any:
    """A number or an array from the unit `given` into `unit`."""
    source = _SPELLINGS.get(given.strip().lower(), given.strip())
    if source in ("", unit) or (source, unit) == ("-", "1"):
        return values
    if source in ("mpa", "MPA", "Mpa"):
        raise InvalidInputError(f"{name}: write the unit {source} as MPa or as mPa")
    source, target = (re.sub(r"(?<=[A-Za-z])(?=[23]\b)", "^", one) for one in (source, unit))  # m3
    try:
        return _registry().Quantity(values, source).m_as(target)
    except Exception:  # pint's parser raises errors of many unrelated types
        what, unit = what or repr(given), "a pure number" if unit == "1" else unit
        raise InvalidInputError(f"{name}: cannot convert {what} to {unit}") from None


@cache
def _registry() -> Any:
    import pint  # slow to load, so only for a value that has a unit

    return pint.UnitRegistry()
