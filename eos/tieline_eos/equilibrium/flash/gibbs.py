"""Least Gibbs energy for a given set of phases at fixed T and p. Phases may leave, not join.

Every step keeps the material balance, and is shortened until the Gibbs energy falls.
"""

import math

from tieline_eos.equilibrium.flash.rachford_rice import substitute
from tieline_eos.equilibrium.phases.linear import factor_symmetric, solve_symmetric
from tieline_eos.equilibrium.phases.split import (
    JUMP,
    LEAST_FRACTION,
    NEGLIGIBLE,
    ROOM,
    Split,
    copy_split,
    evaluate_phases,
    hessians,
    least_phase_difference,
    merge_alike,
    new_split,
    remove_phase,
)
from tieline_eos.equilibrium.phases.tolerances import (
    ACCEPTABLE,
    LONGEST_STEP,
    SAME_PHASE,
    TOLERANCE,
    TRACE,
    closeness,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, floats

_FAR, _NEAR = 0.3, 1e-3  # residuals between which Newton's method takes over from substitution
_NOISE = 2e-14  # the relative rounding error of the Gibbs energy
_IDEAL = 0.99  # a trace whose ln f has this slope in its ln amount is ideally dilute
_WITHERING = 1e-3  # the share of a Newton step that a vanishing phase allows
_OVERSHOT = 0.1  # the share of a step of substitution that went downhill
_MAX_STEPS = 200  # which leaves room beyond `_NOISY_AFTER_CLOSE`
_MOST_TAKEN = 0.9  # of a component's amount in a phase, by one Newton step
_TYPICAL_GIBBS = 10.0  # the size of the terms of g/RT, which sets its rounding error
_BACKTRACK, _SHORTEST = 0.3, 1e-9  # of a step that goes uphill, and where that ends
_SHORT = 0.01  # a share of a step so short that its residual tells nothing
_UNSOUND_NOISE = 0.02  # the share of rounding error allowed to a step that raises the residual
_NOISY_AFTER, _NOISY_AFTER_CLOSE = 30, 150  # steps before a stall is rounding; with close phases
_REUSE_GAIN = 100.0  # a fall in the residual after which the same Hessian serves again
_SUBSTITUTION_GAIN = 5.0  # a fall in the residual that makes another substitution worth while
_SUBSTITUTE_EVERY = 4  # steps, while Newton's method stalls


@compiled
def _gibbs_hessians(eos: Eos, split: Split, out: Array) -> None:
    """The change of ln f_i with amount j in each phase, at fixed T and p."""
    n, dp_dn = eos.n, floats((eos.n,))
    hessians(eos, split, out)
    for k in range(split.count):
        dp_drho = 0.0
        for i in range(n):
            dp_dn[i] = 1.0
            for j in range(n):
                dp_dn[i] += out[k, i, j] * split.x[k, j]
            dp_drho += dp_dn[i] * split.x[k, i]
        scale = 1.0 / split.fraction[k]
        for i in range(n):
            relief = dp_dn[i] / dp_drho
            out[k, i, i] += 1.0 / split.x[k, i]
            for j in range(n):
                out[k, i, j] = scale * (out[k, i, j] - relief * dp_dn[j])


@compiled
def _factor(eos: Eos, split: Split, host: Array, slopes: Array, matrix: Array) -> None:
    """The Hessian of the Gibbs energy. Each component's unknowns are its amounts outside its
    `host`, the phase that holds most of it, so that a trace is never found as a difference.

    `slopes` gets that of each trace's ln f in its ln amount, and 0 for all else.
    """
    count, n = split.count, eos.n
    size, curvature = (count - 1) * n, floats((count, n, n))
    _gibbs_hessians(eos, split, curvature)
    for i in range(n):
        source = 0
        for k in range(count):
            if split.fraction[k] * split.x[k, i] > split.fraction[source] * split.x[source, i]:
                source = k
        host[i] = source
        for k in range(count):
            slopes[k, i], amount = 0.0, split.fraction[k] * split.x[k, i]
            if split.x[k, i] < TRACE and k != source:
                if curvature[k, i, i] * amount < _IDEAL:
                    gap = abs(split.ln_f[source, i] - split.ln_f[k, i])
                    curvature[k, i, i] = abs(curvature[k, i, i]) + gap / LONGEST_STEP / amount
                slopes[k, i] = curvature[k, i, i] * amount
    for a in range(count - 1):
        for i in range(n):
            row, source = a * n + i, int(host[i])
            k = a + (a >= source)
            for b in range(a + 1):
                for j in range(n if b < a else i + 1):
                    other = int(host[j])
                    m = b + (b >= other)
                    gain = ((k == m) - (k == other)) * curvature[k, i, j]
                    loss = ((source == m) - (source == other)) * curvature[source, i, j]
                    matrix[row * size + b * n + j] = gain - loss
    factor_symmetric(matrix, size)


@compiled
def _newton(
    eos: Eos, split: Split, host: Array, slopes: Array, factors: Array, amounts: Array
) -> bool:
    """The amounts after Newton's step, and whether the whole step kept them positive."""
    count, n = split.count, eos.n
    step, surplus = floats(((count - 1) * n,)), floats(((count - 1) * n,))
    for i in range(n):
        source = int(host[i])
        for k in range(count):
            amounts[k, i] = split.fraction[k] * split.x[k, i]
        for a in range(count - 1):
            k, at = a + (a >= source), a * n + i
            step[at] = split.ln_f[source, i] - split.ln_f[k, i]
            surplus[at] = max(-step[at], 0.0) / slopes[k, i] if slopes[k, i] > 0.0 else 0.0
            if surplus[at] > 0.0:  # in its ln amount: a trace cannot give more than it has
                step[at] = slopes[k, i] * math.expm1(-surplus[at])
    solve_symmetric(factors, len(step), step)

    length = 1.0
    for i in range(n):
        source, moved = int(host[i]), 0.0
        for a in range(count - 1):
            k, at = a + (a >= source), a * n + i
            if step[at] < 0.0 and slopes[k, i] > 0.0:
                ln_ratio = step[at] / amounts[k, i] - surplus[at] - math.expm1(-surplus[at])
                step[at] = amounts[k, i] * math.expm1(max(ln_ratio, -LONGEST_STEP))
            elif length * step[at] < -_MOST_TAKEN * amounts[k, i]:
                length = -_MOST_TAKEN * amounts[k, i] / step[at]
            moved += step[at]
        if length * moved > _MOST_TAKEN * amounts[source, i]:
            length = _MOST_TAKEN * amounts[source, i] / moved
    for i in range(n):
        source = int(host[i])
        for a in range(count - 1):
            amounts[a + (a >= source), i] += length * step[a * n + i]
            amounts[source, i] -= length * step[a * n + i]
    if length < _WITHERING:
        _dissolve(eos, split, host, amounts)
    return length == 1.0


@compiled
def _dissolve(eos: Eos, split: Split, host: Array, amounts: Array) -> None:
    """Remove a phase that has just lost most of its amount, and is the host of no component.

    It would hold up every further step, and substitution cannot remove it beside a polymer.
    """
    for k in range(split.count):
        is_host, amount = False, 0.0
        for i in range(eos.n):
            is_host |= host[i] == k and split.x[k, i] >= NEGLIGIBLE
            amount += amounts[k, i]
        if not is_host and amount < 0.5 * split.fraction[k]:
            for i in range(eos.n):
                source = int(host[i]) if host[i] != k else (k + 1) % split.count
                amounts[source, i] += amounts[k, i]
                amounts[k, i] = 0.0
            return


@compiled
def _move(eos: Eos, old: Split, amounts: Array, length: float, split: Split) -> None:
    """Go part of the way from the old split to these amounts."""
    split.count, jumped = old.count, False
    for k in range(old.count - 1, -1, -1):
        kept, fraction, change = (1.0 - length) * old.fraction[k], 0.0, 0.0
        for i in range(eos.n):
            split.x[k, i] = kept * old.x[k, i] + length * amounts[k, i]
            fraction += split.x[k, i]
        split.fraction[k], split.rho[k], split.reduced_density[k] = (
            fraction,
            old.rho[k],
            old.reduced_density[k],
        )
        if fraction == 0.0:
            remove_phase(eos, split, k)
            continue
        for i in range(eos.n):
            split.x[k, i] = max(split.x[k, i] / fraction, LEAST_FRACTION)
            change += abs(split.x[k, i] - old.x[k, i])
        jumped |= change > JUMP
    evaluate_phases(eos, split, jumped)


@compiled
def _new_phase_composition_jumps(eos: Eos, old: Split, amounts: Array) -> bool:
    """Whether these amounts give an empty phase a composition far from its own.

    It has that however short the step is, and there its branch of the isotherm may not exist.
    A large relative change counts too: a polymer fills a phase in which it is scarce by moles.
    """
    newest, amount, change = old.count - 1, 0.0, 0.0
    for i in range(eos.n):
        amount += amounts[newest, i]
    for i in range(eos.n):
        own = amount * old.x[newest, i]
        change += abs(amounts[newest, i] - own)
        if old.x[newest, i] > TRACE and abs(amounts[newest, i] - own) > JUMP * own:
            change = math.inf
    return old.fraction[newest] == 0.0 and change > JUMP * amount


@compiled
def _nucleate(eos: Eos, z: Array, old: Split, amounts: Array) -> None:
    """Form as much of the empty phase, at its own composition, as the feed can supply."""
    newest, most = old.count - 1, 1.0
    for i in range(eos.n):
        most = min(most, z[i] / old.x[newest, i])
    for i in range(eos.n):
        amounts[newest, i] = most * old.x[newest, i]
        for k in range(newest):
            amounts[k, i] = old.fraction[k] * old.x[k, i] * (1.0 - amounts[newest, i] / z[i])


@compiled
def _move_downhill(eos: Eos, z: Array, old: Split, amounts: Array, split: Split) -> float:
    """Go towards the amounts as far as the Gibbs energy falls, and return that share of the way.

    It may rise by its rounding error, but hardly so if the residual rises too: near a critical
    point the whole split gains little more. It is `too_dense` if the model's range was in the way.
    """
    length, noise, is_blocked = 1.0, _NOISE * (_TYPICAL_GIBBS + abs(old.gibbs)), False
    while True:
        _move(eos, old, amounts, length, split)
        split.too_dense = is_blocked = is_blocked or split.too_dense
        is_futile = length == 1.0 and not split.gibbs < old.gibbs - noise
        is_sound = split.residual < old.residual or split.count < old.count or length < _SHORT
        allowed = noise if is_sound else _UNSOUND_NOISE * noise
        if is_futile and _new_phase_composition_jumps(eos, old, amounts):
            _nucleate(eos, z, old, amounts)
        elif split.gibbs <= old.gibbs + allowed or length < _SHORTEST:
            return length
        length *= _BACKTRACK


@compiled
def _has_converged(eos: Eos, split: Split, iteration: int, stalled: bool) -> bool:
    """The test of convergence.

    The nearer two phases are, the less a residual says about their amounts, and the longer slow
    progress must last before it is blamed on rounding.
    """
    share = closeness(least_phase_difference(eos, split))
    is_late = iteration > (_NOISY_AFTER if share == 1.0 else _NOISY_AFTER_CLOSE)
    is_noise = stalled and split.residual < ACCEPTABLE and is_late
    return split.residual < max(TOLERANCE * share, _NOISE) or is_noise


@compiled
def minimize_gibbs(eos: Eos, z: Array, split: Split) -> bool:
    """Minimise the Gibbs energy of an evaluated split, whose newest phase may be empty.

    Tells whether it has converged. After a failure the split is `too_dense` if it has met the end
    of the model's range.
    """
    old, amounts, slopes = new_split(), floats((ROOM, eos.n)), floats((ROOM, eos.n))
    host, factors = floats((eos.n,)), floats((((split.count - 1) * eos.n) ** 2,))
    substitutes, is_current = True, False  # the second: the factors are good for another step
    overshoots = was_blocked = False  # the first, as substitution does with polymers
    for iteration in range(_MAX_STEPS):
        copy_split(eos, split, old)
        is_whole = True
        if substitutes or split.count == 1:
            substitute(eos, z, split, amounts)
        else:
            if not is_current:
                _factor(eos, split, host, slopes, factors)
            is_whole = _newton(eos, split, host, slopes, factors, amounts)
        length = _move_downhill(eos, z, old, amounts, split)
        if not math.isfinite(split.gibbs):
            return False
        if merge_alike(eos, split, SAME_PHASE):
            evaluate_phases(eos, split, False)
            split.gibbs, substitutes = math.inf, True
            continue
        stalled = iteration > 0 and split.residual > 0.5 * old.residual
        if _has_converged(eos, split, iteration, stalled):
            split.too_dense = False
            return True
        was_blocked |= split.too_dense
        gain = old.residual / split.residual if length == 1.0 and is_whole else 0.0
        is_current = not substitutes and gain > _REUSE_GAIN
        if substitutes:  # its steps are cheaper, so go on while they do as well
            overshoots = length < _OVERSHOT
            is_far = split.residual > _FAR and not stalled and length == 1.0
            is_quick = gain > _SUBSTITUTION_GAIN or iteration == 0
            substitutes = is_far or (split.residual > _NEAR and is_quick)
        else:  # substitution removes a phase or rights a trace, where Newton's method would creep
            is_due = stalled and (iteration + 1) % _SUBSTITUTE_EVERY == 0
            substitutes = (not is_whole and not overshoots) or is_due
    split.too_dense = was_blocked
    return False
