"""Equilibria among only the phases that a simulator allows, where the stable state has others.

Each phase stays on the density root of its label, as in the property calls. A lone phase is the
feed itself. Two are found by successive substitution from the feed as a liquid, so a vapour and a
liquid never become two liquids.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import NoSuchStateError, NotConvergedError
from tieline_server.cape_open.errors import NoEquilibriumError
from tieline_server.cape_open.packages import Package
from tieline_server.cape_open.phases import VAPOR, root_of
from tieline_server.cape_open.searches import zero_near

_MOST_SUBSTITUTIONS = 500
_CONVERGED = 1e-11  # the last change in any ln K
_ALIKE = 1e-4  # the largest ln K between two phases that are one
_LARGEST_LN_K = 300.0  # so that sums of K values stay finite


class Phase(NamedTuple):
    label: str
    share: float  # of the moles
    x: Array


class State(NamedTuple):
    T: float
    p: float
    phases: Sequence[Phase]
    is_stable: bool
    totals: Mapping[str, Any] | None = None  # h, s, u and v, if they are at hand


class Restricted:
    """One feed with some labels, of which it uses the first two."""

    def __init__(self, package: Package, z: Array, labels: Sequence[str]) -> None:
        self._package, self._z, self._labels = package.trial(), z, labels[:2]

    def isothermal(self, T: float, p: float) -> State:
        """It never counts as stable: the caller knows better."""
        first, *others = self._labels
        liquid = self._ln_phi("liquid", T, p, self._z) if others else None
        if liquid is None:
            return State(T, p, [Phase(first, 1.0, self._z)], False)
        if first == VAPOR:
            starts, alone = [liquid], others[0]
        else:
            pure = (self._ln_phi("liquid", T, p, x) for x in np.eye(len(self._z))[self._z > 0])
            starts, alone = [liquid - one for one in pure if one is not None], first
        for start in starts:
            if (ln_K := self._substitute(T, p, start, None)) is None:
                continue
            if 0 < (share := _rachford_rice(self._z, ln_K)) < 1:
                state = self._split(T, p, ln_K, share)
                if first == VAPOR or not self._is_gas(T, p, state.phases[0].x):
                    return state
            alone = first if share == 1 else alone
        return State(T, p, [Phase(alone, 1.0, self._z)], False)

    def at_fraction(self, name: str, given: float, share: float, guess: float) -> State:
        """The vapour has this share at a given T or p. `guess` is of the other."""
        if self._labels[0] != VAPOR or len(self._labels) < 2:
            raise NoEquilibriumError("a phaseFraction needs Vapor and a liquid in phase_labels")

        def solved(free: float) -> tuple[float, float, Array]:
            T, p = (given, 1 / free) if name == "T" else (free, given)
            start = self._ln_phi("liquid", T, p, self._z)
            if start is None or (ln_K := self._substitute(T, p, start, share)) is None:
                raise NoSuchStateError("no vapour and liquid coexist here")
            return T, p, ln_K

        def excess(free: float) -> float:
            y, x = _amounts(self._z, solved(free)[2], share)
            return float(np.log(y.sum() / x.sum()))

        free = zero_near(excess, 1 / guess if name == "T" else guess, "this phaseFraction")
        return self._split(*solved(free), share)

    def _substitute(self, T: float, p: float, ln_K: Array, share: float | None) -> Array | None:
        """The K values of the first phase over the second, or None if there is no such pair."""
        roots = [root_of(label) for label in self._labels]
        for _ in range(_MOST_SUBSTITUTIONS):
            ln_K = ln_K.clip(-_LARGEST_LN_K, _LARGEST_LN_K)
            y, x = _amounts(
                self._z, ln_K, _rachford_rice(self._z, ln_K) if share is None else share
            )
            first, second = self._ln_phi(roots[0], T, p, y), self._ln_phi(roots[1], T, p, x)
            if first is None or second is None or abs(second - first).max() < _ALIKE:
                return None
            ln_K, before = (second - first).clip(-_LARGEST_LN_K, _LARGEST_LN_K), ln_K
            if abs(ln_K - before).max() < _CONVERGED:
                return ln_K
        raise NotConvergedError("the flash among these phase_labels did not converge")

    def _split(self, T: float, p: float, ln_K: Array, share: float) -> State:
        y, x = (one / one.sum() for one in _amounts(self._z, ln_K, share))
        parts = [(share, y), (1 - share, x)]
        if self._labels[0] != VAPOR:
            parts.sort(key=lambda part: self._weight(T, p, part[1]))
        phases = [Phase(label, *part) for label, part in zip(self._labels, parts, strict=True)]
        return State(T, p, phases, False)

    def _is_gas(self, T: float, p: float, x: Array) -> bool:
        """Whether its liquid root is a vapour's, as above its critical temperature."""
        flash = self._package.calculate("flash", {"max_phases": 1}, T=T, p=p, z=x)
        rho = self._package.on_root("Liquid", "liquid", ["rho"], T=T, p=p, x=x)["rho"]
        return bool(flash["is_vapor"][0] and abs(rho * flash["v"] - 1) < _ALIKE)

    def _weight(self, T: float, p: float, x: Array) -> float:
        """A liquid's density, by mass where that is known."""
        rho = self._package.on_root("Liquid", "liquid", ["rho"], T=T, p=p, x=x)["rho"]
        return float(
            rho * (x @ self._package.molar_masses if self._package.has_molar_masses else 1)
        )

    def _ln_phi(self, root: str, T: float, p: float, x: Array) -> Array | None:
        options = {"names": ("ln_phi",), "phase": root}
        try:
            ln_phi: Array = self._package.calculate("properties", options, T=T, p=p, x=x)["ln_phi"]
        except NoSuchStateError:
            return None
        return ln_phi


def _amounts(z: Array, ln_K: Array, share: float) -> tuple[Array, Array]:
    """The compositions of both phases, which sum to 1 only at equilibrium."""
    K = np.exp(ln_K)
    x = z / (1 - share + share * K)
    return K * x, x


def _rachford_rice(z: Array, ln_K: Array) -> float:
    """The first phase's share, kept from 0 to 1."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    def excess(share: float) -> float:
        y, x = _amounts(z, ln_K, share)
        return float(np.log(y.sum() / x.sum()))

    if excess(0) <= 0 or excess(1) >= 0:
        return float(excess(0) > 0)
    return float(brentq(excess, 0, 1, xtol=1e-300, maxiter=2000))
