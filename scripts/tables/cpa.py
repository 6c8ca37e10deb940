"""The set `standard` of `cpa`, from the tables of NeqSim (Apache-2.0).

Those have many placeholders, so only the substances named here are taken. Gases and hydrocarbons
that they have no CPA parameters for are plain Soave-Redlich-Kwong fluids, as in NeqSim.
"""

import csv
import io
import re
from collections.abc import Iterator
from importlib import metadata
from math import sqrt
from zipfile import ZipFile

from scripts.tables.cubics import cubic_row
from scripts.tables.files import DATA, Cells, in_package, read, via, write
from tieline_eos.constants import R

BOOK = "Kontogeorgis and Folas, Thermodynamic Models for Industrial Applications (2010)"
ASSOCIATING = ("water", "methanol", "ethanol", "1-propanol", "i-propanol", "MEG", "DEG", "TEG")
SOLVATING = {"CO2": 2, "H2S": 2, "benzene": 1, "toluene": 1}  # their sites, which take protons
INERT = (
    "methane",
    "ethane",
    "propane",
    "i-butane",
    "n-butane",
    "n-pentane",
    "n-hexane",
    "c-hexane",
)
INERT += ("M-cy-C6", "n-heptane", "n-octane", "n-nonane", "nC10", "nitrogen", "oxygen", "COS")
GASES = ("H2", "He", "Ne", "Ar", "Kr", "Xe", "CO", "N2O")
SITES = {"2B": 1, "4C": 2}  # of each type
_CELSIUS = 273.15


def _table(name: str) -> list[Cells]:
    jar = in_package("neqsim", f"neqsim/lib/neqsim-{metadata.version('neqsim')}.jar")
    with ZipFile(jar) as files:
        return list(csv.DictReader(io.StringIO(files.read(f"data/{name}.csv").decode("latin-1"))))


def _pure(theirs: Cells) -> Cells:
    name, row = theirs["NAME"], {"Tc_K": round(float(theirs["TC"]) + _CELSIUS, 3)}
    if a0 := float(theirs["aCPA_SRK"]):
        row |= {
            "a0_Pa_m6_mol2": f"{a0 / 1e5:.7g}",
            "b_m3_mol": f"{float(theirs['bCPA_SRK']) / 1e5:.7g}",
        }
        row |= {"c1": theirs["mCPA_SRK"], "source": f"{BOOK}, {via('neqsim')}"}
    else:
        row |= {"pc_Pa": round(float(theirs["PC"]) * 1e5), "omega": theirs["ACSFACT"]}
        row["source"] = f"critical constants {via('neqsim')}"
    if name in ASSOCIATING:
        row |= dict.fromkeys(("sites_a", "sites_b"), SITES[theirs["associationscheme"]])
        row["beta_ab"] = theirs["associationboundingvolume_SRK"]
        row["epsilon_ab_k_K"] = round(float(theirs["associationenergy"]) / R, 4)
    return row | ({"sites_b": SOLVATING[name]} if name in SOLVATING else {})


def _pair(theirs: Cells, first: Cells, second: Cells) -> Cells:
    row = {"k_ij": float(theirs["cpakij_SRK"]), "k_ij_per_K": float(theirs["cpakijT_SRK"])}
    if "beta_ab" in first and "beta_ab" in second and theirs["cpaAssosiationType"] == "0":
        # Elliott's rule is CR-1 with the geometric mean of the covolumes.
        b, beta = (
            [float(one[name]) for one in (first, second)] for name in ("b_m3_mol", "beta_ab")
        )
        row["beta_ab_ij"] = round(sqrt(beta[0] * beta[1] * b[0] * b[1]) / (sum(b) / 2), 6)
    elif theirs["cpaAssosiationType"] == "1":
        row["beta_ab_ij"] = float(theirs["cpaBetaCross"])
        row["epsilon_ab_ij_k_K"] = round(float(theirs["cpaEpsCross"]) / R, 4)
    return {name: value for name, value in row.items() if value}


def _pairs(pure: dict[str, Cells]) -> Iterator[Cells]:
    listed = {frozenset((one["COMP1"], one["COMP2"])): one for one in _table("INTER")}
    for members, theirs in listed.items():
        if len(members) == 2 and members <= pure.keys():
            first, second = pure[theirs["COMP1"]], pure[theirs["COMP2"]]
            if "k_ij" in (row := _pair(theirs, first, second)):
                names = {"component_1": first["component"], "component_2": second["component"]}
                yield names | row | {"source": f"the table INTER.csv, {via('neqsim')}"}


def main() -> None:
    components = {row["cas"]: row for row in read(DATA / "components.csv")}
    pure = {
        one["NAME"]: {"component": components.pop(one["CASnumber"])["component"], **_pure(one)}
        for one in _table("COMP")
        if one["NAME"] in (*ASSOCIATING, *SOLVATING, *INERT)
    }
    others = [
        {name: value for name, value in cubic_row(one).items() if name != "cas"}
        for one in components.values()
        if one["formula"] in GASES or re.fullmatch(r"C\d*H\d*", one["formula"])
    ]
    write("cpa.standard.csv", [*pure.values(), *others])
    write("cpa.standard.binary.csv", _pairs(pure))
