"""What a component's row may hold of viscosity, thermal conductivity and surface tension.

These describe the real fluid, so they mean the same with every model. Each property of the
saturated liquid is its value at one temperature T0, times exp(b u + c w² + d w³) or, for the
surface tension, exp(b u + c w + d w²).

| property | u | w |
|---|---|---|
| viscosity | T0/T - 1 | u |
| thermal_conductivity | T/T0 - 1 | u |
| surface_tension | ln((Tc - T)/(Tc - T0)) | (T0 - T)/Tc |

The defaults below are typical of the fluids that have values, as `make tables` prints them.
"""

from typing import NamedTuple

from tieline_eos.models.parameters import Number


class Correlation(NamedTuple):
    """The parameters of one property."""

    name: str
    value: Number
    T: Number
    shape: tuple[Number, ...]  # b, c and d
    T_min: Number
    T_max: Number
    others: tuple[Number, ...]

    @property
    def words(self) -> str:
        return self.name.replace("_", " ")

    @property
    def of_liquid(self) -> tuple[Number, ...]:
        return self.value, self.T, *self.shape, self.T_min, self.T_max

    @property
    def entries(self) -> tuple[Number, ...]:
        return *self.of_liquid, *self.others


def _positive(name: str) -> Number:
    return Number(name, optional=True, above=0)


def _signed(limit: float, **defaults: float) -> tuple[Number, ...]:
    return tuple(
        Number(name, default, optional=True, above=-limit, below=limit)
        for name, default in defaults.items()
    )


def _correlation(name: str, unit: str, *others: Number) -> Correlation:
    value, T, T_min, T_max = (_positive(f"{name}_{e}") for e in (unit, "T_K", "T_min_K", "T_max_K"))
    shape = _signed(1e3, **{f"{name}_{end}": 0.0 for end in "bcd"})
    return Correlation(name, value, T, shape, T_min, T_max, others)


# The Lennard-Jones potential of the dilute gas.
GAS_SIGMA, GAS_EPSILON = map(_positive, ("viscosity_sigma_angstrom", "viscosity_epsilon_k_K"))
# Eucken's factor for the energy within molecules, at T = 0 and as T grows without limit.
EUCKEN = _signed(10, thermal_conductivity_f_cold=0.93, thermal_conductivity_f_hot=1.64)
# The shape of the scaled property between the dilute gas and the liquid.
DENSE_GAS = {
    "viscosity": _signed(20, viscosity_g=1.05, viscosity_h=-2.07),
    "thermal_conductivity": _signed(20, thermal_conductivity_g=-0.07, thermal_conductivity_h=0.63),
}
# In water, ln of the viscosity gains the first, times (T/298.15 K) to the power of the second,
# times the mole fraction of water and this component's share of the volume.
IN_WATER = _signed(20, viscosity_in_water=2.1, viscosity_in_water_n=-4.5)
TENSION_TC = _positive("surface_tension_Tc_K")

VISCOSITY = _correlation(
    "viscosity", "Pa_s", GAS_SIGMA, GAS_EPSILON, *DENSE_GAS["viscosity"], *IN_WATER
)
CONDUCTIVITY = _correlation(
    "thermal_conductivity", "W_m_K", *EUCKEN, *DENSE_GAS["thermal_conductivity"]
)
TENSION = _correlation("surface_tension", "N_m", TENSION_TC)
CORRELATIONS = {one.name: one for one in (VISCOSITY, CONDUCTIVITY, TENSION)}
TRANSPORT = tuple(entry for one in CORRELATIONS.values() for entry in one.entries)
