"""The components of a mixture, as files and labels may call them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_proto.errors import MissingDataError
from tieline_proto.v1 import catalog_pb2 as pb


class Substances(NamedTuple):
    names: Sequence[str]
    synonyms: Sequence[Sequence[str]] = ()
    molar_masses: Sequence[float] = ()  # kg/mol

    @classmethod
    def of(cls, report: pb.DescribeMixtureResponse) -> "Substances":
        return cls(
            [row.component for row in report.pure],
            [[*filter(None, [row.cas]), *row.synonyms] for row in report.pure],
            [row.molar_mass or np.nan for row in report.pure],
        )

    def position(self, *spellings: str) -> int | None:
        keys = set(map(name_key, spellings))
        for position, name in enumerate(self.names):
            others = self.synonyms[position] if self.synonyms else ()
            if keys & set(map(name_key, [name, *others])):
                return position
        return None

    def molar(self, mass_density: Any, x: NDArray[Any] | None) -> Any:
        if not (len(self.molar_masses) and np.isfinite(self.molar_masses).all()):
            raise MissingDataError("a mass density needs each component's molar_mass_g_mol")
        if len(self.names) == 1:
            return mass_density / self.molar_masses[0]
        if x is None:
            return mass_density * np.nan
        return mass_density * x.sum(axis=-1) / (x @ self.molar_masses)


def name_key(name: str) -> str:
    """The form in which the names of components are compared."""
    return re.sub(r"[\s_-]", "", name.casefold())
