"""The kind of each substance, by which the errors of predictions are sorted."""

from rdkit import Chem

from scripts.tables.identities import Substance

GASES = {
    "H2",
    "D2",
    "He",
    "Ne",
    "Ar",
    "Kr",
    "Xe",
    "N2",
    "O2",
    "CO",
    "NO",
    "N2O",
    "CO2",
    "COS",
    "H2S",
    "O2S",
}
_LIGHT = 2  # carbon atoms, of a hydrocarbon that is a gas in most of its mixtures
_DONOR = Chem.MolFromSmarts("[#7,#8;!H0]")


def family(one: Substance) -> str:
    atoms = [atom.GetSymbol() for atom in one.molecule.GetAtoms() if atom.GetSymbol() != "H"]
    if one.formula in ("H2O", "D2O"):
        return "water"
    if one.formula in GASES:
        return "gas"
    if set(atoms) == {"C"}:
        return "light hydrocarbon" if len(atoms) <= _LIGHT else "hydrocarbon"
    if one.molecule.HasSubstructMatch(_DONOR):
        return "associating"
    return "fluorocarbon" if {"C", "F"} <= {*atoms} <= {"C", "F", "Cl", "Br", "I"} else "polar"
