"""The volume, energy and entropy of a whole split, with their derivatives by its unknowns."""

import math

from tieline_eos.constants import P_REFERENCE
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Condition, ln_c
from tieline_eos.equilibrium.phases.split import Split, gather_phases, spread
from tieline_eos.ideal_gas import pure_ideal_gas
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, floats
from tieline_eos.kernel.lanes import lane_array, splat

VOLUME, ENERGY, ENTHALPY, ENTROPY = range(4)  # in the order of their conditions
TOTALS = ENTROPY + 1
ENTROPY_WEIGHT = 0.1  # of s/R and of h/RT in a residual, since both are about 10
FIRST_TOTAL = int(Condition.VOLUME)


@compiled
def totals(eos: Eos, split: Split, values: Array, slopes: Array) -> None:
    """Fill v, u/R, h/R and s/R of an evaluated split, and a row of `slopes` for each."""
    n, T, count = eos.n, split.temperature, split.count
    x, mu_T, ideal = lane_array(n), lane_array(n), floats((3, n))
    gather_phases(eos, split, x)
    a_T, a_TT, _ = calls.thermal(eos, splat(T), spread(split.rho, count), x, mu_T)
    for i in range(n):
        ideal[0, i], ideal[1, i], ideal[2, i] = pure_ideal_gas(eos, i, T)
    ln_reference = math.log(P_REFERENCE / (eos.R * T))
    for total in range(TOTALS):
        values[total] = slopes[total, LN_T] = slopes[total, LN_P] = 0.0

    for k in range(count):
        at, fraction, v = ln_c(eos, count, k), split.fraction[k], 1.0 / split.rho[k]
        cv = -1.0 - T * (2.0 * a_T[k] + T * a_TT[k])
        u, s = -T - T * T * a_T[k], ln_reference + split.Z[k] - 1.0 - T * a_T[k]
        for i in range(n):
            cv += split.x[k, i] * ideal[0, i]
            u += split.x[k, i] * ideal[1, i]
            s += split.x[k, i] * (ideal[2, i] - split.ln_f[k, i])
        for i in range(n):  # from the derivatives of energy and entropy per volume
            u_i = ideal[1, i] - T - T * T * mu_T[i, k]
            s_i = ideal[2, i] + ln_reference - split.ln_f[k, i] - 1.0 - T * mu_T[i, k]
            share = fraction * split.x[k, i]
            slopes[VOLUME, at + i] = -share * v
            slopes[ENERGY, at + i], slopes[ENTROPY, at + i] = share * (u_i - u), share * (s_i - s)
        for total, molar in ((VOLUME, v), (ENERGY, u), (ENTROPY, s)):
            values[total] += fraction * molar
            slopes[total, FRACTIONS + k] = molar
        slopes[ENERGY, LN_T] += fraction * T * cv
        slopes[ENTROPY, LN_T] += fraction * cv

    values[ENTHALPY] = values[ENERGY] + split.p / eos.R * values[VOLUME]
    for unknown in range(ln_c(eos, count, count)):
        slopes[ENTHALPY, unknown] = (
            slopes[ENERGY, unknown] + split.p / eos.R * slopes[VOLUME, unknown]
        )
    slopes[ENTHALPY, LN_P] = split.p / eos.R * values[VOLUME]
