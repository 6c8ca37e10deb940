"""The result of each calculation, with its fields.

`make proto` writes this file from the declarations in `tieline_eos`.
"""

import numpy as np
from numpy.typing import NDArray

from tieline.named_arrays import Counts, Flags, Floats, Result

__all__ = [
    "AzeotropeResult",
    "BubblePointResult",
    "CriticalPointResult",
    "DewPointResult",
    "FlashResult",
    "InterfacialTensionResult",
    "PartitionResult",
    "PropertiesResult",
    "SaturationResult",
    "StabilityResult",
    "SurfaceTensionResult",
    "ThreePhaseResult",
]


class PropertiesResult(Result):
    """What `Mixture.properties` returns."""

    __slots__ = ()

    a_res: Floats
    """Residual Helmholtz energy over nRT, at the same T and V."""
    p: Floats
    """Pressure. In Pa."""
    rho: Floats
    """Molar density. In mol/m3."""
    rho_mass: Floats
    """Mass density. In kg/m3."""
    v: Floats
    """Molar volume. In m3/mol."""
    Z: Floats
    """Compressibility factor."""
    molar_mass: Floats
    """Mean molar mass. In kg/mol."""
    dp_dT: Floats
    """Derivative of pressure by T at fixed density. In Pa/K."""
    dp_drho: Floats
    """Derivative of pressure by density at fixed T. In Pa m3/mol."""
    dp_dn: NDArray[np.float64]
    """Derivative of pressure by each amount at fixed T and V, for one mole in all. In Pa/mol. By
    component.
    """
    mu_res: NDArray[np.float64]
    """Residual chemical potential, at the same T and V. In J/mol. By component."""
    ln_phi: NDArray[np.float64]
    """Logarithm of the fugacity coefficient. By component."""
    dln_phi_dT: NDArray[np.float64]
    """Derivative of ln_phi by T at fixed p. In 1/K. By component."""
    dln_phi_dp: NDArray[np.float64]
    """Derivative of ln_phi by p at fixed T. In 1/Pa. By component."""
    dln_phi_dn: NDArray[np.float64]
    """Derivative of ln_phi[i] by the amount of j at fixed T and p, for one mole in all. In
    1/mol. By component and component.
    """
    fugacity: NDArray[np.float64]
    """Fugacity. In Pa. By component."""
    dfugacity_dT: NDArray[np.float64]
    """Derivative of the fugacity by T at fixed p. In Pa/K. By component."""
    dfugacity_dp: NDArray[np.float64]
    """Derivative of the fugacity by p at fixed T. By component."""
    dfugacity_dn: NDArray[np.float64]
    """Derivative of fugacity[i] by the amount of j at fixed T and p, for one mole in all. In
    Pa/mol. By component and component.
    """
    u_res: Floats
    """Residual internal energy. In J/mol."""
    h_res: Floats
    """Residual enthalpy. In J/mol."""
    s_res: Floats
    """Residual entropy, at the same T and p. In J/(mol K)."""
    g_res: Floats
    """Residual Gibbs energy, at the same T and p. In J/mol."""
    cv_res: Floats
    """Residual heat capacity at constant volume. In J/(mol K)."""
    cp_res: Floats
    """Residual heat capacity at constant pressure. In J/(mol K)."""
    h: Floats
    """Enthalpy. In J/mol."""
    u: Floats
    """Internal energy. In J/mol."""
    s: Floats
    """Entropy. In J/(mol K)."""
    g: Floats
    """Gibbs energy. In J/mol."""
    a: Floats
    """Helmholtz energy. In J/mol."""
    cp_ideal: Floats
    """Heat capacity of the ideal gas at constant pressure. In J/(mol K)."""
    cp: Floats
    """Heat capacity at constant pressure. In J/(mol K)."""
    cv: Floats
    """Heat capacity at constant volume. In J/(mol K)."""
    speed_of_sound: Floats
    """Speed of sound. In m/s."""
    joule_thomson: Floats
    """Joule-Thomson coefficient: the derivative of T by p at fixed enthalpy. In K/Pa."""
    compressibility: Floats
    """Isothermal compressibility, -(dv/dp)/v. In 1/Pa."""
    expansivity: Floats
    """Isobaric expansivity, (dv/dT)/v. In 1/K."""
    partial_volume: NDArray[np.float64]
    """Partial molar volume. In m3/mol. By component."""
    partial_enthalpy: NDArray[np.float64]
    """Partial molar enthalpy. In J/mol. By component."""
    excess_volume: Floats
    """Excess volume. In m3/mol."""
    excess_enthalpy: Floats
    """Excess enthalpy. In J/mol."""
    excess_entropy: Floats
    """Excess entropy. In J/(mol K)."""
    excess_gibbs_energy: Floats
    """Excess Gibbs energy. In J/mol."""
    ln_gamma: NDArray[np.float64]
    """Logarithm of the activity coefficient. By component."""
    B: Floats
    """Second virial coefficient. In m3/mol."""
    C: Floats
    """Third virial coefficient. In m6/mol2."""
    dB_dT: Floats
    """Derivative of the second virial coefficient by T. In m3/(mol K)."""
    dC_dT: Floats
    """Derivative of the third virial coefficient by T. In m6/(mol2 K)."""
    p_ideal: Floats
    """Pressure of the ideal gas at the same T and density. In Pa."""
    a_res_hard_chain: Floats
    """The part of a_res that comes from the hard cores and the bonds between them."""
    p_hard_chain: Floats
    """The part of p that comes from the hard cores and the bonds between them. In Pa."""
    mu_res_hard_chain: NDArray[np.float64]
    """The part of mu_res that comes from the hard cores and the bonds between them. In J/mol. By
    component.
    """
    a_res_dispersion: Floats
    """The part of a_res that comes from dispersion."""
    p_dispersion: Floats
    """The part of p that comes from dispersion. In Pa."""
    mu_res_dispersion: NDArray[np.float64]
    """The part of mu_res that comes from dispersion. In J/mol. By component."""
    a_res_association: Floats
    """The part of a_res that comes from association."""
    p_association: Floats
    """The part of p that comes from association. In Pa."""
    mu_res_association: NDArray[np.float64]
    """The part of mu_res that comes from association. In J/mol. By component."""
    a_res_polar: Floats
    """The part of a_res that comes from permanent dipoles and quadrupoles."""
    p_polar: Floats
    """The part of p that comes from permanent dipoles and quadrupoles. In Pa."""
    mu_res_polar: NDArray[np.float64]
    """The part of mu_res that comes from permanent dipoles and quadrupoles. In J/mol. By
    component.
    """
    a_res_induced: Floats
    """The part of a_res that comes from induced dipoles."""
    p_induced: Floats
    """The part of p that comes from induced dipoles. In Pa."""
    mu_res_induced: NDArray[np.float64]
    """The part of mu_res that comes from induced dipoles. In J/mol. By component."""
    a_res_soft_chain: Floats
    """The part of a_res that comes from the Lennard-Jones segments and the bonds between them."""
    p_soft_chain: Floats
    """The part of p that comes from the Lennard-Jones segments and the bonds between them. In
    Pa.
    """
    mu_res_soft_chain: NDArray[np.float64]
    """The part of mu_res that comes from the Lennard-Jones segments and the bonds between them.
    In J/mol. By component.
    """
    a_res_crossover: Floats
    """The part of a_res that comes from critical fluctuations, beyond their shift of the other
    terms' T and density.
    """
    p_crossover: Floats
    """The part of p that comes from critical fluctuations, beyond their shift of the other
    terms' T and density. In Pa.
    """
    mu_res_crossover: NDArray[np.float64]
    """The part of mu_res that comes from critical fluctuations, beyond their shift of the other
    terms' T and density. In J/mol. By component.
    """
    a_res_empirical: Floats
    """The part of a_res that comes from the terms of a multiparameter equation, which have no
    causes of their own.
    """
    p_empirical: Floats
    """The part of p that comes from the terms of a multiparameter equation, which have no causes
    of their own. In Pa.
    """
    mu_res_empirical: NDArray[np.float64]
    """The part of mu_res that comes from the terms of a multiparameter equation, which have no
    causes of their own. In J/mol. By component.
    """
    dv_dT: Floats
    """Derivative of v by T at fixed p. In m3/(mol K)."""
    dv_dp: Floats
    """Derivative of v by p at fixed T. In m3/(mol Pa)."""
    drho_dT: Floats
    """Derivative of rho by T at fixed p. In mol/(m3 K)."""
    drho_dp: Floats
    """Derivative of rho by p at fixed T. In mol/(m3 Pa)."""
    drho_dn: NDArray[np.float64]
    """Derivative of rho by each amount at fixed T and p, for one mole in all. In 1/m3. By
    component.
    """
    dZ_dT: Floats
    """Derivative of Z by T at fixed p. In 1/K."""
    dZ_dp: Floats
    """Derivative of Z by p at fixed T. In 1/Pa."""
    dZ_dn: NDArray[np.float64]
    """Derivative of Z by each amount at fixed T and p, for one mole in all. In 1/mol. By
    component.
    """
    dh_dT: Floats
    """Derivative of h by T at fixed p, which is cp. In J/(mol K)."""
    dh_dp: Floats
    """Derivative of h by p at fixed T. In J/(mol Pa)."""
    ds_dT: Floats
    """Derivative of s by T at fixed p. In J/(mol K2)."""
    ds_dp: Floats
    """Derivative of s by p at fixed T. In J/(mol K Pa)."""
    partial_entropy: NDArray[np.float64]
    """Partial molar entropy. In J/(mol K). By component."""
    du_dT: Floats
    """Derivative of u by T at fixed p. In J/(mol K)."""
    du_dp: Floats
    """Derivative of u by p at fixed T. In J/(mol Pa)."""
    partial_internal_energy: NDArray[np.float64]
    """Partial molar internal energy. In J/mol. By component."""
    dg_dT: Floats
    """Derivative of g by T at fixed p, which is -s. In J/(mol K)."""
    dg_dp: Floats
    """Derivative of g by p at fixed T, which is v. In J/(mol Pa)."""
    partial_gibbs_energy: NDArray[np.float64]
    """Chemical potential. In J/mol. By component."""
    da_dT: Floats
    """Derivative of a by T at fixed p. In J/(mol K)."""
    da_dp: Floats
    """Derivative of a by p at fixed T. In J/(mol Pa)."""
    partial_helmholtz_energy: NDArray[np.float64]
    """Partial molar Helmholtz energy. In J/mol. By component."""
    phi: NDArray[np.float64]
    """Fugacity coefficient. By component."""
    dphi_dT: NDArray[np.float64]
    """Derivative of phi by T at fixed p. In 1/K. By component."""
    dphi_dp: NDArray[np.float64]
    """Derivative of phi by p at fixed T. In 1/Pa. By component."""
    dphi_dn: NDArray[np.float64]
    """Derivative of phi[i] by the amount of j at fixed T and p, for one mole in all. In 1/mol.
    By component and component.
    """
    ln_fugacity: NDArray[np.float64]
    """Logarithm of the fugacity in Pa. By component."""
    dln_fugacity_dT: NDArray[np.float64]
    """Derivative of ln_fugacity by T at fixed p. In 1/K. By component."""
    dln_fugacity_dp: NDArray[np.float64]
    """Derivative of ln_fugacity by p at fixed T. In 1/Pa. By component."""
    dln_fugacity_dn: NDArray[np.float64]
    """Derivative of ln_fugacity[i] by the amount of j at fixed T and p, for one mole in all. In
    1/mol. By component and component.
    """
    gamma: NDArray[np.float64]
    """Activity coefficient. By component."""
    dgamma_dT: NDArray[np.float64]
    """Derivative of gamma by T at fixed p. In 1/K. By component."""
    dgamma_dp: NDArray[np.float64]
    """Derivative of gamma by p at fixed T. In 1/Pa. By component."""
    dgamma_dn: NDArray[np.float64]
    """Derivative of gamma[i] by the amount of j at fixed T and p, for one mole in all. In 1/mol.
    By component and component.
    """
    activity: NDArray[np.float64]
    """Activity: the fugacity over that of the pure component. By component."""
    viscosity: Floats
    """Dynamic viscosity. In Pa s."""
    thermal_conductivity: Floats
    """Thermal conductivity. In W/(m K)."""
    kinematic_viscosity: Floats
    """Viscosity over mass density. In m2/s."""
    prandtl: Floats
    """Prandtl number: viscosity times cp by mass, over thermal conductivity."""


class FlashResult(Result):
    """What `Mixture.flash` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    vapor_fraction: Floats
    """The vapour's share of the moles: 0 at the bubble point, 1 at the dew point."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    v: Floats
    """Molar volume. In m3/mol."""
    u: Floats
    """Internal energy. In J/mol."""
    h: Floats
    """Enthalpy. In J/mol."""
    s: Floats
    """Entropy. In J/(mol K)."""
    n_phases: Counts
    """How many phases there are."""
    stable: Flags
    """Whether no other phase would lower the Gibbs energy."""
    fraction: NDArray[np.float64]
    """Each phase's share of the moles. By phase."""
    rho: NDArray[np.float64]
    """Molar density of each phase. In mol/m3. By phase."""
    x: NDArray[np.float64]
    """Mole fractions of each phase. By phase and component."""
    is_vapor: Flags
    """Which phase is the vapour, if any. It may be the denser. By phase."""
    K: NDArray[np.float64]
    """Mole fractions of the most vapour-like phase, over those of all others together. By
    component.
    """


class StabilityResult(Result):
    """What `Mixture.stability` returns."""

    __slots__ = ()

    stable: Flags
    """Whether no other phase would lower the Gibbs energy."""
    distance: Floats
    """The least tangent-plane distance (TPD) over RT; 0 if it is stable."""
    rho: Floats
    """Molar density at which the TPD is least. In mol/m3."""
    x: NDArray[np.float64]
    """Mole fractions at which the TPD is least. By component."""


class BubblePointResult(Result):
    """What `Mixture.bubble_point` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    x: NDArray[np.float64]
    """Mole fractions of the liquid. By component."""
    y: NDArray[np.float64]
    """Mole fractions of the vapour. By component."""
    rho_liquid: Floats
    """Molar density of the liquid. In mol/m3."""
    rho_vapor: Floats
    """Molar density of the vapour. In mol/m3."""
    K: NDArray[np.float64]
    """Equilibrium ratios y/x. By component."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    n_points: Counts
    """How many points there are."""
    all_T: NDArray[np.float64]
    """The T of every point. In K. By point."""
    all_p: NDArray[np.float64]
    """The p of every point. In Pa. By point."""
    all_x: NDArray[np.float64]
    """The x of every point. By point and component."""
    all_y: NDArray[np.float64]
    """The y of every point. By point and component."""
    all_rho_liquid: NDArray[np.float64]
    """The rho_liquid of every point. In mol/m3. By point."""
    all_rho_vapor: NDArray[np.float64]
    """The rho_vapor of every point. In mol/m3. By point."""
    all_K: NDArray[np.float64]
    """The K of every point. By point and component."""
    all_residual: NDArray[np.float64]
    """The residual of every point. By point."""


class DewPointResult(Result):
    """What `Mixture.dew_point` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    x: NDArray[np.float64]
    """Mole fractions of the liquid. By component."""
    y: NDArray[np.float64]
    """Mole fractions of the vapour. By component."""
    rho_liquid: Floats
    """Molar density of the liquid. In mol/m3."""
    rho_vapor: Floats
    """Molar density of the vapour. In mol/m3."""
    K: NDArray[np.float64]
    """Equilibrium ratios y/x. By component."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    n_points: Counts
    """How many points there are."""
    all_T: NDArray[np.float64]
    """The T of every point. In K. By point."""
    all_p: NDArray[np.float64]
    """The p of every point. In Pa. By point."""
    all_x: NDArray[np.float64]
    """The x of every point. By point and component."""
    all_y: NDArray[np.float64]
    """The y of every point. By point and component."""
    all_rho_liquid: NDArray[np.float64]
    """The rho_liquid of every point. In mol/m3. By point."""
    all_rho_vapor: NDArray[np.float64]
    """The rho_vapor of every point. In mol/m3. By point."""
    all_K: NDArray[np.float64]
    """The K of every point. By point and component."""
    all_residual: NDArray[np.float64]
    """The residual of every point. By point."""


class SaturationResult(Result):
    """What `Mixture.saturation` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    rho_vapor: Floats
    """Molar density of the vapour. In mol/m3."""
    rho_liquid: Floats
    """Molar density of the liquid. In mol/m3."""
    h_vaporization: Floats
    """Enthalpy of vaporization. In J/mol."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""


class CriticalPointResult(Result):
    """What `Mixture.critical_point` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    rho: Floats
    """Molar density. In mol/m3."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    stable: Flags
    """Whether no other phase would lower the Gibbs energy."""
    n_points: Counts
    """How many points there are."""
    all_T: NDArray[np.float64]
    """The T of every point. In K. By point."""
    all_p: NDArray[np.float64]
    """The p of every point. In Pa. By point."""
    all_rho: NDArray[np.float64]
    """The rho of every point. In mol/m3. By point."""
    all_residual: NDArray[np.float64]
    """The residual of every point. By point."""
    all_stable: Flags
    """The stable of every point. By point."""


class AzeotropeResult(Result):
    """What `Mixture.azeotrope` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    x: NDArray[np.float64]
    """Mole fractions. By component."""
    rho_vapor: Floats
    """Molar density of the vapour. In mol/m3."""
    rho_liquid: Floats
    """Molar density of the liquid. In mol/m3."""
    n_points: Counts
    """How many points there are."""
    all_T: NDArray[np.float64]
    """The T of every point. In K. By point."""
    all_p: NDArray[np.float64]
    """The p of every point. In Pa. By point."""
    all_residual: NDArray[np.float64]
    """The residual of every point. By point."""
    all_x: NDArray[np.float64]
    """The x of every point. By point and component."""
    all_rho_vapor: NDArray[np.float64]
    """The rho_vapor of every point. In mol/m3. By point."""
    all_rho_liquid: NDArray[np.float64]
    """The rho_liquid of every point. In mol/m3. By point."""


class ThreePhaseResult(Result):
    """What `Mixture.three_phase` returns."""

    __slots__ = ()

    T: Floats
    """Temperature. In K."""
    p: Floats
    """Pressure. In Pa."""
    residual: Floats
    """The largest error left in the equations, as in ln fugacity."""
    x: NDArray[np.float64]
    """Mole fractions of each phase. By phase and component."""
    rho: NDArray[np.float64]
    """Molar density of each phase. In mol/m3. By phase."""
    n_points: Counts
    """How many points there are."""
    all_T: NDArray[np.float64]
    """The T of every point. In K. By point."""
    all_p: NDArray[np.float64]
    """The p of every point. In Pa. By point."""
    all_residual: NDArray[np.float64]
    """The residual of every point. By point."""
    all_x: NDArray[np.float64]
    """The x of every point. By point and phase and component."""
    all_rho: NDArray[np.float64]
    """The rho of every point. In mol/m3. By point and phase."""


class PartitionResult(Result):
    """What `Mixture.partition` returns."""

    __slots__ = ()

    krichevskii: Floats
    """The Krichevskii parameter, dp/dx at the critical point. In Pa."""
    ln_K: Floats
    """ln(y/x) from that parameter, which holds near the critical point."""
    ln_K_exact: Floats
    """ln(y/x) of the solute."""
    p: Floats
    """Vapour pressure of the solvent. In Pa."""


class SurfaceTensionResult(Result):
    """What `Mixture.surface_tension` returns."""

    __slots__ = ()

    surface_tension: Floats
    """Surface tension. In N/m."""
    p: Floats
    """The pressure at which the liquid boils. In Pa."""


class InterfacialTensionResult(Result):
    """What `Mixture.interfacial_tension` returns."""

    __slots__ = ()

    interfacial_tension: Floats
    """Interfacial tension. In N/m."""
