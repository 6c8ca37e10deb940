"""Successive substitution, with the multiphase Rachford-Rice problem at its core."""

import math

from tieline_eos.equilibrium.phases.linear import factor_symmetric, solve_symmetric
from tieline_eos.equilibrium.phases.split import NEGLIGIBLE, Split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, floats

_OVERFULL = 1.5  # a mole fraction that shows a phase to be far too small
_RIDGE = 1e-13  # on the Hessian's diagonal, which is singular with more phases than components
_MAX_STEPS = 60  # Q is convex, so only halved steps come near this
_TOLERANCE = 1e-14  # of each sum of mole fractions: rounding
_LAST_ERROR = 1e-4  # Newton's step squares it, and the material balance is exact anyway
_SHORTEST = 1e-3  # the share of a step below which it is no longer halved
_LEAST_AFFINITY = 1e-140  # a relative K value whose square still fits a float


@compiled
def _distribute(z: Array, affinity: Array, fraction: Array, x: Array) -> None:
    """The compositions at these phase fractions. Each fraction first rises to where none of its
    mole fractions exceeds 1, a bound that lets a trace form a phase in a few steps."""
    count, n = affinity.shape
    for i in range(n):
        pull = 0.0
        for k in range(count):
            pull += fraction[k] * affinity[k, i]
        for k in range(count):
            if z[i] * affinity[k, i] > _OVERFULL * pull:
                fraction[k] += z[i] - pull / affinity[k, i]
                pull = z[i] * affinity[k, i]
    for i in range(n):
        pull = 0.0
        for k in range(count):
            pull += fraction[k] * affinity[k, i]
        share = z[i] / pull
        for k in range(count):
            x[k, i] = share * affinity[k, i]


@compiled
def _newton(x: Array, weight: Array, fraction: Array, slope: Array, step: Array) -> None:
    """Newton's step in the phase fractions, in which no empty phase would turn negative."""
    count, n = x.shape
    matrix, blocked = floats((count * count,)), 0  # a set of bits: the phases that stay at zero
    for _ in range(count):
        for k in range(count):
            is_free = not blocked >> k & 1
            step[k] = -slope[k] if is_free else 0.0
            for m in range(k + 1):
                element = 0.0
                if is_free and not blocked >> m & 1:
                    for i in range(n):
                        element += x[k, i] * (x[m, i] * weight[i])
                matrix[k * count + m] = element
            matrix[k * count + k] += _RIDGE if is_free else 1.0
        factor_symmetric(matrix, count)
        solve_symmetric(matrix, count, step)
        before = blocked
        for k in range(count):
            if fraction[k] == 0.0 and step[k] < 0.0:
                blocked |= 1 << k
        if blocked == before:
            return


@compiled
def _rachford_rice(z: Array, affinity: Array, fraction: Array, x: Array) -> None:
    """Solve the Rachford-Rice problem for phase fractions, none of them negative.

    The fugacity coefficients are 1/affinity. The fractions minimise the convex function Q of
    Michelsen, Comput. Chem. Eng. 18 (1994) 545.
    """
    count, n = affinity.shape
    slope, step, weight = floats((count,)), floats((count,)), floats((n,))
    descent = length = 0.0
    for i in range(n):
        weight[i] = 1.0 / z[i]
    for _ in range(_MAX_STEPS):
        _distribute(z, affinity, fraction, x)
        along = largest = 0.0
        for k in range(count):
            slope[k] = 1.0
            for i in range(n):
                slope[k] -= x[k, i]
            along += slope[k] * step[k] if length > 0.0 else 0.0
            largest = max(largest, abs(slope[k]) if fraction[k] > 0.0 else -slope[k])
        if largest < _TOLERANCE:
            return
        if along > -2.0 * descent and length > _SHORTEST:  # far beyond the minimum on this line
            length *= 0.5
            for k in range(count):
                fraction[k] = max(fraction[k] - length * step[k], 0.0)
            continue

        _newton(x, weight, fraction, slope, step)
        length, descent, last = 1.0, 0.0, -1
        for k in range(count):
            descent += slope[k] * step[k]
            if fraction[k] + length * step[k] < 0.0:
                length, last = -fraction[k] / step[k], k
        for k in range(count):
            fraction[k] = 0.0 if k == last else max(fraction[k] + length * step[k], 0.0)
        if largest < _LAST_ERROR and last < 0:
            break
    _distribute(z, affinity, fraction, x)


@compiled
def substitute(eos: Eos, z: Array, split: Split, amounts: Array) -> None:
    """The amounts that would be at equilibrium if the fugacity coefficients stayed as they are."""
    count, n = split.count, eos.n
    affinity, fraction, x = floats((count, n)), floats((count,)), floats((count, n))
    for i in range(n):
        least = math.inf
        for k in range(count):
            least = min(least, split.ln_volatility[k, i])
        for k in range(count):
            excess = split.ln_volatility[k, i] - least
            is_even = excess == 0.0 or z[i] < NEGLIGIBLE
            affinity[k, i] = 1.0 if is_even else max(math.exp(-excess), _LEAST_AFFINITY)
    for k in range(count):
        fraction[k] = split.fraction[k]
    _rachford_rice(z, affinity, fraction, x)
    for k in range(count):
        for i in range(n):
            amounts[k, i] = fraction[k] * x[k, i]
