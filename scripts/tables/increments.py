"""Our own estimates from a molecule's structure, for a substance of which little is measured.

Each is a sum of increments for atoms, rings and polar groups, fitted to the substances that have
the value.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcNumRings
from scipy.optimize import least_squares

_ATOMS = ("C", "N", "O", "F", "Si", "P", "S", "Cl", "Br", "I")
_PATTERNS = (
    *(f"[#{Chem.GetPeriodicTable().GetAtomicNumber(atom)}]" for atom in _ATOMS),
    *("[CH3]", "[a]", "[OH]", "[NH2]", "[#7H1]", "C=O", "C(=O)[OH]", "C(=O)O[#6]", "C(=O)N", "C#N"),
    *("[N+](=O)[O-]", "S=O", "C=C", "[CX4;H0]", "n", "[R;!a]"),
)


@cache
def counts(smiles: str) -> np.ndarray | None:
    """None for a molecule with no carbon, or with a rare element."""
    molecule = Chem.MolFromSmiles(smiles)
    atoms = molecule.GetAtoms()
    if not {"C"} <= {atom.GetSymbol() for atom in atoms} <= {*_ATOMS}:
        return None
    found = [len(molecule.GetSubstructMatches(_pattern(one))) for one in _PATTERNS]
    return np.array(
        [1, sum(atom.GetTotalNumHs() for atom in atoms), CalcNumRings(molecule), *found]
    )


@cache
def _pattern(smarts: str) -> Chem.Mol:
    return Chem.MolFromSmarts(smarts)


class Increments:
    """`power` is that of the value which is nearly additive."""

    def __init__(self, known: Mapping[str, float], power: float = 1.0) -> None:
        known = {smiles: value for smiles, value in known.items() if counts(smiles) is not None}
        rows = np.array([counts(smiles) / value**power for smiles, value in known.items()])
        scale = abs(rows).max(axis=0).clip(1e-300)
        start = np.linalg.lstsq(rows / scale, np.ones(len(rows)), rcond=None)[0]
        fit = least_squares(
            lambda u: rows / scale @ u - 1,
            start,
            lambda u: rows / scale,
            loss="soft_l1",
            f_scale=0.02,
        )
        self._increments, self._power = fit.x / scale, power
        self.typical_error = float(np.median(abs(fit.fun))) / power

    def __call__(self, smiles: str) -> float | None:
        total = -1.0 if counts(smiles) is None else counts(smiles) @ self._increments
        return float(total ** (1 / self._power)) if total > 0 else None
