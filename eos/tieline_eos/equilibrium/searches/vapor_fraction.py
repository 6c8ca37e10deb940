"""Every state with a given vapour fraction, for the rows that the direct method leaves.

The line of that fraction is traced from low pressure, through the critical point, and each of its
crossings is checked. Where a third phase spoils those, flashes along the isotherm or isobar look
for the fraction instead. Only when neither finds a state is there said to be none.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.at_fraction import is_normal, set_exactly, split_at_fraction
from tieline_eos.equilibrium.flash.specified import blend
from tieline_eos.equilibrium.phases.problem import LN_P, LN_T, Condition
from tieline_eos.equilibrium.phases.split import Split, new_split
from tieline_eos.equilibrium.searches.isoline import Isoline
from tieline_eos.equilibrium.stability.tpd import new_trial
from tieline_eos.equilibrium.stability.verify import (
    Verdict,
    is_liquid_like,
    least_dense,
    vapor_phase,
    verify,
)
from tieline_eos.equilibrium.tracing.continuation import ON_LIMIT, End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Limits,
    ln_concentrations,
    reordered,
    unit,
    unknowns_of,
)
from tieline_eos.equilibrium.tracing.junctions import is_stable
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

_START_PRESSURES = (1e5, 1e6, 1e4, 3e6, 1e2)  # the first that gives a state starts the line
_STRIDE = 0.4  # long, since only the crossings are wanted
_SAME = 1e-7  # relative, in the T or p of one state that two methods have found
_ALL_BUT_CRITICAL = 2e-3  # a difference in ln concentration

# How far a line is traced beyond what is sought, so that it surely crosses it:
_COLDEST = 0.3  # of the T at its start
_BELOW_GIVEN, _JUST_BELOW_GIVEN = 0.9, 0.99  # of a given T, on the way up and on the way down
_NEAR_GIVEN = 0.01  # in ln T or ln p: a start this close is traced both ways
_TURNING_SLACK = 1e-4  # the error of interpolation, by which a turning point may seem to miss
_SAME_PHASE = 1e-3  # a `phase_difference` between the two ends of a closed bracket
_NEAR_FRACTION = 0.01  # a bracket that misses the fraction by more lies on a jump


class _Found(NamedTuple):
    split: Split
    is_normal: bool
    is_liquid_like: bool


class Choice(NamedTuple):
    """The state that a search returns, and the others on its branch."""

    best: Split
    peers: list[Split]  # all states that are as good but for their branch, by rising T or p
    is_ambiguous: bool  # whether another of those is on the same branch


class FractionSearch:
    """The search for a feed's states with one vapour fraction, at one T or p."""

    def __init__(self, eos: Eos, z: Array, at_T: bool, given: float, fraction: float) -> None:
        self._eos, self._z, self._at_T, self._given, self._fraction = eos, z, at_T, given, fraction
        self._fixed = (Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)
        self._hints: list[float] = []  # values of the free variable where unstable solutions lay
        self._obstacle: Status | None = None  # why a state may exist although none was found
        self._found: list[_Found] = []

    def run(self, branch: str, most_phases: int) -> Choice | Status:
        """The best state on a branch: with few enough phases, with a true vapour, and normal."""

        def flaws(state: _Found) -> tuple[bool, bool, bool]:
            is_second = branch != "retrograde" and not state.is_normal
            return state.split.count > most_phases, state.is_liquid_like, is_second

        def on_branch() -> list[_Found]:
            if branch not in ("normal", "retrograde"):
                return self._found
            return [state for state in self._found if state.is_normal == (branch == "normal")]

        self._gather(self._directly(), self._along_line())
        for method in self._along_isoline, self._along_stable_line:
            if branch == "all" or all(any(flaws(state)) for state in on_branch()):
                self._gather(method())
        if not (states := on_branch()):
            return self._obstacle or Status.NO_SUCH_FRACTION
        best = min(states, key=flaws)
        compared = 1 if branch == "all" else 2
        peers = [one for one in self._found if flaws(one)[:compared] == flaws(best)[:compared]]
        is_ambiguous = sum(one.is_normal == best.is_normal for one in peers) > 1
        return Choice(best.split, sorted((one.split for one in peers), key=self.free), is_ambiguous)

    def some(self) -> list[Split]:
        """The states that the cheapest method to find any finds."""
        for method in self._directly, self._along_line, self._along_isoline:
            if not self._found:
                self._gather(method())
        return [state.split for state in self._found]

    def free(self, split: Split) -> float:
        """The one of T and p that is not given."""
        return float(split.p if self._at_T else split.temperature)

    def _gather(self, *methods: Iterator[_Found]) -> None:
        for state in chain(*methods):
            free = self.free(state.split)
            if all(abs(self.free(other.split) / free - 1) > _SAME for other in self._found):
                self._found.append(state)

    def _directly(self) -> Iterator[_Found]:
        split = new_split()
        if split_at_fraction(self._eos, self._z, self._at_T, self._given, self._fraction, split)[0]:
            yield from self._finish(unknowns_of(self._eos, split), 2, False)

    def _finish(self, guess: Array, phases: int, is_certain: bool) -> Iterator[_Found]:
        """The stable state near a guess, if any. `is_certain` if the equations have a solution."""
        family = Family(self._eos, phases, [self._fixed], self._z)
        last = (Condition.FIRST_FRACTION, self._fraction)
        gap = np.ptp(ln_concentrations(guess, phases), axis=0).max()
        solved = family.settle(guess, last) if gap < _ALL_BUT_CRITICAL else None
        solved = solved or family.solve(guess, last) or family.settle(guess, last)
        self._hints.append(math.exp(guess[LN_P if self._at_T else LN_T]))
        if solved is None:
            self._obstacle = Status.NOT_CONVERGED if is_certain else self._obstacle
            return
        split, tangent = solved
        verdict = verify(self._eos, split, trial := new_trial())
        if verdict == Verdict.STABLE and least_dense(split) == 0:
            set_exactly(split, self._at_T, self._given, self._fraction)
            normal = is_normal(self._eos, split, tangent[LN_T], tangent[LN_P])
            yield _Found(split, normal, is_liquid_like(split, vapor_phase(self._eos, split)))
        elif trial.left_range and not (verdict == Verdict.UNSTABLE and trial.in_range):
            self._obstacle = Status.PHASE_OUT_OF_RANGE
        elif verdict == Verdict.OUT_OF_RANGE:
            self._obstacle = Status.TOO_COLD
        elif verdict == Verdict.UNDECIDED:
            self._obstacle = Status.NOT_CONVERGED

    def _along_line(self) -> Iterator[_Found]:
        return self._along_lines(self._direct_start)

    def _along_stable_line(self) -> Iterator[_Found]:
        """The direct method may have started another line than the one that the feed meets, such
        as that of an oil where water condenses first."""
        return self._along_lines(self._stable_start)

    def _direct_start(self, fraction: float) -> Split | None:
        for p in _START_PRESSURES:
            if split_at_fraction(self._eos, self._z, False, p, fraction, split := new_split())[0]:
                return split
        return None

    def _stable_start(self, fraction: float) -> Split | None:
        if (direct := self._direct_start(fraction)) is not None and is_stable(self._eos, direct):
            return None  # whose line has been traced
        search = FractionSearch(self._eos, self._z, False, _START_PRESSURES[0], fraction)
        return next((one.split for one in search._along_isoline() if one.split.count == 2), None)

    def _along_lines(self, find_start: Callable[[float], Split | None]) -> Iterator[_Found]:
        """Past the critical point, the line of fraction 1 - f becomes that of f."""
        unknown = LN_T if self._at_T else LN_P
        for fraction in dict.fromkeys([self._fraction, 1 - self._fraction]):
            if (split := find_start(fraction)) is None:
                continue
            start = unknowns_of(self._eos, split)
            family = Family(self._eos, 2, [(Condition.FIRST_FRACTION, fraction)], self._z)
            T_min = min(
                _COLDEST * split.temperature, _BELOW_GIVEN * self._given if self._at_T else math.inf
            )
            p_low = min(split.p, _START_PRESSURES[0] if self._at_T else self._given)
            rising = Limits(T_min=T_min, p_min=p_low / 2)
            courses = [(1.0, rising)]
            if start[unknown] > math.log(self._given) - _NEAR_GIVEN:
                falling = (
                    Limits(T_min=_JUST_BELOW_GIVEN * self._given)
                    if self._at_T
                    else Limits(p_min=self._given / 2)
                )
                courses.insert(0, (-1.0, falling))
            for sign, limits in courses:
                line = family.trace(
                    start, unit(start, LN_P, sign), limits, _STRIDE, through_critical=True
                )
                if line.end == End.MODEL_RANGE and sign < 0:
                    self._obstacle = Status.TOO_COLD
                for place in line.crossings(
                    unit(start, unknown), math.log(self._given), _TURNING_SLACK
                ):
                    guess = line.between(place)[0]
                    is_crossing = abs(guess[unknown] - math.log(self._given)) < ON_LIMIT
                    if fraction == self._fraction:
                        yield from self._finish(guess, 2, is_crossing)
                    if fraction == 1 - self._fraction:
                        yield from self._finish(reordered(guess, 2, [1, 0]), 2, is_crossing)

    def _along_isoline(self) -> Iterator[_Found]:
        isoline = Isoline(self._eos, self._z, self._at_T, self._given, self._fraction)
        isoline.scan(self._hints)
        if not isoline.samples:
            self._obstacle = Status.TOO_COLD
        brackets = list(isoline.brackets())
        self._obstacle = self._obstacle or isoline.obstacle
        for first, second in brackets:
            both = new_split()
            if not blend(self._eos, first, second, 0.5, _SAME_PHASE, both) or both.count == 1:
                continue
            if (vapor := vapor_phase(self._eos, both)) < 0:
                continue  # a boundary between liquids
            is_jump = both.count > max(first.count, second.count)
            if is_jump or abs(both.fraction[vapor] - self._fraction) < _NEAR_FRACTION:
                order = [vapor, *(k for k in range(both.count) if k != vapor)]
                guess = reordered(unknowns_of(self._eos, both), both.count, order)
                yield from self._finish(guess, both.count, not is_jump)
