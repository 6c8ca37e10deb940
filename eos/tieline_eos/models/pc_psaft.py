"""PC-PSAFT and its truncated form: Karakatsani and Economou, J. Phys. Chem. B 110 (2006) 9252.

The paper treats pure fluids; the mixing rules are ours. Moments are spread evenly over segments.
"""

from collections.abc import Mapping
from math import pi
from typing import ClassVar

from tieline_eos.constants import PER_CUBIC_ANGSTROM
from tieline_eos.kernel.graph import Node, as_node, polynomial, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.contributions import (
    INDUCED,
)
from tieline_eos.models.domains import Subset
from tieline_eos.models.multipoles import (
    DIPOLES,
    HARD_SPHERE_INTEGRALS,
    POLARIZABLE,
    QUADRUPOLES,
    TRACE,
    Carriers,
    induced,
    permanent,
)
from tieline_eos.models.parameters import Parameter, Values
from tieline_eos.models.polar_pc_saft import PolarPcSaft

_DEBYE = 85.12  # in √(K angstrom³). Exactly it is 85.106, but the parameters go with this value.


class PcPsaft(PolarPcSaft):
    id = "pc-psaft"
    title = "PC-SAFT with dipoles, quadrupoles and induction (Karakatsani and Economou 2006)"
    contributions: ClassVar[Mapping[str, str]] = {**PolarPcSaft.contributions, **INDUCED}
    subsets = (*PolarPcSaft.subsets, POLARIZABLE)

    polarizability = Parameter("polarizability_angstrom3", default=0, at_least=0)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        inducible = parameters["polarizability_angstrom3"] * parameters["dipole_debye"].any()
        return super().derived_tables(parameters) | POLARIZABLE.of_nonzero(inducible)

    def polar_diameter(self) -> Node:
        return self.sigma

    def integrals(self, n: Node, x: Node) -> dict[str, Node]:
        reduced = n * total(x * self.sigma**3)
        return {name: polynomial(reduced, row) for name, row in HARD_SPHERE_INTEGRALS.items()}

    def weights(self, T: Node) -> tuple[Node, Node]:
        """Of one molecule in the sums over pairs and over triples: m f^(1/2) and m f^(2/3).

        f turns the density of segments into that of the sums, here that of molecules.
        """
        return sqrt(self.m), self.m ** (1 / 3)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        """Eqs 15 to 22."""
        n = rho * PER_CUBIC_ANGSTROM
        integrals = self.integrals(n, x)

        def carriers(subset: Subset, moment: Node) -> Carriers | None:
            if not self.has(subset):
                return None
            present = subset.pick(x) + TRACE
            weights = (present * subset.pick(weight) for weight in self.weights(T))
            return Carriers(subset, *map(subset.pick, (moment, self.polar_diameter())), *weights)

        dipole = (_DEBYE * self.dipole / self.m) ** 2 * (1 / T)
        q = _DEBYE * self.quadrupole / self.m
        D, Q = carriers(DIPOLES, dipole), carriers(QUADRUPOLES, q**2 * (1 / T))
        Dq = carriers(DIPOLES, dipole * q * sqrt(1 / T))
        q3 = carriers(QUADRUPOLES, q**3 * sqrt(1 / T) ** 3)

        terms = super().terms(T, rho, x)
        if D or Q:
            terms["polar"] = permanent(n, integrals, D, Q, Dq, q3)
        if D and (polarizable := carriers(POLARIZABLE, self.polarizability / self.m)):
            terms["induced"] = induced(n, integrals, D, polarizable)
        return terms


class TruncatedPcPsaft(PcPsaft):
    """Eqs 27 to 33: constant integrals, for which a fitted polar diameter makes up."""

    id = "tpc-psaft"
    title = "Truncated PC-PSAFT (Karakatsani and Economou 2006)"

    sigma_p = Parameter("sigma_p_angstrom", above=0)

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        """Without a moment, the polar diameter has no effect."""
        is_polar = row.get("dipole_debye") or row.get("quadrupole_debye_angstrom")
        names = super().fitted_to_saturation(row)
        return [name for name in names if is_polar or name != "sigma_p_angstrom"]

    def polar_diameter(self) -> Node:
        return self.sigma_p

    def integrals(self, n: Node, x: Node) -> dict[str, Node]:
        pairs = {str(power): 4 * pi / (power - 3) for power in (6, 8, 10, 11, 13, 15)}
        triples = {"DDD": 5 / 3, "DDQ": 424 / 25, "DQQ": 2756 / 225, "QQQ": 54}
        values = pairs | {name: pi**2 * value for name, value in triples.items()}
        return {name: as_node(value) for name, value in values.items()}

    def weights(self, T: Node) -> tuple[Node, Node]:
        """f is (d/σ)³, so that the sums go with the packing fraction."""
        shrinkage = self.diameter(T) / self.sigma
        return self.m * shrinkage * sqrt(shrinkage), self.m * shrinkage**2
