"""Water and steam by IAPWS R12-08 (viscosity) and R15-11 (thermal conductivity), in full."""

import math

import numpy as np

from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import Lanes, exp, lane_array, read_rows, splat, sqrt
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.loops import read_fractions
from tieline_eos.transport import tables as at

TC, PC, MOLAR_MASS = 647.096, 22.064e6, 0.018015268
RHO_C = 322.0 / MOLAR_MASS

# The dilute gas's coefficients, and then those of (1/T - 1)^row (rho - 1)^column.
_H0 = np.array([[1.67752, 2.20462, 0.6366564, -0.241605]])
_H = np.array(
    [
        [0.520094, 0.222531, -0.281378, 0.161913, -0.0325372, 0, 0],
        [0.0850895, 0.999115, -0.906851, 0.257399, 0, 0, 0],
        [-1.08374, 1.88797, -0.772479, 0, 0, 0, 0],
        [-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673],
        [0, 0, -0.257040, 0, 0, 0.00872102, 0],
        [0, 0.120573, 0, 0, 0, 0, -0.000593264],
    ]
)
_L0 = np.array([[2.443221e-3, 1.323095e-2, 6.770357e-3, -3.454586e-3, 4.096266e-4]])
_L = np.array(
    [
        [1.60397357, -0.646013523, 0.111443906, 0.102997357, -0.0504123634, 0.00609859258],
        [2.33771842, -2.78843778, 1.53616167, -0.463045512, 0.0832827019, -0.00719201245],
        [2.19650529, -4.54580785, 3.55777244, -1.40944978, 0.275418278, -0.0205938816],
        [-1.21051378, 1.60812989, -0.621178141, 0.0716373224, 0, 0],
        [-2.7203370, 4.57586331, -3.18369245, 1.1168348, -0.19268305, 0.012913842],
    ]
)
_T_REFERENCE = 1.5 * TC
_XI_0, _GAMMA_0, _EXPONENT = 0.13, 0.06, 0.630 / 1.239  # lengths are in nm
_X_MU, _Q_C, _Q_D, _SERIES_BELOW = 0.068, 1 / 1.9, 1 / 1.1, 0.3817016416
_LAMBDA, _Q_LAMBDA, _LEAST_Y, _LONGEST = 177.8514, 1 / 0.4, 1.2e-7, 1e13


@compiled
def _polynomial(coefficients: Array, a: Lanes, b: Lanes) -> Lanes:
    total = splat(0.0)
    for i in range(coefficients.shape[0] - 1, -1, -1):
        inner = splat(0.0)
        for j in range(coefficients.shape[1] - 1, -1, -1):
            inner = inner * b + coefficients[i, j]
        total = total * a + inner
    return total


@compiled
def _background(dilute: Array, dense: Array, T: Lanes, rho: Lanes) -> Lanes:
    inverse = 1.0 / T
    of_gas = sqrt(T) / _polynomial(dilute, inverse, inverse)
    return of_gas * exp(rho * _polynomial(dense, inverse - 1.0, rho - 1.0))


@compiled
def _viscous_rise(xi: float) -> float:
    """Y of eqs 15 and 16."""
    c, d = _Q_C * xi, _Q_D * xi
    if xi <= _SERIES_BELOW:
        return 0.2 * c * d**5 * (1 - c + c * c - 765 / 504 * d * d)
    psi = math.atan(d)
    w = math.sqrt(abs((c - 1) / (c + 1))) * math.tan(psi / 2)
    L = math.log((1 + w) / (1 - w)) if c > 1 else 2 * math.atan(w)
    return (
        math.sin(3 * psi) / 12
        - math.sin(2 * psi) / (4 * c)
        + (1 - 1.25 * c * c) * math.sin(psi) / c**2
        - ((1 - 1.5 * c * c) * psi - abs(c * c - 1) ** 1.5 * L) / c**3
    )


@compiled
def _conductive_rise(y: float, ratio: float, rho: float) -> float:
    """Z of eq 19, for cv/cp = ratio."""
    if y < _LEAST_Y:
        return 0.0
    cutoff = math.expm1(-1 / (1 / y + y * y / (3 * rho * rho)))
    return 2 / (math.pi * y) * ((1 - ratio) * math.atan(y) + ratio * y + cutoff)


@entry
def iapws(eos: Eos, amounts: Array, states: Array, cv_ideal: Array, out: Array) -> None:
    """Fills a row of viscosities and a row of conductivities."""
    x = lane_array(eos.n)
    for first in range(0, out.shape[1], WIDTH):
        T, rho = read_rows(states[at.T_ROW], first, 0), read_rows(states[at.RHO], first, 0)
        cv = read_rows(cv_ideal, first, 0) + read_rows(states[at.CV_RES], first, 0)
        heating, slope = (
            read_rows(states[at.HEATING], first, 0),
            read_rows(states[at.SLOPE], first, 0),
        )
        read_fractions(eos, amounts, first, x)
        calls.set_temperature(eos, splat(_T_REFERENCE))
        calls.set_composition(eos, x)
        far = calls.pressure(eos, rho)[1]
        chi = rho * PC / (RHO_C * RHO_C * eos.R * T) * (1.0 / slope - 1.0 / far)
        cp, T, rho = cv + heating * heating / slope, T / TC, rho / RHO_C
        etas, lambdas = 100.0 * _background(_H0, _H, T, rho), _background(_L0, _L, T, rho)
        for lane in range(min(WIDTH, out.shape[1] - first)):
            eta, rise = etas[lane], 0.0
            if chi[lane] > 0.0:
                xi = min(_XI_0 * (chi[lane] / _GAMMA_0) ** _EXPONENT, _LONGEST)
                eta *= math.exp(_X_MU * _viscous_rise(xi))
                Z = _conductive_rise(_Q_LAMBDA * xi, cv[lane] / cp[lane], rho[lane])
                rise = _LAMBDA * rho[lane] * cp[lane] * T[lane] / eta * Z
            out[0, first + lane], out[1, first + lane] = 1e-6 * eta, 1e-3 * (lambdas[lane] + rise)
