"""Where a curve meets others: a phase joins, two phases merge, or a component vanishes."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.tp import add_phase
from tieline_eos.equilibrium.phases.problem import FRACTIONS, Condition
from tieline_eos.equilibrium.phases.split import EMPTY, Split, phase_difference
from tieline_eos.equilibrium.stability.tpd import Trial, new_trial
from tieline_eos.equilibrium.stability.trial_phases import critical_mode
from tieline_eos.equilibrium.stability.verify import Verdict, verify_any
from tieline_eos.equilibrium.tracing.continuation import EDGE, End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Limits,
    Trace,
    ln_concentrations,
    reordered,
    shares,
    sizes_at,
    unit,
    unknowns_of,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

SPINODAL, CRITICAL = (Condition.SPINODAL, 0.0), (Condition.CRITICAL, 0.0)

_SOFT = 0.05  # a dip of the lowest eigenvalue to below this may hide a narrow gap
_BISECTIONS, _MOST_BISECTIONS = 10, 30  # between tries of Newton's method, and in all
_NUDGES = 1e-4, 1e-6, 1e-2, 1e-8  # along a curve, to see on which side of a junction it is stable
_LEAST_POWER = 7  # of EDGE: the smallest trace with which a curve sets out
# Ln x of a start that has had to use that smallest trace.
_BURIED = (_LEAST_POWER - 0.5) * math.log(EDGE)
_HALF_GAP = 0.012  # between the phases that a critical one is divided into
_VANISHED = 200.0  # taken off ln x of a trace, which makes it negligible

_SAME_T, _SAME_PHASE = 1e-4, 1e-3  # relative: two routes to one near-critical state agree this well
_PLACE_TOLERANCE = 1e-3  # in points, of the least stable place


def is_among(eos: Eos, state: Split, known: Iterable[Split]) -> bool:
    """Whether a state is one of some known ones."""
    return any(_is_same(eos, state, other) for other in known)


def _is_same(eos: Eos, first: Split, second: Split) -> bool:
    return abs(first.temperature / second.temperature - 1) < _SAME_T and all(
        any(phase_difference(eos, first, k, second, m) < _SAME_PHASE for m in range(second.count))
        for k in range(first.count)
    )


def is_stable(eos: Eos, split: Split) -> bool:
    """Whether a state passes the stability test."""
    return verify_any(eos, split, new_trial()) == Verdict.STABLE


class StabilityLimit(NamedTuple):
    """A place where a curve stops or starts being stable."""

    place: float  # counted in points
    state: Split | None  # its last phase is the one that joins or leaves there, and is empty
    end: End  # without a state, why there is none


def stability_limits(curve: Trace) -> Iterator[StabilityLimit]:
    """All places where a trace stops or starts being stable, in order."""
    stable, lowest_eigenvalue, family = curve.stable, curve.lowest_eigenvalue, curve.family
    if len(stable) and not stable[0] and _scarcest(curve.points[0], family.phases)[2] < _BURIED:
        yield _junction(curve, 0, 0.0)  # nearer to the edge than a curve can be traced
    for k in range(len(stable) - 1):
        if stable[k] != stable[k + 1]:
            yield _junction(curve, *((k, k + 1.0) if stable[k] else (k + 1, float(k))))
        elif k and stable[k - 1 : k + 2].all() and SPINODAL not in family.conditions:
            is_dip = lowest_eigenvalue[k] < min(
                lowest_eigenvalue[k - 1], lowest_eigenvalue[k + 1], _SOFT
            )
            if (
                is_dip
                and (found := _junction(curve, k - 1, _least_stable_place(curve, k))).state
                is not None
            ):
                yield found


def junctions(curve: Trace) -> Iterator[tuple[float, Split]]:
    """The places and states of those stability limits that can be solved for."""
    return ((place, state) for place, state, _ in stability_limits(curve) if state is not None)


def _junction(curve: Trace, good: float, bad: float) -> StabilityLimit:
    """Bisect for the end of stability, and solve for the state there."""
    eos, beyond, end, place = curve.family.eos, None, End.STALLED, bad
    for step in range(1, _MOST_BISECTIONS + 1):
        solved, trial = curve.state(place), new_trial()
        verdict = verify_any(eos, solved[0], trial) if solved else Verdict.UNDECIDED
        good, bad = (place, bad) if verdict == Verdict.STABLE else (good, place)
        if solved and verdict not in (Verdict.STABLE, Verdict.UNDECIDED):
            beyond = _with_empty_phase(eos, solved[0], verdict, trial)
            end = End.MODEL_RANGE if beyond is None or trial.left_range else End.STALLED
        if step % _BISECTIONS == 0 or good == bad:
            state = None if beyond is None else _incipient_state(curve.family, *beyond)
            if state is not None or beyond is None or good == bad:
                return StabilityLimit(good, state, end)
        place = (good + bad) / 2
    return StabilityLimit(good, None, end)


def _with_empty_phase(
    eos: Eos, split: Split, verdict: Verdict, trial: Trial
) -> tuple[Array, int] | None:
    """The unknowns and the number of phases, with the one that joins or leaves last."""
    last = 1 + int(split.fraction[1 : max(split.count, 2)].argmin())
    if verdict == Verdict.UNSTABLE and trial.in_range:
        last = split.count
        add_phase(eos, split, trial)
    elif split.fraction[last] > -EMPTY:
        return None
    split.fraction[last] = 0.0
    order = [*(k for k in range(split.count) if k != last), last]
    return reordered(unknowns_of(eos, split), split.count, order), split.count


def _incipient_state(family: Family, guess: Array, phases: int) -> Split | None:
    """The stable state on a curve at which the last of these phases is incipient."""
    if family.z is None:
        *others, last = family.conditions
        wider = Family(family.eos, phases, others)
        solved = wider.solve(guess, last) or wider.settle(guess, last)
    else:
        wider = Family(family.eos, phases, family.conditions, family.z)
        solved = wider.solve_across(guess, unit(guess, FRACTIONS + phases - 1))
    return solved[0] if solved and is_stable(family.eos, solved[0]) else None


def stable_side(family: Family, point: Array) -> tuple[Array, Array] | None:
    """From a point where a further phase is incipient: one just on its stable side, and the sense
    that leads on."""
    tangent = family.direction(point)
    for nudge in _NUDGES:
        sides = [
            (unknowns_of(family.eos, solved[0]), sense)
            for sense in (tangent, -tangent)
            if (solved := family.solve_across(point + nudge * sense, sense))
            and is_stable(family.eos, solved[0])
        ]
        if len(sides) == 1:
            return sides[0]
    return None


def _least_stable_place(curve: Trace, k: int) -> float:
    """The place near point k where a phase is least stable."""
    from scipy.optimize import minimize_scalar

    def lowest_eigenvalue(place: float) -> float:
        trial = new_trial()
        trial.lowest_eigenvalue = -1.0  # which stays if a phase is beyond even its mechanical limit
        if solved := curve.state(place):
            verify_any(curve.family.eos, solved[0], trial)
        return trial.lowest_eigenvalue if solved else 1.0

    options = {"xatol": _PLACE_TOLERANCE}
    return float(minimize_scalar(lowest_eigenvalue, bounds=(k - 1, k + 1), options=options).x)


def merged(family: Family, point: Array) -> Split | None:
    """The critical state that the two nearest phases of a point are about to become."""
    phases, ln_c = family.phases, ln_concentrations(point, family.phases)
    c = np.exp(ln_c) * sizes_at(family.eos, point)
    pair = list(min(combinations(range(phases), 2), key=lambda p: abs(c[p[0]] - c[p[1]]).sum()))
    guess = reordered(point, phases, [pair[0], *(k for k in range(phases) if k not in pair)])
    ln_concentrations(guess, phases - 1)[0] = ln_c[pair].mean(axis=0)
    guess[FRACTIONS] = point[FRACTIONS:][pair].sum()
    conditions = [*family.conditions, SPINODAL] if family.z is None else [SPINODAL]
    solved = Family(family.eos, phases - 1, conditions, family.z).solve(guess, CRITICAL)
    return solved[0] if solved else None


def divided(eos: Eos, critical: Split) -> tuple[Array, Array]:
    """A guess with the first, critical phase divided in two, and the sense that parts them."""
    mode, phases = np.empty(eos.n), critical.count + 1
    critical_mode(eos, critical, mode)
    guess = reordered(unknowns_of(eos, critical), critical.count, [0, *range(critical.count)])
    change, sense = np.outer([1, -1], mode), np.zeros(len(guess))
    share = shares(eos, guess, phases)[0]
    change = change / np.sqrt(share @ mode**2)
    ln_concentrations(guess, phases)[:2] += _HALF_GAP * change
    ln_concentrations(sense, phases)[:2] = change * share
    return guess, sense


def _scarcest(point: Array, phases: int) -> tuple[int, int, float]:
    """The scarcest component: its number, its unknown where it is richest, and its ln x there."""
    ln_c = ln_concentrations(point, phases)
    ln_x = ln_c - np.logaddexp.reduce(ln_c, axis=1, keepdims=True)
    i = int(ln_x.max(axis=0).argmin())
    k = int(ln_x[:, i].argmax())
    return i, FRACTIONS + phases + k * ln_c.shape[1] + i, float(ln_x[k, i])


def on_edge(family: Family, point: Array) -> Split | None:
    """The state without the component that has all but vanished from a point."""
    i, unknown, _ = _scarcest(point, family.phases)
    guess = point.copy()
    ln_concentrations(guess, family.phases)[:, i] -= _VANISHED
    solved = family.solve_across(guess, unit(guess, unknown))
    return solved[0] if solved else None


def off_edge(family: Family, point: Array, limits: Limits, stride: float) -> Trace:
    """The curve from a point that lacks a component.

    It sets out with a trace of that one, and with less if so much would not dissolve.
    """
    i, unknown, ln_x = _scarcest(point, family.phases)
    sizes = sizes_at(family.eos, point)
    ln_x += max(math.log(sizes[i] / sizes.min()), 0.0)  # a polymer's share by volume
    for power in range(1, _LEAST_POWER + 1):
        guess = point.copy()
        ln_concentrations(guess, family.phases)[:, i] += power * np.log(EDGE) - ln_x
        if _sets_out(family, guess, unknown):
            break
    return family.trace(guess, unit(guess, unknown), limits, stride)


def _sets_out(family: Family, guess: Array, unknown: int) -> bool:
    solved = family.solve_across(guess, unit(guess, unknown))
    return solved is not None and is_stable(family.eos, solved[0])
