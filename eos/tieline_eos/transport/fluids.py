"""Each component as a pure fluid of the model, to which the real fluid's data are tied."""

from typing import NamedTuple

import numpy as np

from tieline_eos.batch import column, compositions
from tieline_eos.calculations.points import critical_point, saturation
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Component, Mixture, once_per_mixture
from tieline_eos.properties.loops import AT_DENSITY
from tieline_eos.properties.state import State, once_per_state
from tieline_eos.transport import loops
from tieline_eos.transport import tables as at

_TYPICAL = 0.7  # the reduced temperature of a typical liquid, as in the acentric factor


class Fluid(NamedTuple):
    """A component, with the model's critical point and acentric factor."""

    component: Component
    x: Array  # the one composition in which it is alone
    molar_mass: float
    Tc: float
    pc: float
    rho_c: float
    omega: float
    entropy: float  # that of the typical liquid, by `residual_entropy`


@once_per_state
def derivatives(s: State) -> Array:
    """The `states` that the loops take."""
    states = np.empty((at.STATE_ROWS, s.count))
    states[at.T_ROW], states[at.RHO], states[at.ENTROPY] = s.T, s.rho, s.a_res
    s.run(loops.derivatives, s.amounts, states)
    return states


def residual_entropy(state: State) -> Array:
    """-s_res/R at the same T and V. It is 0 in the ideal gas, and grows with the density."""
    return np.asarray(derivatives(state)[at.ENTROPY])


def at_density(mixture: Mixture, T: Array, rho: Array, x: Array) -> State:
    inputs = column("T", T), column("rho", rho), compositions("x", x, mixture)
    return State(mixture, len(rho), AT_DENSITY, *inputs)


@once_per_mixture
def fluids(mixture: Mixture) -> list[Fluid]:
    mixture.require("molar_mass", "molar mass, which transport properties need,")
    alone = np.eye(mixture.n)
    critical = critical_point(mixture, x=alone).values
    T = _TYPICAL * critical["T"]
    typical = saturation(mixture, T=T, x=alone).values
    entropy = residual_entropy(at_density(mixture, T, typical["rho_liquid"], alone))
    if lacking := [c.name for c, s in zip(mixture.components, entropy, strict=True) if not s > 0]:
        raise EosError(
            f"{mixture.model.id} has no saturated liquid of {', '.join(lacking)}, "
            "on which transport properties and surface tensions rest",
            Cause.MISSING_DATA,
        )
    omega = -1 - np.log10(typical["p"] / critical["p"])
    columns = mixture.molar_mass, critical["T"], critical["p"], critical["rho"], omega, entropy
    return [
        Fluid(component, x[None], *numbers)
        for component, x, numbers in zip(
            mixture.components, alone, np.column_stack(columns).tolist(), strict=True
        )
    ]
