"""A pure saturated liquid's viscosity, conductivity or tension, and what that rests on.

A user's own parameters come first, then the shipped ones, and last corresponding states.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.constants import T_REFERENCE
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.models.parameters import Number, Values
from tieline_eos.models.transport_parameters import (
    TENSION,
    TENSION_TC,
    VISCOSITY,
    Correlation,
)
from tieline_eos.transport import corresponding_states
from tieline_eos.transport.fluids import Fluid, fluids

_NEARBY = 1.1  # the ratio of T over which parameters hold that state no range
_LEAST_TAU = 1e-12  # 1 - T/Tc
_MOST_NAMED = 4  # components in a warning


def basis(of: Correlation, T: ArrayLike, T0: float, Tc: float) -> Array:
    """What b, c and d multiply, as columns."""
    T = np.asarray(T, float)
    if of is TENSION:
        w, tau = (T0 - T) / Tc, np.maximum(1 - T / Tc, _LEAST_TAU)
        return np.stack([np.log(tau / (1 - T0 / Tc)), w, w**2], axis=-1)
    u = T0 / T - 1 if of is VISCOSITY else T / T0 - 1
    return np.stack([u, u**2, u**3], axis=-1)


class Liquid(NamedTuple):
    """One property of one component. Calling it gives the saturated liquid's value at T."""

    of: Correlation
    row: Values
    Tc: float  # K, at which the tension vanishes
    error: float  # the typical relative error of an estimate; 0 if it rests on data

    def __call__(self, T: ArrayLike) -> Array:
        exponent = basis(self.of, T, self.row[self.of.T.name], self.Tc) @ self.own(self.of.shape)
        return np.asarray(self.row[self.of.value.name] * np.exp(exponent))

    def own(self, entries: Sequence[Number]) -> list[float]:
        """Its values of some parameters, or the usual ones."""
        return [self.row.get(one.name, one.default) for one in entries]

    @property
    def span(self) -> tuple[float, float]:
        """The temperatures, in K, for which it holds."""
        T = self.row[self.of.T.name]
        low = self.row.get(self.of.T_min.name, T / _NEARBY)
        return low, self.row.get(self.of.T_max.name, max(T, low) * _NEARBY)


def liquid(fluid: Fluid, of: Correlation) -> Liquid | None:
    """None if there is no basis. One value of the user's own rescales the curve beneath it."""
    name, given, shipped = (
        fluid.component.name,
        fluid.component.parameters,
        fluid.component.transport,
    )
    row = {} if of.value.name in shipped else corresponding_states.row(fluid, of)
    row |= {one.name: shipped[one.name] for one in of.entries if one.name in shipped}
    error = shipped.get(f"{of.name}_error", row.get("error", 0.0))
    own = {one.name: given[one.name] for one in of.entries if one.name in given}
    if of.value.name in own:
        own, error = {of.T.name: T_REFERENCE} | own, 0.0
    Tc = (row | own).get(TENSION_TC.name, fluid.Tc)
    if own.get(of.T.name, 0.0) >= Tc:
        raise EosError(f"{of.T.name} of {name} must be below its critical temperature, {Tc:g} K")
    if of.value.name not in own and own.keys() & {of.T.name, *(one.name for one in of.shape)}:
        raise EosError(f"{name} has a part of its {of.words}'s parameters, but no {of.value.name}")
    if of.shape[0].name in own:
        row = {one.name: row[one.name] for one in of.others if one.name in row}
    elif of.value.name in own and of.value.name in row:
        ratio = own.pop(of.value.name) / Liquid(of, row, Tc, 0.0)(own.pop(of.T.name))
        row[of.value.name] *= float(ratio)
    elif of.value.name not in row:
        return None
    return Liquid(of, row | own, Tc, error)


def liquids(mixture: Mixture, of: Correlation) -> list[Liquid]:
    """Those of all components. Raises if one has no basis."""
    found = {one.component.name: liquid(one, of) for one in fluids(mixture)}
    if lacking := [name for name, one in found.items() if one is None]:
        needs = " The conductivity needs it too." * (of is VISCOSITY)
        raise EosError(
            f"no {of.words} is known for {', '.join(lacking)}; give {of.value.name} and "
            f"{of.shape[0].name} in pure, or fit them with fit_transport.{needs}".rstrip("."),
            Cause.MISSING_DATA,
        )
    return [one for one in found.values() if one]


def has_basis(mixture: Mixture, of: Correlation) -> bool:
    """Whether `liquids` can be expected to find them, without any calculation."""
    return all(
        one.molar_mass
        and (one.is_hydrocarbon or of.value.name in {**one.transport, **one.parameters})
        for one in mixture.components
    )


def estimates(mixture: Mixture, found: Sequence[Liquid], x: Array, least: float) -> list[str]:
    """The warning for components whose value is an estimate, and whose share reaches `least`."""
    named = [
        f"{component.name} (typically {one.error:.0%} off)"
        for k, (component, one) in enumerate(zip(mixture.components, found, strict=True))
        if one.error and np.fmax.reduce(x[:, k], initial=0.0) >= least
    ]
    rest = f" and {len(named) - _MOST_NAMED} more" * (len(named) > _MOST_NAMED)
    words = f"the {found[0].of.words} is an estimate for {', '.join(named[:_MOST_NAMED])}{rest}"
    return [words] if named else []
