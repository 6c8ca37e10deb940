"""The shipped parameters of viscosity, thermal conductivity and surface tension."""

import csv
from functools import cache
from typing import NamedTuple

from tieline_db.shipped import DATA


class Transport(NamedTuple):
    numbers: dict[str, float]
    sources: dict[str, str]  # by property


def transport(cas: str | None) -> Transport:
    """Empty for a substance that has none."""
    lines, found = _lines(), Transport({}, {})
    for row in csv.DictReader([lines["cas"], lines.get(cas or "", "")]):
        for name, cell in row.items():
            if name.endswith("_source") and cell:
                found.sources[name.removesuffix("_source")] = cell
            elif cell and name not in ("cas", "component"):
                found.numbers[name] = float(cell)
    return found


@cache
def _lines() -> dict[str, str]:
    """By their first cell. Parsing all of them would slow every start."""
    text = (DATA / "transport.csv").read_text(encoding="utf-8")
    return {line[: line.find(",")]: line for line in text.splitlines()}
