"""Names that stand for a fixed composition, such as air and R410A."""

import csv
import json
from functools import cache
from typing import NamedTuple

from tieline_db.schema import name_key
from tieline_db.shipped import DATA


class Blend(NamedTuple):
    name: str
    mole_fractions: dict[str, float]  # by the names of shipped components
    source: str


def blend(name: str) -> Blend | None:
    return _blends().get(name_key(name))


@cache
def _blends() -> dict[str, Blend]:
    with (DATA / "blends.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        name_key(row["blend"]): Blend(
            row["blend"], json.loads(row["mole_fractions"]), row["source"]
        )
        for row in rows
    }
