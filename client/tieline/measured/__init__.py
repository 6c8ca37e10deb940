"""Measured points from a user's file: a table, or ThermoML."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tieline.checks import check, several
from tieline.io.files import FilePath, first_character, read_bytes
from tieline.io.substances import Substances
from tieline.io.tables import Format, read_table
from tieline.io.units import INPUT_UNITS, quantity
from tieline.measured import columns, thermoml
from tieline.measured.points import Measured
from tieline_proto.errors import InvalidInputError

__all__ = ["Measured", "Substances", "read_measured"]

_AT_ANY_LOW_P = {"liquids", "gamma_1", "gamma_2", "henry"}
_AT_ANY_LOW_P |= {"viscosity", "thermal_conductivity", "surface_tension"}
_RENAMED = {
    "critical": {"T": "Tc", "p": "pc", "rho": "rho_c"},
    "saturation": {"rho": "rho_liquid"},
    "states": {},
}


def read_measured(
    path: FilePath,
    substances: Substances,
    *,
    units: Mapping[str, str] | None = None,
    T: float | str | None = None,
    p: float | str | None = None,
    points: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Measured:
    """`Mixture.read_measured` tells the arguments."""
    for name, word in (("points", points), ("sheet", sheet), ("encoding", encoding)):
        check(name, word, str | None, "a name")
    check("units", units, Mapping | None, "a dictionary like {'P': 'bar'}")
    several("units", [*(units or {}), *(units or {}).values()], str, "text")
    if points is not None and points not in _RENAMED:
        raise InvalidInputError(f"points: expected {' or '.join(_RENAMED)}, not {points!r}")
    data = read_bytes(path)
    if first_character(data) == b"<":
        found = thermoml.read(path, data, substances)
    else:
        table = read_table(path, Format(sheet, encoding, decimal, numbers_only=True))
        found = columns.read(table, substances, units or {})
        says_critical = re.search("(?<![a-z])crit", f"{Path(path).stem} {table.title}", re.I)
        if points is None and says_critical and "T" in found:
            raise InvalidInputError(
                f"{path} may hold critical points, but its columns are T and p, not Tc and pc; "
                "give --points critical, or --points states"
            )
    given: dict[str, Any] = {"T": T, "p": p}
    for name, value in given.items():
        if value is not None and name in found:
            raise InvalidInputError(f"{name} is given both directly and in {path}")
        if value is not None:
            found[name] = np.full(found.n_points, quantity(name, value, INPUT_UNITS[name]))
    if not found.keys() & {"T", "Tc", "pc"}:
        raise InvalidInputError(f"{path} has no column of temperatures; give the one T with -T")
    needs_p = "T" in found and found.keys().isdisjoint(_AT_ANY_LOW_P)
    if "p" not in found and needs_p and len(substances.names) > 1:
        raise InvalidInputError(f"{path} has no column of pressures; give the one p with -p")
    points = points or ("saturation" if "p" not in found and "T" in found else "states")
    for old, new in _RENAMED[points].items():
        if old in found and new not in found:
            found[new] = found.pop(old)
    return found
