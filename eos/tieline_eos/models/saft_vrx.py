"""SAFT-VRX: square-well chains with Kiselev's crossover to the critical region.

Sun, Zhao, Kiselev and McCabe, J. Phys. Chem. B (2005), whose equation numbers these are.
docs/models/saft-vrx.md lists where they had to be mended.
"""

from functools import cached_property

from tieline_eos.kernel.derivatives import taylor, with_slopes
from tieline_eos.kernel.graph import (
    ONE,
    ZERO,
    Node,
    i,
    j,
    log,
    log1p,
    maximum,
    minimum,
    polynomial,
    sqrt,
    total,
)
from tieline_eos.kernel.implicit import solve_scalars
from tieline_eos.models.contributions import (
    CROSSOVER,
    DISPERSION,
    HARD_CHAIN,
)
from tieline_eos.models.crossover import ALPHA, Fluid, Isochore, crossover_terms
from tieline_eos.models.parameters import BinaryParameter, Parameter, Role, Values
from tieline_eos.models.saft_vr import Orders, SquareWellChains

# Eq 17: one row for each of c1, c2 and c3, and one column for each power of 1/λ.
_EFFECTIVE_PACKING = (
    (0, -3.16492, 13.35007, -14.80567, 5.70286),
    (0, 43.00422, -191.66232, 273.89683, -128.93337),
    (0, 65.04194, -266.46273, 361.04309, -162.69963),
)
# By the difference in carbon number. The paper stops at 8; we keep its last value beyond.
_TAU_OF_ALKANES = (0.0, 0.0, 0.01, 0.015, 0.025, 0.025, 0.03)
_COLDEST = 0.26  # of Tc: any colder, and liquid tetradecane is beyond the highest packing


class SaftVrx(SquareWellChains):
    id = "saft-vrx"
    title = "SAFT-VR with a crossover to the critical region (Sun et al. 2005)"
    default_set = "sun2005"
    limits = "T above about 0.26 Tc, and packing fractions up to 0.68"
    pair_rule_source = "tau_ij by the carbon-number rule of Sun et al., J. Phys. Chem. B 2005"
    liquid_packing = 0.5
    max_packing = 0.68
    contributions = HARD_CHAIN | DISPERSION | CROSSOVER

    epsilon = Parameter("epsilon_k_K", above=0, role=Role.ENERGY)
    inverse_Gi = Parameter("inverse_Gi", above=0, role=Role.CROSSOVER)
    d1 = Parameter("d1", role=Role.CROSSOVER)
    v1 = Parameter("v1", role=Role.CROSSOVER)
    delta_tau = Parameter("delta_tau", default=0, below=1)
    delta_eta = Parameter("delta_eta", default=0)
    carbon_number = Parameter("carbon_number", default=0, at_least=0)  # of an n-alkane, or else 0
    tau_ij = BinaryParameter("tau_ij", default=0, above=-1, below=1)

    @classmethod
    def pair_rule(cls, first: Values, second: Values) -> Values:
        shorter, longer = sorted(round(one.get("carbon_number", 0)) for one in (first, second))
        if shorter == 0:
            return {}
        gap = 0 if longer <= 3 else longer - shorter
        return {"tau_ij": _TAU_OF_ALKANES[min(gap, len(_TAU_OF_ALKANES) - 1)]}

    def effective_packing(self, zeta_x: Node, reach: Node) -> Node:
        """Eq 16."""
        c1, c2, c3 = (polynomial(1 / reach, row) for row in _EFFECTIVE_PACKING)
        return zeta_x * (c1 + c2 * zeta_x) * (1 + c3 * zeta_x) ** -3

    def classical_critical_point(self, x: Node) -> list[Node]:
        """T0 and rho0, where an isotherm at this fixed x has a flat inflection (eq 40)."""

        def flatness(T: Node, rho: Node) -> list[Node]:
            _, a1, a2, a3 = taylor(lambda r: sum(self.chains(T, r, x).values(), ZERO), rho, 3)
            return [1 + rho * (2 * a1 + rho * a2), rho * (2 * a1 + rho * (4 * a2 + rho * a3))]

        # Our fit to the solutions for pure chains. It is within about 1 % for the alkanes.
        m = total(x * self.m)
        share = x * self.m / m
        epsilon = total(share[i] * share[j] * self.pair_wells().epsilon)
        reach = total(share * self.reach) / 1.65
        T = epsilon * reach**3.6 * (1.64 + log(m) / (1 + 0.012 * minimum(m, 30)))
        rho = 0.145 * reach**-1.3 / ((1 + 0.038 * m) * self.one_fluid_packing(ONE, x))
        return solve_scalars(
            flatness,
            [T, rho],
            lambda old, new: minimum(maximum(new, 0.6 * old), 1.5 * old),
            last_step=3e-7,  # which spares a fourth step, the dearest part of a state
        )

    def fluid(self, x: Node) -> Fluid:
        """Eqs 41, 42 and 50 to 52."""
        if x not in self._fluids:
            T0, rho0 = self.classical_critical_point(x)
            damped = x / (1 + self.inverse_Gi)
            self._fluids[x] = Fluid(
                T0,
                rho0,
                T_shift=-total(damped * self.delta_tau) - total(x[i] * x[j] * self.tau_ij) / 2,
                volume_shift=-total(damped * self.delta_eta),
                inverse_Gi=total(x * self.inverse_Gi),
                d1=total(x * self.d1),
                v1=total(x * self.v1),
            )
        return self._fluids[x]

    @cached_property
    def _fluids(self) -> dict[Node, Fluid]:
        """Each call of `solve_scalars` is a loop of its own, so all uses must share one call."""
        return {}

    def singular_point(self, x: Node) -> tuple[Node, Node]:
        return self.fluid(x).Tc, self.fluid(x).rho_c

    def lowest_temperature(self, x: Node) -> Node:
        """The renormalised T, which is least inside the loop, must keep the classical limit."""
        fluid = self.fluid(x)
        depth = maximum(1 - super().lowest_temperature(x) / fluid.T0, 0.01)  # -tau'
        q = sqrt(0.8 * depth * fluid.inverse_Gi / 3)
        return fluid.Tc * maximum(1 - depth * (q / (1 + q)) ** ALPHA, _COLDEST)

    def isochore(self, T: Node, dT: Node, rho: Node, x: Node) -> Isochore:
        """Divided differences of `chains`, which are simplest in b = 1/T."""
        at, slope = (Orders(*one) for one in with_slopes(lambda r: self.orders(r, x), rho))
        b, moved, bonds = 1 / T, 1 / (T + dT), x * (self.m - 1)
        db = -dT * b * moved
        g, g_moved = at.contact + at.well * b, at.contact + at.well * moved
        in_wells = (at.well - self.epsilon * at.contact) / g * db / (1 + self.epsilon * moved)
        change = db * (at.first + at.second * (b + moved)) - total(bonds * log1p(in_wells))

        skew = bonds * (slope.well * at.contact - at.well * slope.contact)
        bonding, turning = total(skew / at.contact / g), skew / g**2
        Z = 1 + rho * (slope.hard_chain + b * (slope.first + b * slope.second - bonding))
        by_b = rho * (slope.first + 2 * b * slope.second - total(turning))
        remainder = rho * (slope.second + total(turning * at.well / g_moved))
        return Isochore(change, Z, -(b**2) * by_b, b**2 * moved * (by_b + moved * remainder))

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        return crossover_terms(self, self.fluid(x), T, rho, x)
