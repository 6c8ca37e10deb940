"""The state of a feed at two specifications, among the phases that a simulator allows.

It is the engine's flash wherever that fits the labels. Otherwise it is a search over T or p, whose
steps are flashes at (T, p) under the same rule, so that every pair of specifications agrees.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from tieline_eos.constants import T_REFERENCE, R
from tieline_eos.equilibrium.phases.split import MAX_PHASES
from tieline_eos.kernel.jit import Array
from tieline_proto.errors import NoSuchStateError, NotConvergedError
from tieline_server.cape_open.packages import Package
from tieline_server.cape_open.phases import VAPOR, root_of
from tieline_server.cape_open.restricted import Phase, Restricted, State
from tieline_server.cape_open.searches import NO_STATE, first_zero, zero_near

FRACTION = "vapor_fraction"

_PRESSURES = np.geomspace(1e-6, 1e9, 46).tolist()  # Pa, between which a search at T looks
_SAME_DENSITY = 1e-6  # relative


class Flashes:
    def __init__(self, package: Package, z: Array, labels: Sequence[str], branch: str) -> None:
        self._package, self._trial, self._z = package, package.trial(), z
        self._labels, self._branch = labels, branch
        self._restricted = Restricted(package, z, labels)

    def at(self, **given: float) -> State:
        if FRACTION in given:
            return self._at_fraction(given)
        if given.keys() in ({"T", "h"}, {"T", "s"}):
            return self._along_isotherm(given.pop("T"), *given.popitem())
        found = self._by_engine(given) if len(self._labels) > 1 else None
        if found and (found.is_stable or given.keys() == {"T", "p"}):
            return found
        try:  # of several states that are not stable, that which its own T and p would give
            state = self._searched(given)
        except NO_STATE:
            if found is None:
                raise
            return found
        for phase in state.phases:  # for the warnings of the answer itself
            self._of_phase(self._package, state, phase, "rho")
        return state._replace(is_stable=self._is_stable(state)) if len(self._labels) == 1 else state

    def _by_engine(self, given: Mapping[str, float]) -> State | None:
        """With fewer phases than exist, its h or v may jump past the one that is wanted."""
        try:
            return self._labelled(self._flash(given))
        except NotConvergedError:
            if len(self._labels) == MAX_PHASES or given.keys() == {"T", "p"}:
                raise
            return None

    def _flash(self, given: Mapping[str, float], most: int = 0) -> Mapping[str, Any]:
        options = {"branch": self._branch, "max_phases": most or len(self._labels)}
        return self._package.calculate("flash", options, z=self._z, **given)

    def _labelled(self, flash: Mapping[str, Any]) -> State | None:
        """None if its phases don't fit the labels."""
        liquids = iter([label for label in self._labels if label != VAPOR])
        phases = [
            Phase(VAPOR if flash["is_vapor"][k] else next(liquids, ""), share, flash["x"][k])
            for k, share in enumerate(flash["fraction"][: flash["n_phases"]].tolist())
        ]
        if any(phase.label not in self._labels for phase in phases):
            return None
        return State(flash["T"], flash["p"], phases, flash["stable"], flash)

    def _at_fraction(self, given: Mapping[str, float]) -> State:
        flash = self._flash(given, MAX_PHASES)
        name, other = ("T", "p") if "T" in given else ("p", "T")
        return self._labelled(flash) or self._restricted.at_fraction(
            name, given[name], given[FRACTION], flash[other]
        )

    def _searched(self, given: Mapping[str, float]) -> State:
        if given.keys() == {"T", "p"}:
            return self._restricted.isothermal(given["T"], given["p"])
        if "T" in given:
            return self._at_volume(given["T"], given["v"])
        [name] = given.keys() - {"p", "v"}

        def state(T: float) -> State:
            return self._step(T=T, p=given["p"]) if "p" in given else self._at_volume(T, given["v"])

        guess = T_REFERENCE
        with suppress(*NO_STATE):
            guess = self._trial.calculate("flash", {}, z=self._z, **given)["T"]
        excess = lambda T: self._excess(state(T), name, given[name])  # noqa: E731
        return state(zero_near(excess, guess, f"this {name}"))

    def _at_volume(self, T: float, v: float) -> State:
        excess = lambda p: -self._excess(self._step(T=T, p=p), "v", v)  # noqa: E731
        guess = self._trial.calculate("flash", {}, z=self._z, T=T, v=v)["p"]
        return self._step(T=T, p=zero_near(excess, guess, "this volume"))

    def _along_isotherm(self, T: float, name: str, value: float) -> State:
        """The state of least pressure, since h falls with p in a gas and rises in a liquid.

        A pure fluid, or a binary with three phases, boils at one p. So there it searches by v.
        """
        needed = 2 if np.count_nonzero(self._z) == 1 else 3
        free = "v" if VAPOR in self._labels and len(self._labels) >= needed else "p"
        places = (s.p if free == "p" else self._total(s, "v") for s in self._isotherm(T))
        excess = lambda at: self._excess(self._step(T=T, **{free: at}), name, value)  # noqa: E731
        return self.at(T=T, **{free: first_zero(excess, places, f"this {name} at this T")})

    def _isotherm(self, T: float) -> Iterator[State]:
        """States of rising pressure, with the bubble point among them, where h turns."""
        bubble = None
        with suppress(*NO_STATE):
            bubble = self._step(T=T, vapor_fraction=0.0)
        for p in _PRESSURES:
            if bubble and bubble.p < p:
                yield bubble
                bubble = None
            with suppress(*NO_STATE):
                yield self._step(T=T, p=p)

    def _step(self, **given: float) -> State:
        """A state on the way to the answer."""
        if len(self._labels) == 1 and given.keys() == {"T", "p"}:
            return self._restricted.isothermal(**given)
        return Flashes(self._trial, self._z, self._labels, "any").at(**given)

    def _excess(self, state: State, name: str, value: float) -> float:
        scale = value if name == "v" else R if name == "s" else R * state.T
        return (self._total(state, name) - value) / scale

    def _total(self, state: State, name: str) -> float:
        if state.totals is not None:
            return float(state.totals[name])
        return sum(
            one.share * self._of_phase(self._trial, state, one, name) for one in state.phases
        )

    def _of_phase(self, package: Package, state: State, phase: Phase, name: str) -> float:
        inputs = {"T": state.T, "p": state.p, "x": phase.x}
        return float(package.on_root(phase.label, root_of(phase.label), [name], **inputs)[name])

    def _is_stable(self, state: State) -> bool:
        """Whether a lone phase is the one that a flash would find."""
        try:
            flash = self._flash({"T": state.T, "p": state.p})
        except NoSuchStateError:
            return False
        ratio = flash["v"] / self._total(state, "v")
        return bool(flash["stable"] and abs(ratio - 1) < _SAME_DENSITY)
