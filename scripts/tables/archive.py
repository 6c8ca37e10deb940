"""Measurements of NIST's ThermoML archive, as gnnepcsaft-mcp-server tabulates them.

They are fitted to, and never shipped.
"""

import re
from collections import Counter
from functools import cache

import numpy as np
import pandas as pd

from scripts.tables.files import in_package

CITATION = "NIST's ThermoML archive"
HEAVIEST = 450.0  # g/mol
LEAST_P, MOST_P = 1.0, 1e8  # Pa
_OF_MIXTURES = (
    "vp_binary",
    "vle_binary",
    "co2_binary",
    "lle_binary",
    "lle_binary_temp",
    "rho_binary",
)
_STEREO = re.compile(r"/[btms][^/]*")


@cache
def table(name: str) -> pd.DataFrame:
    """With a column `doi`, and T and p in SI units."""
    found = pd.read_parquet(
        in_package("gnnepcsaft-mcp-server", f"gnnepcsaft_mcp_server/_data/{name}.parquet")
    )
    doi = found["filename"].str.replace(r".*ThermoML\\(.*)\.xml", r"\1", regex=True)
    p = 1000 * found.get("VP_kPa", found.get("P_kPa", np.nan))
    return found.assign(doi=doi.str.replace("\\", "/"), T=found["T_K"], p=p)


def without_stereo(inchi: str) -> str:
    return _STEREO.sub("", inchi)


def substances_of_mixtures() -> dict[str, str]:
    """The names of the neutral molecules in its binaries, by InChI."""
    found = {}
    for data in map(table, _OF_MIXTURES):
        for n in "12":
            light = data[data[f"molweight{n}"] <= HEAVIEST].drop_duplicates(f"inchi{n}")
            found |= dict(zip(light[f"inchi{n}"], light[f"c{n}"], strict=True))
    return {
        inchi: name for inchi, name in sorted(found.items()) if not re.search(r"\.|/[qpi]", inchi)
    }


class Matcher:
    """From the archive's InChI to ours: the same, or else the only one but for its stereo."""

    def __init__(self, inchis: list[str]) -> None:
        counts = Counter(map(without_stereo, set(inchis)))
        self._known = {
            without_stereo(one): one
            for one in inchis
            if counts[without_stereo(one)] == 1 and "/b" not in one
        }
        self._known |= {one: one for one in inchis}

    def __call__(self, inchi: str) -> str | None:
        return (
            self._known.get(inchi)
            or ("/b" not in inchi and self._known.get(without_stereo(inchi)))
            or None
        )


@cache
def _boiling() -> dict[str, pd.DataFrame]:
    """Those of pure liquids, and the ends of binaries."""
    binary, parts = table("vp_binary"), [table("vp_pure").rename(columns={"inchi1": "inchi"})]
    for n in "12":
        parts.append(
            binary[binary[f"mole_fraction_c{n}p2"] == 1].rename(columns={f"inchi{n}": "inchi"})
        )
    points = pd.concat([one[["inchi", "T", "p"]] for one in parts]).dropna()
    return dict(iter(points[points.p.between(LEAST_P, MOST_P)].groupby("inchi")))


def vapor_pressures(inchi: str) -> tuple[np.ndarray, np.ndarray]:
    found = _boiling().get(
        inchi, _boiling().get(without_stereo(inchi)) if "/b" not in inchi else None
    )
    return (
        (np.empty(0), np.empty(0)) if found is None else (found["T"].to_numpy(), found.p.to_numpy())
    )


@cache
def _densities() -> dict[str, pd.DataFrame]:
    pure = table("rho_pure")
    return dict(iter(pure[pure.p.between(8e4, 1.1e5)].groupby("inchi1")))


def liquid_density(inchi: str, near: float) -> tuple[float, float] | None:
    """The nearest temperature at which it was measured at 1 atm, and the median in kg/m³."""
    if (found := _densities().get(inchi)) is None:
        return None
    T = found["T"].iloc[np.argmin(abs(found["T"] - near))]
    return float(T), float(found.rho[abs(found["T"] - T) < 0.5].median())
