"""The shipped substances, with the vapour pressures by which measurements are screened."""

from functools import cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from scripts.tables import archive, twu
from scripts.tables.files import DATA, read
from tieline_eos.models.tc_pr import TranslatedPengRobinson

_ACID = Chem.MolFromSmarts("[$(C(=O)[OH]),$(C(=O)=O),$([SH2]),$(S(=O)=O),$([Cl,Br;H1])]")
_AMINE = Chem.MolFromSmarts("[NX3;!$(N[C,S]=O);!$(N=O);!$([N+])]")
_HOTTEST = 0.99  # of Tc; beyond it ln p goes on as a straight line in 1/T


class Substance(NamedTuple):
    name: str
    cas: str
    family: str
    smiles: str
    Tc: float
    pc: float
    alpha: tuple[float, ...]

    def vapor_pressure(self, T: np.ndarray) -> np.ndarray:
        Tr = np.asarray(T, float) / self.Tc
        inside = Tr.clip(twu.COLDEST, _HOTTEST)
        ln_p = twu.ln_reduced_p(TranslatedPengRobinson, self.alpha, inside)
        return self.pc * np.exp(ln_p * (1 - 1 / Tr) / (1 - 1 / inside))


@cache
def substances() -> dict[str, Substance]:
    """By name."""
    cubic = {row["component"]: row for row in read(DATA / "tc-pr.standard.csv")}
    found = {}
    for row in read(DATA / "components.csv"):
        Tc, pc, *alpha = (float(cubic[row["component"]][n]) for n in ("Tc_K", "pc_Pa", *twu.TWU))
        identity = row["component"], row["cas"], row["family"], row.get("smiles", "")
        found[row["component"]] = Substance(*identity, Tc, pc, tuple(alpha))
    return found


@cache
def _by_inchi() -> tuple[archive.Matcher, dict[str, str]]:
    rows = reversed(read(DATA / "components.csv"))  # the first of an InChI comes last, and stays
    names = {row["inchi"]: row["component"] for row in rows if "inchi" in row}
    return archive.Matcher([*names]), names


@cache
def name_of(inchi: str) -> str | None:
    matcher, names = _by_inchi()
    return names.get(matcher(inchi))


@cache
def _has(name: str, pattern: Chem.Mol) -> bool:
    return Chem.MolFromSmiles(substances()[name].smiles).HasSubstructMatch(pattern)


def react(names: tuple[str, ...]) -> bool:
    """An acid or an acid gas with an amine, which no equation of state describes."""
    return any(_has(a, _ACID) and _has(b, _AMINE) for a in names for b in names if a != b)
