"""Tell whether two SMILES strings are of one molecule, however each is written."""

import hashlib

MAX_LENGTH = 500  # characters


def skeleton(smiles: str) -> str | None:
    """A digest of the atoms, their hydrogens and their connections; None if it is no SMILES.

    The numbers of hydrogens fix the orders of the bonds, so aromatic and Kekulé forms agree.
    Stereoisomers share a skeleton. Each round of Weisfeiler and Leman's method adds to an atom's
    label those of its neighbours; the size of its smallest ring tells apart what that cannot.
    """
    import partialsmiles  # slow to load, and needed only for a name that is unknown

    if not (smiles.isascii() and 0 < len(smiles) <= MAX_LENGTH):
        return None
    try:
        molecule = partialsmiles.ParseSmiles(smiles, partial=False).mol
    except Exception:  # beside its own errors, it lets others through for odd text
        return None
    neighbours: dict[int, list[int]] = {atom.idx: [] for atom in molecule.atoms}
    for bond in molecule.bonds:
        neighbours[bond.beg.idx].append(bond.end.idx)
        neighbours[bond.end.idx].append(bond.beg.idx)
    labels = {
        atom.idx: str((atom.element, atom.isotope, atom.implh, _ring(neighbours, atom.idx)))
        for atom in molecule.atoms
    }
    for _ in range(len(labels) // 2 + 1):
        around = {k: sorted(labels[other] for other in others) for k, others in neighbours.items()}
        labels = {k: _digest([label, *around[k]]) for k, label in labels.items()}
    return _digest([str(sum(atom.charge for atom in molecule.atoms)), *sorted(labels.values())])


def _digest(parts: list[str]) -> str:
    return hashlib.blake2b(" ".join(parts).encode(), digest_size=8).hexdigest()


def _ring(neighbours: dict[int, list[int]], atom: int) -> int:
    """The size of the smallest ring through an atom, or 0."""
    found = {first: (first, 1) for first in neighbours[atom]}  # by which bond, and how far
    queue, sizes = list(found), []
    for at in queue:
        first, distance = found[at]
        for other in (one for one in neighbours[at] if one != atom):
            if other not in found:
                found[other] = first, distance + 1
                queue.append(other)
            elif found[other][0] != first:
                sizes.append(distance + found[other][1] + 1)
    return min(sizes, default=0)
