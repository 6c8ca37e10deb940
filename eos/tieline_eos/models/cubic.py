"""The cubic equations of Peng and Robinson (1976) and of Soave (1972)."""

from collections.abc import Mapping, Sequence
from math import sqrt as root
from typing import ClassVar, NamedTuple

from tieline_eos.constants import R
from tieline_eos.kernel.graph import Node, Value, i, j, log1p, polynomial, sqrt, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models import petroleum
from tieline_eos.models.contributions import DISPERSION, HARD_CHAIN
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Parameter, Role, Values, VaryingParameter


class Form(NamedTuple):
    """p = RT/(v - b) - a/((v + δ1 b)(v + δ2 b))."""

    delta: tuple[float, float]
    omega_a: float  # these two put the critical point at exactly Tc and pc
    omega_b: float
    kappa: tuple[float, float, float]  # of Soave's α, a polynomial in the acentric factor

    def terms(self, rho: Node, b: Node, energy: Node, c: Value = 0.0) -> dict[str, Node]:
        """`energy` is a/(bRT), and all volumes are less by the shift c."""
        first, second = self.delta
        spread = log1p((first - second) * (b * rho) / (1 + second * (b * rho) + rho * c))
        return {
            "hard_chain": -log1p(-((b - c) * rho)),
            "dispersion": -energy * (spread / (first - second)),
        }

    def liquid_volume(self, energy: float) -> float:
        """v/b at zero pressure, from a/(bRT)."""
        first, second = self.delta
        half = (energy - first - second) / 2
        return half - root(half**2 - first * second - energy)


PENG_ROBINSON = Form(
    (1 + root(2), 1 - root(2)),
    0.45723552892138218938,
    0.077796073903888455972,
    (0.37464, 1.54226, -0.26992),
)
REDLICH_KWONG = Form(
    (1.0, 0.0), 1 / (9 * (2 ** (1 / 3) - 1)), (2 ** (1 / 3) - 1) / 3, (0.480, 1.574, -0.176)
)


def soave(kappa: Node, reduced_T: Node) -> Node:
    """The square root of his α."""
    return abs(1 + kappa * (1 - sqrt(reduced_T)))


def van_der_waals(x: Node, root_a: Node, k_ij: Node) -> Node:
    """The a of a mixture."""
    weight = x * root_a
    return total(weight[i] * weight[j] * (1 - k_ij))


class Cubic(Model):
    """What all cubic equations share. A component may be a petroleum cut."""

    default_set = "standard"
    limits = "volumes above the covolume b"
    liquid_packing = 0.85
    max_packing = 0.9999
    contributions: ClassVar[Mapping[str, str]] = HARD_CHAIN | DISPERSION  # the first is from b

    form: ClassVar[Form]

    boiling_point = Parameter(petroleum.BOILING_POINT, optional=True, above=0)
    cut_density = Parameter(petroleum.DENSITY, optional=True, above=0)

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        return {**petroleum.characterized(given), **given}


class CriticalCubic(Cubic):
    """One whose a and b follow from the critical point."""

    Tc = Parameter("Tc_K", above=0, role=Role.ENERGY)
    pc = Parameter("pc_Pa", above=0, role=Role.SIZE)

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """With a gas constant of the set's own, this keeps the critical point at Tc and pc."""
        return {"pc_Pa": parameters["pc_Pa"] * (R / parameters["R"])}

    @property
    def b(self) -> Node:
        return self.form.omega_b * R * self.Tc / self.pc

    @property
    def critical_a(self) -> Node:
        return self.form.omega_a * (R * self.Tc) ** 2 / self.pc

    def packing(self, T: Node, x: Node) -> Node:
        return total(x * self.b)


class ClassicCubic(CriticalCubic):
    """With Soave's α and van der Waals mixing."""

    omega = Parameter("omega")
    k_ij = VaryingParameter("k_ij", default=0)

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        root_alpha = soave(polynomial(self.omega, self.form.kappa), T / self.Tc)
        a = van_der_waals(x, root_alpha * sqrt(self.critical_a), self.k_ij(T))
        b = self.packing(T, x)
        return self.form.terms(rho, b, a / (b * R * T))


class PengRobinson(ClassicCubic):
    id = "pr"
    title = "Peng-Robinson (1976)"
    form = PENG_ROBINSON


class SoaveRedlichKwong(ClassicCubic):
    id = "srk"
    title = "Soave-Redlich-Kwong (1972)"
    form = REDLICH_KWONG
