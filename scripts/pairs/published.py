"""What the archive lacks: gases and alkanes in water, classic azeotropes, and classic pairs."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from thermo.interaction_parameters import IPDB

import tieline
from scripts.pairs.substances import substances
from scripts.tables.files import DATA, Cells, read

IAPWS = "Henry's constants of IAPWS G7-04"
SANDER = "Henry's constants of Sander, Atmos. Chem. Phys. 15 (2015) 4399, via thermo"
TSONOPOULOS = "Tsonopoulos, Fluid Phase Equilib. 156 (1999) 21"
HORSLEY = "an azeotrope of Horsley, Azeotropic Data III (1973)"
REFERENCE = "the reference equations of `multifluid`"
ROOM_T, R = 298.15, 8.314462618

# A, B and C of ln(H/p_water) = A/Tr + B (1 - Tr)^0.355/Tr + C Tr^-0.41 exp(1 - Tr); its highest T.
IN_WATER = {
    "helium": (-3.52839, 7.12983, 4.47770, 553),
    "neon": (-3.18301, 5.31448, 5.43774, 543),
    "argon": (-8.40954, 4.29587, 10.52779, 568),
    "krypton": (-8.97358, 3.61508, 11.29963, 525),
    "xenon": (-14.21635, 4.00041, 15.60999, 574),
    "hydrogen": (-4.73284, 6.08954, 6.06066, 636),
    "nitrogen": (-9.67578, 4.72162, 11.70585, 636),
    "oxygen": (-9.44833, 4.43822, 11.42005, 616),
    "carbon monoxide": (-10.52862, 5.13259, 12.01421, 588),
    "carbon dioxide": (-8.55445, 4.01195, 9.52345, 642),
    "hydrogen sulfide": (-4.51499, 5.23538, 4.42126, 533),
    "methane": (-10.44708, 4.66491, 12.12986, 633),
    "ethane": (-19.67563, 4.51222, 20.62567, 473),
    "sulfur hexafluoride": (-16.56118, 2.15289, 20.35440, 505),
}
WET = ("argon", "nitrogen", "oxygen", "carbon monoxide", "carbon dioxide", "methane")
WET_T, WET_P = np.array([310.0, 340.0, 380.0, 420.0]), 5e6
DISSOLVED_VOLUME = 34e-6  # m³/mol: that of each of those gases in water, within a tenth
ALKANES = ["propane", "butane", "pentane", "hexane", "heptane", "octane", "nonane", "decane"]
HEAT_OF_SOLUTION = 35e3  # J/mol, of water in any of them
GAS_TC = 450.0  # K: Sander's constants serve for such solutes, where only one liquid forms

# At 1 atm: the mole fraction of the first, and the temperature in K.
AZEOTROPES = (
    ("water", "formic acid", 0.425, 380.4),
    ("water", "pyridine", 0.75, 366.8),
    ("water", "2-propen-1-ol", 0.555, 361.8),
    ("methanol", "chloroform", 0.35, 326.6),
    ("methanol", "carbon tetrachloride", 0.555, 328.9),
    ("ethanol", "carbon tetrachloride", 0.386, 338.2),
    ("acetone", "carbon disulfide", 0.392, 312.4),
    ("acetone", "pentane", 0.237, 305.7),
    ("2-propanol", "carbon tetrachloride", 0.36, 342.1),
    ("butanone", "chloroform", 0.89, 353.1),
    ("tetrahydrofuran", "water", 0.82, 336.8),
    ("tert-butanol", "water", 0.646, 353.05),
    ("chloroform", "ethanol", 0.837, 332.5),
    ("acetone", "hexane", 0.68, 322.95),
)


def _rows(first: str, second: str, source: str, x: object, **columns: object) -> pd.DataFrame:
    """x and y are the first's mole fractions."""
    rows = pd.DataFrame({"T": np.atleast_1d(columns.pop("T"))}).assign(x=x, doi=source, **columns)
    if first > second:
        first, second = second, first
        rows = rows.assign(**{name: 1 - rows[name] for name in "xy" if name in rows})
    return rows.assign(first=first, second=second)


def _gases_in_water(client: tieline.Client) -> Iterator[pd.DataFrame]:
    water = client.mixture("multifluid", ["water"])
    for gas, (A, B, C, hottest) in IN_WATER.items():

        def henry(T: np.ndarray, A: float = A, B: float = B, C: float = C) -> np.ndarray:
            Tr = T / 647.096
            exponent = A / Tr + B * (1 - Tr) ** 0.355 / Tr + C * Tr**-0.41 * np.exp(1 - Tr)
            return water.saturation(T=T).p * np.exp(exponent)

        T = np.geomspace(280, min(hottest, 500), 12)
        yield _rows(gas, "water", IAPWS, 0.0, T=T, henry=henry(T))
        if gas in WET:  # the reference equations know the gas's water, but not the water's gas
            mix = client.mixture("multifluid", [gas, "water"])
            y = mix.flash(T=WET_T, p=WET_P, z=[1, 1]).x[:, 0]
            f = mix.properties("fugacity", T=WET_T, p=WET_P, x=y).fugacity[:, 0]
            x = f / henry(WET_T) / np.exp(DISSOLVED_VOLUME * WET_P / (R * WET_T))
            yield _rows(gas, "water", REFERENCE, x, T=WET_T, p=WET_P, y=y[:, 0])
    T = np.array([283.15, ROOM_T, 313.15])
    for one in substances().values():
        is_sparing = one.family in ("gas", "light hydrocarbon", "hydrocarbon", "fluorocarbon")
        if is_sparing and one.name not in IN_WATER and (one.Tc < GAS_TC or one.name in ALKANES):
            with suppress(KeyError):
                pair = [one.cas, "7732-18-5"]
                A, B = (IPDB.get_ip_specific("Sander T dep", pair, name) for name in "AB")
                if B:
                    yield _rows(one.name, "water", SANDER, 0.0, T=T, henry=np.exp(A + B / T))
    for carbons, name in enumerate(ALKANES, start=3):
        ln_x = (-79.6677 - 6.6547 * carbons) / (9.5470 + carbons)
        x = np.exp(ln_x + HEAT_OF_SOLUTION / R * (1 / ROOM_T - 1 / T))
        yield _rows("water", name, TSONOPOULOS, x, T=T, p=2e6, liquids=2)


def _is_well_known(row: Cells) -> bool:
    """A pair whose equation was fitted to much data, and not one of the automatic fits."""
    is_fitted = "departure" in row or (
        row["source"].startswith("Kunz") and float(row["beta_T"]) != 1
    )
    return is_fitted and "water" not in (row["component_1"], row["component_2"])


def _of_reference_equations(client: tieline.Client, measured: set) -> Iterator[pd.DataFrame]:
    for row in filter(_is_well_known, read(DATA / "multifluid.reference.binary.csv")):
        names = sorted([row["component_1"], row["component_2"]], key=lambda n: substances()[n].Tc)
        if tuple(sorted(names)) not in measured:
            light, heavy = (substances()[name].Tc for name in names)
            coldest = (
                max(0.7 * light, 0.55 * heavy)
                if "carbon dioxide" not in names
                else max(230, 0.55 * heavy)
            )
            T, x = np.meshgrid(
                np.linspace(coldest, max(0.85 * heavy, coldest), 3), np.geomspace(0.02, 0.8, 6)
            )
            p = client.mixture("multifluid", names).bubble_point(T=T, x=np.stack([x, 1 - x], -1)).p
            if (ok := p < 2e7).any():
                yield _rows(*names, REFERENCE, x[ok], T=T[ok], p=p[ok])


def rows(client: tieline.Client, measured: set[tuple[str, str]]) -> pd.DataFrame:
    """`measured` are the pairs that have bubble points already."""
    azeotropes = [
        _rows(first, second, HORSLEY, x, T=T, p=101325.0, y=x)
        for first, second, x, T in AZEOTROPES
        if tuple(sorted((first, second))) not in measured
    ]
    return pd.concat(
        [*_gases_in_water(client), *azeotropes, *_of_reference_equations(client, measured)]
    )
