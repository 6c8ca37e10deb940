"""The groups of E-PPR78, and the parameters of their pairs."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import yaml
from rdkit import Chem
from thermo.group_contribution.ppr78 import EPPR78_INTERACTIONS_BY_ID

from scripts.tables.files import Cells, in_package, via

SOURCE = "Jaubert et al., Fluid Phase Equilib. 560 (2022) 113456"
ROUNDING = {"rtol": 1e-3, "atol": 0.06}  # MPa

# In the paper's order: each a whole molecule by its CAS number, or a pattern for an atom.
GROUPS = {
    "CH3": "[CX4H3]",
    "CH2": "[CX4H2R0]",
    "CH": "[CX4H1R0;!$(CF)]",
    "C": "[CX4H0R0;!$(CF)]",
    "CH4": "74-82-8",
    "C2H6": "74-84-0",
    "CH aromatic": "[cH1]",
    "C aromatic": "[cH0;!$(c(:c)(:c):c)]",
    "C fused": "[$(c(:c)(:c):c)]",
    "CH2 cyclic": "[CX4H2R]",
    "CH cyclic": "[CX4R;H1,H0;!$(CF)]",
    "CO2": "124-38-9",
    "N2": "7727-37-9",
    "H2S": "7783-06-4",
    "SH": "[SX2H1]",
    "H2O": "7732-18-5",
    "C2H4": "74-85-1",
    "CH alkenic": "[CX3R0;H1,H2;$(C=[CX3]);!$(CF)]",
    "C alkenic": "[CX3R0H0;$(C=[CX3]);!$(CF)]",
    "CH cycloalkenic": "[CX3R;$(C=[CX3]);!$(CF)]",
    "H2": "1333-74-0",
    "C2F6": "76-16-4",
    "CF3": "[$([CX4H0](F)(F)F)]",
    "CF2": "[$([CX4H0]([#6])([#6])(F)F)]",
    "CF alkenic": "[$([CX3H0](=C)F)]",
    "R152a": "75-37-6",
    "R134a": "811-97-2",
    "CO": "630-08-0",
    "He": "7440-59-7",
    "Ar": "7440-37-1",
    "SO2": "7446-09-5",
    "O2": "7782-44-7",
    "NO": "10102-43-9",
    "COS": "463-58-1",
    "NH3": "7664-41-7",
    "NO2": "10102-44-0",
    "N2O": "10024-97-2",
    "C2H2": "74-86-2",
    "HC#C": "[$([CH1]#[CH0])]",  # these two cover both carbons
    "C#C": "[$([CH0]#[CH0])]",
}
_WITH_A_NEIGHBOUR = Chem.MolFromSmarts("[F,$([CH0]#[CH1])]")


def groups(cas: str, smiles: str) -> dict[str, float]:
    """None unless they cover the molecule. Its fluorine groups are of perfluorinated ones alone."""
    if whole := [name for name, one in GROUPS.items() if one == cas.rstrip("op")]:
        return {whole[0]: 1}
    molecule, found = Chem.MolFromSmiles(smiles), {}
    atoms = molecule.GetAtoms()
    if any(one.GetSymbol() == "F" for one in atoms) and any(one.GetTotalNumHs() for one in atoms):
        return {}
    for name, pattern in GROUPS.items():
        if pattern.startswith("["):
            matches = molecule.GetSubstructMatches(Chem.MolFromSmarts(pattern))
            found |= {atom: name for (atom,) in matches}
    if not found or len(found) + len(molecule.GetSubstructMatches(_WITH_A_NEIGHBOUR)) < len(atoms):
        return {}
    return {name: n // 2 if name == "C#C" else n for name, n in Counter(found.values()).items()}


def rows() -> Iterator[Cells]:
    """Only the pairs on which two transcriptions of the paper's table agree."""
    path = "torch_flash/data/models/group_contribution/eppr78-privat-2022-40-group.yaml"
    table, names = (
        yaml.safe_load(in_package("torch-flash", path).read_text())["parameters"],
        [*GROUPS],
    )
    for pair, theirs in table["interactions"].items():
        first, second = (table["groups"].index(name) for name in pair.split("|"))
        A, B = EPPR78_INTERACTIONS_BY_ID.get((first + 1, second + 1), (math.nan, math.nan))
        if np.allclose([A, B], [theirs["A"] / 1e6, theirs["B"] / 1e6], **ROUNDING):
            members = {"group": names[first], "partner_group": names[second]}
            yield members | {"A_MPa": A, "B_MPa": B, "source": f"{SOURCE}, {via('thermo')}"}
        else:
            print(f"left out: {pair}, {A, B} against {theirs}")
