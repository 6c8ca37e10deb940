"""Each component as a pure fluid of the model, to which the real fluid's data are tied."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tieline_eos.batch import column, compositions
from tieline_eos.calculations.points import critical_point, saturation
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Component, Mixture, once_per_mixture
from tieline_eos.models.transport_parameters import TRANSPORT
from tieline_eos.properties.loops import AT_DENSITY
from tieline_eos.properties.state import State, once_per_state
from tieline_eos.transport import loops
from tieline_eos.transport import tables as at

CRITICAL = "Tc_K", "pc_Pa", "omega"  # in a component's `transport`, where they are known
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
    stand_in: Mixture | None = None  # to which all these belong, if the model has no such liquid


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
    with np.errstate(invalid="ignore"):
        omega = -1 - np.log10(typical["p"] / critical["p"])
    columns = mixture.molar_mass, critical["T"], critical["p"], critical["rho"], omega, entropy
    rows = zip(mixture.components, alone, np.column_stack(columns).tolist(), strict=True)
    found = (Fluid(component, x[None], *numbers) for component, x, numbers in rows)
    return [one if one.entropy > 0 else _as_cubic(mixture, one.component) for one in found]


def _as_cubic(mixture: Mixture, component: Component) -> Fluid:
    """For a gas such as helium, whose liquid is colder than the model's range."""
    if not component.transport.keys() >= set(CRITICAL):
        raise EosError(
            f"{mixture.model.id} has no saturated liquid of {component.name}, "
            "on which transport properties and surface tensions rest",
            Cause.MISSING_DATA,
        )
    own = {
        one.name: component.parameters[one.name]
        for one in TRANSPORT
        if one.name in component.parameters
    }
    known = dict(component.transport)
    own |= {name: known.pop(name) for name in CRITICAL}
    cubic = Mixture("pr", [replace(component, parameters=own, segments=(), transport=known)])
    return fluids(cubic)[0]._replace(stand_in=cubic)
