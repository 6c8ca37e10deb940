"""Least Gibbs energy for a given set of phases at fixed T and p. Phases may leave, not join.

Every step keeps the material balance, and is shortened until the Gibbs energy falls.
"""

import math

from tieline_eos.equilibrium.linear import factor_symmetric, solve_symmetric
from tieline_eos.equilibrium.split import (
    JUMP,
    LEAST_FRACTION,
    ROOM,
    Split,
    copy_split,
    hessians,
    least_distance,
    measure,
    merge_alike,
    new_split,
    remove_phase,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, floats

TOLERANCE = 1e-11  # in ln f: some ten times the rounding error of a cold liquid
ACCEPTABLE = 1e-9  # if rounding stops progress first
SAME_PHASE = 1e-5
_FAR = 0.3  # a residual above which successive substitution beats Newton's method
_NOISE = 2e-14  # relative, in the Gibbs energy
_MAX_STEPS = 200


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
            if z[i] * affinity[k, i] > 1.5 * pull:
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
def _rachford_rice(z: Array, affinity: Array, fraction: Array, x: Array) -> None:
    """Phase fractions, none negative, for fixed fugacity coefficients 1/affinity.

    They minimise the convex function Q of Michelsen, Comput. Chem. Eng. 18 (1994) 545.
    """
    count, n = affinity.shape
    slope, step, matrix = floats((count,)), floats((count,)), floats((count * count,))
    blocked, descent, length = 0, 0.0, 0.0
    for _ in range(60):
        _distribute(z, affinity, fraction, x)
        along = largest = 0.0
        for k in range(count):
            slope[k] = 1.0
            for i in range(n):
                slope[k] -= x[k, i]
            along += slope[k] * step[k] if length > 0.0 else 0.0
            largest = max(largest, abs(slope[k]) if fraction[k] > 0.0 else -slope[k])
        if largest < 1e-14:
            return
        if along > -2.0 * descent and length > 1e-3:  # far beyond the minimum on this line
            length *= 0.5
            for k in range(count):
                fraction[k] = max(fraction[k] - length * step[k], 0.0)
            continue

        blocked = 0  # a set of bits: the phases that stay at zero
        for _ in range(count):
            for k in range(count):
                is_free = not blocked >> k & 1
                step[k] = -slope[k] if is_free else 0.0
                for m in range(k + 1):
                    element = 0.0
                    for i in range(n if is_free and not blocked >> m & 1 else 0):
                        element += x[k, i] * (x[m, i] / z[i])
                    matrix[k * count + m] = element
                matrix[k * count + k] += 1e-13 if is_free else 1.0
            factor_symmetric(matrix, count)
            solve_symmetric(matrix, count, step)
            before = blocked
            for k in range(count):
                if fraction[k] == 0.0 and step[k] < 0.0:
                    blocked |= 1 << k
            if blocked == before:
                break
        length, descent, last = 1.0, 0.0, -1
        for k in range(count):
            descent += slope[k] * step[k]
            if fraction[k] + length * step[k] < 0.0:
                length, last = -fraction[k] / step[k], k
        for k in range(count):
            fraction[k] = 0.0 if k == last else max(fraction[k] + length * step[k], 0.0)
        if largest < 1e-9 and last < 0:
            break
    _distribute(z, affinity, fraction, x)


@compiled
def _substitute(eos: Eos, z: Array, split: Split, amounts: Array) -> None:
    """The amounts that would be at equilibrium if the fugacity coefficients stayed as they are."""
    count, n = split.count, eos.n
    affinity, fraction, x = floats((count, n)), floats((count,)), floats((count, n))
    for i in range(n):
        least = math.inf
        for k in range(count):
            least = min(least, split.ln_volatility[k, i])
        for k in range(count):
            excess = split.ln_volatility[k, i] - least
            affinity[k, i] = 1.0 if excess == 0.0 else max(math.exp(-excess), 1e-140)
    for k in range(count):
        fraction[k] = split.fraction[k]
    _rachford_rice(z, affinity, fraction, x)
    for k in range(count):
        for i in range(n):
            amounts[k, i] = fraction[k] * x[k, i]


@compiled
def _gibbs_hessians(eos: Eos, split: Split, out: Array) -> None:
    """The change of ln f_i with amount j in each phase, at fixed T and p."""
    n, push = eos.n, floats((eos.n,))
    hessians(eos, split, out)
    for k in range(split.count):
        stiffness = 0.0
        for i in range(n):
            push[i] = 1.0
            for j in range(n):
                push[i] += out[k, i, j] * split.x[k, j]
            stiffness += push[i] * split.x[k, i]
        scale = 1.0 / split.fraction[k]
        for i in range(n):
            relief = push[i] / stiffness
            out[k, i, i] += 1.0 / split.x[k, i]
            for j in range(n):
                out[k, i, j] = scale * (out[k, i, j] - relief * push[j])


@compiled
def _newton(eos: Eos, split: Split, amounts: Array) -> bool:
    """The amounts after Newton's step, and whether the whole step kept them positive.

    Each component's unknowns are its amounts outside the phase that holds most of it, so that a
    trace is never found as a difference.
    """
    count, n = split.count, eos.n
    size = (count - 1) * n
    curvature, matrix, step = floats((count, n, n)), floats((size * size,)), floats((size,))
    host = floats((n,))
    _gibbs_hessians(eos, split, curvature)
    for i in range(n):
        host[i] = 0
        for k in range(count):
            amounts[k, i] = split.fraction[k] * split.x[k, i]
            if amounts[k, i] > amounts[int(host[i]), i]:
                host[i] = k
    for a in range(count - 1):
        for i in range(n):
            row, source = a * n + i, int(host[i])
            k = a + (a >= source)
            step[row] = split.ln_f[source, i] - split.ln_f[k, i]
            for b in range(a + 1):
                for j in range(n if b < a else i + 1):
                    other = int(host[j])
                    m = b + (b >= other)
                    gain = ((k == m) - (k == other)) * curvature[k, i, j]
                    loss = ((source == m) - (source == other)) * curvature[source, i, j]
                    matrix[row * size + b * n + j] = gain - loss
    factor_symmetric(matrix, size)
    solve_symmetric(matrix, size, step)

    length = 1.0
    for i in range(n):
        source, moved = int(host[i]), 0.0
        for a in range(count - 1):
            moved += step[a * n + i]
            if length * step[a * n + i] < -0.9 * amounts[a + (a >= source), i]:
                length = -0.9 * amounts[a + (a >= source), i] / step[a * n + i]
        if length * moved > 0.9 * amounts[source, i]:
            length = 0.9 * amounts[source, i] / moved
    for i in range(n):
        source = int(host[i])
        for a in range(count - 1):
            amounts[a + (a >= source), i] += length * step[a * n + i]
            amounts[source, i] -= length * step[a * n + i]
    return length == 1.0


@compiled
def _move(eos: Eos, old: Split, amounts: Array, length: float, split: Split) -> None:
    """Go part of the way from the old split to these amounts."""
    split.count, jumped = old.count, False
    for k in range(old.count - 1, -1, -1):
        kept, fraction, change = (1.0 - length) * old.fraction[k], 0.0, 0.0
        for i in range(eos.n):
            split.x[k, i] = kept * old.x[k, i] + length * amounts[k, i]
            fraction += split.x[k, i]
        split.fraction[k], split.rho[k], split.packing[k] = fraction, old.rho[k], old.packing[k]
        if fraction == 0.0:
            remove_phase(eos, split, k)
            continue
        for i in range(eos.n):
            split.x[k, i] = max(split.x[k, i] / fraction, LEAST_FRACTION)
            change += abs(split.x[k, i] - old.x[k, i])
        jumped |= change > JUMP
    measure(eos, split, jumped)


@compiled
def minimise(eos: Eos, z: Array, split: Split) -> bool:
    """Converge a measured split, whose newest phase may be empty. Tells whether it succeeded."""
    old, amounts = new_split(), floats((ROOM, eos.n))
    substitute = True
    for iteration in range(_MAX_STEPS):
        copy_split(eos, split, old)
        is_whole = True
        if substitute or split.count == 1:
            _substitute(eos, z, split, amounts)
        else:
            is_whole = _newton(eos, split, amounts)
        length = 1.0
        while True:
            _move(eos, old, amounts, length, split)
            if split.gibbs <= old.gibbs + _NOISE * (10.0 + abs(old.gibbs)) or length < 1e-9:
                break
            length *= 0.3
        if not math.isfinite(split.gibbs):
            return False
        if merge_alike(eos, split, SAME_PHASE):
            measure(eos, split, False)
            split.gibbs, substitute = math.inf, True
            continue
        stalled = iteration > 0 and split.residual > 0.5 * old.residual
        # The nearer two phases are, the less a residual says about their amounts.
        tolerance = max(TOLERANCE * min(10.0 * least_distance(eos, split), 1.0) ** 4, _NOISE)
        is_noise = stalled and split.residual < ACCEPTABLE and iteration > 30
        if split.residual < tolerance or is_noise:
            return True
        # Substitution removes a phase or rights a trace, where Newton's method would creep.
        is_fast = split.residual > _FAR and not stalled and length == 1.0
        substitute = is_fast if substitute else not is_whole or (stalled and iteration % 4 == 3)
    return False
