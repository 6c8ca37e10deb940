"""Other programs' files for the reference equations, CPA, SAFT-VR Mie and PCP-SAFT."""

import json

import numpy as np
import pytest
from CoolProp import CoolProp

import tieline
from tests.asserts import assert_allclose

STATE = {"T": 420.0, "p": 5e6, "x": [0.6, 0.4]}


@pytest.fixture
def own(tmp_path):
    with tieline.local(tmp_path / "own.db") as client:
        yield client


def assert_alike(own, model, names, shipped, tolerance, state=STATE):
    asked = ["ln_phi", "cp"]
    theirs, ours = (
        own.mixture(model, names, parameter_set=name).properties(asked, **state)
        for name in ("theirs", shipped)
    )
    for name in asked:
        assert_allclose(theirs[name], ours[name], tolerance, err_msg=name)


def test_coolprops_fluids_import_with_their_pair(own, tmp_path):
    for name in "Propane", "n-Butane":
        (tmp_path / f"{name}.json").write_text(CoolProp.get_fluid_param_string(name, "JSON"))
    pair = {"CAS1": "74-98-6", "CAS2": "106-97-8", "Name1": "Propane", "Name2": "n-Butane"}
    pair |= {"BibTeX": "a paper", "F": 0, "xi": 10.0, "zeta": 0.0}
    (tmp_path / "pairs.json").write_text(json.dumps([pair]))
    assert (
        own.parameters.import_files(tmp_path.glob("*.json"), "multifluid", "theirs")["added"] == 3
    )
    assert_alike(own, "multifluid", ["propane"], "reference", 1e-12, {"T": 300.0, "p": 1e7})
    [row] = own.mixture("multifluid", ["C3", "C4"], parameter_set="theirs").parameters["binary"]
    assert row["parameters"]["gamma_T"] == pytest.approx(805.015 / 2 / (369.89 * 425.125) ** 0.5)


def test_records_of_one_substance_stay_apart(own, tmp_path):
    shared = {"cas": "7732-18-5", "iupac_name": "oxidane"}
    records = [
        {"identifier": shared | {"name": name}, "m": m, "sigma": 3.0, "epsilon_k": 300.0}
        for name, m in (("water_2B", 1.0), ("water_4C", 2.0))
    ]
    (path := tmp_path / "waters.json").write_text(json.dumps(records))
    own.parameters.import_files(path, "pc-saft", "theirs")
    mix = own.mixture("pc-saft", ["water_4C", "water_2B"], parameter_set="theirs")
    assert [row["parameters"]["m"] for row in mix.parameters["pure"]] == [2.0, 1.0]
    assert "water_4C" not in own.components(["water"])[0]["synonyms"]


def test_clapeyrons_mie_pairs_become_departures_from_the_rules(own, tmp_path):
    like, unlike = tmp_path / "SAFTVRMie_like.csv", tmp_path / "SAFTVRMie_unlike.csv"
    like.write_text(
        "species,segment,sigma,epsilon,lambda_r,lambda_a\na,1,3,100,12,6\nb,1,3,400,19,6"
    )
    unlike.write_text("species1,species2,epsilon,lambda_r\na,b,180,13.8")
    own.parameters.import_files([unlike, like], "saft-vr-mie", "theirs")
    pair = own.parameters.get("saft-vr-mie", "theirs")["rows"][-1]["parameters"]
    assert pair == pytest.approx({"k_ij": 0.1, "gamma_ij": 0.1})


def test_clapeyrons_cpa_takes_the_critical_temperature_and_notes_the_combining_rule(own, tmp_path):
    like, assoc = tmp_path / "sCPA_like.csv", tmp_path / "sCPA_assoc.csv"
    like.write_text("species,b,a,c1,n_H,n_e\nwater,1.4515e-5,0.12277,0.67359,2,2")
    assoc.write_text(
        "species1,site1,species2,site2,epsilon_assoc,bondvol\nwater,e,water,H,2003,0.0692"
    )
    notes = " ".join(own.parameters.import_files(like, "cpa", "theirs")["notes"])
    assert "in Clapeyron.jl, by default, it does not bond" in notes
    boiling = own.mixture("cpa", ["water"], parameter_set="theirs").saturation(T=373.15)
    assert_allclose(boiling.p, 101418, 0.02)


@pytest.mark.samples
def test_feoss_mie_file_is_the_shipped_set(own, samples):
    path = samples / "parameter-files/feos/lafitte2013.json"
    assert own.parameters.import_files(path, "saft-vr-mie", "theirs")["added"] == 27
    assert_alike(own, "saft-vr-mie", ["ethanol", "CO2"], "lafitte2013", 1e-12)


@pytest.mark.samples
def test_clapeyrons_gerg_is_the_standard(own, samples):
    files = (samples / "parameter-files/clapeyron/GERG2008").glob("*/*")
    assert own.parameters.import_files(files, "gerg-2008", "theirs")["added"] == 21 + 210
    for names in ["methane", "CO2"], ["nitrogen", "ethane"], ["water", "helium"]:
        assert_alike(own, "gerg-2008", names, "standard", 1e-8)


@pytest.mark.samples
def test_coolprops_pairs_import(own, samples):
    files = (samples / "parameter-files/coolprop").glob("*.json")
    own.parameters.import_files(files, "multifluid", "theirs", base="reference", skip_unusable=True)
    assert_alike(own, "multifluid", ["CO2", "water"], "reference", 1e-12)


@pytest.mark.samples
def test_rehners_pairs_import_with_espers_substances(own, samples):
    files = samples.glob("parameter-files/clapeyron/PCPSAFT_*")
    report = own.parameters.import_files(files, "pcp-saft", "theirs", skip_unusable=True)
    assert report["added"] > 1830 + 6850
    mix = own.mixture("pcp-saft", ["acetone", "chloroform"], parameter_set="theirs")
    assert_allclose(mix.azeotrope(p=101325.0).T, 337.6, 0.005)


@pytest.mark.samples
@pytest.mark.parametrize(("stem", "model"), [("sCPA", "cpa"), ("SAFTVRMie", "saft-vr-mie")])
def test_clapeyrons_water_and_methanol_boil_as_the_real_fluids(own, samples, stem, model):
    files = samples.glob(f"parameter-files/clapeyron/{stem}_*")
    own.parameters.import_files(files, model, "theirs", skip_unusable=True)
    mix = own.mixture(model, ["water", "methanol"], parameter_set="theirs")
    assert_allclose(mix.saturation(p=101325.0, x=np.eye(2)).T, [373.12, 337.63], 0.01)
