"""Replace the name of a blend by those of its components."""

from collections.abc import Sequence
from typing import NamedTuple

from tieline_db.blends import Blend, blend
from tieline_server.mixtures.components import ComponentLookup


class Expanded(NamedTuple):
    names: list[str]
    blends: list[Blend]
    shares: list[list[float]]  # for each name of the request, the mole fractions of its components


def expand(lookup: ComponentLookup, names: Sequence[str]) -> Expanded:
    """A component of the same name comes first, as users may have defined one."""
    expanded = Expanded([], [], [])
    for name in names:
        if (found := blend(name)) and not lookup.has(name):
            expanded.blends.append(found)
            members = found.mole_fractions
        else:
            members = {name: 1.0}
        expanded.names.extend(members)
        expanded.shares.append(list(members.values()))
    return expanded
