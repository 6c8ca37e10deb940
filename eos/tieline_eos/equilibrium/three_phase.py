"""Finding the three-phase points of a binary: where its vapour-liquid curve turns unstable."""

import math

import numpy as np

from tieline_eos.equilibrium.boiling import boil
from tieline_eos.equilibrium.curves import Family, Limits, unit, unknowns_of
from tieline_eos.equilibrium.junctions import interruptions, is_among, is_stable, off_edge
from tieline_eos.equilibrium.problem import LN_P, Condition
from tieline_eos.equilibrium.split import ABSENT, Split, new_split
from tieline_eos.kernel.calls import Eos
from tieline_eos.status import Status

_STRIDE = 0.15


def pure_end(eos: Eos, at_T: bool, given: float, solvent: int) -> Split | None:
    """One component's vapour and liquid, with the absent one divided as at infinite dilution."""
    split, solute = new_split(), 1 - solvent
    if boil(eos, np.eye(2)[solvent].clip(ABSENT), at_T, given, split) != Status.OK:
        return None
    ln_K = split.ln_volatility[1, solute] - split.ln_volatility[0, solute]
    split.x[:2, solute] *= np.exp(np.clip([ln_K, -ln_K], -300, 0))
    return split


def three_phase_states(eos: Eos, at_T: bool, given: float) -> list[Split] | Status:
    found = _on_curves(eos, at_T, given) or ([] if at_T else _on_lines(eos, given))
    return sorted(found, key=lambda split: (split.p, split.temperature)) or Status.NO_THREE_PHASES


def _on_curves(eos: Eos, at_T: bool, given: float) -> list[Split]:
    fixed = (Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)
    found: list[Split] = []
    for solvent in range(2):
        if (pure := pure_end(eos, at_T, given, solvent)) is None:
            continue
        limits = Limits(T_min=0.1 * pure.temperature)
        curve = off_edge(Family(eos, 2, [fixed]), unknowns_of(eos, pure), limits, _STRIDE)
        for _, split in interruptions(curve):
            if not is_among(eos, split, found):
                found.append(split)
    return found


def _on_lines(eos: Eos, p: float) -> list[Split]:
    """Where both pure fluids are supercritical at p: from a three-phase point at some T."""
    split, Tc = new_split(), []
    for z in np.eye(2).clip(ABSENT):
        boil(eos, z, False, 1e9, split)  # which ends at the critical temperature or below
        Tc.append(split.temperature)
    for T in min(Tc) * np.array([0.7, 0.85, *np.linspace(0.9, 1.3, 41)]):
        for seed in _on_curves(eos, True, T):
            start, family = unknowns_of(eos, seed), Family(eos, 3, [])
            line = family.trace(start, unit(start, LN_P, p - seed.p), Limits(), _STRIDE)
            for place in line.crossings(unit(start, LN_P), math.log(p)):
                solved = family.solve(line.between(place)[0], (Condition.PRESSURE, p))
                if solved and is_stable(eos, solved[0]):
                    return [solved[0]]
            if line.p.min(initial=math.inf) < p or p < seed.p:
                return []
    return []
