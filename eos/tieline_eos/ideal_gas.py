"""The ideal-gas heat capacity of a component, and the enthalpy and entropy that follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tieline_eos.constants import T_REFERENCE
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled


@dataclass(frozen=True)
class IdealGas:
    """A correlation for cp/R, fitted from T_min to T_max.

    `polynomial`: c0 + c1 T + ... + c4 T⁴. Beyond its range cp is held at the end's value.
    `trc`: a0 + a1 exp(-a2/T)/T² + a3 y² + (a4 - a5/(T - a7)²) y⁸, where y = (T - a7)/(T + a6) above
    a7 and 0 below (Frenkel et al., Thermodynamics of Organic Compounds in the Gas State, 1994).
    It levels off at both ends, and is extrapolated as it stands.
    """

    form: Literal["trc", "polynomial"]
    coefficients: tuple[float, ...]
    T_min: float
    T_max: float


_IS_TRC, _T_MIN, _T_MAX, _FIRST, _COLUMNS = 0, 1, 2, 3, 11


def ideal_gas_table(correlations: Sequence[IdealGas | None]) -> Array:
    """What compiled code reads as `eos.ideal_gas`. A missing correlation gives NaN."""
    rows = np.full((len(correlations), _COLUMNS), np.nan)
    for row, gas in zip(rows, correlations, strict=True):
        if gas is not None:
            values = (gas.form == "trc", gas.T_min, gas.T_max, *gas.coefficients)
            row[:] = 0
            row[: len(values)] = values
    return rows


@compiled
def _polynomial(eos: Eos, row: int, T: float) -> tuple[float, float, float]:
    data = eos.ideal_gas
    inside = min(max(T, data[row + _T_MIN]), data[row + _T_MAX])
    cp = data[row + _FIRST]
    h, s, power = cp * inside, cp * math.log(inside), 1.0
    for order in range(1, 5):
        power *= inside
        term = data[row + _FIRST + order] * power
        cp, h, s = cp + term, h + term * inside / (order + 1), s + term / order
    return cp, h + cp * (T - inside), s + cp * math.log(T / inside)


@compiled
def _trc(eos: Eos, row: int, T: float) -> tuple[float, float, float]:
    data, at = eos.ideal_gas, row + _FIRST
    a0, a1, a2, a3 = data[at], data[at + 1], data[at + 2], data[at + 3]
    a4, a5, a6, a7 = data[at + 4], data[at + 5], data[at + 6], data[at + 7]
    cp, h, s = a0, a0 * T, a0 * math.log(T)
    if a1 != 0.0:
        hump = a1 * math.exp(-a2 / T)
        cp, h, s = cp + hump / (T * T), h + hump / a2, s + hump * (1 + a2 / T) / (a2 * a2)
    if a7 >= T:
        return cp, h, s

    # In y, dT = span dy/(1 - y)² and dT/T = span dy/((1 - y)(a7 + a6 y)), and the last terms
    # of cp are a polynomial P. Dividing P by those denominators leaves logarithms.
    span = a6 + a7
    y = (T - a7) / (T + a6)
    b5 = a5 / (span * span)
    P = (0.0, 0.0, a3, 0.0, 0.0, 0.0, -b5, 2 * b5, a4 - b5)
    ln_rest = math.log(span / (T + a6))  # ln(1 - y)
    once = twice = 0.0  # running quotients of P by (y - 1) and by (y - 1)²
    value = h_series = once_series = 0.0
    for order in range(8, -1, -1):
        value = value * y + P[order]
        if order >= 1:
            once += P[order]
            once_series = (once_series + once / order) * y
            twice += once
            if order >= 2:
                h_series = (h_series + twice / (order - 1)) * y
    h += span * (h_series + twice * ln_rest + once * y / (1 - y))
    s += _pole_integral(P, a6, a7, y) - once_series - once * ln_rest
    return cp + value, h, s


@compiled
def _pole_integral(P: tuple[float, ...], a6: float, a7: float, y: float) -> float:
    """∫ P a6/(a7 + a6 y) dy from 0 to y."""
    if abs(a6 * y) < 0.25 * a7:  # the closed form would cancel; the series converges quickly
        result, factor = 0.0, a6 / a7
        for term in range(28):
            series = 0.0
            for order in range(8, -1, -1):
                series = series * y + P[order] / (order + term + 1)
            result += factor * series * y
            factor *= -a6 * y / a7
        return result
    pole = -a7 / a6
    quotient = series = 0.0
    for order in range(8, 0, -1):
        quotient = quotient * pole + P[order]
        series = (series + quotient / order) * y
    return series + (quotient * pole * math.log1p(-y / pole) if a7 > 0.0 else 0.0)


@compiled
def pure_ideal_gas(eos: Eos, component: int, T: float) -> tuple[float, float, float]:
    """cp/R, h/R and s/R at the reference pressure, with h = s = 0 at the reference temperature."""
    row = component * _COLUMNS
    if eos.ideal_gas[row + _IS_TRC] == 1.0:
        (cp, h, s), (_, h0, s0) = _trc(eos, row, T), _trc(eos, row, T_REFERENCE)
    else:
        (cp, h, s), (_, h0, s0) = _polynomial(eos, row, T), _polynomial(eos, row, T_REFERENCE)
    return cp, h - h0, s - s0
