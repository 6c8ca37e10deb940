"""Kiselev's crossover, which gives a classical equation the true critical exponents.

The equation numbers are those of Sun, Zhao, Kiselev and McCabe, J. Phys. Chem. B (2005).

The paper's variables grow as 1/rho in a thin gas, where its energy is a small difference of large
terms. So all is written in r = rho/rho_c and in shifts that vanish with r, and holds at r = 0 too.
"""

import math
from typing import NamedTuple, Protocol

from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import (
    Node,
    exp,
    expm1,
    if_less,
    log1p,
    maximum,
    polynomial,
    sqrt,
)
from tieline_eos.kernel.implicit import solve_scalars

ALPHA, BETA, GAMMA, B_SQUARED = 0.11, 0.325, 1.24, 1.359
# The powers of y in eq 30: those of tau and its shift, and those of phi and its shift.
_POWERS = (-ALPHA, 4 * (2 - ALPHA) / 3, GAMMA / 2 - BETA, 2 - ALPHA)

_LEAST_DISTANCE = 1e-11  # q² at the singular point, where rounding would spoil any less
_THIN = 1e-3  # the r below which a series in 1/q of `_SERIES_TERMS` terms is exact
_SERIES_TERMS = 5


class Fluid(NamedTuple):
    """The classical critical point of one composition, and its crossover parameters."""

    T0: Node
    rho0: Node
    T_shift: Node  # Tc/T0 - 1
    volume_shift: Node  # rho0/rho_c - 1
    inverse_Gi: Node
    d1: Node
    v1: Node

    @property
    def Tc(self) -> Node:
        return self.T0 * (1 + self.T_shift)

    @property
    def rho_c(self) -> Node:
        return self.rho0 / (1 + self.volume_shift)


class Isochore(NamedTuple):
    """The classical fluid at rho0, between T and T + dT. Nothing here is found by subtraction."""

    energy_change: Node
    Z: Node  # at T
    Z_slope: Node  # at T
    Z_remainder: Node  # Z(T + dT) = Z + dT (Z_slope + dT Z_remainder)


class Classical(Protocol):
    def chains(self, T: Node, rho: Node, x: Node) -> dict[str, Node]: ...
    def isochore(self, T: Node, dT: Node, rho: Node, x: Node) -> Isochore: ...


class _Distance(NamedTuple):
    """How far a state is from the singular point."""

    w: Node  # 1/(q r), which stays finite as r vanishes
    w_limit: Node
    is_thin: Node  # below 0 in a thin gas
    w_excess: Node  # w - w_limit, in a thin gas only


def _asymmetry(r: Node) -> Node:
    phi = 1 / maximum(r, 0.01) - 1  # the exponential underflows long before
    return (1 - r) * phi**2 * exp(-8.5 * phi)


def _distance(fluid: Fluid, tau: Node, r: Node) -> _Distance:
    """The sine model, eq 33, times r². Its unknown is S = (q r)²."""
    W_excess = fluid.v1 * curve(_asymmetry, r) + r * (fluid.d1 * tau - 1)  # r W - 1
    w_limit = math.sqrt(0.75 / B_SQUARED) * fluid.inverse_Gi**-BETA
    c = 0.75 * ((1 + W_excess) / w_limit) ** 2
    t = r**2 * (tau * fluid.inverse_Gi)
    t_squared = t**2 + 3 * (_LEAST_DISTANCE * r**2) ** 2

    def residual(S: Node) -> list[Node]:
        return [0.75 * S - t / 2 - t_squared / (4 * S) - c * exp(-0.7 * log1p(r / sqrt(S)))]

    least = maximum((t + sqrt(t**2 + 3 * t_squared + 1e-200)) / 3, 1e-100)
    most = sqrt(least + 4 / 3 * c)
    guess = least + c * most / (0.75 * most + 0.5 * r)  # with a rough y^0.7, at the upper bound
    [S] = solve_scalars(residual, [guess], lambda old, new: maximum(new, least), last_step=1e-7)
    w = 1 / sqrt(S)

    is_thin = r * (1 + abs(fluid.d1 * tau)) - _THIN
    bent, W_excess = (if_less(is_thin, 0, value, 0) for value in (t / S, W_excess))
    ln_ratio = log1p(-bent * (2 + bent) / 3) / 2 + 0.35 * log1p(r * w) - log1p(W_excess)
    return _Distance(w, w_limit, is_thin, w_limit * expm1(ln_ratio))


def crossover_terms(
    classical: Classical, fluid: Fluid, T: Node, rho: Node, x: Node
) -> dict[str, Node]:
    """The classical terms at the renormalised T and density, and the rest of eq 34."""
    tau, r = T / fluid.Tc - 1, rho / fluid.rho_c
    far = _distance(fluid, tau, r)
    u = r * far.w  # 1/q
    ln_y = -log1p(u)
    changes = [expm1(power * ln_y) for power in _POWERS]  # y^power - 1

    def shifts(values: list[Node] | list[float], r: Node | float) -> tuple[Node, Node]:
        """T' - T and r (phi' - dv) by eq 30, if the values are `changes`."""
        of_tau, of_T_shift, of_phi, of_volume_shift = values
        return (
            fluid.T0 * (tau * of_tau + (1 + tau) * fluid.T_shift * of_T_shift),
            fluid.volume_shift * of_volume_shift + (1 - r) * of_phi,
        )

    dT, swelling = shifts(changes, r)
    volume = 1 + fluid.volume_shift  # r (1 + dv)
    at = classical.isochore(T, dT, fluid.rho0, x)
    secant = at.Z_slope + dT * at.Z_remainder
    Z_moved = at.Z + dT * secant

    # The work phi' Z0(T') - dv Z0(T), less its value at zero density, w_limit × limit.
    T_rate, volume_rate = shifts([-power for power in _POWERS], 0.0)
    limit = volume_rate * at.Z + volume * T_rate * at.Z_slope
    r_dense = if_less(far.is_thin, 0, 1, r)
    work = (swelling * Z_moved + (volume - r) * dT * secant) / r_dense - far.w_limit * limit

    # The same in a thin gas, as w (limit + excess) - w_limit × limit.
    u_thin = if_less(far.is_thin, 0, u, 0)
    T_excess, volume_excess = shifts([_beyond_linear(-power, u_thin) for power in _POWERS], r)
    excess = (
        (volume_excess + r * _POWERS[2]) * Z_moved
        + volume_rate * dT * secant
        + ((volume - r) * T_excess - r * T_rate) * secant
        + volume * T_rate * dT * at.Z_remainder
    )
    work = if_less(far.is_thin, 0, far.w * excess + far.w_excess * limit, work)

    terms = classical.chains(T + dT, rho / (1 + swelling / volume), x)
    return {**terms, "crossover": work - at.energy_change - log1p(swelling / volume)}


def _beyond_linear(power: float, u: Node) -> Node:
    """((1 + u)^power - 1)/u - power, for small u."""
    binomials = [
        math.prod((power - k) / (k + 1) for k in range(n + 2)) for n in range(_SERIES_TERMS)
    ]
    return curve(lambda small: polynomial(small, [0, *binomials]), u)
