"""The ideal-gas heat capacity of a component, and the enthalpy and entropy that follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.polynomial import Polynomial

from tieline_eos.constants import T_REFERENCE
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled


@dataclass(frozen=True)
class IdealGas:
    """A correlation for cp/R, fitted from T_min to T_max.

    `polynomial`: c0 + c1 T + ... + c4 T⁴. Beyond its range cp is held at the end's value.
    `trc`: a0 + a1 exp(-a2/T)/T² + a3 y² + (a4 - a5/(T - a7)²) y⁸, where y = (T - a7)/(T + a6) above
    a7 and 0 below (Kabo and Roganov, Thermodynamics of Organic Compounds in the Gas State, 1994).
    It levels off at both ends, and is extrapolated as it stands.

    `terms`: a sum, with four coefficients n, t, θ and g for each term. It is n T^t if θ is 0, and
    otherwise n u² q/(1 + q)² with u = θ/T and q = g exp(-u). It is extrapolated as it stands.
    """

    form: Literal["trc", "polynomial", "terms"]
    coefficients: tuple[float, ...]
    T_min: float
    T_max: float
    is_estimate: bool = False


# The first two forms are stored as one row: cp/R = a0 + a1 exp(-a2/T)/T² + P(y), with polynomials
# in y for P and its two integrals, and the factors of the logarithms and the pole that those leave.
_LOW, _HIGH, _A0, _A1, _A2, _A6, _A7, _H_LOG, _H_POLE, _S_LOG, _S_POLE, _H0, _S0 = range(13)
_IS_TRC, _TERMS, _LISTED, _CP = range(13, 17)
_MAX_TERMS = 48  # of a polynomial
MOST_TERMS = 3 * _MAX_TERMS // 4  # of the form `terms`, which are listed in the polynomials' place
_SERIES_BELOW = 0.4  # of |a6/a7|, whose powers then fall below rounding within those terms
_H, _S, _COLUMNS = (_CP + n * _MAX_TERMS for n in (1, 2, 3))


def ideal_gas_table(correlations: Sequence[IdealGas | None]) -> Array:
    """What compiled code reads as `eos.ideal_gas`."""
    return np.array([_row(gas) for gas in correlations])


@lru_cache(4096)
def _row(gas: IdealGas | None) -> Array:
    row = np.zeros(_COLUMNS)
    if gas is None:
        row[_A0] = np.nan
        return row
    if gas.form == "terms":
        row[_LISTED], evaluate = len(gas.coefficients), _sum_of_terms
        row[_CP : _CP + len(gas.coefficients)] = gas.coefficients
    else:
        series = _trc(gas, row) if gas.form == "trc" else _polynomial(gas, row)
        for start, polynomial in zip((_CP, _H, _S), series, strict=True):
            row[start : start + len(polynomial)] = polynomial.coef
        row[_TERMS], evaluate = max(map(len, series)), _evaluate
    _, row[_H0], row[_S0] = evaluate.py_func(row, 0, T_REFERENCE)  # type: ignore[attr-defined]
    return row


def _polynomial(gas: IdealGas, row: Array) -> tuple[Polynomial, ...]:
    """Here y is T itself."""
    row[[_LOW, _HIGH, _A0]] = gas.T_min, gas.T_max, gas.coefficients[0]
    cp = Polynomial([0, *gas.coefficients[1:]])
    return cp, cp.integ(), (cp // Polynomial([0, 1])).integ()


def _trc(gas: IdealGas, row: Array) -> tuple[Polynomial, ...]:
    """In y, dT = (a6 + a7) dy/(1 - y)² and dT/T = dy/(1 - y) + a6 dy/(a7 + a6 y)."""
    a0, a1, a2, a3, a4, a5, a6, a7 = gas.coefficients
    row[[_IS_TRC, _HIGH, _A0, _A1, _A2, _A6, _A7]] = 1, np.inf, a0, a1, a2, a6, a7
    y, span = Polynomial([0, 1]), a6 + a7
    cp = a3 * y**2 + a4 * y**8 - a5 / span**2 * y**6 * (1 - y) ** 2
    once = cp // (y - 1)
    row[[_H_LOG, _H_POLE, _S_LOG]] = span * once(1), span * cp(1), -cp(1)
    if (
        abs(a6) < _SERIES_BELOW * a7
    ):  # dividing by a7 + a6 y would cancel badly; its series converges fast
        ratio = -a6 / a7
        quotient = -ratio * cp * Polynomial(ratio ** np.arange(_MAX_TERMS - 9))
    else:
        quotient, row[_S_POLE] = cp // (y + a7 / a6), cp(-a7 / a6)
    return cp, span * (once // (y - 1)).integ(), (quotient - once).integ()


@compiled
def _evaluate(data: Array, row: int, T: float) -> tuple[float, float, float]:
    inside = y = min(max(T, data[row + _LOW]), data[row + _HIGH])
    cp = data[row + _A0]
    h, s = cp * inside - data[row + _H0], cp * math.log(inside) - data[row + _S0]
    if data[row + _IS_TRC]:
        a1, a2, a6, a7 = data[row + _A1], data[row + _A2], data[row + _A6], data[row + _A7]
        y = max(T - a7, 0.0) / (max(T, a7) + a6)
        if a1 != 0.0:
            hump = a1 * math.exp(-a2 / T)
            cp, h, s = cp + hump / (T * T), h + hump / a2, s + hump * (1 + a2 / T) / (a2 * a2)
        if y > 0.0:
            rest = math.log1p(-y)
            h += data[row + _H_LOG] * rest + data[row + _H_POLE] * y / (1 - y)
            s += data[row + _S_LOG] * rest
            s += data[row + _S_POLE] * math.log1p(a6 * y / a7) if a7 > 0.0 else 0.0
    cp_y = h_y = s_y = 0.0
    for term in range(int(data[row + _TERMS]) - 1 if y > 0.0 else -1, -1, -1):
        cp_y = cp_y * y + data[row + _CP + term]
        h_y = h_y * y + data[row + _H + term]
        s_y = s_y * y + data[row + _S + term]
    cp += cp_y
    held = 0.0 if inside == T else math.log(T / inside)
    return cp, h + h_y + cp * (T - inside), s + s_y + cp * held


@compiled
def _sum_of_terms(data: Array, row: int, T: float) -> tuple[float, float, float]:
    cp, h, s = 0.0, -data[row + _H0], -data[row + _S0]
    for at in range(row + _CP, row + _CP + int(data[row + _LISTED]), 4):
        n, t, theta, g = data[at], data[at + 1], data[at + 2], data[at + 3]
        if theta > 0.0:
            u, q = theta / T, g * math.exp(-theta / T)
            excited = q / (1.0 + q)
            cp += n * u * u * excited / (1.0 + q)
            h, s = h + n * theta * excited, s + n * (math.log1p(q) + u * excited)
        else:
            power = n * T**t if t != 0.0 else n
            cp += power
            h += power * T / (t + 1.0) if t != -1.0 else n * math.log(T)
            s += power / t if t != 0.0 else n * math.log(T)
    return cp, h, s


@compiled
def pure_ideal_gas(eos: Eos, component: int, T: float) -> tuple[float, float, float]:
    """cp/R, h/R and s/R at the reference pressure, with h = s = 0 at the reference temperature.

    They are NaN for a component with no correlation.
    """
    row = component * _COLUMNS
    if eos.ideal_gas[row + _LISTED]:
        return _sum_of_terms(eos.ideal_gas, row, T)
    return _evaluate(eos.ideal_gas, row, T)
