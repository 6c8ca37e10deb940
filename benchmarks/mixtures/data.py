"""The measured systems: the binaries of a folder, and the ternaries of the ThermoML archive."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from scripts.pairs.substances import name_of, react, substances
from scripts.tables import archive

MOST_ROWS = {"vle": 10, "density": 10, "lle": 8, "ternary": 12}  # of a system, evenly spread
_MEASURED = {"viscosity": "eta_Pa_s", "surface_tension": "sigma_N_m"}
LEAST_ROWS = 3  # of a ternary
_OF_RAOULT, _OF_IMMISCIBLE = 0.2, 1.2  # the least and the most that a liquid's pressure can be


class System(NamedTuple):
    kind: str
    cas: list[str]
    T: np.ndarray
    p: np.ndarray
    x: np.ndarray
    measured: np.ndarray  # the density in kg/m³, the viscosity or the tension


def _spread(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, count).round().astype(int))]


def binaries(folder: Path, name: str) -> list[System]:
    """Also any pure fluids of the file."""
    found, table = [], pd.read_csv(folder / f"{name}.csv")
    for (kind, *cas), every in table.fillna({"cas2": ""}).groupby(["class", "cas1", "cas2"]):
        columns = ["T_K", "p_Pa", "x1", _MEASURED.get(name, "rho_kg_m3")]
        rows = _spread(every, MOST_ROWS.get(name, len(every))).reindex(columns=columns)
        (T, p, x, measured), cas = rows.to_numpy().T, [*filter(None, cas)]
        found.append(System(kind, cas, T, p, np.column_stack([x, 1 - x][: len(cas)]), measured))
    return found


def ternaries() -> list[System]:
    """Bubble points of three known substances that do not react, with the composition as measured.

    A pressure must lie between a fifth of Raoult's law for the condensable components, and, with no
    gas, 1.2 times the sum of the vapour pressures. No mixing rule takes part.
    """
    rows, found = archive.table("vp_ternary"), []
    shares = [f"mole_fraction_c{n}p2" for n in "123"]
    rows = rows.assign(**{n: rows[f"inchi{n}"].map(name_of) for n in "123"})
    is_converted = rows.filter(regex="^Solvent").notna().any(axis=1)
    is_whole = (rows[shares] > 0).all(axis=1) & np.isclose(rows[shares].sum(axis=1), 1, atol=1e-3)
    rows = rows[~is_converted & is_whole & rows.p.between(100, archive.MOST_P)]
    for names, own in rows.groupby([*"123"]):
        known = [substances()[name] for name in names]
        T, p, x = own["T"].to_numpy(), own.p.to_numpy(), own[shares].to_numpy()
        pure = np.column_stack([one.vapor_pressure(T) for one in known])
        is_gas = T[:, None] > [one.Tc for one in known]
        is_sound = p > _OF_RAOULT * (x * pure * ~is_gas).sum(axis=1)
        is_sound &= is_gas.any(axis=1) | (p < _OF_IMMISCIBLE * pure.sum(axis=1))
        if is_sound.sum() >= LEAST_ROWS and len({*names}) == 3 and not react(names):
            T, p, *x = (
                _spread(own[is_sound], MOST_ROWS["ternary"])[["T", "p", *shares]].to_numpy().T
            )
            kind = "with a gas" if is_gas.any() else "liquids"
            found.append(System(kind, [one.cas for one in known], T, p, np.array(x).T, T * np.nan))
    return found
