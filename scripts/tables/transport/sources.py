"""The data on each pure fluid: reference correlations, measurements and ChemSep's correlations.

Tables from commercial books and from DIPPR are left out.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI

import tieline
from scripts.pairs.substances import name_of
from scripts.tables import archive, coolprop
from scripts.tables.files import Cells, in_package, read, via
from tieline_eos.models.transport_parameters import CONDUCTIVITY, TENSION, VISCOSITY, Correlation

WARMEST = 0.9  # of Tc, for liquids
NODES = np.array([0.55, 0.65, 0.8, 1.0, 1.2])  # of the normal boiling point
KEYS = {VISCOSITY.name: "V", CONDUCTIVITY.name: "L", TENSION.name: "I"}  # CoolProp's
_COUNT = 30  # of the points taken from a correlation
_CHEMSEP = "the ChemSep 8.3 databank (Kooijman and Taylor, Artistic License 2.0)"
_TAGS = {
    VISCOSITY.name: ("LiquidViscosity", "VaporViscosity"),
    CONDUCTIVITY.name: ("LiquidThermalConductivity", "VaporThermalConductivity"),
    TENSION.name: ("SurfaceTension", ""),
}
_EQUATIONS: dict[str, Callable[..., np.ndarray]] = {  # ChemSep's, by number
    "2": lambda T, A, B, C, D, E: A + B * T,
    "3": lambda T, A, B, C, D, E: A + B * T + C * T**2,
    "10": lambda T, A, B, C, D, E: np.exp(A - B / (T + C)),
    "16": lambda T, A, B, C, D, E: A + np.exp(B / T + C + D * T + E * T**2),
    "101": lambda T, A, B, C, D, E: np.exp(A + B / T + C * np.log(T) + D * T**E),
    "102": lambda T, A, B, C, D, E: A * T**B / (1 + C / T + D / T**2),
}


class Known(NamedTuple):
    """A substance, with what `tc-pr` says of it."""

    name: str
    cas: str
    smiles: str
    family: str
    molar_mass: float
    Tc: float
    pc: float
    omega: float
    Tb: float
    volumes: np.ndarray  # of the liquid, at `NODES`
    pressures: np.ndarray
    gas_T: np.ndarray
    gas_cp: np.ndarray  # J/(mol K); NaN if it has none


class Data(NamedTuple):
    T: np.ndarray
    values: np.ndarray
    source: str


def describe(client: tieline.Client, row: Cells) -> Known:
    mix = client.mixture("tc-pr", [row["component"]])
    cubic = mix.parameters["pure"][0]["parameters"]
    Tc, pc = float(row.get("Tc_K", cubic["Tc_K"])), cubic["pc_Pa"]
    Tb = float(mix.saturation(p=[min(101325.0, 0.2 * pc)]).T[0])
    boiling = mix.saturation(T=np.append(np.minimum(NODES * Tb, 0.95 * Tc), 0.7 * cubic["Tc_K"]))
    gas_T, gas_cp = np.geomspace(0.55 * Tc, max(1.5 * Tc, 700), _COUNT), np.full(_COUNT, np.nan)
    with suppress(tieline.MissingDataError):
        gas_cp = mix.properties("cp_ideal", T=gas_T).cp_ideal
    identity = row["component"], row["cas"], row.get("smiles", ""), row["family"]
    constants = float(row["molar_mass_g_mol"]) / 1000, Tc, pc, -1 - np.log10(boiling.p[-1] / pc), Tb
    return Known(*identity, *constants, 1 / boiling.rho_liquid[:-1], boiling.p[:-1], gas_T, gas_cp)


def reference(one: Known, of: Correlation, T: np.ndarray, other: str, value: object) -> np.ndarray:
    """CoolProp's values, with NaN where it has none."""
    found = np.full(len(T), np.nan)
    if fluid := coolprop.fluids().get(one.cas):
        with suppress(ValueError):
            given = np.broadcast_to(value, T.shape).astype(float)
            found = PropsSI(KEYS[of.name], "T", T, other, given, fluid["INFO"]["NAME"])
    return np.where(np.isfinite(found) & (found > 0), found, np.nan)


def _cited(one: Known, of: Correlation) -> str:
    fluid = coolprop.fluids()[one.cas]
    entry = fluid["ANCILLARIES" if of is TENSION else "TRANSPORT"]
    entry = entry[of.name.removeprefix("thermal_")]
    return coolprop.citation((entry[0] if isinstance(entry, list) else entry)["BibTeX"])


@cache
def _chemsep() -> dict[str, ElementTree.Element]:
    root = ElementTree.parse(in_package("chemicals", "chemicals/Misc/ChemSep8.32.xml")).getroot()
    return {cas.attrib["value"]: one for one in root if (cas := one.find("CAS")) is not None}


def _from_chemsep(one: Known, tag: str, T: Callable[[float, float], np.ndarray]) -> Iterator[Data]:
    entry = _chemsep()[one.cas].find(tag) if one.cas in _chemsep() else None
    cells = {} if entry is None else {cell.tag: cell.attrib["value"] for cell in entry}
    if cells.get("eqno") in _EQUATIONS:
        at = T(float(cells["Tmin"]), float(cells["Tmax"]))
        values = _EQUATIONS[cells["eqno"]](at, *(float(cells.get(name, 0)) for name in "ABCDE"))
        yield Data(at, values, f"{_CHEMSEP}, {via('chemicals')}")


@cache
def _measured_tensions() -> dict[str, pd.DataFrame]:
    """Those of pure liquids, and of the ends of binaries."""
    binary, parts = archive.table("st_binary"), [archive.table("st_pure")]
    parts += [
        binary[binary[f"mole_fraction_c{n}"] == 1].assign(inchi1=binary[f"inchi{n}"]) for n in "12"
    ]
    rows = pd.concat([one[["inchi1", "T", "st", "doi"]] for one in parts]).dropna()
    return dict(iter(rows.groupby(rows.inchi1.map(name_of))))


@cache
def _jasper() -> dict[str, Cells]:
    path = in_package("chemicals", "chemicals/Interface/Jasper-Lange.tsv")
    return {row["CAS"]: row for row in read(path, "\t")}


def of_liquid(one: Known, of: Correlation) -> Iterator[Data]:
    """From the best source to the worst."""

    def between(low: float, high: float) -> np.ndarray:
        low, high = max(low, 0.3 * one.Tc), min(high, WARMEST * one.Tc)
        return np.linspace(low, high, _COUNT * (low <= high))

    if fluid := coolprop.fluids().get(one.cas):
        T = between(fluid["STATES"]["triple_liquid"]["T"], np.inf)
        if np.isfinite(values := reference(one, of, T, "Q", 0)).sum() > _COUNT / 2:
            yield Data(T, values, _cited(one, of))
    if of is TENSION and (rows := _measured_tensions().get(one.name)) is not None:
        rows = rows[rows["T"] < 0.98 * one.Tc]
        dois = ", ".join(f"doi:{doi}" for doi in rows.doi.value_counts().index[:3])
        more = " and others" * (rows.doi.nunique() > 3)
        yield Data(rows["T"].to_numpy(), rows.st.to_numpy(), f"{archive.CITATION}: {dois}{more}")
    if of is TENSION and (row := _jasper().get(one.cas, {})).keys() >= {"a", "b"}:
        T = np.linspace(float(row.get("Tmin", 293)), float(row.get("Tmax", 303)), _COUNT)
        T = T[WARMEST * one.Tc > T]
        values = (float(row["a"]) - float(row["b"]) * (T - 273.15)) / 1000
        yield Data(T, values, f"Jasper, J. Phys. Chem. Ref. Data 1 (1972) 841, {via('chemicals')}")
    yield from _from_chemsep(one, _TAGS[of.name][0], between)


def of_gas(one: Known, of: Correlation) -> np.ndarray:
    """At `gas_T`, with NaN where nothing is known."""
    if np.isfinite(values := reference(one, of, one.gas_T, "Dmolar", 1e-3)).any():
        return values

    def within(low: float, high: float) -> np.ndarray:
        return np.where((one.gas_T >= low) & (one.gas_T <= high), one.gas_T, np.nan)

    return next((data.values for data in _from_chemsep(one, _TAGS[of.name][1], within)), values)
