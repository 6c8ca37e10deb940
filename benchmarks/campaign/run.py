"""Flash each case, check the answer, and return to it from its enthalpy."""

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import tieline
from benchmarks.campaign.cases import CRYOGENIC, Group
from benchmarks.campaign.check import PHASE_REFUSED, faults

# (T, p) → h → T. Inside a pure fluid's dome T is flat in h, so the volume is compared too.
T_TOLERANCE, VOLUME_TOLERANCE = 1e-7, 1e-4

ANSWERED = ("1 phase", "2 phases", "3 phases", "4 phases")


class Outcome(NamedTuple):
    row: int
    flash: str  # one of ANSWERED, "out of range", "refused" or "wrong"
    round_trip: (
        str  # "right", "out of range", "refused", "wrong", or "" after a flash with no answer
    )
    detail: str


def outcomes(group: Group, specifications: str = "ph") -> Iterator[Outcome]:
    _, mix, T, p, z = group
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tieline.AccuracyWarning)
        flash = mix.flash(T=T, p=p, z=z)
        back = mix.flash(z=z, **{name: flash[name] for name in specifications})
    ok, found = flash.ok, np.full(len(T), "", object)
    if ok.any():
        found[ok] = faults(mix, T[ok], p[ok], z[ok], flash.fraction[ok], flash.x[ok], flash.rho[ok])
    returns = (np.abs(back.T / T - 1) < T_TOLERANCE) & (
        np.abs(back.v / flash.v - 1) < VOLUME_TOLERANCE
    )
    for row in range(len(T)):
        if error := flash.errors.get(row):
            is_outside = isinstance(error, tieline.OutOfRangeError)
            yield Outcome(row, "out of range" if is_outside else "refused", "", str(error))
            continue
        trip = "refused" if row in back.errors else "right" if returns[row] else "wrong"
        # Far below freezing, a model's range can have gaps that the search cannot cross.
        if group.region == CRYOGENIC and isinstance(back.errors.get(row), tieline.OutOfRangeError):
            trip = "out of range"
        detail = found[row] or str(
            back.errors.get(row, "" if returns[row] else f"returns to {back.T[row]} K")
        )
        verdicts = {"": ANSWERED[flash.n_phases[row] - 1], PHASE_REFUSED: "refused"}
        yield Outcome(row, verdicts.get(found[row], "wrong"), trip, detail)


def tally(group: Group, results: list[Outcome]) -> Counter[tuple[str, str]]:
    counts = Counter((group.region, result.flash) for result in results)
    return counts + Counter((group.region, f"round trip {result.round_trip}") for result in results)
