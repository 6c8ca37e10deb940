"""The saturation curves of real fluids, from CoolProp or from the correlations in `chemicals`."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from chemicals import dippr, vapor_pressure, volume
from CoolProp import CoolProp


class Curve(NamedTuple):
    source: str
    T_min: float
    T_max: float
    at: Callable[[float], tuple[float, float]]  # vapour pressure and liquid density, in SI units


@cache
def coolprop_names() -> dict[str, str]:
    """By CAS number."""
    return {CoolProp.get_fluid_param_string(name, "CAS"): name for name in CoolProp.FluidsList()}


def saturation_curve(cas: str) -> Curve | None:
    """From the first source that has the fluid."""
    return _reference_equation(cas) or _perry(cas) or _vdi(cas)


def bubble_pressure(cas: list[str], T: float, x: np.ndarray) -> float:
    """By CoolProp's mixture model."""
    state = CoolProp.AbstractState("HEOS", "&".join(coolprop_names()[one] for one in cas))
    state.set_mole_fractions(x.tolist())
    state.update(CoolProp.QT_INPUTS, 0, T)
    return state.p()


def _reference_equation(cas: str) -> Curve | None:
    if cas not in coolprop_names():
        return None
    state = CoolProp.AbstractState("HEOS", coolprop_names()[cas])

    def at(T: float) -> tuple[float, float]:
        state.update(CoolProp.QT_INPUTS, 0, T)
        return state.p(), state.rhomolar()

    return Curve("CoolProp", state.Ttriple(), state.T_critical(), at)


def _perry(cas: str) -> Curve | None:
    """The DIPPR correlations of Perry's handbook, 8th edition."""
    try:
        p, rho = (
            vapor_pressure.Psat_data_Perrys2_8.loc[cas],
            volume.rho_data_Perry_8E_105_l.loc[cas],
        )
    except KeyError:
        return None

    def at(T: float) -> tuple[float, float]:
        return (
            dippr.EQ101(T, p.C1, p.C2, p.C3, p.C4, p.C5),
            dippr.EQ105(T, rho.C1, rho.C2, rho.C3, rho.C4),
        )

    return Curve("DIPPR", max(p.Tmin, rho.Tmin), min(p.Tmax, rho.Tmax), at)


def _vdi(cas: str) -> Curve | None:
    """The PPDS correlations of the VDI Heat Atlas."""
    try:
        p, rho = vapor_pressure.Psat_data_VDI_PPDS_3.loc[cas], volume.rho_data_VDI_PPDS_2.loc[cas]
    except KeyError:
        return None

    def at(T: float) -> tuple[float, float]:
        return (
            vapor_pressure.Wagner(T, p.Tc, p.Pc, p.A, p.B, p.C, p.D),
            1 / volume.volume_VDI_PPDS(T, rho.Tc, rho.rhoc, rho.A, rho.B, rho.C, rho.D, rho.MW),
        )

    return Curve("VDI", p.Tm, min(p.Tc, rho.Tc), at)
