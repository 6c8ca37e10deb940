"""The dilute gas: Chapman and Enskog's viscosity, Eucken's conductivity and Wilke's mixing rule."""

from tieline_eos.constants import R
from tieline_eos.kernel.jit import Array, compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, clip, exp, lane_array, log, splat, sqrt
from tieline_eos.transport import tables as at
from tieline_eos.transport.tables import Tables

_TRANSLATION, _MONATOMIC_CP = 15 / 4, 5 / 2  # a monatomic gas's conductivity and cp, over R
# These follow the median of the reference fluids' saturated vapours.
_THINNING, _CROWDED = 0.28, 1.6  # for each unit of entropy; and the entropy over which that fades
_NO_DIMERS, _ONSET = 1.35, 0.4  # in reduced T


@compiled
def viscosity_shares(T: Lanes, x: LaneArray, tables: Tables, shares: LaneArray) -> Lanes:
    """Fills each component's share in the viscosity, and returns their sum.

    The collision integral is that of Neufeld, Janzen and Aziz, J. Chem. Phys. 57 (1972) 1100.
    """
    fluids, pairs, n = tables.fluids, tables.pairs, len(tables.fluids)
    ln_T, root_T, inverse, whole = log(T), sqrt(T), lane_array(n), splat(0.0)
    for i in range(n):
        reduced = T * (1.0 / fluids[i, at.EPSILON])
        integral = 1.16145 * exp(-0.14874 * (ln_T - fluids[i, at.LN_EPSILON]))
        integral += 0.52487 * exp(-0.77320 * reduced) + 2.16178 * exp(-2.43787 * reduced)
        shares[i] = fluids[i, at.GAS] * root_T / integral
        inverse[i] = 1.0 / sqrt(shares[i])
    for i in range(n):
        root, total = shares[i] * inverse[i], splat(0.0)
        for j in range(n):
            term = 1.0 + root * inverse[j] * pairs[0, i, j]
            total += x[j] * term * term * pairs[1, i, j]
        shares[i] = shares[i] * x[i] / total
        whole += shares[i]
    return whole


@compiled
def pairing(reduced_T: Lanes, entropy: Lanes) -> Lanes:
    """The factor by which dimers thin a cold vapour, which the entropy alone would thicken."""
    coldness = clip((_NO_DIMERS - reduced_T) * (1 / _ONSET), 0.0, 1.0)
    return 1.0 - _THINNING * coldness * entropy * exp(entropy * (-1 / _CROWDED))


@compiled
def conductivity(T: Lanes, x: LaneArray, fluids: Array, shares: LaneArray) -> tuple[Lanes, Lanes]:
    """From the shares in the viscosity. Also returns cp/R."""
    warmth, total, mean_cp = T / (T + at.HALF_WARM), splat(0.0), splat(0.0)
    for i in range(len(fluids)):
        cp, cold = splat(0.0), fluids[i, at.F_COLD]
        for term in range(at.CP, at.CP + at.CP_TERMS):
            cp = cp * warmth + fluids[i, term]
        eucken = cold + (fluids[i, at.F_HOT] - cold) * warmth
        total += (
            shares[i] * (_TRANSLATION + eucken * (cp - _MONATOMIC_CP)) * (R / fluids[i, at.MASS])
        )
        mean_cp += x[i] * cp
    return total, mean_cp
