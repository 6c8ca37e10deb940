"""Rows of one-phase states, with the derivatives from which properties are made.

Each derivative is computed when a property first asks for it. Residual energies are divided by RT,
and subscripts are derivatives at fixed density.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, wraps
from typing import NamedTuple

import numpy as np

from tieline_eos.batch import column
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties import loops
from tieline_eos.properties.density import Phase
from tieline_eos.status import Codes

_RAREFIED = 1e-40  # mol/m³: stands in for zero density in ratios that have a finite limit there


class Thermal(NamedTuple):
    a_T: Array
    a_TT: Array
    Z_T: Array
    mu_T: Array


class Contribution(NamedTuple):
    a_res: Array
    Z: Array
    mu: Array


class Virial(NamedTuple):
    B: Array
    C: Array
    B_T: Array
    C_T: Array


class Caloric(NamedTuple):
    """Of each pure ideal gas, divided by R; s is at the reference pressure."""

    cp: Array
    h: Array
    s: Array


class State:
    def __init__(
        self,
        mixture: Mixture,
        count: int,
        phase: int,
        T: Array,
        given: Array,
        amounts: Array,
        ln_phi: Array | None = None,
        reference: int = Phase.STABLE,
    ) -> None:
        """`given` is p, or rho for `loops.AT_DENSITY`. `ln_phi` may be given, to be filled.

        `reference` is the root of the pure components from which an excess is counted.
        """
        self.mixture, self.count, self.T, self.R = mixture, count, T, mixture.R
        self.run: Callable[..., None] = mixture.run if count else _nothing
        self.warnings: list[str] = []
        self.amounts, self._reference = amounts, int(reference)
        self.remembered: dict[object, Array] = {}  # by `once_per_state`
        self._contributions: dict[str, Contribution] = {}
        self.ln_phi = np.empty((count, mixture.n)) if ln_phi is None else ln_phi
        self.status, scalars = self._states(phase, given, self.ln_phi, as_mu=False)
        self.rho, self.p, self.Z_res, self.a_res = scalars[0], scalars[1], scalars[2], scalars[3]

    def _states(self, phase: int, given: Array, each: Array, as_mu: bool) -> tuple[Codes, Array]:
        status, scalars = np.zeros(self.count, np.int8), np.empty((4, self.count))
        self.run(loops.states, phase, self.T, given, self.amounts, status, scalars, each, as_mu)
        return status, scalars

    def _at_density(
        self, loop: Callable[..., None], *first: float, scalars: int = 0, rank: int = 1
    ) -> list[Array]:
        """Run a loop of `loops`, and return its scalar outputs and then its array."""
        each = np.empty((self.count, *[self.mixture.n] * rank))
        columns = np.empty((scalars, self.count))
        outputs = (columns, each) if scalars else (each,)
        self.run(loop, *first, self.T, column("rho", self.rho), self.amounts, *outputs)
        return [*columns, each]

    def mean(self, values: Array) -> Array:
        """The mole-fraction average. An absent component adds nothing, whatever its value."""
        result: Array = np.where(self.x > 0, self.x * values, 0).sum(axis=1)
        return result

    @cached_property
    def x(self) -> Array:
        fractions: Array = self.amounts / self.amounts.sum(axis=1, keepdims=True)
        return fractions

    @cached_property
    def Z(self) -> Array:
        return np.where(self.rho > 0, self.p / (self.rho * self.R * self.T), 1.0)

    @cached_property
    def mu(self) -> Array:
        mu = np.empty_like(self.ln_phi)
        self._states(loops.AT_DENSITY, column("rho", self.rho), mu, as_mu=True)
        return mu

    @cached_property
    def thermal(self) -> Thermal:
        return Thermal(*self._at_density(loops.thermal, scalars=3))

    @cached_property
    def mu_ln_rho(self) -> Array:
        return self._at_density(loops.compression)[0]

    @cached_property
    def mu_n(self) -> Array:
        return self._at_density(loops.hessian, rank=2)[0]

    @cached_property
    def dp_drho_over_RT(self) -> Array:
        """(∂p/∂rho)/RT."""
        return 1 + self.mean(self.mu_ln_rho)

    @cached_property
    def thermal_pressure(self) -> Array:
        """(∂p/∂T)/(rho R)."""
        return self.Z + self.T * self.thermal.Z_T

    @cached_property
    def volume_share(self) -> Array:
        """Each partial molar volume times the density."""
        return (1 + self.mu_ln_rho) / self.dp_drho_over_RT[:, None]

    @cached_property
    def virial(self) -> Virial:
        scalars = np.empty((4, self.count))
        self.run(loops.virial, self.T, self.amounts, scalars)
        return Virial(*scalars)

    @cached_property
    def ideal(self) -> Caloric:
        self.warnings += self.mixture.ideal_gas_warnings(np.where(self.status == 0, self.T, np.nan))
        out = np.empty((3, len(self.T), self.mixture.n))
        self.run(loops.ideal_gas, self.T, out)
        return Caloric(*out)

    @cached_property
    def molar_mass(self) -> Array:
        self.mixture.require("molar_mass", "molar mass")
        return self.mean(self.mixture.molar_mass)

    @property
    def rarefied(self) -> State:
        """These states, with a density too small to matter in place of zero."""
        return self if (self.rho != 0).all() else self._rarefied

    @cached_property
    def _rarefied(self) -> State:
        rho = column("rho", np.where(self.rho == 0, _RAREFIED, self.rho))
        inputs = loops.AT_DENSITY, self.T, rho, self.amounts
        return State(self.mixture, self.count, *inputs, reference=self._reference)

    @cached_property
    def _pure(self) -> list[list[State]]:
        """Each component alone at the same T and p: on its stable root, then on the reference."""
        p, identity = column("p", self.p), np.eye(self.mixture.n)
        identity.setflags(write=False)
        roots = dict.fromkeys([int(Phase.STABLE), self._reference])
        return [
            [State(self.mixture, self.count, root, self.T, p, x[None]) for root in roots]
            for x in identity
        ]

    def of_pure(self, formula: Callable[[State], Array]) -> Array:
        """For each component alone. The stable root stands in where the reference has none."""
        values = np.full((self.count, self.mixture.n), np.nan)
        for own, roots in zip(values.T, self._pure, strict=True):
            for pure in roots:
                np.copyto(own, formula(pure), where=pure.status == 0)
        return values

    def contribution(self, term: str) -> Contribution:
        """All zero for a term that this model or these components do not have."""
        names = self.mixture.model.term_names
        if term not in names:
            zero = np.zeros(self.count)
            return Contribution(zero, zero, np.zeros((self.count, self.mixture.n)))
        if term not in self._contributions:
            shares = self._at_density(loops.contribution, float(names.index(term)), scalars=2)
            self._contributions[term] = Contribution(*shares)
        return self._contributions[term]


def once_per_state(formula: Callable[[State], Array]) -> Callable[[State], Array]:
    """Keep the result with the states, for other formulas that build on it."""

    @wraps(formula)
    def once(state: State) -> Array:
        if formula not in state.remembered:
            state.remembered[formula] = formula(state)
        return state.remembered[formula]

    return once


def _nothing(*_: object) -> None:
    """Stands in for a compiled loop where there are no rows, so that nothing is compiled."""
