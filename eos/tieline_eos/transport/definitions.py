"""The transport properties of one phase."""

from collections.abc import Callable

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture, once_per_mixture
from tieline_eos.properties.definitions import cp, declare, rho_mass
from tieline_eos.properties.state import State, once_per_state
from tieline_eos.transport import water
from tieline_eos.transport.cautions import cautions
from tieline_eos.transport.fluids import derivatives, fluids
from tieline_eos.transport.scaling import WARMEST, conductivity_scaling, viscosity_scaling

_NEARLY_PURE = 1e-3  # the mole fraction of all else, below which IAPWS gradually takes over
_SAME_CONSTANT, _SAME_MASS = 1e-4, 1e-2  # relative
_STEAM = 0.5, 1.0  # reduced densities, between which IAPWS gives way with a lesser equation
_NEAR_CRITICAL = "{} is too rough for the transport properties of dense, hot water; use multifluid"


@once_per_mixture
def _water(mixture: Mixture) -> tuple[int, bool] | None:
    """Its place, unless the user gave it other values; and whether its equation is IAPWS-95's."""
    for k, one in enumerate(fluids(mixture)):
        is_own = any(name.startswith(("viscosity", "thermal")) for name in one.component.parameters)
        is_light = np.isclose(one.molar_mass, water.MOLAR_MASS, rtol=_SAME_MASS)
        if one.component.transport.get("is_water") and is_light and not is_own:
            constants = (one.Tc, one.pc, one.rho_c), (water.TC, water.PC, water.RHO_C)
            return k, np.allclose(*constants, rtol=_SAME_CONSTANT, atol=0)
    return None


def _weight_of_iapws(s: State) -> Array:
    """With a lesser equation IAPWS holds only for steam, whose density any model has right."""
    if (found := _water(s.mixture)) is None:
        return np.zeros(1)
    purity = np.maximum(1 - (1 - s.x[:, found[0]]) / _NEARLY_PURE, 0)
    if found[1]:
        return purity
    reduced = s.rho / fluids(s.mixture)[found[0]].rho_c
    if ((purity > 0) & (reduced > _STEAM[0]) & (s.T > WARMEST * water.TC)).any():
        s.warnings.append(_NEAR_CRITICAL.format(s.mixture.model.id))
    return np.asarray(purity * np.interp(reduced, _STEAM, (1.0, 0.0)))


@once_per_state
def _of_water(s: State) -> Array:
    out, cv_ideal = np.empty((2, s.count)), s.mean(s.ideal.cp) - 1
    s.run(water.iapws, s.amounts, derivatives(s), cv_ideal, out)
    return out


def _with_water(s: State, row: int, scaled: Callable[[], Array]) -> Array:
    weight = _weight_of_iapws(s)
    if not (weight > 0).any():
        return scaled()
    exact = _of_water(s)[row]
    if (weight == 1).all():
        return np.asarray(exact)
    values = scaled()
    return np.where(weight > 0, values + weight * (exact - values), values)


@once_per_state
def _scaled_viscosity(s: State) -> Array:
    return viscosity_scaling(s.mixture)(s)


@declare("Pa s", "viscosity")
def viscosity(s: State) -> Array:
    """Dynamic viscosity."""

    def scaled() -> Array:
        s.warnings += cautions(viscosity_scaling(s.mixture), s)
        return _scaled_viscosity(s)

    return _with_water(s, 0, scaled)


@declare("W/(m K)", "thermalConductivity")
def thermal_conductivity(s: State) -> Array:
    """Thermal conductivity."""

    def scaled() -> Array:
        s.warnings += cautions(conductivity_scaling(s.mixture), s)
        return conductivity_scaling(s.mixture)(s, _scaled_viscosity(s))

    return _with_water(s, 1, scaled)


@declare("m2/s")
def kinematic_viscosity(s: State) -> Array:
    """Viscosity over mass density."""
    return viscosity(s) / rho_mass(s)


@declare("1")
def prandtl(s: State) -> Array:
    """Prandtl number: viscosity times cp by mass, over thermal conductivity."""
    return viscosity(s) * cp(s) / (s.molar_mass * thermal_conductivity(s))
