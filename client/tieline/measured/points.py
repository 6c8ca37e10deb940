"""What the readers of measurements share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from textwrap import shorten
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline.display import Block, Shown, counted
from tieline.legends import Subject, grids
from tieline.states import Column, name_key
from tieline_proto.errors import MissingDataError


class Measured(Shown, dict[str, Column]):
    """Columns in SI units, with NaN for what wasn't measured.

    Attributes:
        source: The citations in the file, or else its name.
        places: Where each point stands in the file.
        passed_over: The columns or properties that weren't read.
    """

    def __init__(
        self,
        columns: Mapping[str, Column],
        components: Sequence[str],
        source: str,
        places: Sequence[str],
        passed_over: Iterable[str],
    ) -> None:
        super().__init__(columns)
        self._subject = Subject(components)
        self.source, self.places, self.passed_over = source, list(places), list(passed_over)

    @property
    def n_points(self) -> int:
        return len(self.places)

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        yield f"{counted(self.n_points, 'point')} from {shorten(self.source, 200)}"
        yield from grids(self._subject, self, (self.n_points,), is_brief)
        if self.passed_over:
            yield f"not read: {'; '.join(self.passed_over)}"


class Substances(NamedTuple):
    """The components of a mixture, as a file may call them."""

    names: Sequence[str]
    synonyms: Sequence[Sequence[str]] = ()
    molar_masses: Sequence[float] = ()  # kg/mol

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
        return mass_density * np.nan if x is None else mass_density / (x @ self.molar_masses)
