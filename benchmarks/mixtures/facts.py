"""Textbook facts about mixtures. No pair was fitted to these values.

The four gases come close to it, since their pairs were fitted to Henry's constants.
Azeotropes are from Horsley, Azeotropic Data III (1973); the rest is from the CRC Handbook of
Chemistry and Physics, 95th edition.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

import tieline

HEADER = ("pair", "fact", "`auto`", "model", "its pair", "holds")
ROOM_T, ATMOSPHERE = 298.15, 101325.0
X = np.linspace([0.01, 0.99], [0.99, 0.01], 99)
_IN_X, _IN_T, _IN_SOLUBILITY = 0.08, 2.0, 1.5  # within which a fact holds; K; a factor


class Fact(NamedTuple):
    names: tuple[str, str]
    text: str
    check: Callable[[tieline.Mixture], tuple[str, bool]]  # what was found, and whether that agrees


def _mixing(mixes: bool, mix: tieline.Mixture) -> tuple[str, bool]:
    is_single = bool((mix.flash(T=ROOM_T, p=ATMOSPHERE, z=X).n_phases == 1).all())
    return "mixes" if is_single else "splits", is_single == mixes


def _azeotrope(x: float, T: float, mix: tieline.Mixture) -> tuple[str, bool]:
    boiling = mix.bubble_point(p=ATMOSPHERE, x=X)
    excess = (boiling.y - X)[:, 0]
    crossings = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    if not crossings.size:
        return "none", np.isnan(x)
    found_x, found_T = X[crossings[0], 0] + 0.005, boiling.T[crossings[0]]
    return f"x = {found_x:.2f}, {found_T:.1f} K", abs(found_x - x) < _IN_X and abs(
        found_T - T
    ) < _IN_T


def _solubility(x: float, mix: tieline.Mixture) -> tuple[str, bool]:
    found = mix.flash(T=ROOM_T, p=ATMOSPHERE, z=[1, 1]).x[:2, 0].min()
    return f"x = {found:.1e}", abs(np.log(found / x)) < np.log(_IN_SOLUBILITY)


MIX = [("water", "ethanol"), ("water", "acetone"), ("water", "acetic acid")]
MIX += [("water", "ethylene glycol"), ("water", "acetonitrile"), ("ethanol", "hexane")]
SPLIT = [("water", "1-butanol"), ("water", "ethyl acetate"), ("water", "chloroform")]
SPLIT += [("methanol", "heptane"), ("acetonitrile", "hexane"), ("ethylene glycol", "toluene")]
AZEOTROPES = {  # the mole fraction of the first, and the temperature in K
    ("ethanol", "water"): (0.894, 351.3),
    ("2-propanol", "water"): (0.68, 353.3),
    ("1-propanol", "water"): (0.43, 360.9),
    ("acetone", "chloroform"): (0.35, 337.7),
    ("acetone", "methanol"): (0.79, 328.6),
    ("ethanol", "benzene"): (0.45, 341.2),
    ("benzene", "cyclohexane"): (0.54, 350.7),
    ("ethyl acetate", "ethanol"): (0.54, 345.0),
    ("1,4-dioxane", "water"): (0.48, 361.0),
    ("methanol", "toluene"): (0.885, 336.8),
    ("methyl acetate", "methanol"): (0.66, 326.7),
    ("acetonitrile", "water"): (0.69, 349.7),
    ("hexane", "ethanol"): (0.67, 331.8),
    ("methanol", "benzene"): (0.61, 330.7),
}
ZEOTROPES = [("methanol", "water"), ("benzene", "toluene")]
IN_WATER = {  # mole fractions, under 1 atm of the gas or beside the liquid
    "oxygen": 2.29e-5,
    "carbon dioxide": 6.15e-4,
    "nitrous oxide": 4.37e-4,
    "acetylene": 7.5e-4,
    "benzene": 4.1e-4,
    "toluene": 1.04e-4,
}
FACTS = [
    *(Fact(pair, "mixes at 25 °C", partial(_mixing, True)) for pair in MIX),
    *(Fact(pair, "splits at 25 °C", partial(_mixing, False)) for pair in SPLIT),
    *(
        Fact(pair, f"azeotrope at 1 atm: x = {x:.2f}, {T} K", partial(_azeotrope, x, T))
        for pair, (x, T) in AZEOTROPES.items()
    ),
    *(Fact(pair, "no azeotrope at 1 atm", partial(_azeotrope, np.nan, 0)) for pair in ZEOTROPES),
    *(
        Fact((name, "water"), f"dissolves at 25 °C to x = {x:.1e}", partial(_solubility, x))
        for name, x in IN_WATER.items()
    ),
]


def rows(client: tieline.Client) -> Iterator[list[str]]:
    for names, text, check in FACTS:
        mix, (found, holds) = client.mixture("auto", names), ("no answer", False)
        with suppress(tieline.Error):
            found, holds = check(mix)
        basis = "fitted to other data" if mix.parameters["binary"][0]["fitted"] else "predicted"
        yield [
            " + ".join(names),
            text,
            found,
            f"`{mix.model}`",
            basis,
            "yes" if holds else "**no**",
        ]
