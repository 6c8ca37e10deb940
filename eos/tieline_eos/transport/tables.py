"""The layout of the arrays that the compiled loops of transport take."""

from typing import NamedTuple

from tieline_eos.kernel.jit import Array, compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, splat

# The rows of `states`: T, rho, Z, and then what `loops.derivatives` fills.
T_ROW, RHO, Z_ROW, ENTROPY, CV_RES, HEATING, SLOPE, STATE_ROWS = range(8)

# The columns of `fluids`. The ideal gas's cp/R is a polynomial in T/(T + HALF_WARM).
MASS, TYPICAL_ENTROPY, TC, V_C, GAS, EPSILON, LN_EPSILON, IS_WATER, IN_WATER, IN_WATER_N = range(10)
LN_VALUE, T0, B, C, D, T_MIN, T_MAX, F_COLD, F_HOT, CP = range(10, 20)
CP_TERMS = 10  # the highest power is first
HALF_WARM = 500.0  # K

KNOT = 1 / 64  # the step in reduced entropy between the points of a curve


class Tables(NamedTuple):
    fluids: Array
    pairs: Array  # the two factors of Wilke's rule that the molar masses give
    curves: Array  # for each component, F at the knots


@compiled
def mean(x: LaneArray, fluids: Array, column: int) -> Lanes:
    total = splat(0.0)
    for i in range(len(fluids)):
        total += x[i] * fluids[i, column]
    return total
