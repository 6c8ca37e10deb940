"""For each pair that has enough, an even sample of all its measurements."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import tieline
from scripts.pairs import measured, published

MOST = {"bubble": 48, "solubility": 20, "activity": 10, "henry": 12, "single": 7}  # rows
LEAST_POINTS = 3
_LOW_P = 1e6  # Pa: below it, a liquid that boils is surely no gas, and so shows that it mixes


class System(NamedTuple):
    names: tuple[str, str]
    rows: pd.DataFrame  # with a column `kind`, which is a key of `MOST`
    singles: pd.DataFrame  # every liquid that was seen to mix, unless a split was measured too

    @property
    def measured(self) -> pd.DataFrame:
        return self.rows[self.rows.kind != "single"]

    def with_singles(self, rows: pd.DataFrame) -> "System":
        return self._replace(rows=pd.concat([self.rows, _sample(rows, 2 * MOST["single"])]))

    @property
    def columns(self) -> dict[str, np.ndarray]:
        numbers = self.rows.drop(columns=["first", "second", "doi", "kind"]).dropna(
            axis=1, how="all"
        )
        return {name: column.to_numpy(float) for name, column in numbers.items()}


def _sample(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    """Spread over its temperatures and compositions. Published rows with a y are all kept."""
    rows = rows.sort_values(["T", "x"])
    is_chosen = np.isin(np.arange(len(rows)), np.linspace(0, len(rows) - 1, count).round())
    return rows[is_chosen | rows.y.notna()]


def systems(client: tieline.Client) -> Iterator[System]:
    boiling = measured.bubble_points()
    known = published.rows(client, set(zip(boiling["first"], boiling.second, strict=True)))
    parts = [boiling, measured.solubilities(), measured.activity_coefficients(), known]
    rows = pd.concat([*parts, measured.single_liquids()], ignore_index=True)
    kinds = [
        rows.liquids == 2,
        rows.liquids == 1,
        rows.henry > 0,
        (rows.gamma_1 > 0) | (rows.gamma_2 > 0),
    ]
    rows["kind"] = np.select(kinds, ["solubility", "single", "henry", "activity"], "bubble")
    for names, own in rows.groupby(["first", "second"]):
        by_kind = dict(iter(own.groupby("kind")))
        if (own.kind != "single").sum() < LEAST_POINTS and own.y.isna().all():
            continue
        chosen = [_sample(part, MOST[kind]) for kind, part in by_kind.items() if kind != "single"]
        singles = own[:0], own[:0]
        if "solubility" not in by_kind:
            boils = own[(own.kind == "bubble") & (own.p < _LOW_P) & own.x.between(0.05, 0.95)]
            singles = (
                by_kind.get("single", own[:0]),
                boils.assign(liquids=1, kind="single", y=np.nan),
            )
            chosen += [_sample(part, MOST["single"]) for part in singles]
        yield System(names, pd.concat(chosen), pd.concat(singles))
