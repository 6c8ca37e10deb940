"""The translated cubic equations against thermo and yaeos."""

import numpy as np
import pytest
import thermo
import yaeos
from thermo import unifac
from thermo.group_contribution import ppr78

from tests.asserts import assert_allclose
from tieline_eos import MODELS, Component, Mixture, properties
from tieline_eos.constants import R
from tieline_eos.errors import EosError

X = np.array([0.2, 0.3, 0.5])
STATES = [(320.0, 3e7, "liquid"), (440.0, 2e5, "vapor")]
YAEOS_R = 8.31446261815324  # and its pressures are in bar
YAEOS_LIMIT = 1e-5  # its constants have six to eight digits, which moves its plain cubics as much


def column(mixture, name):
    return np.array([one.parameters[name] for one in mixture.components])


def ln_phi(mixture, T, p):
    return properties(mixture, ["ln_phi"], T=[T], p=[p], x=[X]).values["ln_phi"][0]


def unshifted_ln_phi(mixture, T, p):
    return ln_phi(mixture, T, p) + column(mixture, "shift_m3_mol") * p / (R * T)


def of_thermo(mixture, k_ij, T, p):
    return thermo.PRMIXTranslatedConsistent(
        *(column(mixture, name).tolist() for name in ("Tc_K", "pc_Pa")),
        omegas=[0.0] * 3,
        zs=X.tolist(),
        kijs=k_ij.tolist(),
        cs=column(mixture, "shift_m3_mol").tolist(),
        alpha_coeffs=list(zip(*(column(mixture, f"twu_{n}").tolist() for n in "LMN"), strict=True)),
        T=T,
        P=p,
    )


def its_ln_phi(state):
    return state.lnphis_l if hasattr(state, "V_l") else state.lnphis_g


def soave_slopes(mixture, T):
    """Those with which Soave's α equals Twu's at this temperature. yaeos has only the first."""
    Tr, (L, M, N) = T / column(mixture, "Tc_K"), (column(mixture, f"twu_{n}") for n in "LMN")
    alpha = Tr ** (N * (M - 1)) * np.exp(L * (1 - Tr ** (M * N)))
    return (np.sqrt(alpha) - 1) / (1 - np.sqrt(Tr))


def peng_robinson_of_yaeos(mixture, T, rule):
    slopes = soave_slopes(mixture, T)
    omega = [np.roots([-0.26992, 1.54226, 0.37464 - slope]).min() for slope in slopes]
    return yaeos.PengRobinson76(
        column(mixture, "Tc_K"), column(mixture, "pc_Pa") / 1e5, omega, rule
    )


def numbered(mixture, subgroups):
    number = {one.group: key for key, one in subgroups.items()}
    return [{number[name]: n for name, n in one.items()} for one in column(mixture, "groups")]


@pytest.mark.parametrize(("T", "p", "root"), STATES)
def test_with_given_pairs_it_matches_thermo(mixture_of, T, p, root):
    shipped = mixture_of("tc-pr", "nitrogen", "carbon dioxide", "pentane")
    k_ij = np.array([[0, -0.02, 0.1], [-0.02, 0, 0], [0.1, 0, 0]])
    binary = {(i, j): {"k_ij": k_ij[i, j]} for j in range(3) for i in range(j)}
    mixture = Mixture("tc-pr", shipped.components, binary, shipped.groups)
    assert not mixture.model.predicted.any()
    assert_allclose(ln_phi(mixture, T, p), its_ln_phi(of_thermo(mixture, k_ij, T, p)), rtol=1e-9)


@pytest.mark.parametrize(("T", "p", "root"), STATES)
def test_other_pairs_have_the_energy_of_thermos_eppr78(mixture_of, T, p, root):
    shipped = mixture_of("tc-pr", "methane", "carbon dioxide", "toluene")
    mixture = Mixture("tc-pr", shipped.components, groups=shipped.groups)
    groups = [{"CH4": 1}, {"CO2": 1}, {"CH3": 1, "CHaro": 5, "Caro": 1}]
    Tc, pc, k_ij = column(mixture, "Tc_K"), column(mixture, "pc_Pa"), np.zeros((3, 3))
    omega = [np.roots([-0.26992, 1.54226, 0.37464 - m]).min() for m in soave_slopes(mixture, T)]
    for i, j in (0, 1), (0, 2), (1, 2):
        constants = Tc[i], pc[i], omega[i], Tc[j], pc[j], omega[j]
        k_ij[i, j] = k_ij[j, i] = ppr78.PPR78_kij(T, groups[i], groups[j], *constants, "extended")
    assert_allclose(ln_phi(mixture, T, p), its_ln_phi(of_thermo(mixture, k_ij, T, p)), rtol=1e-9)


@pytest.mark.parametrize(("T", "p", "root"), STATES)
def test_nrtl_beside_k_ij_matches_the_huron_vidal_rule_of_yaeos(mixture_of, T, p, root):
    components = mixture_of("tc-pr", "water", "methanol", "propane").components
    binary = {
        (0, 1): {"tau_ij_K": 300.0, "tau_ji_K": -90.0, "tau_ij": 0.2, "alpha": 0.4},
        (2, 1): {"tau_ij_K": 700.0, "tau_ji_K": 500.0},
        (0, 2): {"k_ij": 0.3},
    }
    tau = np.array([[0, 300 / T + 0.2, 0], [-90 / T, 0, 500 / T], [0, 700 / T, 0]])
    alpha, k_ij = np.array([[0, 0.4, 0], [0.4, 0, 0.3], [0, 0.3, 0]]), 0.3 * np.eye(3)[::-1]
    k_ij[1, 1] = 0
    mixture = Mixture("tc-pr", components, binary)
    rule = yaeos.HVNRTL(alpha, tau * YAEOS_R / 100 * T, use_kij=alpha == 0, kij=k_ij)
    peer = peng_robinson_of_yaeos(mixture, T, rule)
    assert_allclose(
        unshifted_ln_phi(mixture, T, p), peer.lnphi_pt(X, p / 1e5, T, root), rtol=YAEOS_LIMIT
    )


@pytest.mark.parametrize(("T", "p", "root"), STATES)
def test_psrk_matches_yaeos(mixture_of, T, p, root):
    shipped = mixture_of("psrk", "carbon dioxide", "ethanol", "toluene")
    mixture = Mixture("psrk", shipped.components, groups=shipped.groups)
    constants = column(mixture, "Tc_K"), column(mixture, "pc_Pa") / 1e5, np.zeros(3)
    alpha = {"c1": soave_slopes(mixture, T), "c2": np.zeros(3), "c3": np.zeros(3)}
    peer = yaeos.PSRK(*constants, numbered(mixture, unifac.PSRKSG), **alpha)
    assert_allclose(
        unshifted_ln_phi(mixture, T, p), peer.lnphi_pt(X, p / 1e5, T, root), rtol=YAEOS_LIMIT
    )


@pytest.mark.parametrize(("T", "p", "root"), STATES)
def test_without_its_bend_dortmunds_unifac_matches_yaeos(mixture_of, monkeypatch, T, p, root):
    class Straight(MODELS["tc-pr-unifac"]):
        id, slope, bend = "straight", -0.53, 0.0

    monkeypatch.setitem(MODELS, Straight.id, Straight)
    shipped = mixture_of("tc-pr-unifac", "water", "ethanol", "acetone")
    mixture = Mixture(Straight.id, shipped.components, groups=shipped.groups)
    rule = yaeos.MHV(yaeos.UNIFACDortmund(numbered(mixture, unifac.DOUFSG)), -0.53)
    peer = peng_robinson_of_yaeos(mixture, T, rule)
    assert_allclose(
        unshifted_ln_phi(mixture, T, p), peer.lnphi_pt(X, p / 1e5, T, root), rtol=YAEOS_LIMIT
    )


@pytest.mark.parametrize(
    "names", [("ethanol", "hexane"), ("water", "acetone"), ("pentane", "1-octanol")]
)
def test_at_low_pressure_it_has_the_activity_coefficients_of_unifac_itself(mixture_of, names):
    shipped, x = mixture_of("tc-pr-unifac", *names), np.linspace([0.01, 0.99], [0.99, 0.01], 7)
    mixture = Mixture("tc-pr-unifac", shipped.components, groups=shipped.groups)
    tables = {"interaction_data": unifac.DOUFIP2016, "subgroups": unifac.DOUFSG, "version": 1}
    peer = unifac.UNIFAC.from_subgroups(
        300.0, [0.5, 0.5], numbered(mixture, unifac.DOUFSG), **tables
    )
    ours = properties(mixture, ["ln_gamma"], T=[300.0], p=[1e5], x=x).values["ln_gamma"]
    assert_allclose(ours, np.log([peer.to_T_xs(300.0, list(w)).gammas() for w in x]), atol=0.08)


def test_a_margules_term_shifts_ln_gamma_at_infinite_dilution_by_about_its_value(mixture_of):
    shipped = mixture_of("tc-pr-unifac", "ethanol", "toluene")
    found = [
        properties(
            Mixture("tc-pr-unifac", shipped.components, binary, shipped.groups),
            ["ln_phi"],
            T=[370.0],
            p=[1e6],
            x=[[0.0, 1.0], [1.0, 0.0]],
        ).values["ln_phi"]
        for binary in ({}, {(0, 1): {"margules_ij": 0.3, "margules_ji_K": -74.0}})
    ]
    assert_allclose(found[1] - found[0], [[0.3, 0], [0, -0.2]], atol=0.01)


def test_the_acentric_factor_gives_thermos_general_alpha_and_shift():
    mixture = Mixture("tc-pr", [Component("", {"Tc_K": 540.0, "pc_Pa": 2.7e6, "omega": 0.35})])
    rho = properties(mixture, ["rho"], T=[300.0], p=[1e6], x=[[1.0]]).values["rho"]
    assert_allclose(1 / rho, thermo.PRTranslatedConsistent(540.0, 2.7e6, 0.35, T=300.0, P=1e6).V_l)


def test_a_pair_cannot_have_two_mixing_rules(mixture_of):
    components = mixture_of("tc-pr", "water", "methanol").components
    with pytest.raises(EosError, match=r"both k_ij \(van der Waals\) and tau_ij \(NRTL\)"):
        Mixture("tc-pr", components, {(0, 1): {"k_ij": 0.1, "tau_ij": 1.0}})
