"""The carbon skeleton of a SMILES string, or the reason why the theory does not cover it."""

import reprlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_eos.errors import EosError

MAX_CARBONS = 16
_MAX_LENGTH = 1000  # of a string: far beyond any covered alkane, with all its hydrogens written
_CARBON, _HYDROGEN = 6, 1
_TOLERATED = 1 | 4 | 16 | 32 | 64  # the parser's rules of style; those on parentheses stay


class Skeleton(NamedTuple):
    """Each carbon but the first is bonded to an earlier one."""

    neighbours: tuple[tuple[int, ...], ...]
    warnings: tuple[str, ...] = ()

    @property
    def hydrogens(self) -> int:
        return sum(4 - len(bonded) for bonded in self.neighbours)

    @property
    def molar_mass(self) -> float:
        """In g/mol."""
        return round(12.011 * len(self.neighbours) + 1.008 * self.hydrogens, 3)

    def separations(self) -> NDArray[np.int64]:
        """The least number of bonds between each two carbons."""
        n = len(self.neighbours)
        bonds = np.full((n, n), n)
        for carbon, bonded in enumerate(self.neighbours):
            bonds[carbon, carbon], bonds[carbon, list(bonded)] = 0, 1
        for via in range(n):
            bonds = np.minimum(bonds, bonds[:, via, None] + bonds[via])
        return bonds


def read_smiles(smiles: str) -> Skeleton:
    def refusal(reason: str) -> EosError:
        return EosError(f"SMILES {reprlib.repr(smiles)} {reason}")

    import partialsmiles

    text = smiles.strip()
    if not 0 < len(text) <= _MAX_LENGTH or not text.isascii():
        raise refusal(f"must be 1 to {_MAX_LENGTH} ASCII characters")
    try:
        molecule = partialsmiles.ParseSmiles(text, partial=False, rulesToIgnore=_TOLERATED).mol
    except partialsmiles.Error as error:
        raise refusal(f"cannot be read: {error.message}, at character {error.idx + 1}") from None
    except (IndexError, KeyError, ValueError, AttributeError, TypeError):
        raise refusal("cannot be read") from None
    if reason := _why_no_alkane(molecule):
        raise refusal(f"is not an alkane: it has {reason}")

    carbons = [atom for atom in molecule.atoms if atom.element == _CARBON]
    if len(carbons) > MAX_CARBONS:
        raise refusal(
            f"has {len(carbons)} carbons, and the theory holds up to {MAX_CARBONS}: "
            "a longer chain folds up under its own attraction"
        )
    order = _connected_to(carbons[0]) if carbons else []
    if len(order) < len(carbons) or "." in text or not carbons:
        raise refusal("must be one molecule, with carbon in it")
    if len(carbons) == 1:
        raise refusal("is methane, for which the theory has no site: it has CH3, CH2, CH and C")
    neighbours = tuple(tuple(sorted(map(order.index, _carbons_on(atom)))) for atom in order)
    ring = _ring_carbons(neighbours)
    if ring and (len(ring) != 6 or Skeleton(neighbours).hydrogens != 2 * len(carbons)):
        raise refusal("has a ring that the theory lacks: it allows one ring, of six carbons")

    warnings = []
    if ring and len(carbons) > 6:
        warnings.append("the paper tests no ring with side chains")
    if "@" in text:
        warnings.append("the marks of stereocentres are ignored: all stereoisomers are averaged")
    return Skeleton(neighbours, tuple(warnings))


def _why_no_alkane(molecule: Any) -> str | None:
    for atom in molecule.atoms:
        if atom.element not in (_CARBON, _HYDROGEN):
            return "a heteroatom, and the theory has sites for carbon and its hydrogens only"
    if any(atom.arom for atom in molecule.atoms) or any(bond.arom for bond in molecule.bonds):
        return "aromatic bonds"
    if any(bond.order > 1 for bond in molecule.bonds):
        return "a double or triple bond"
    for atom in molecule.atoms:
        if atom.charge or atom.isotope:
            return "a charge" if atom.charge else "an isotope, which the theory can't tell apart"
        if len(atom.bonds) + atom.implh != (4 if atom.element == _CARBON else 1):
            return "an atom with the wrong number of bonds, as in a radical"
    return None


def _carbons_on(atom: Any) -> list[Any]:
    return [other for bond in atom.bonds if (other := bond.getNbr(atom)).element == _CARBON]


def _connected_to(first: Any) -> list[Any]:
    order = [first]
    for atom in order:
        order.extend(other for other in _carbons_on(atom) if other not in order)
    return order


def _ring_carbons(neighbours: tuple[tuple[int, ...], ...]) -> set[int]:
    """What is left when the chains are pruned from their ends."""
    left = set(range(len(neighbours)))
    while ends := {carbon for carbon in left if len(left.intersection(neighbours[carbon])) < 2}:
        left -= ends
    return left
