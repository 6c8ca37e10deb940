"""Naming substances and blends, their data, and petroleum cuts."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import tieline
from tests.asserts import assert_allclose
from tieline import AccuracyWarning, InvalidInputError, NotFoundError

TYPED = {
    "107-21-1": [
        "MEG",
        "Ethylene Glycol",
        "OCCO",
        "C(CO)O",
        "InChI=1S/C2H6O2/c3-1-2-4/h3-4H,1-2H2",
    ],
    "112-27-6": ["TEG"],
    "29118-24-9": ["R-1234ze(E)", "HFO-1234ze(E)", "r1234ze"],
    "124-38-9": ["CO₂", "R744", "O=C=O"],
    "540-84-1": ["isooctane", "iso-octane", "2,2,4-trimethylpentane", "CC(C)CC(C)(C)C"],
    "811-97-2": ["R134a", "HFC-134a", "1,1,1,2-tetrafluoroethane"],
    "108-88-3": ["Cc1ccccc1", "CC1=CC=CC=C1"],
    "630-08-0": ["CO"],  # a name comes before a SMILES string, in which this is methanol
}
# An n-alkane, an aromatic and a heavy alkane: Tb in K, kg/m³ at 60 °F, and g/mol.
CUTS = {"decane": (447.3, 734.2, 142.28), "toluene": (383.8, 871.0, 92.14)}
CUTS |= {"n-Dodecane": (489.5, 752.5, 170.33)}
CUT_NAMES = ("Tb_K", "density_kg_m3", "molar_mass_g_mol")


@pytest.fixture
def own(tmp_path):
    with tieline.local(tmp_path / "own.db") as client:
        yield client


@pytest.mark.parametrize("cas", TYPED)
def test_a_substance_is_found_as_people_type_it(tl, cas):
    assert {tl.components([name])[0]["cas"] for name in TYPED[cas]} == {cas}


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("acetnoe", "did you mean acetone"),
        ("CC=CC", "did you mean cis-2-butene or trans-2-butene"),
        ("C4H10", "did you mean butane or isobutane"),
        ("xylene", "did you mean .-xylene"),
        ("R999", "'R999'$"),
        ("sulfur dust", "'sulfur dust'$"),
        ("air", "a blend of nitrogen, argon, oxygen"),
    ],
)
def test_an_unclear_name_is_refused_with_sensible_suggestions(local, typed, offered):
    with pytest.raises(NotFoundError, match=offered):
        local.components([typed])


def test_most_substances_have_all_their_data(local):
    needed = {"Tc_K", "pc_Pa", "omega", "Hf_J_mol", "Sf_J_mol_K"}
    whole = [c for c in local.components() if c["constants"].keys() >= needed]
    assert sum(bool(one.get("heat_capacity")) for one in whole) >= 2400


# CODATA's key values, and the JANAF tables: J/mol and J/(mol K).
@pytest.mark.parametrize(
    ("name", "Hf", "Sf"),
    [("water", -241826, -44.42), ("CO2", -393510, 2.9), ("methane", -74600, -80.8)],
)
def test_the_values_of_formation_are_the_handbooks(local, name, Hf, Sf):
    constants = local.components([name])[0]["constants"]
    assert constants["Hf_J_mol"]["value"] == pytest.approx(Hf, abs=200)
    assert constants["Sf_J_mol_K"]["value"] == pytest.approx(Sf, abs=0.5)


def test_an_estimate_warns_when_an_answer_rests_on_it(local, recwarn):
    assert local.components(["TEG"])[0]["heat_capacity"]["estimated"]
    mix = local.mixture("pr", ["TEG"])
    mix.properties("rho", T=350.0, p=1e5)
    assert not recwarn
    with pytest.warns(AccuracyWarning, match="heat capacity of triethylene glycol is an estimate"):
        mix.properties("h", T=350.0, p=1e5)
    with pytest.warns(AccuracyWarning, match="estimated, and not from measurements"):
        local.mixture("pr", ["methyl ethyl ketoxime"])


def test_a_blend_needs_no_composition(tl):
    mix = tl.mixture("multifluid", ["R-410A"])
    assert mix.components == ["R32", "R125"]
    assert_allclose(mix.bubble_point(T=280.0).p, PropsSI("P", "T", 280, "Q", 0, "R410A.mix"), 1e-6)
    air = tl.mixture("multifluid", ["air"]).properties("rho", T=[300.0, 400.0], p=1e7).rho
    assert_allclose(air, PropsSI("Dmolar", "T", np.array([300.0, 400.0]), "P", 1e7, "Air"), 1e-3)


def test_a_composition_may_have_one_number_for_a_blend(tl):
    humid = tl.mixture("gerg-2008", ["air", "water"])
    by_blend, in_full = [0.99, 0.01], [*(0.99 * np.array([0.7812, 0.0092, 0.2096])), 0.01]
    found = [humid.dew_point(p=101325.0, y=y).T for y in (by_blend, in_full)]
    assert_allclose(*found, 1e-12)
    assert_allclose(found[0], PropsSI("T", "P", 1013.25, "Q", 1, "water"), 1e-3)


def test_a_job_keeps_its_blend(local):
    mix = local.mixture("pr", ["R407C"])
    critical = mix.submit("envelope").result().values["critical_points"][0]
    table = mix.submit("table", calculation="critical_point").result()
    assert_allclose([critical["T"], table.curves[0]["T"][0]], 359.3, 0.005)


def test_a_component_of_a_user_comes_before_a_blend(local):
    air = {"component": "air", "Tc_K": 132.5, "pc_Pa": 3.79e6, "omega": 0.035}
    assert local.mixture("pr", ["air"], pure=[air]).components == ["air"]


def test_users_can_still_define_what_release_0_1_0_lacked(own):
    shipped = own.components(["acetone"])
    own.parameters.edit_component("acetone", Tb_K=330.0, source="our lab")
    [mine] = own.components(["acetone"])
    assert (mine["constants"]["Tb_K"]["value"], mine["shipped"]) == (330.0, False)
    own.parameters.delete_component("acetone")
    assert own.components(["acetone"]) == shipped


@pytest.mark.parametrize("model", ["pr", "srk", "tc-pr", "cpa"])
@pytest.mark.parametrize("lacking", CUT_NAMES)
@pytest.mark.parametrize("fluid", CUTS)
def test_a_cut_from_two_values_is_like_the_real_fluid(local, model, lacking, fluid):
    given = dict(zip(CUT_NAMES, CUTS[fluid], strict=True))
    values = {name: value for name, value in given.items() if name != lacking}
    cut = local.mixture(model, ["cut"], pure=[{"component": "cut", **values}])
    assert_allclose(cut.saturation(p=101325.0).T, given["Tb_K"], 0.025)
    assert_allclose(cut.critical_point().T, PropsSI("Tcrit", fluid), 0.03)
    T = np.array([300.0, 550.0])
    heated = np.diff(cut.flash(T=T, p=1e5).h) / cut.parameters["pure"][0]["molar_mass"]
    assert_allclose(heated, np.diff(PropsSI("H", "T", T, "P", 1e5, fluid)), 0.07)


def test_the_translated_cubic_gives_a_cut_its_density_and_predicts_its_pairs(local):
    cut = {"component": "C7+", "molar_mass_g_mol": 210.0, "density_kg_m3": 850.0}
    mix = local.mixture("tc-pr", ["C7+", "CO2"], pure=[cut])
    assert_allclose(0.21 * mix.properties("rho", T=288.706, p=1e5, x=[1, 0]).rho, 850, 1e-3)
    assert mix.parameters["binary"][0]["predicted"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"Tb_K": 400.0}, "needs two of"),
        ({"Tb_K": 400.0, "density_kg_m3": 0.78}, "density_kg_m3 of a petroleum cut must be 580"),
        ({"Tb_K": 400.0, "molar_mass_g_mol": 400.0}, "no petroleum cut has"),
    ],
)
def test_an_impossible_cut_is_refused(local, values, message):
    with pytest.raises(InvalidInputError, match=message):
        local.mixture("pr", ["cut"], pure=[{"component": "cut", **values}])


def test_users_can_still_give_a_set_a_name_that_release_0_1_0_left_free(own):
    mine = {"component": "methane", "m": 1.0, "sigma_angstrom": 3.7, "epsilon_k_K": 150.0}
    own.parameters.edit("pcp-saft", "esper2023", pure=[mine])
    sizes = {one["name"]: one["n_components"] for one in own.parameters.sets("pcp-saft")}
    assert (sizes["esper2023"], sizes["esper2023@shipped"]) == (1, 1842)
