"""Numbers with units, as people write them in flags and in files."""

import re
from functools import cache
from typing import Any

from tieline import declared
from tieline_proto.errors import InvalidInputError

MAX_RANGE = 2_000_000  # values; a table has no more rows

INPUT_UNITS = declared.UNITS | {"time_limit": "s"}  # of calculations and jobs

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)")
_ANY_CASE = "K degC degF Pa kPa bar mbar atm psi mmHg torr kg/m3 g/cm3 g/mL mol/m3 mol/L mol/dm3"
_SPELLINGS = {unit.lower(): unit for unit in _ANY_CASE.split()}
_SPELLINGS |= dict.fromkeys(["c", "°c", "ºc", "℃", "deg c", "celsius"], "degC")
_SPELLINGS |= {"f": "degF", "°f": "degF", "k90": "K", "kelvin": "K", "bara": "bar", "psia": "psi"}
# The factor and the offset of a few units. Loading pint for them would take half a second.
_COMMON = {
    (name, "Pa"): (factor, 0.0) for name, factor in (("kPa", 1e3), ("bar", 1e5), ("MPa", 1e6))
}
_COMMON |= {("atm", "Pa"): (101325.0, 0.0), ("degC", "K"): (1.0, 273.15)}


def quantity(name: str, text: str, unit: str) -> float:
    """A bare number, which is in `unit` already, or a number and its unit."""
    try:
        return float(text)
    except (TypeError, ValueError):
        match = _NUMBER_AND_UNIT.fullmatch(str(text))
    if match is None:
        raise InvalidInputError(
            f"{name}: expected a number, or a number and its unit in quotes, not {text!r}"
        )
    return float(convert(name, float(match[1]), match[2], unit, repr(text)))


def with_units(name: str, value: Any) -> Any:
    """An input in SI units, where text may be "30 bar" or the range "FIRST:LAST:COUNT"."""
    if name not in INPUT_UNITS or not isinstance(value, str | list):
        return value
    if isinstance(value, str):
        return _range(name, value) if ":" in value else quantity(name, value, INPUT_UNITS[name])
    values: list[Any] = []
    for one in value:
        is_range = isinstance(one, str) and ":" in one
        values += _range(name, one) if is_range else [with_units(name, one)]
    return values


def is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def convert(name: str, values: Any, given: str, unit: str, what: str = "") -> Any:
    """A number or an array from the unit `given` into `unit`."""
    source = _SPELLINGS.get(given.strip().lower(), given.strip())
    if source in ("", unit) or (source, unit) == ("-", "1"):
        return values
    if source in ("mpa", "MPA", "Mpa"):
        raise InvalidInputError(f"{name}: write the unit {source} as MPa or as mPa")
    if scale := _COMMON.get((source, unit)):
        return values * scale[0] + scale[1]
    source, target = (re.sub(r"(?<=[A-Za-z])(?=[23]\b)", "^", one) for one in (source, unit))  # m3
    try:
        return _registry().Quantity(values, source).m_as(target)
    except Exception:  # pint's parser raises errors of many unrelated types
        what, unit = what or repr(given), "a pure number" if unit == "1" else unit
        raise InvalidInputError(f"{name}: cannot convert {what} to {unit}") from None


def _range(name: str, text: str) -> list[float]:
    *ends, count = text.split(":")
    if not (len(ends) == 2 and count.strip().isdecimal() and 2 <= int(count) <= MAX_RANGE):
        raise InvalidInputError(f"{name}: a range is FIRST:LAST:COUNT, not {text!r}")
    if is_number(ends[0]) != is_number(ends[1]):
        raise InvalidInputError(f"{name}: give both ends of {text!r} a unit, or neither")
    first, last = (quantity(name, end, INPUT_UNITS[name]) for end in ends)
    step = (last - first) / (int(count) - 1)
    return [*(first + i * step for i in range(int(count) - 1)), last]


@cache
def _registry() -> Any:
    import pint  # slow to load, so only for a value that has a unit

    return pint.UnitRegistry()
