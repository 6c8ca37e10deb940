"""Viscosity and thermal conductivity by residual entropy scaling, for eight states at once.

Each is that of the dilute gas, plus (exp F - 1) times a scale made of T, the density and the
residual entropy s, as in Yang et al., Int. J. Thermophys. 43 (2022) 183. F is the mole-fraction
average of the components' curves, at s over the average of their typical liquids' entropies.
"""

import math
from typing import NamedTuple

from tieline_eos.constants import AVOGADRO, R
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    any_of,
    clip,
    exp,
    expm1,
    lane_array,
    log,
    read_rows,
    sqrt,
    where,
    write_rows,
)
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.loops import read_fractions
from tieline_eos.transport import critical, gas, solutions
from tieline_eos.transport import tables as at
from tieline_eos.transport.tables import Tables, mean

_LEAST_ENTROPY = 1e-200  # stands for that of the ideal gas
_PER_MOLECULE = AVOGADRO ** (-1 / 3)
_STIFFENING = 2.5  # of a liquid's mean expansivity up to p over that at p, for each unit of p κ
_MOST_SQUEEZED = 0.15  # p κ; by Tait's equation it stays below 0.1


class _State(NamedTuple):
    T: Lanes
    rho: Lanes
    Z: Lanes
    entropy: Lanes  # -s_res/R
    heating: Lanes  # (∂p/∂T)/(rho R)
    slope: Lanes  # (∂p/∂rho)/RT


@entry
def derivatives(eos: Eos, amounts: Array, states: Array) -> None:
    """Fills the rest of `states` from its T and rho."""
    x, unused = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, states.shape[1], WIDTH):
        T, rho = read_rows(states[at.T_ROW], first, 0), read_rows(states[at.RHO], first, 0)
        read_fractions(eos, amounts, first, x)
        calls.set_temperature(eos, T)
        calls.set_composition(eos, x)
        Z, slope, _ = calls.pressure(eos, rho)
        a_T, a_TT, Z_T = calls.thermal(eos, T, rho, x, unused)
        entropy = read_rows(states[at.ENTROPY], first, 0) + T * a_T  # that row held a_res
        for row, value in enumerate((Z, entropy, -T * (2.0 * a_T + T * a_TT), Z + T * Z_T, slope)):
            write_rows(states[at.Z_ROW + row], first, 0, value)


@compiled
def _read(states: Array, first: int) -> _State:
    return _State(
        read_rows(states[at.T_ROW], first, 0),
        read_rows(states[at.RHO], first, 0),
        read_rows(states[at.Z_ROW], first, 0),
        read_rows(states[at.ENTROPY], first, 0),
        read_rows(states[at.HEATING], first, 0),
        read_rows(states[at.SLOPE], first, 0),
    )


@compiled
def _dense_part(rho: Lanes, s: Lanes, x: LaneArray, tables: Tables) -> Lanes:
    """The viscosity's residual part over √(M R T), or the conductivity's over R √(R T/M)."""
    s, curves = clip(s, _LEAST_ENTROPY, math.inf), tables.curves
    place, F = s / (at.KNOT * mean(x, tables.fluids, at.TYPICAL_ENTROPY)), lane_array(1)
    inside = where(place < curves.shape[1] - 2.0, place, curves.shape[1] - 2.0)
    for lane in range(WIDTH):
        knot, below, above = int(inside[lane]), 0.0, 0.0
        for i in range(len(curves)):
            below += x[i, lane] * curves[i, knot]
            above += x[i, lane] * curves[i, knot + 1]
        F[0, lane] = below + (place[lane] - knot) * (above - below)
    return where(rho == 0.0, 0.0, expm1(F[0]) * exp((2 / 3) * log(rho / s)) * _PER_MOLECULE)


@compiled
def _scaled(
    s: _State, x: LaneArray, tables: Tables, dilute: Lanes, unit: Lanes, is_viscosity: bool
) -> Lanes:
    """In a mixture of liquids, their own rule takes the place of the scaled value at p = 0."""
    value = dilute + unit * _dense_part(s.rho, s.entropy, x, tables)
    weight = solutions.weight(s.T, s.rho, x, tables.fluids)
    if not any_of(weight > 0.0):
        return value
    squeezed = clip(s.Z / s.slope, -_MOST_SQUEEZED, _MOST_SQUEEZED)
    change = squeezed * (1.0 + _STIFFENING * squeezed)
    relaxed = _dense_part(s.rho * (1.0 - change), s.entropy - change * s.heating, x, tables)
    rule = (
        solutions.ln_viscosity(s.T, x, tables.fluids)
        if is_viscosity
        else solutions.ln_conductivity(s.T, x, tables.fluids)
    )
    return value * where(weight > 0.0, exp(weight * (rule - log(dilute + unit * relaxed))), 1.0)


@entry
def viscosity(eos: Eos, amounts: Array, states: Array, tables: Tables, out: Array) -> None:
    x, shares = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(out), WIDTH):
        s = _read(states, first)
        read_fractions(eos, amounts, first, x)
        dilute = gas.viscosity_shares(s.T, x, tables, shares)
        dilute *= gas.pairing(s.T / mean(x, tables.fluids, at.TC), s.entropy)
        unit = sqrt(R * s.T * mean(x, tables.fluids, at.MASS))
        write_rows(out, first, 0, _scaled(s, x, tables, dilute, unit, True))


@entry
def conductivity(
    eos: Eos, amounts: Array, states: Array, tables: Tables, viscosities: Array, out: Array
) -> None:
    x, shares, fluids = lane_array(eos.n), lane_array(eos.n), tables.fluids
    for first in range(0, len(out), WIDTH):
        s = _read(states, first)
        read_fractions(eos, amounts, first, x)
        gas.viscosity_shares(s.T, x, tables, shares)
        dilute, cp_ideal = gas.conductivity(s.T, x, fluids, shares)
        value = _scaled(s, x, tables, dilute, R * sqrt(R * s.T / mean(x, fluids, at.MASS)), False)
        Tc, rho_c = mean(x, fluids, at.TC), 1.0 / mean(x, fluids, at.V_C)
        if any_of(critical.is_near(s.T / Tc, s.rho / rho_c)):
            cv = cp_ideal - 1.0 + read_rows(states[at.CV_RES], first, 0)
            cp, eta = cv + s.heating * s.heating / s.slope, read_rows(viscosities, first, 0)
            value += critical.enhancement(s.T, s.rho, Tc, rho_c, s.slope, cp, cv, eta)
        write_rows(out, first, 0, value)
