"""The archive's measurements of each pair, screened, in the columns that tieline's fits take."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scripts.pairs.screen import screened
from scripts.pairs.substances import name_of, react, substances
from scripts.tables import archive

LEAST_P = 100.0  # Pa
ATMOSPHERE = 101325.0  # Pa
_LIQUID_BELOW = 0.95  # of Tc, for a solute with an activity coefficient
_COMPRESSED = 1.5  # times the sum of the vapour pressures, so that two liquids don't boil


def _named(table: str, x: str, **columns: object) -> pd.DataFrame:
    """The rows of shipped substances, each pair in the order of its names."""
    data = archive.table(table)
    rows = pd.DataFrame({"first": data.inchi1.map(name_of), "second": data.inchi2.map(name_of)})
    rows = rows.assign(T=data["T"], p=data.p, x=data[x], doi=data.doi, **columns)
    rows = rows.dropna(subset=["first", "second", "T", "p", "x"])
    rows = rows[(rows["first"] != rows.second) & rows.x.between(0, 1) & (rows["T"] > 0)]
    swapped = rows.rename(
        columns={"first": "second", "second": "first", "gamma_1": "gamma_2", "gamma_2": "gamma_1"}
    )
    is_ordered = rows["first"] < rows.second
    return pd.concat(
        [rows[is_ordered], swapped[~is_ordered].assign(x=lambda d: 1 - d.x)]
    ).sort_index()


def _pairs(rows: pd.DataFrame, *more: str) -> Iterator[tuple[pd.DataFrame, list]]:
    for (*names,), group in rows.groupby(["first", "second", *more]):
        if not react(tuple(names[:2])):
            yield group, [substances()[name] for name in names[:2]]


def bubble_points() -> pd.DataFrame:
    tables = []
    for name in "vp_binary", "vle_binary", "co2_binary":
        data = archive.table(name)
        is_partial = data.filter(regex=r"Pressure, kPa c\d").notna().any(axis=1)
        tables.append(_named(name, "mole_fraction_c1p2", is_partial=is_partial))
    rows = pd.concat(tables, ignore_index=True).drop_duplicates(["first", "second", "T", "p", "x"])
    kept = []
    for group, pair in _pairs(rows[rows.p.between(LEAST_P, archive.MOST_P)], "doi"):
        solvent = int(pair[1].Tc > pair[0].Tc)
        own = (1 - group.x if solvent else group.x) * pair[solvent].vapor_pressure(group["T"])
        kept.append(screened(group.assign(p=group.p + group.is_partial * own), *pair))
    return pd.concat(kept).drop(columns="is_partial")


def solubilities() -> pd.DataFrame:
    tables = [
        _named(name, "mole_fraction_c1", liquids=2) for name in ("lle_binary", "lle_binary_temp")
    ]
    rows, kept = pd.concat(tables, ignore_index=True), []
    for group, pair in _pairs(rows[(rows.x > 0) & (rows.x < 1)]):
        boiling = sum(one.vapor_pressure(group["T"]) for one in pair)
        is_liquid = group["T"] < _LIQUID_BELOW * min(one.Tc for one in pair)
        kept.append(group.assign(p=np.maximum(group.p, _COMPRESSED * boiling))[is_liquid])
    return pd.concat(kept)


def activity_coefficients() -> pd.DataFrame:
    """Those at infinite dilution."""
    data, kept = archive.table("gamma_binary"), []
    dilute = {
        f"gamma_{n}": data[f"m{n}"].where((data[f"mole_fraction_c{n}"] == 0) & (data[f"m{n}"] > 0))
        for n in "12"
    }
    rows = _named("gamma_binary", "mole_fraction_c1", **dilute).dropna(subset=[*dilute], how="all")
    for group, pair in _pairs(rows):
        kept.append(
            group[group["T"] < _LIQUID_BELOW * min(one.Tc for one in pair)].assign(p=ATMOSPHERE)
        )
    return pd.concat(kept)


def single_liquids() -> pd.DataFrame:
    """A mixture whose density was measured was one liquid."""
    rows = _named("rho_binary", "mole_fraction_c1", liquids=1)
    return rows[rows.p.between(0.8 * ATMOSPHERE, 1.1 * ATMOSPHERE) & rows.x.between(0.05, 0.95)]
