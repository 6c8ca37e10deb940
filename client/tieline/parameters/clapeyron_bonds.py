"""The association tables of Clapeyron.jl, which list a bond for each pair of sites."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tieline.io.substances import name_key

SITE_TYPES = {"h": 0, "e": 1, "a": 0, "b": 1}  # only unlike types bond
_OWN_VOLUMES = {  # the names of a component's and of a pair's, where theirs need no conversion
    "cpa": ("beta_ab", "beta_ab_ij"),
    "saft-vr-mie": ("bond_volume_angstrom3", "bond_volume_ij_angstrom3"),
}

Like = Mapping[str, float]  # a component's row, in our names


class Bond(NamedTuple):
    """A row of such a table."""

    place: str
    names: tuple[str, str]
    sites: tuple[str, str]
    energy: float  # K
    volume: float  # in the model's own unit
    source: str


class UnusableBondError(Exception):
    """The bonds of a component or a pair don't come down to one energy and one volume."""


def by_members(bonds: Sequence[Bond]) -> dict[frozenset[str], list[Bond]]:
    found: dict[frozenset[str], list[Bond]] = {}
    for bond in bonds:
        found.setdefault(frozenset(map(name_key, bond.names)), []).append(bond)
    return found


def of_component(bonds: Sequence[Bond], model: str, like: Like) -> dict[str, float]:
    """Our parameters for a component's bonds with itself."""
    energy, volume = _shared(bonds, model)
    if model == "cpa" and like.get("sites_a", 0) + like.get("sites_b", 0) == 1:
        # An acid's one site bonds with its like, as do two half sites of twice the volume.
        return {"epsilon_ab_k_K": energy, "beta_ab": 2 * volume, "sites_a": 0.5, "sites_b": 0.5}
    if model in _OWN_VOLUMES:
        return {"epsilon_ab_k_K": energy, _OWN_VOLUMES[model][0]: volume}
    if model.startswith("saft-vr"):
        return {"epsilon_hb_k_K": energy, "bond_volume_angstrom3": volume}
    cube = like.get("sigma_angstrom", 0) ** 3 or 1
    return {"epsilon_ab_k_K": energy, "kappa_ab": volume / cube if model == "soft-saft" else volume}


def of_pair(bonds: Sequence[Bond], model: str, likes: Mapping[str, Like]) -> dict[str, float]:
    """Our parameters for the bonds between two components, whose rows are among `likes`."""
    energy, volume = _shared(bonds, model)
    label, keys = " + ".join(bonds[0].names), [name_key(name) for name in bonds[0].names]
    if not all(key in likes for key in keys):
        raise UnusableBondError(f"{label} associates; name a like table with both of them too")
    first, second = (likes[key] for key in keys)
    listed = {SITE_TYPES[bond.sites[name_key(bond.names[0]) != keys[0]]] for bond in bonds}
    if not listed >= set(_possible(first, second)):
        raise UnusableBondError(f"{label} bonds in only one direction, which {model} lacks")
    if model in _OWN_VOLUMES:
        return {"epsilon_ab_ij_k_K": energy, _OWN_VOLUMES[model][1]: volume}
    if model.startswith("saft-vr"):
        return {"epsilon_hb_ij_k_K": energy, "bond_volume_ij_angstrom3": volume}
    sigmas = [like.get("sigma_angstrom", 0) for like in (first, second)]
    if model != "soft-saft":  # theirs multiplies the cube of the arithmetic mean of the diameters
        volume *= (sum(sigmas) / 2) ** 3
    return {
        "epsilon_ab_ij_k_K": energy,
        "kappa_ab_ij": volume / (abs(math.prod(sigmas)) ** 1.5 or 1),
    }


def _possible(first: Like, second: Like) -> Iterator[int]:
    """The types of the first one's sites that have a partner on the second."""
    for names in ("sites_a", "sites_b"), ("sites_H", "sites_e"):
        yield from (k for k in (0, 1) if first.get(names[k]) and second.get(names[1 - k]))


def _shared(bonds: Sequence[Bond], model: str) -> tuple[float, float]:
    """The energy, and the volume in Å³ where theirs is in m³."""
    is_unlike = all({SITE_TYPES.get(site) for site in bond.sites} == {0, 1} for bond in bonds)
    if not is_unlike or len({(bond.energy, bond.volume) for bond in bonds}) > 1:
        label = " + ".join(dict.fromkeys(bonds[0].names))
        raise UnusableBondError(f"{label} has more than one bond of H with e, which {model} lacks")
    return bonds[0].energy, bonds[0].volume * (
        1 if model in ("pc-saft", "pcp-saft", "cpa") else 1e30
    )
