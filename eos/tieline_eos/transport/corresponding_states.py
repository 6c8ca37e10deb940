"""Estimates for a petroleum cut, or another hydrocarbon with no data, from its critical point.

Each reduced property of the saturated liquid is linear in ln(1 + omega). We fitted the
numbers to the shipped hydrocarbons that have data, and `make tables` prints them.
"""

import numpy as np

from tieline_eos.constants import AVOGADRO, R
from tieline_eos.kernel.jit import Array
from tieline_eos.models.transport_parameters import CONDUCTIVITY, VISCOSITY, Correlation
from tieline_eos.transport.fluids import Fluid

SOURCE = "Ours, by corresponding states, as for a hydrocarbon with this critical point"
T_REDUCED, SPAN = 0.6, (0.33, 0.9)
_MOST_OMEGA = 1.8  # about that of a C60 cut; polymers have no basis here

# For ln of the reduced value, b and c: the factors of `features`. Then the median error.
FITTED: dict[str, tuple[list[list[float]], float]] = {
    "viscosity": ([[2.187, 2.11], [2.578, 2.382], [-0.4, 0.941]], 0.13),
    "thermal_conductivity": ([[3.28, 3.523], [-0.8, 0.081], [-0.264, -0.052]], 0.05),
    "surface_tension": ([[1.127, 1.215], [1.436, -0.78], [-0.695, 2.652]], 0.03),
}


def features(omega: float) -> Array:
    return np.array([1.0, np.log1p(max(omega, 0.0))])


def unit(of: Correlation, molar_mass: float, T: float, volume: float) -> float:
    """The property's scale, in SI units, for a fluid with this T and molar volume."""
    length, speed = (volume / AVOGADRO) ** (1 / 3), (R * T / molar_mass) ** 0.5
    flux = speed / (AVOGADRO * length**2)
    if of is VISCOSITY or of is CONDUCTIVITY:
        return float(flux * (molar_mass if of is VISCOSITY else R))
    return float(R * T / (AVOGADRO * length**2))


def row(fluid: Fluid, of: Correlation) -> dict[str, float]:
    """The parameters and the typical `error`. Empty if the component is no such fluid."""
    if not (fluid.component.is_hydrocarbon and fluid.omega < _MOST_OMEGA):
        return {}
    factors, error = FITTED[of.name]
    ln_reduced, b, c = np.array(factors) @ features(fluid.omega)
    value = np.exp(ln_reduced) * unit(of, fluid.molar_mass, fluid.Tc, R * fluid.Tc / fluid.pc)
    values = value, T_REDUCED * fluid.Tc, b, c, 0.0, SPAN[0] * fluid.Tc, SPAN[1] * fluid.Tc
    names = [one.name for one in of.of_liquid]
    return dict(zip(names, map(float, values), strict=True)) | {"error": error}
