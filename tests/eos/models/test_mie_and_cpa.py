"""SAFT-VR Mie and CPA against independent programs, and against real fluids."""

import json

import feos
import numpy as np
import pytest
import si_units as si
import teqp
from CoolProp.CoolProp import PropsSI

from tests.asserts import assert_allclose
from tieline_eos import Mixture, properties
from tieline_eos.constants import R
from tieline_eos.errors import EosError

X = np.array([0.2, 0.3, 0.5])
FEOS_NAMES = {"m": "m", "sigma": "sigma_angstrom", "epsilon_k": "epsilon_k_K"}
FEOS_NAMES |= {"lr": "lambda_r", "la": "lambda_a"}


def assert_matches_teqp(mixture, peer, T, rho):
    names = ["a_res", "Z", "ln_phi", "cv_res"]
    ours = properties(mixture, names, T=[T], rho=[rho], x=[X]).values
    expected = [
        peer.get_Ar00(T, rho, X),
        1 + peer.get_Ar01(T, rho, X),
        np.log(peer.get_fugacity_coefficients(T, rho * X)),
        -R * peer.get_Ar20(T, rho, X),
    ]
    for name, value in zip(names, expected, strict=True):
        assert_allclose(ours[name][0], value, rtol=1e-7, err_msg=name)


@pytest.mark.parametrize(("T", "rho"), [(250.0, 9500.0), (500.0, 300.0), (900.0, 6000.0)])
def test_saft_vr_mie_matches_teqp(mixture_of, T, rho):
    components = mixture_of("saft-vr-mie", "R14", "carbon dioxide", "decane").components
    k_ij = np.array([[0, -0.02, 0.1], [-0.02, 0, 0.05], [0.1, 0.05, 0]])
    binary = {(i, j): {"k_ij": k_ij[i, j]} for j in range(3) for i in range(j)}
    coefficients = [
        {"name": "", "BibTeXKey": "", "sigma_Angstrom": row["sigma_angstrom"]}
        | {"epsilon_over_k": row["epsilon_k_K"]}
        | {name: row[name] for name in ("m", "lambda_r", "lambda_a")}
        for row in (one.parameters for one in components)
    ]
    model = {"coeffs": coefficients, "kmat": k_ij.tolist()}
    peer = teqp.make_model({"kind": "SAFT-VR-Mie", "model": model})
    assert_matches_teqp(Mixture("saft-vr-mie", components, binary), peer, T, rho)


@pytest.mark.parametrize(("T", "rho"), [(300.0, 12500.0), (500.0, 300.0)])
def test_its_alcohols_match_feos(mixture_of, T, rho):
    components, records = (
        mixture_of("saft-vr-mie", "methanol", "1-butanol", "hexane").components,
        [],
    )
    for row in (one.parameters for one in components):
        record = {theirs: row[ours] for theirs, ours in FEOS_NAMES.items()}
        if "site_range" in row:
            bond = {"rc_ab": row["site_range"], "epsilon_k_ab": row["epsilon_ab_k_K"]}
            record["association_sites"] = [{"na": 1, "nb": 1, **bond}]
        record |= {"identifier": {"name": str(len(records))}, "molarweight": 1.0}
        records.append(feos.PureRecord.from_json_str(json.dumps(record)))
    peer = feos.EquationOfState.saftvrmie(feos.Parameters.from_records(records))
    state = feos.State(peer, T * si.KELVIN, density=rho * si.MOL / si.METER**3, composition=X)
    names, mixture = ["ln_phi", "dln_phi_dT"], Mixture("saft-vr-mie", components)
    ours = properties(mixture, names, T=[T], rho=[rho], x=[X]).values
    assert_allclose(ours["ln_phi"][0], state.ln_phi(), rtol=1e-7)
    assert_allclose(ours["dln_phi_dT"][0], state.dln_phi_dt() * si.KELVIN, rtol=1e-7)


def test_its_two_theories_of_association_cannot_meet(mixture_of):
    [water] = mixture_of("saft-vr-mie", "water", parameter_set="dufal2015").components
    with pytest.raises(EosError, match="two theories of association"):
        Mixture("saft-vr-mie", [water, *mixture_of("saft-vr-mie", "ethanol").components])


@pytest.mark.parametrize(("model", "name"), [("saft-vr-mie", "dufal2015"), ("cpa", "standard")])
def test_water_is_near_to_the_real_fluid(local, model, name):
    T = np.linspace(300.0, 560.0, 8)
    found = local.mixture(model, ["water"], parameter_set=name).saturation(T=T)
    assert_allclose(found.p, PropsSI("P", "T", T, "Q", 0, "water"), rtol=0.03)
    assert_allclose(found.rho_liquid, PropsSI("Dmolar", "T", T, "Q", 0, "water"), rtol=0.03)


@pytest.mark.parametrize(("T", "rho"), [(300.0, 13500.0), (500.0, 300.0)])
def test_cpa_matches_teqp(mixture_of, T, rho):
    components = mixture_of("cpa", "water", "methanol", "hexane").components
    k_ij = np.array([[0, -0.09, 0.04], [-0.09, 0, 0.01], [0.04, 0.01, 0]])
    binary = {(i, j): {"k_ij": k_ij[i, j]} for j in range(3) for i in range(j)}
    pures = [
        {
            "a0i / Pa m^6/mol^2": row["a0_Pa_m6_mol2"],
            "bi / m^3/mol": row["b_m3_mol"],
            "c1": row["c1"],
            "Tc / K": row["Tc_K"],
            "epsABi / J/mol": R * row.get("epsilon_ab_k_K", 0),
            "betaABi": row.get("beta_ab", 0),
            "sites": ["e", "H"] * int(row.get("sites_a", 0)),
        }
        for row in (one.parameters for one in components)
    ]
    model = {"cubic": "SRK", "radial_dist": "KG", "R_gas / J/mol/K": R, "pures": pures}
    model |= {"kmat": k_ij.tolist()}
    peer = teqp.make_model({"kind": "CPA", "model": model}, validate=False)
    assert_matches_teqp(Mixture("cpa", components, binary), peer, T, rho)


# Mole fractions at 298.15 K and 1 atm of the gas: IUPAC's Solubility Data Series.
@pytest.mark.parametrize(
    ("gas", "dissolved"),
    [("methane", 2.55e-5), ("nitrogen", 1.18e-5), ("CO2", 6.15e-4), ("H2S", 1.85e-3)],
)
def test_cpa_dissolves_gases_in_water(local, gas, dissolved):
    split = local.mixture("cpa", [gas, "water"]).flash(T=298.15, p=101325 + 3170, z=[1, 1])
    assert split.x[:2, 0].min() == pytest.approx(dissolved, rel=0.25)
