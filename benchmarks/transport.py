"""Score viscosity, conductivity and surface tension against measurements and CoolProp.

A system's or a fluid's deviation is the median over its points, and one that cannot be run is
missed. `auto` and thermo are given only CAS numbers.
"""

import argparse
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import thermo
from CoolProp.CoolProp import PropsSI

import tieline
from benchmarks.mixtures import data
from benchmarks.mixtures.data import System
from benchmarks.tables import markdown, publish
from scripts.tables import coolprop

PAGE = "transport.md"
LIMITS = {"viscosity": 0.2, "surface_tension": 0.1}
KEYS = {"viscosity": "V", "thermal_conductivity": "L"}
REGIONS = ("gas", "liquid", "supercritical")
MODELS = ("auto", "pcp-saft", "tc-pr", "pr")
STATES = 12  # in each region
ATMOSPHERE = 101325.0


def ours(client: tieline.Client, model: str, name: str, one: System) -> np.ndarray:
    mix = client.mixture(model, one.cas)
    if name == "surface_tension":
        return mix.surface_tension(T=one.T, x=one.x).surface_tension
    phase = "liquid" if one.kind not in ("pure", *REGIONS) else "stable"
    return mix.properties(name, T=one.T, p=pressures(one), x=one.x, phase=phase)[name]


def pressures(one: System) -> np.ndarray:
    return np.nan_to_num(one.p, nan=ATMOSPHERE)


@cache
def _correlations(*cas: str) -> Any:
    return thermo.ChemicalConstantsPackage.from_IDs([*cas])[1]


def of_thermo(name: str, one: System) -> np.ndarray:
    state = "Gas" if one.kind in ("gas", "supercritical") else "Liquid"
    title = name.title().replace("_", "") + state * (name != "surface_tension")
    correlations = _correlations(*one.cas)
    if len(one.cas) == 1:
        pure = getattr(correlations, title.replace("Gas", "Gase") + "s")[0]
        at_p = getattr(pure, "TP_dependent_property", lambda T, p: None)
        points = zip(one.T, pressures(one), strict=True)
        return np.array([at_p(T, p) or pure.T_dependent_property(T) for T, p in points], float)
    rule, states = getattr(correlations, f"{title}Mixture"), zip(one.T, pressures(one), one.x)  # noqa: B905
    return np.array([rule.mixture_property(T, p, x.tolist()) for T, p, x in states], float)


def deviation(program: Callable[[System], np.ndarray], one: System) -> float:
    with suppress(Exception):  # it lacks a substance or its data
        return float(np.median(np.nan_to_num(abs(program(one) / one.measured - 1), nan=np.inf)))
    return np.inf


def is_fitted(client: tieline.Client, name: str, one: System) -> bool:
    with suppress(tieline.Error):
        rows = client.mixture("tc-pr", one.cas).transport_basis
        return all(row["basis"] == "fitted" for row in rows if row["property"] == name)
    return False


def measured_rows(client: tieline.Client, folder: Path) -> Iterator[list[str]]:
    for name, limit in LIMITS.items():
        systems = data.binaries(folder, name)
        programs = partial(ours, client, "auto", name), partial(of_thermo, name)
        found = np.array([[deviation(program, one) for one in systems] for program in programs])
        fitted = np.array([is_fitted(client, name, one) for one in systems])
        kinds = np.array([one.kind for one in systems])
        for title, among in (
            (f"**{name.replace('_', ' ')}, within {100 * limit:g} %**", kinds != ""),
            ("pure, fitted", (kinds == "pure") & fitted),
            ("pure, predicted or unknown", (kinds == "pure") & ~fitted),
            ("mixtures of fitted fluids", (kinds != "pure") & fitted),
            ("mixtures with a predicted fluid", (kinds != "pure") & ~fitted),
            ("of the mixtures, those with water", kinds == "aqueous"),
        ):
            shares = (f"{100 * (each[among] <= limit).mean():.0f} %" for each in found)
            yield [title, str(among.sum()), *shares]


def reference_states(name: str, region: str) -> Iterator[System]:
    """Random states, which are not those of our fits."""
    for cas, fluid in coolprop.fluids().items():
        own, (a, b) = fluid["INFO"]["NAME"], np.random.default_rng(0).random((2, STATES))
        Tc, pc, coldest = (PropsSI(key, own) for key in ("Tcrit", "pcrit", "Ttriple"))
        T, p = Tc * (1.02 + 0.48 * a), pc * 5**b
        with suppress(ValueError):
            if region != "supercritical":
                T = np.interp(a, [0, 1], [max(coldest + 1, 0.45 * Tc), 0.97 * Tc])
                boiling = PropsSI("P", "T", T, "Q", 0, own)
                p = boiling * (0.1 + 0.8 * b) if region == "gas" else 1.1 * boiling + 4 * pc * b
            values = PropsSI(KEYS[name], "T", T, "P", p, own)
            if (known := np.isfinite(values)).sum() > STATES / 2:
                yield System(
                    region, [cas], T[known], p[known], np.ones((known.sum(), 1)), values[known]
                )


def reference_rows(client: tieline.Client) -> Iterator[list[str]]:
    for name in KEYS:
        programs = [*(partial(ours, client, m, name) for m in MODELS), partial(of_thermo, name)]
        for region in REGIONS:
            fluids = [*reference_states(name, region)]
            medians = (np.median([deviation(each, one) for one in fluids]) for each in programs)
            title = f"{name.replace('_', ' ')}, {region}"
            yield [title, str(len(fluids)), *(f"{100 * one:.1f} %" for one in medians)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with viscosity.csv and surface_tension.csv")
    parser.add_argument("--write", action="store_true", help="save the tables in the docs")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db") as client:
        header = ["median fluid", "fluids", *(f"`{model}`" for model in MODELS), "thermo"]
        publish(PAGE, "reference", markdown(header, reference_rows(client)), options.write)
        rows = measured_rows(client, options.folder)
        publish(
            PAGE, "measured", markdown(["", "systems", "`auto`", "thermo"], rows), options.write
        )
