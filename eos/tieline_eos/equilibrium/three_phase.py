"""Finding the three-phase points of a binary: where its vapour-liquid curve turns unstable."""

import math
from collections.abc import Iterator

import numpy as np

from tieline_eos.equilibrium.boiling import boil
from tieline_eos.equilibrium.continuation import EDGE
from tieline_eos.equilibrium.curves import Family, Limits, Trace, unit, unknowns_of
from tieline_eos.equilibrium.descent import new_trial
from tieline_eos.equilibrium.isothermal import add_phase
from tieline_eos.equilibrium.problem import LN_P, Condition
from tieline_eos.equilibrium.split import Split, distance, new_split
from tieline_eos.equilibrium.verify import Verdict, survey_points, verify
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

_STRIDE = 0.15
_SOFT = 0.05  # a dip of the lowest eigenvalue to below this may hide a narrow gap


def leave_pure(eos: Eos, at_T: bool, given: float, solvent: int) -> tuple[Array, Array] | None:
    """A vapour and a liquid of one component with a trace of the other, and the way onwards."""
    split, z = new_split(), np.full(2, 1e-30)
    z[solvent] = 1
    if boil(eos, z, at_T, given, split) != Status.OK:
        return None
    solute = 1 - solvent
    ln_K = split.ln_volatility[1, solute] - split.ln_volatility[0, solute]
    split.x[:2, solute] = EDGE * np.exp([min(ln_K, 0), min(-ln_K, 0)])
    start = unknowns_of(eos, split)
    return start, unit(start, 4 + 2 * int(ln_K < 0) + solute)


def three_phase_states(eos: Eos, at_T: bool, given: float) -> list[Split] | Status:
    found = _on_curves(eos, at_T, given) or ([] if at_T else _on_lines(eos, given))
    return sorted(found, key=lambda split: (split.p, split.temperature)) or Status.NO_THREE_PHASES


def _on_curves(eos: Eos, at_T: bool, given: float) -> list[Split]:
    fixed = (Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)
    found: list[Split] = []
    for solvent in range(2):
        if (start := leave_pure(eos, at_T, given, solvent)) is None:
            continue
        T = math.exp(start[0][0])
        curve = Family(eos, 2, [fixed]).trace(*start, Limits(T_min=0.1 * T), _STRIDE)
        for split in interruptions(curve, fixed):
            if not any(is_same(eos, split, other) for other in found):
                found.append(split)
    return found


def is_same(eos: Eos, first: Split, second: Split) -> bool:
    return all(
        any(distance(eos, first, k, second, m) < 1e-4 for m in range(second.count))
        for k in range(first.count)
    )


def interruptions(curve: Trace, last: tuple[Condition, float]) -> Iterator[Split]:
    """The stable states with one more phase, where a curve of two phases turns unstable.

    `last` is the last of the curve's conditions, which the new states meet too.
    """
    eos = curve.family.eos
    verdicts, softness = np.empty((2, len(curve.points)))
    survey_points(eos, 2, curve.points, verdicts, softness)
    stable = verdicts == Verdict.STABLE
    brackets = [
        (k, k + 1.0) if stable[k] else (k + 1, float(k))
        for k in np.flatnonzero(stable[:-1] != stable[1:]).tolist()
    ]
    for k in range(1, len(stable) - 1):
        is_dip = softness[k] < min(softness[k - 1], softness[k + 1], _SOFT)
        if is_dip and stable[k - 1 : k + 2].all():
            brackets.append((k - 1, _softest(curve, k)))
    for good, bad in brackets:
        guess = _third_phase(curve, float(good), bad)
        solved = guess is not None and Family(eos, 3, curve.family.conditions[:-1]).solve(
            guess, last
        )
        if solved and verify(eos, solved[0], new_trial()) == Verdict.STABLE:
            yield solved[0]


def _state(curve: Trace, place: float) -> Split | None:
    segment = min(int(place), len(curve.points) - 2)
    solved = curve.family.solve_across(*curve.between(segment, place - segment))
    return solved[0] if solved else None


def _softest(curve: Trace, k: int) -> float:
    """The place near point k where a phase is least stable."""
    from scipy.optimize import minimize_scalar

    def softness(place: float) -> float:
        if (split := _state(curve, place)) is None:
            return 1.0
        results = np.empty((2, 1))
        survey_points(curve.family.eos, 2, unknowns_of(curve.family.eos, split)[None], *results)
        return float(results[1, 0])

    return float(minimize_scalar(softness, bounds=(k - 1, k + 1), options={"xatol": 1e-3}).x)


def _third_phase(curve: Trace, good: float, bad: float) -> Array | None:
    """The two phases just beyond the end of their stability, with the one that undercuts them."""
    eos, guess = curve.family.eos, None
    for place in [bad, *[None] * 14]:
        place = (good + bad) / 2 if place is None else place
        split, trial = _state(curve, place), new_trial()
        verdict = Verdict.SPURIOUS if split is None else verify(eos, split, trial)
        if verdict == Verdict.STABLE:
            good = place
        else:
            bad = place
        if verdict == Verdict.UNSTABLE and split is not None:
            add_phase(eos, split, trial)
            guess = unknowns_of(eos, split)
        if good == bad:
            break
    return guess


def _on_lines(eos: Eos, p: float) -> list[Split]:
    """Where both pure fluids are supercritical at p: from a three-phase point at some T."""
    split, Tc = new_split(), []
    for z in np.eye(2).clip(1e-30):
        boil(eos, z, False, 1e9, split)  # which ends at the critical temperature or below
        Tc.append(split.temperature)
    for T in min(Tc) * np.array([0.7, 0.85, *np.linspace(0.9, 1.3, 41)]):
        for seed in _on_curves(eos, True, T):
            start, family = unknowns_of(eos, seed), Family(eos, 3, [])
            line = family.trace(start, unit(start, LN_P, p - seed.p), Limits(), _STRIDE)
            for place in line.crossings(unit(start, LN_P), math.log(p)):
                solved = family.solve(line.between(*place)[0], (Condition.PRESSURE, p))
                if solved and verify(eos, solved[0], new_trial()) == Verdict.STABLE:
                    return [solved[0]]
            if line.p.min(initial=math.inf) < p or p < seed.p:
                return []
    return []
