"""How far each model is typically off, for each class of pair that we have not fitted."""

import csv
from functools import cache
from typing import NamedTuple

from tieline_db.shipped import DATA

PURE_FLUIDS = "pure fluids"  # in the place of a class


class Typical(NamedTuple):
    deviation: float  # the median over the systems, relative
    systems: int


def pair_class(first: str, second: str) -> str:
    """From the families of its components."""
    return " + ".join(sorted((first, second)))


def typical(model: str, of_class: str, basis: str) -> Typical | None:
    """`basis` says where a pair's values come from: "published", "predicted" or "default"."""
    return _table().get((model, of_class, basis))


@cache
def _table() -> dict[tuple[str, str, str], Typical]:
    with (DATA / "evidence.csv").open(encoding="utf-8", newline="") as file:
        return {
            (row["model"], row["class"], row["basis"]): Typical(
                float(row["deviation"]), int(row["systems"])
            )
            for row in csv.DictReader(file)
        }
