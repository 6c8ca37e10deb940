"""Every property of one phase, declared once: its name, unit, CAPE-OPEN identifier and formula.

A formula's name is the property's name, and its docstring the description that users see.
`derivatives.py` and `transport/definitions.py` continue the list.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tieline_eos.constants import P_REFERENCE
from tieline_eos.kernel.jit import Array
from tieline_eos.models import TERMS
from tieline_eos.properties.state import State

Formula = Callable[[State], Array]


class Property(NamedTuple):
    name: str
    unit: str
    description: str
    cape_open: str | None
    rank: int  # 0: one value; 1: one for each component; 2: [i, j] is the derivative of i by j
    formula: Formula


PROPERTIES: dict[str, Property] = {}


def declare(unit: str, cape_open: str | None = None, rank: int = 0) -> Callable[[Formula], Formula]:
    def register(formula: Formula) -> Formula:
        name = formula.__name__
        PROPERTIES[name] = Property(name, unit, formula.__doc__ or "", cape_open, rank, formula)
        return formula

    return register


# The state


@declare("1")
def a_res(s: State) -> Array:
    """Residual Helmholtz energy over nRT, at the same T and V."""
    return s.a_res


@declare("Pa", "pressure")
def p(s: State) -> Array:
    """Pressure."""
    return s.p


@declare("mol/m3", "density")
def rho(s: State) -> Array:
    """Molar density."""
    return s.rho


@declare("kg/m3")
def rho_mass(s: State) -> Array:
    """Mass density."""
    return s.rho * s.molar_mass


@declare("m3/mol", "volume")
def v(s: State) -> Array:
    """Molar volume."""
    return 1 / s.rho


@declare("1", "compressibilityFactor")
def Z(s: State) -> Array:
    """Compressibility factor."""
    return s.Z


@declare("kg/mol")
def molar_mass(s: State) -> Array:
    """Mean molar mass."""
    return s.molar_mass


@declare("Pa/K")
def dp_dT(s: State) -> Array:
    """Derivative of pressure by T at fixed density."""
    return s.rho * s.R * s.thermal_pressure


@declare("Pa m3/mol")
def dp_drho(s: State) -> Array:
    """Derivative of pressure by density at fixed T."""
    return s.R * s.T * s.dp_drho_over_RT


@declare("Pa/mol", rank=1)
def dp_dn(s: State) -> Array:
    """Derivative of pressure by each amount at fixed T and V, for one mole in all."""
    return (s.rho * s.R * s.T)[:, None] * (1 + s.mu_ln_rho)


# Fugacity


@declare("J/mol", rank=1)
def mu_res(s: State) -> Array:
    """Residual chemical potential, at the same T and V."""
    return s.R * s.T[:, None] * s.mu


@declare("1", "logFugacityCoefficient", rank=1)
def ln_phi(s: State) -> Array:
    """Logarithm of the fugacity coefficient."""
    return s.ln_phi


@declare("1/K", "logFugacityCoefficient.Dtemperature", rank=1)
def dln_phi_dT(s: State) -> Array:
    """Derivative of ln_phi by T at fixed p."""
    return s.thermal.mu_T + (1 - s.volume_share * s.thermal_pressure[:, None]) / s.T[:, None]


@declare("1/Pa", "logFugacityCoefficient.Dpressure", rank=1)
def dln_phi_dp(s: State) -> Array:
    """Derivative of ln_phi by p at fixed T."""
    s = s.rarefied
    # v_i/RT - 1/p, with the ideal parts cancelled by hand
    excess = s.mu_ln_rho * s.Z[:, None] + (s.Z_res - s.mean(s.mu_ln_rho))[:, None]
    return excess / (s.p * s.dp_drho_over_RT)[:, None]


@declare("1/mol", "logFugacityCoefficient.Dmoles", rank=2)
def dln_phi_dn(s: State) -> Array:
    """Derivative of ln_phi[i] by the amount of j at fixed T and p, for one mole in all."""
    return s.mu_n + 1 - s.volume_share[:, :, None] * (1 + s.mu_ln_rho)[:, None, :]


def _phi_p(s: State) -> Array:
    return (s.rho * s.R * s.T)[:, None] * np.exp(s.mu)


@declare("Pa", "fugacity", rank=1)
def fugacity(s: State) -> Array:
    """Fugacity."""
    return s.x * _phi_p(s)


@declare("Pa/K", "fugacity.Dtemperature", rank=1)
def dfugacity_dT(s: State) -> Array:
    """Derivative of the fugacity by T at fixed p."""
    return fugacity(s) * dln_phi_dT(s)


@declare("1", "fugacity.Dpressure", rank=1)
def dfugacity_dp(s: State) -> Array:
    """Derivative of the fugacity by p at fixed T."""
    return s.x * np.exp(s.mu) * s.volume_share


@declare("Pa/mol", "fugacity.Dmoles", rank=2)
def dfugacity_dn(s: State) -> Array:
    """Derivative of fugacity[i] by the amount of j at fixed T and p, for one mole in all."""
    change = np.eye(s.mixture.n) + s.x[:, :, None] * (dln_phi_dn(s) - 1)
    return _phi_p(s)[:, :, None] * change


# Energies. A residual one is the difference from the ideal gas at the same T, p and x.


@declare("J/mol")
def u_res(s: State) -> Array:
    """Residual internal energy."""
    return -s.R * s.T**2 * s.thermal.a_T


@declare("J/mol")
def h_res(s: State) -> Array:
    """Residual enthalpy."""
    return u_res(s) + s.R * s.T * s.Z_res


@declare("J/(mol K)")
def s_res(s: State) -> Array:
    """Residual entropy, at the same T and p."""
    return (h_res(s) - g_res(s)) / s.T


@declare("J/mol")
def g_res(s: State) -> Array:
    """Residual Gibbs energy, at the same T and p."""
    return s.R * s.T * s.mean(s.ln_phi)


@declare("J/(mol K)")
def cv_res(s: State) -> Array:
    """Residual heat capacity at constant volume."""
    return -s.R * s.T * (2 * s.thermal.a_T + s.T * s.thermal.a_TT)


@declare("J/(mol K)")
def cp_res(s: State) -> Array:
    """Residual heat capacity at constant pressure."""
    return cv_res(s) + s.R * (s.thermal_pressure**2 / s.dp_drho_over_RT - 1)


@declare("J/mol", "enthalpy")
def h(s: State) -> Array:
    """Enthalpy."""
    return s.R * s.mean(s.ideal.h) + h_res(s)


@declare("J/mol", "internalEnergy")
def u(s: State) -> Array:
    """Internal energy."""
    return s.R * (s.mean(s.ideal.h) - s.T) + u_res(s)


@declare("J/(mol K)", "entropy")
def s(s: State) -> Array:
    """Entropy."""
    ideal = s.mean(s.ideal.s - np.log(s.x)) - np.log(s.rho * s.R * s.T / P_REFERENCE)
    entropy: Array = s.R * (ideal - s.a_res - s.T * s.thermal.a_T)
    return entropy


@declare("J/mol", "gibbsEnergy")
def g(state: State) -> Array:
    """Gibbs energy."""
    return h(state) - state.T * s(state)


@declare("J/mol", "helmholtzEnergy")
def a(state: State) -> Array:
    """Helmholtz energy."""
    return u(state) - state.T * s(state)


@declare("J/(mol K)")
def cp_ideal(s: State) -> Array:
    """Heat capacity of the ideal gas at constant pressure."""
    return s.R * s.mean(s.ideal.cp)


@declare("J/(mol K)", "heatCapacityCp")
def cp(s: State) -> Array:
    """Heat capacity at constant pressure."""
    return cp_ideal(s) + cp_res(s)


@declare("J/(mol K)", "heatCapacityCv")
def cv(s: State) -> Array:
    """Heat capacity at constant volume."""
    return cp_ideal(s) - s.R + cv_res(s)


# Responses


@declare("m/s", "speedOfSound")
def speed_of_sound(s: State) -> Array:
    """Speed of sound."""
    return np.sqrt(
        np.where(s.dp_drho_over_RT >= 0, cp(s) / cv(s) * dp_drho(s) / s.molar_mass, np.nan)
    )


@declare("K/Pa", "jouleThomsonCoefficient")
def joule_thomson(s: State) -> Array:
    """Joule-Thomson coefficient: the derivative of T by p at fixed enthalpy."""
    r = s.rarefied
    return (r.Z_res + r.T * r.thermal.Z_T - r.mean(r.mu_ln_rho)) / (
        r.rho * r.dp_drho_over_RT * cp(s)
    )


@declare("1/Pa", "compressibility")
def compressibility(s: State) -> Array:
    """Isothermal compressibility, -(dv/dp)/v."""
    return 1 / (s.rho * dp_drho(s))


@declare("1/K")
def expansivity(s: State) -> Array:
    """Isobaric expansivity, (dv/dT)/v."""
    return s.thermal_pressure / (s.T * s.dp_drho_over_RT)


# Mixing. An excess is counted from the pure components at the same T and p.


@declare("m3/mol", "volume.Dmoles", rank=1)
def partial_volume(s: State) -> Array:
    """Partial molar volume."""
    return s.volume_share / s.rho[:, None]


@declare("J/mol", "enthalpy.Dmoles", rank=1)
def partial_enthalpy(s: State) -> Array:
    """Partial molar enthalpy."""
    return s.R * (s.ideal.h - s.T[:, None] ** 2 * dln_phi_dT(s))


def _excess(s: State, residual: Formula) -> Array:
    return residual(s) - s.mean(s.of_pure(residual))


@declare("m3/mol", "excessVolume")
def excess_volume(s: State) -> Array:
    """Excess volume."""
    # In a thin gas the volumes cancel badly, and in a liquid their residual parts v - RT/p do.
    residual = _excess(s.rarefied, lambda r: r.Z_res / (r.Z * r.rho))
    return np.where(s.rho < 1, residual, _excess(s, v))


@declare("J/mol", "excessEnthalpy")
def excess_enthalpy(s: State) -> Array:
    """Excess enthalpy."""
    return _excess(s, h_res)


@declare("J/(mol K)", "excessEntropy")
def excess_entropy(s: State) -> Array:
    """Excess entropy."""
    return _excess(s, s_res)


@declare("J/mol", "excessGibbsEnergy")
def excess_gibbs_energy(s: State) -> Array:
    """Excess Gibbs energy."""
    return _excess(s, g_res)


@declare("1", rank=1)
def ln_gamma(s: State) -> Array:
    """Logarithm of the activity coefficient."""
    return s.ln_phi - s.of_pure(lambda pure: pure.mean(pure.ln_phi))


# Virial coefficients, which depend on T and x alone


@declare("m3/mol", "virialCoefficient")
def B(s: State) -> Array:
    """Second virial coefficient."""
    return s.virial.B


@declare("m6/mol2")
def C(s: State) -> Array:
    """Third virial coefficient."""
    return s.virial.C


@declare("m3/(mol K)", "virialCoefficient.Dtemperature")
def dB_dT(s: State) -> Array:
    """Derivative of the second virial coefficient by T."""
    return s.virial.B_T


@declare("m6/(mol2 K)")
def dC_dT(s: State) -> Array:
    """Derivative of the third virial coefficient by T."""
    return s.virial.C_T


# The terms of the model, whose contributions add up to a_res, p - p_ideal and mu_res


@declare("Pa")
def p_ideal(s: State) -> Array:
    """Pressure of the ideal gas at the same T and density."""
    return s.rho * s.R * s.T


def _declare_contributions(term: str, cause: str) -> None:
    formulas: dict[str, Formula] = {
        "a_res": lambda s: s.contribution(term).a_res,
        "p": lambda s: p_ideal(s) * s.contribution(term).Z,
        "mu_res": lambda s: s.R * s.T[:, None] * s.contribution(term).mu,
    }
    for whole, formula in formulas.items():
        name, text = f"{whole}_{term}", f"The part of {whole} that comes from {cause}."
        PROPERTIES[name] = PROPERTIES[whole]._replace(
            name=name, description=text, cape_open=None, formula=formula
        )


for _term in TERMS.items():
    _declare_contributions(*_term)
