"""Where a curve meets others: a phase joins, two phases merge, or a component vanishes."""

from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from tieline_eos.equilibrium.continuation import EDGE
from tieline_eos.equilibrium.curves import (
    Family,
    Limits,
    Trace,
    ln_concentrations,
    reordered,
    unit,
    unknowns_of,
)
from tieline_eos.equilibrium.descent import new_trial
from tieline_eos.equilibrium.isothermal import add_phase
from tieline_eos.equilibrium.problem import FRACTIONS, Condition
from tieline_eos.equilibrium.split import Split, distance
from tieline_eos.equilibrium.stability import critical_mode
from tieline_eos.equilibrium.verify import Verdict, verify
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

SPINODAL, CRITICAL = (Condition.SPINODAL, 0.0), (Condition.CRITICAL, 0.0)

_SOFT = 0.05  # a dip of the lowest eigenvalue to below this may hide a narrow gap
_BISECTIONS = 14
_HALF_GAP = 0.012  # between the phases that a critical one is divided into
_VANISHED = 200.0  # taken off the logarithm of a concentration


def is_among(eos: Eos, state: Split, known: Iterable[Split]) -> bool:
    return any(_is_same(eos, state, other) for other in known)


def _is_same(eos: Eos, first: Split, second: Split) -> bool:
    return abs(first.temperature / second.temperature - 1) < 1e-4 and all(
        any(distance(eos, first, k, second, m) < 1e-3 for m in range(second.count))
        for k in range(first.count)
    )


def is_stable(eos: Eos, split: Split) -> bool:
    return verify(eos, split, new_trial()) == Verdict.STABLE


def interruptions(curve: Trace) -> Iterator[tuple[float, Split]]:
    """The places where a curve stops or starts being stable, in order, and the states there.

    Each has one more phase than the curve, which comes last and is empty.
    """
    stable, softness, family = curve.stable, curve.softness, curve.family
    for k in range(len(stable) - 1):
        brackets = []
        if stable[k] != stable[k + 1]:
            brackets = [(k, k + 1.0) if stable[k] else (k + 1, float(k))]
        elif k and stable[k - 1 : k + 2].all() and SPINODAL not in family.conditions:
            is_dip = softness[k] < min(softness[k - 1], softness[k + 1], _SOFT)
            brackets = [(k - 1, _softest(curve, k))] if is_dip else []
        for good, bad in brackets:
            place, guess = _undercut(curve, good, bad)
            joined = None if guess is None else _with_one_more(family, guess)
            if joined and is_stable(family.eos, joined[0]):
                yield place, joined[0]


def _with_one_more(family: Family, guess: Array) -> tuple[Split, Array] | None:
    phases, (*others, last) = family.phases + 1, family.conditions
    if family.z is None:
        return Family(family.eos, phases, others).solve(guess, last)
    wider = Family(family.eos, phases, family.conditions, family.z)
    return wider.solve_across(guess, unit(guess, FRACTIONS + family.phases))


def _softest(curve: Trace, k: int) -> float:
    """The place near point k where a phase is least stable."""
    from scipy.optimize import minimize_scalar

    def softness(place: float) -> float:
        trial = new_trial()
        trial.softness = -1.0  # which stays if a phase is beyond even its mechanical limit
        if solved := curve.state(place):
            verify(curve.family.eos, solved[0], trial)
        return trial.softness if solved else 1.0

    return float(minimize_scalar(softness, bounds=(k - 1, k + 1), options={"xatol": 1e-3}).x)


def _undercut(curve: Trace, good: float, bad: float) -> tuple[float, Array | None]:
    """Bisect for the end of stability. Returns it, and the phases with the one that undercuts."""
    eos, guess, place = curve.family.eos, None, bad
    for _ in range(_BISECTIONS):
        solved, trial = curve.state(place), new_trial()
        verdict = verify(eos, solved[0], trial) if solved else Verdict.SPURIOUS
        good, bad = (place, bad) if verdict == Verdict.STABLE else (good, place)
        if solved and verdict == Verdict.UNSTABLE:
            add_phase(eos, solved[0], trial)
            guess = unknowns_of(eos, solved[0])
        if good == bad:
            break
        place = (good + bad) / 2
    return place, guess


def merged(family: Family, point: Array) -> Split | None:
    """The critical state that the two nearest phases of a point are about to become."""
    ln_c = ln_concentrations(point, family.phases)
    pair = min(
        combinations(range(family.phases), 2), key=lambda p: np.abs(ln_c[p[0]] - ln_c[p[1]]).max()
    )
    guess = reordered(
        point, family.phases, [pair[0], *(k for k in range(family.phases) if k not in pair)]
    )
    ln_concentrations(guess, family.phases - 1)[0] = ln_c[list(pair)].mean(axis=0)
    solved = Family(family.eos, family.phases - 1, [*family.conditions, SPINODAL]).solve(
        guess, CRITICAL
    )
    return solved[0] if solved else None


def divided(eos: Eos, critical: Split) -> tuple[Array, Array]:
    """A guess with the first, critical phase divided in two, and the sense that parts them."""
    mode, phases = np.empty(eos.n), critical.count + 1
    critical_mode(eos, critical, mode)
    guess = reordered(unknowns_of(eos, critical), critical.count, [0, *range(critical.count)])
    change, sense = np.outer([1, -1], mode), np.zeros(len(guess))
    ln_concentrations(guess, phases)[:2] += _HALF_GAP * change
    ln_concentrations(sense, phases)[:2] = change * critical.x[0, : eos.n]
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
    for power in range(1, 8):
        guess = point.copy()
        ln_concentrations(guess, family.phases)[:, i] += power * np.log(EDGE) - ln_x
        curve = family.trace(guess, unit(guess, unknown), limits, stride)
        if curve.stable[:1].any():
            break
    return curve
