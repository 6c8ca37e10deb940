"""The rest of the definitions: exact derivatives at fixed T, p and amounts, as simulators ask.

A derivative by an amount is for one mole in all. That of an extensive property is its partial molar
value.
"""

import numpy as np

from tieline_eos.constants import P_REFERENCE
from tieline_eos.kernel.jit import Array
from tieline_eos.properties import definitions as of
from tieline_eos.properties.definitions import declare
from tieline_eos.properties.state import State

# Volume


@declare("m3/(mol K)", "volume.Dtemperature")
def dv_dT(s: State) -> Array:
    """Derivative of v by T at fixed p."""
    return of.expansivity(s) / s.rho


@declare("m3/(mol Pa)", "volume.Dpressure")
def dv_dp(s: State) -> Array:
    """Derivative of v by p at fixed T."""
    return -of.compressibility(s) / s.rho


@declare("mol/(m3 K)", "density.Dtemperature")
def drho_dT(s: State) -> Array:
    """Derivative of rho by T at fixed p."""
    return -s.rho * of.expansivity(s)


@declare("mol/(m3 Pa)", "density.Dpressure")
def drho_dp(s: State) -> Array:
    """Derivative of rho by p at fixed T."""
    return 1 / of.dp_drho(s)


@declare("1/m3", "density.Dmoles", rank=1)
def drho_dn(s: State) -> Array:
    """Derivative of rho by each amount at fixed T and p, for one mole in all."""
    return s.rho[:, None] * _shrinkage(s)


def _shrinkage(s: State) -> Array:
    """1 - v_i/v, with the ideal parts cancelled by hand."""
    return (s.mean(s.mu_ln_rho)[:, None] - s.mu_ln_rho) / s.dp_drho_over_RT[:, None]


def _swelling(s: State) -> Array:
    """T (dv/dT)/v - 1, likewise."""
    return (s.Z_res + s.T * s.thermal.Z_T - s.mean(s.mu_ln_rho)) / s.dp_drho_over_RT


@declare("1/K", "compressibilityFactor.Dtemperature")
def dZ_dT(s: State) -> Array:
    """Derivative of Z by T at fixed p."""
    return s.Z * _swelling(s) / s.T


@declare("1/Pa", "compressibilityFactor.Dpressure")
def dZ_dp(s: State) -> Array:
    """Derivative of Z by p at fixed T."""
    s = s.rarefied
    return (s.mean(s.mu_ln_rho) - s.Z_res) / (s.rho * of.dp_drho(s))


@declare("1/mol", "compressibilityFactor.Dmoles", rank=1)
def dZ_dn(s: State) -> Array:
    """Derivative of Z by each amount at fixed T and p, for one mole in all."""
    return -s.Z[:, None] * _shrinkage(s)


# Energies


@declare("J/(mol K)", "enthalpy.Dtemperature")
def dh_dT(s: State) -> Array:
    """Derivative of h by T at fixed p, which is cp."""
    return of.cp(s)


@declare("J/(mol Pa)", "enthalpy.Dpressure")
def dh_dp(s: State) -> Array:
    """Derivative of h by p at fixed T."""
    return -_swelling(s.rarefied) / s.rarefied.rho


@declare("J/(mol K2)", "entropy.Dtemperature")
def ds_dT(s: State) -> Array:
    """Derivative of s by T at fixed p."""
    return of.cp(s) / s.T


@declare("J/(mol K Pa)", "entropy.Dpressure")
def ds_dp(s: State) -> Array:
    """Derivative of s by p at fixed T."""
    return -dv_dT(s)


@declare("J/(mol K)", "entropy.Dmoles", rank=1)
def partial_entropy(s: State) -> Array:
    """Partial molar entropy."""
    return (of.partial_enthalpy(s) - partial_gibbs_energy(s)) / s.T[:, None]


@declare("J/(mol K)", "internalEnergy.Dtemperature")
def du_dT(s: State) -> Array:
    """Derivative of u by T at fixed p."""
    return of.cp(s) - s.R * s.T * s.Z * of.expansivity(s)


@declare("J/(mol Pa)", "internalEnergy.Dpressure")
def du_dp(s: State) -> Array:
    """Derivative of u by p at fixed T."""
    s = s.rarefied
    return -s.T * s.thermal.Z_T / (s.rho * s.dp_drho_over_RT)


@declare("J/mol", "internalEnergy.Dmoles", rank=1)
def partial_internal_energy(s: State) -> Array:
    """Partial molar internal energy."""
    return of.partial_enthalpy(s) - _partial_work(s)


def _partial_work(s: State) -> Array:
    return (s.R * s.T * s.Z)[:, None] * s.volume_share


@declare("J/(mol K)", "gibbsEnergy.Dtemperature")
def dg_dT(s: State) -> Array:
    """Derivative of g by T at fixed p, which is -s."""
    return -of.s(s)


@declare("J/(mol Pa)", "gibbsEnergy.Dpressure")
def dg_dp(s: State) -> Array:
    """Derivative of g by p at fixed T, which is v."""
    return of.v(s)


@declare("J/mol", "gibbsEnergy.Dmoles", rank=1)
def partial_gibbs_energy(s: State) -> Array:
    """Chemical potential."""
    return s.R * (s.ideal.h + s.T[:, None] * (ln_fugacity(s) - np.log(P_REFERENCE) - s.ideal.s))


@declare("J/(mol K)", "helmholtzEnergy.Dtemperature")
def da_dT(s: State) -> Array:
    """Derivative of a by T at fixed p."""
    return -of.s(s) - s.p * dv_dT(s)


@declare("J/(mol Pa)", "helmholtzEnergy.Dpressure")
def da_dp(s: State) -> Array:
    """Derivative of a by p at fixed T."""
    return -s.p * dv_dp(s)


@declare("J/mol", "helmholtzEnergy.Dmoles", rank=1)
def partial_helmholtz_energy(s: State) -> Array:
    """Partial molar Helmholtz energy."""
    return partial_gibbs_energy(s) - _partial_work(s)


# Other forms of the fugacity


@declare("1", "fugacityCoefficient", rank=1)
def phi(s: State) -> Array:
    """Fugacity coefficient."""
    return np.exp(s.ln_phi)


@declare("1/K", "fugacityCoefficient.Dtemperature", rank=1)
def dphi_dT(s: State) -> Array:
    """Derivative of phi by T at fixed p."""
    return phi(s) * of.dln_phi_dT(s)


@declare("1/Pa", "fugacityCoefficient.Dpressure", rank=1)
def dphi_dp(s: State) -> Array:
    """Derivative of phi by p at fixed T."""
    return phi(s) * of.dln_phi_dp(s)


@declare("1/mol", "fugacityCoefficient.Dmoles", rank=2)
def dphi_dn(s: State) -> Array:
    """Derivative of phi[i] by the amount of j at fixed T and p, for one mole in all."""
    return phi(s)[:, :, None] * of.dln_phi_dn(s)


@declare("1", "logFugacity", rank=1)
def ln_fugacity(s: State) -> Array:
    """Logarithm of the fugacity in Pa."""
    return np.log(s.x) + np.log(s.rho * s.R * s.T)[:, None] + s.mu


@declare("1/K", "logFugacity.Dtemperature", rank=1)
def dln_fugacity_dT(s: State) -> Array:
    """Derivative of ln_fugacity by T at fixed p."""
    return of.dln_phi_dT(s)


@declare("1/Pa", "logFugacity.Dpressure", rank=1)
def dln_fugacity_dp(s: State) -> Array:
    """Derivative of ln_fugacity by p at fixed T."""
    return of.partial_volume(s) / (s.R * s.T[:, None])


@declare("1/mol", "logFugacity.Dmoles", rank=2)
def dln_fugacity_dn(s: State) -> Array:
    """Derivative of ln_fugacity[i] by the amount of j at fixed T and p, for one mole in all."""
    return of.dln_phi_dn(s) - 1 + np.eye(s.mixture.n) / s.x[:, :, None]


@declare("1", "activityCoefficient", rank=1)
def gamma(s: State) -> Array:
    """Activity coefficient."""
    return np.exp(of.ln_gamma(s))


@declare("1/K", "activityCoefficient.Dtemperature", rank=1)
def dgamma_dT(s: State) -> Array:
    """Derivative of gamma by T at fixed p."""
    return gamma(s) * (of.dln_phi_dT(s) - s.of_pure(lambda pure: pure.mean(of.dln_phi_dT(pure))))


@declare("1/Pa", "activityCoefficient.Dpressure", rank=1)
def dgamma_dp(s: State) -> Array:
    """Derivative of gamma by p at fixed T."""
    return gamma(s) * (of.dln_phi_dp(s) - s.of_pure(lambda pure: pure.mean(of.dln_phi_dp(pure))))


@declare("1/mol", "activityCoefficient.Dmoles", rank=2)
def dgamma_dn(s: State) -> Array:
    """Derivative of gamma[i] by the amount of j at fixed T and p, for one mole in all."""
    return gamma(s)[:, :, None] * of.dln_phi_dn(s)


@declare("1", "activity", rank=1)
def activity(s: State) -> Array:
    """Activity: the fugacity over that of the pure component."""
    return s.x * gamma(s)
