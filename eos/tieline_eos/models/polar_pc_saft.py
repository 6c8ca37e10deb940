"""What the polar extensions of PC-SAFT share."""

from collections.abc import Mapping
from typing import ClassVar

from tieline_eos.kernel.jit import Array
from tieline_eos.models.association import SITES
from tieline_eos.models.contributions import (
    POLAR,
)
from tieline_eos.models.domains import Subset
from tieline_eos.models.multipoles import DIPOLES, QUADRUPOLES
from tieline_eos.models.parameters import Parameter, Role
from tieline_eos.models.pc_saft import PcSaft


class PolarPcSaft(PcSaft):
    default_set = "recommended"
    contributions: ClassVar[Mapping[str, str]] = {**PcSaft.contributions, **POLAR}
    subsets: ClassVar[tuple[Subset, ...]] = (SITES, DIPOLES, QUADRUPOLES)

    dipole = Parameter("dipole_debye", default=0, at_least=0, role=Role.POLAR)
    quadrupole = Parameter("quadrupole_debye_angstrom", default=0, at_least=0, role=Role.POLAR)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        return (
            super().derived_tables(parameters)
            | DIPOLES.of_nonzero(parameters["dipole_debye"])
            | QUADRUPOLES.of_nonzero(parameters["quadrupole_debye_angstrom"])
        )

    @property
    def variant(self) -> str:
        """Without moments the equations are those of PC-SAFT, and so are the kernels."""
        is_polar = self.has(DIPOLES) or self.has(QUADRUPOLES)
        return super().variant if is_polar else super().variant.replace(self.id, PcSaft.id)
