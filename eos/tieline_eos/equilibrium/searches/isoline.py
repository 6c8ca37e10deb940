"""Flashes along an isotherm or an isobar, which close in on every state with a vapour fraction."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.tp import flash_at
from tieline_eos.equilibrium.phases.split import MAX_PHASES, VERY_COLD, Split, new_split
from tieline_eos.equilibrium.stability.verify import vapor_phase
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

# Pa: coarse in a thin gas.
_PRESSURES = (*np.geomspace(1e-60, 1e2, 32), *np.geomspace(3e2, 1e9, 45))
_TEMPERATURES = tuple(np.geomspace(2.0, 1500.0, 120))  # K, about 6 % apart
_AROUND_A_HINT = (0.97, 0.9999, 1.0, 1.0001, 1.03)  # times a likely value
_BISECTIONS = 34  # which narrow a gap of the grid to about 1e-11
_MAX_SAMPLES = 600  # which bounds the time
_FROZEN = 1.25  # a reduced density at which the scan ends even if its flashes succeed
_SHARP_TURN = 1.5  # a neighbour that misses by this many times more may hide a crossing


class _Sample(NamedTuple):
    free: float  # its p on an isotherm, or its T on an isobar
    split: Split
    has_more_vapor: bool
    miss: float  # of the vapour fraction; NaN unless a vapour is one of several phases


class Isoline:
    """The flashes of a feed along one isotherm or isobar."""

    def __init__(self, eos: Eos, z: Array, at_T: bool, given: float, fraction: float) -> None:
        self._eos, self._z, self._at_T, self._given, self._fraction = eos, z, at_T, given, fraction
        self.samples: list[_Sample] = []  # from the gas onwards
        self.obstacle: Status | None = None  # why a stretch that may hide a state has no flashes
        self._last = Status.OK  # of the latest flash

    def scan(self, hints: Sequence[float]) -> None:
        """Flash on a coarse grid, and around some likely values of the free variable."""
        grid = [hint * factor for hint in hints for factor in _AROUND_A_HINT]
        grid += _PRESSURES if self._at_T else _TEMPERATURES
        reduced_density = 0.0
        for free in sorted(grid, reverse=not self._at_T):
            sample = self._flash(free)
            if not self._at_T and reduced_density > (_FROZEN if sample else VERY_COLD):
                break
            if sample:
                self.samples.append(sample)
                reduced_density = sample.split.reduced_density[: sample.split.count].max()

    def brackets(self) -> Iterator[tuple[Split, Split]]:
        """The pairs of all but equal states between which the vapour fraction is passed."""
        failed: set[float] = set()
        for _ in range(_BISECTIONS):
            if not (gaps := [k for k in range(1, len(self.samples)) if self._may_hide_it(k)]):
                break
            for k in reversed(gaps[: _MAX_SAMPLES - len(self.samples)]):
                free = math.sqrt(self.samples[k - 1].free * self.samples[k].free)
                if free not in failed and (middle := self._flash(free)):
                    self.samples.insert(k, middle)
                elif free not in failed:
                    failed.add(free)
                    self.obstacle = Status(self._last)
        for first, second in pairwise(self.samples):
            if first.has_more_vapor != second.has_more_vapor:
                yield first.split, second.split

    def _flash(self, free: float) -> _Sample | None:
        T, p = (self._given, free) if self._at_T else (free, self._given)
        self._last = flash_at(self._eos, T, p, self._z, MAX_PHASES, split := new_split())
        if self._last != Status.OK:
            return None
        vapor = vapor_phase(self._eos, split)
        if split.count == 1 or vapor < 0:
            is_gas = split.count == 1 and (self._fraction == 1 or vapor >= 0)
            return _Sample(free, split, is_gas, math.nan)
        excess = float(split.fraction[vapor]) - self._fraction
        return _Sample(free, split, excess > 0 and self._fraction < 1, abs(excess))

    def _may_hide_it(self, k: int) -> bool:
        """Whether the fraction could be passed just before sample k, once or there and back.

        It moves fast near a phase boundary, and may overshoot at a turning point.
        """
        first, second = self.samples[k - 1 : k + 1]
        if first.has_more_vapor != second.has_more_vapor:
            return True
        if not 0 < self._fraction < 1:
            return self._is_close_turn(k - 1) or self._is_close_turn(k)
        if math.isnan(first.miss) != math.isnan(second.miss):
            return True
        is_boundary = first.split.count != second.split.count and not math.isnan(first.miss)
        return is_boundary or self._is_close_turn(k - 1) or self._is_close_turn(k)

    def _is_close_turn(self, k: int) -> bool:
        if not 0 < k < len(self.samples) - 1:
            return False
        before, at, after = (sample.miss for sample in self.samples[k - 1 : k + 2])
        return before > at < after and max(before, after) > _SHARP_TURN * at
