"""Tie each component's curve of entropy scaling to the real fluid, with the model in use.

Along the saturated liquid the curve is whatever makes the model give the real liquid's value, so a
model with a poor entropy or density does no harm there. A shape with two parameters joins its
warm end to the dilute gas, and its cold end goes on straight.
"""

from typing import NamedTuple

import numpy as np

from tieline_eos.calculations.points import saturation
from tieline_eos.constants import R
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture, once_per_mixture
from tieline_eos.models.transport_parameters import (
    CONDUCTIVITY,
    DENSE_GAS,
    EUCKEN,
    GAS_EPSILON,
    GAS_SIGMA,
    IN_WATER,
    VISCOSITY,
    Correlation,
)
from tieline_eos.properties.state import State
from tieline_eos.transport import loops
from tieline_eos.transport import tables as at
from tieline_eos.transport.fluids import Fluid, at_density, derivatives, fluids, residual_entropy
from tieline_eos.transport.liquids import Liquid, liquids
from tieline_eos.transport.tables import Tables

WARMEST = 0.9  # the reduced temperature up to which the liquid's correlation is followed
_POINTS = 24  # of the saturated liquid
_KNOTS: Array = at.KNOT * np.arange(256, dtype=np.float64)  # reduced entropies
_SHAPED_BELOW = 1.2  # the reduced entropy beyond which the joining shape is a straight line
CHAPMAN_ENSKOG = 2.6692e-6 * 1000**0.5  # Pa s, for kg/mol, K and angstrom
_MOST_OMEGA = 1.4  # beyond it the rule for the dilute gas would break down
_CP_WARMTH = np.linspace(0.03, 0.85, 40)  # 15 to 2800 K
_LEAST_RATIO = -0.5  # of the residual part to its scale; only helium's is negative


class Scaling(NamedTuple):
    """The tables that `loops` take for one property."""

    of: Correlation
    liquids: list[Liquid]
    tables: Tables
    densest: Array  # for each component, the entropy of its coldest liquid with data

    def __call__(self, state: State, viscosity: Array | None = None) -> Array:
        """The conductivity needs the viscosity."""
        out, inputs = np.empty(state.count), (state.amounts, derivatives(state), self.tables)
        if viscosity is None:
            state.run(loops.viscosity, *inputs, out)
        else:
            state.run(loops.conductivity, *inputs, viscosity, out)
        return out


@once_per_mixture
def viscosity_scaling(mixture: Mixture) -> Scaling:
    found, ratio = liquids(mixture, VISCOSITY), mixture.molar_mass[:, None] / mixture.molar_mass
    table = np.zeros((mixture.n, at.CP + at.CP_TERMS))
    table[:, : at.LN_VALUE] = [*map(_constants, fluids(mixture), found)]
    return _tied(mixture, found, table, np.array([ratio**-0.25, (8 * (1 + ratio)) ** -0.5]))


@once_per_mixture
def conductivity_scaling(mixture: Mixture) -> Scaling:
    found, viscous = liquids(mixture, CONDUCTIVITY), viscosity_scaling(mixture).tables
    T, table = at.HALF_WARM * _CP_WARMTH / (1 - _CP_WARMTH), viscous.fluids.copy()
    cp = at_density(mixture, T, 0 * T, np.ones((1, mixture.n))).ideal.cp
    table[:, at.CP :] = np.polyfit(_CP_WARMTH, cp, at.CP_TERMS - 1).T
    table[:, [at.F_COLD, at.F_HOT]] = [one.own(EUCKEN) for one in found]
    return _tied(mixture, found, table, viscous.pairs)


def _constants(fluid: Fluid, liquid: Liquid) -> list[float]:
    """A gas with no potential of its own has that of Chung et al. (1988), from Pitzer's volume."""
    omega = min(fluid.omega, _MOST_OMEGA)
    volume = 1e6 * (0.2905 - 0.085 * omega) * R * fluid.Tc / fluid.pc
    usual = 0.809 * volume ** (1 / 3) / (1 - 0.2756 * omega) ** 0.5
    sigma = liquid.row.get(GAS_SIGMA.name, usual)
    epsilon = liquid.row.get(GAS_EPSILON.name, fluid.Tc / 1.2593)
    gas = CHAPMAN_ENSKOG * fluid.molar_mass**0.5 / sigma**2
    of_model = fluid.molar_mass, fluid.entropy, fluid.Tc, 1 / fluid.rho_c
    is_water = fluid.component.transport.get("is_water", 0)
    return [*of_model, gas, epsilon, np.log(epsilon), is_water, *liquid.own(IN_WATER)]


def _tied(mixture: Mixture, found: list[Liquid], table: Array, pairs: Array) -> Scaling:
    of, each = found[0].of, list(zip(fluids(mixture), found, strict=True))
    table[:, at.LN_VALUE : at.F_COLD] = [
        (np.log(one.row[of.value.name]), one.row[of.T.name], *one.own(of.shape), *one.span)
        for one in found
    ]
    T = np.concatenate([_temperatures(*one) for one in each])
    x = np.repeat(np.eye(mixture.n), _POINTS, axis=0)
    state = at_density(mixture, T, saturation(mixture, T=T, x=x).values["rho_liquid"], x)
    viscosity = viscosity_scaling(mixture)(state) if of is CONDUCTIVITY else None
    without, with_one = (
        Scaling(of, found, Tables(table, pairs, np.full((mixture.n, 2), F)), T)(state, viscosity)
        for F in (0.0, np.log(2))
    )
    columns = np.reshape([T, residual_entropy(state), without, with_one], (4, mixture.n, _POINTS))
    curves, densest = zip(
        *(_curve(*one, *columns[:, k]) for k, one in enumerate(each)), strict=True
    )
    return Scaling(of, found, Tables(table, pairs, np.array(curves)), np.array(densest))


def _temperatures(fluid: Fluid, liquid: Liquid) -> Array:
    """From warm to cold, evenly in 1/T."""
    low, high = liquid.span
    high = min(high, WARMEST * fluid.Tc)
    return 1 / np.linspace(1 / high, 1 / min(low, WARMEST * high), _POINTS)


def _curve(
    fluid: Fluid, liquid: Liquid, T: Array, s: Array, without: Array, with_one: Array
) -> tuple[Array, float]:
    """F at the knots, and the entropy up to which it rests on the liquid's data."""
    if fluid.stand_in:
        own = (viscosity_scaling if liquid.of is VISCOSITY else conductivity_scaling)(
            fluid.stand_in
        )
        return own.tables.curves[0], float(own.densest[0])
    z = s / fluid.entropy
    F = np.log1p(np.maximum((liquid(T) - without) / (with_one - without), _LEAST_RATIO))
    z = np.where(np.isfinite(F), z, np.nan)
    is_rising = z > np.fmax.accumulate(np.append(0.0, z[:-1]))
    z, F = z[is_rising], F[is_rising]
    if len(z) < 2:
        raise EosError(
            f"the {liquid.of.words} of {fluid.component.name} has no usable values, or the model "
            f"has no liquid, between {T[-1]:.4g} and {T[0]:.4g} K",
            Cause.MISSING_DATA,
        )
    g, h = liquid.own(DENSE_GAS[liquid.of.name])

    def shape(z: Array) -> Array:
        rest = 1 - np.minimum(z, _SHAPED_BELOW)
        return np.asarray(z * np.exp(g * rest + h * rest**2))

    near = max(len(z) - 1 - _POINTS // 6, 0)
    slope = max((F[-1] - F[near]) / (z[-1] - z[near]), 0.0)
    dense = np.interp(_KNOTS, z, F) + slope * np.maximum(_KNOTS - z[-1], 0)
    return np.where(z[0] > _KNOTS, F[0] * shape(_KNOTS) / shape(z[0]), dense), float(
        z[-1] * fluid.entropy
    )
