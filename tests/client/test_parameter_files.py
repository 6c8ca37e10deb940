"""Import and export."""

import json
import random

import feos
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from si_units import KELVIN, PASCAL

import tieline
from tests.asserts import assert_allclose
from tieline import InvalidInputError
from tieline.cli import main

RECORD = {"identifier": {"name": "mine"}, "m": 2.7, "sigma": 3.3, "epsilon_k": 233.0}
SELF_BONDS = [(0.03, 2600.0), (0.01, 2300.0)]


@pytest.fixture
def own(tmp_path):
    with tieline.local(tmp_path / "own.db") as client:
        yield client


def test_the_shipped_sets_survive_export_and_import(own, tmp_path):
    large = ("pr", "srk", "pcp-saft", "tc-pr-unifac", "cpa")  # whose shapes the others have too
    for one in (one for one in own.parameters.sets() if one["model"] not in large):
        model, name = one["model"], one["name"]
        own.parameters.export(model, name, path := tmp_path / "set.csv")
        own.parameters.import_files(path, model, "copy", replace=True)
        assert own.parameters.get(model, "copy")["rows"] == own.parameters.get(model, name)["rows"]


def test_awkward_names_move_to_another_database_unchanged(own, tmp_path, capsys):
    row = {"component": "=1,2-x", "Tc_K": 400.1, "pc_Pa": 4e6, "omega": -0.1, "source": "'@a; -b"}
    own.parameters.edit("pr", "lab", pure=[row], binary=[{"pair": ["C1", "=1,2-x"], "k_ij": 0.1}])
    own.parameters.edit_component("=1,2-x", synonyms=["+y"], Tb_K=300.0, source="=me")
    files = tmp_path / "components.csv", tmp_path / "set.csv"
    own.parameters.export_components(files[0])
    assert "\n'=1,2-x" in own.parameters.export("pr", "lab", files[1]).replace('"', "")

    command = ["parameters", "import", *map(str, files), "--model", "pr", "--set", "lab"]
    command += ["--database", str(tmp_path / "other.db")]
    for extra, words in ((["--dry-run"], "dry run"), ([], "2 added"), ([], "revision 1; rows: 0")):
        assert main(command + extra) == 0
        assert words in capsys.readouterr().out
    with tieline.local(tmp_path / "other.db") as other:
        assert other.parameters.get("pr", "lab")["rows"] == own.parameters.get("pr", "lab")["rows"]
        assert other.components("+y") == own.components("+y")


@pytest.mark.parametrize(
    ("model", "content", "message"),
    [
        ("pc-saft", json.dumps([RECORD | {"mu": 2.9}]), "use --model pcp-saft"),
        ("pc-psaft", json.dumps([RECORD | {"mu": 2.9}]), "those of pcp-saft"),
        ("pcp-saft", json.dumps([RECORD | {"lr": 12}]), "has lr"),
        ("pcp-saft", json.dumps([RECORD | {"association_sites": [{"nc": 1}]}]), "has nc"),
        ("pcp-saft", json.dumps([RECORD, RECORD | {"m": 3}]), "record 2: mine has other values"),
        ("pc-saft", "softSAFT Like Parameters\nspecies,segment\na,1", "give --model soft-saft"),
        ("pc-saft", "species,segment,n_H,n_e\na,1,1,1", "name the assoc table"),
        ("pr", "component,Tc_K,pc_Pa,omega,c\na,300,1e6,0,1", "line 2: pr has no parameter 'c'"),
        ("pr", "component_1,component_2,k_ij\nC1,ethan,0.1", "unknown component 'ethan'"),
    ],
)
def test_no_term_is_dropped_in_silence(local, tmp_path, model, content, message):
    (path := tmp_path / "file.txt").write_text(content)
    with pytest.raises(InvalidInputError, match=message):
        local.parameters.import_files(path, model, "new", dry_run=True)


@pytest.mark.samples
def test_fifty_substances_of_esper_boil_as_in_feos(own, samples):
    path = samples / "parameter-files/feos/esper2023.json"
    assert own.parameters.import_files(path, "pcp-saft", "esper")["added"] == 1842
    for record in random.Random(0).sample(json.loads(path.read_text()), 50):
        pure = feos.PureRecord.from_json_str(json.dumps(record))
        model = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(pure))
        T = 0.7 * (feos.State.critical_point(model).temperature / KELVIN)
        expected = feos.PhaseEquilibrium.pure(model, T * KELVIN).vapor.pressure() / PASCAL
        mix = own.mixture("pcp-saft", [record["identifier"]["name"]], parameter_set="esper")
        assert_allclose(mix.saturation(T=T).p, expected, 1e-7)


@pytest.mark.samples
@pytest.mark.parametrize(
    ("stem", "model", "name"),
    [
        ("PCSAFT", "pc-saft", "ethanol"),
        ("softSAFT", "soft-saft", "ethanol"),
        ("SAFTVRSW", "saft-vr", "water"),
    ],
)
def test_association_from_clapeyron_gives_the_real_vapour_pressure(own, samples, stem, model, name):
    own.parameters.import_files(
        samples.glob(f"parameter-files/clapeyron/{stem}_*"), model, "theirs", skip_unusable=True
    )
    found = own.mixture(model, [name], parameter_set="theirs").saturation(T=400.0).p
    assert_allclose(found, PropsSI("P", "T", 400, "Q", 0, name), 0.1)


def as_feos_has_them():
    """Two made-up alcohols, whose pair has a bond of its own."""
    sites = [{"na": 1, "nb": 1, "kappa_ab": k, "epsilon_k_ab": e} for k, e in SELF_BONDS]
    pure = [
        {"identifier": {"name": name}, "molarweight": 50.0, "association_sites": [own]}
        | {"m": 2.5, "sigma": sigma, "epsilon_k": 200.0}
        for name, sigma, own in zip(("one", "two"), (3.0, 3.6), sites, strict=True)
    ]
    pair = {"id1": {"name": "one"}, "id2": {"name": "two"}, "k_ij": 0.02}
    return pure, [pair | {"association_sites": [{"kappa_ab": 0.05, "epsilon_k_ab": 2900.0}]}]


def test_a_pairs_own_association_from_feos_gives_its_fugacities(own, tmp_path):
    files = [tmp_path / "pure.json", tmp_path / "binary.json"]
    for path, records in zip(files, as_feos_has_them(), strict=True):
        path.write_text(json.dumps(records))
    own.parameters.import_files(files, "pc-saft", "theirs")
    mix = own.mixture("pc-saft", ["two", "one"], parameter_set="theirs")
    model = feos.EquationOfState.pcsaft(feos.Parameters.from_json(["two", "one"], *map(str, files)))
    state = feos.State(model, 330 * KELVIN, pressure=1e6 * PASCAL, composition=np.array([0.3, 0.7]))
    assert_allclose(
        mix.properties("ln_phi", T=330, p=1e6, x=[0.3, 0.7]).ln_phi, state.ln_phi(), 1e-6
    )


def test_association_from_clapeyron_is_converted_or_refused(own, tmp_path):
    like, assoc = tmp_path / "PCSAFT_like.csv", tmp_path / "PCSAFT_assoc.csv"
    like.write_text(
        "species,Mw,segment,sigma,epsilon,n_H,n_e\none,50,2.5,3.0,200,1,1\ntwo,50,2.5,3.6,200,1,1"
    )
    lines = ["species1,site1,species2,site2,bondvol,epsilon_assoc"]
    lines += [f"{n},H,{n},e,{k},{e}" for n, (k, e) in zip(("one", "two"), SELF_BONDS, strict=True)]
    kappa = 0.05 * (3.0 * 3.6) ** 1.5 / 3.3**3  # theirs goes with the mean of the diameters
    assoc.write_text("\n".join([*lines, f"one,H,two,e,{kappa},2900"]))
    with pytest.raises(InvalidInputError, match=r"line 4: one \+ two bonds in only one direction"):
        own.parameters.import_files(like, "pc-saft", "theirs")
    assoc.write_text(f"{assoc.read_text()}\ntwo,H,one,e,{kappa},2900")
    own.parameters.import_files(like, "pc-saft", "theirs")
    one, _, pair = (row["parameters"] for row in own.parameters.get("pc-saft", "theirs")["rows"])
    assert (one["kappa_ab"], one["epsilon_ab_k_K"]) == SELF_BONDS[0]
    assert pair == pytest.approx({"kappa_ab_ij": 0.05, "epsilon_ab_ij_k_K": 2900})


@pytest.mark.parametrize(
    ("model", "more", "expected"),
    [
        ("soft-saft", "", {"kappa_ab": 2 / 27, "epsilon_ab_k_K": 1400}),
        ("saft-vr", ",lambda", {"bond_volume_angstrom3": 2, "epsilon_hb_k_K": 1400}),
    ],
)
def test_a_bond_volume_in_cubic_metres_is_converted(own, tmp_path, model, more, expected):
    like, assoc = tmp_path / "x_like.csv", tmp_path / "x_assoc.csv"
    like.write_text(f"species,m,sigma,epsilon,n_H,n_e{more}\nw,1,3,250,2,2{',1.6' * bool(more)}")
    assoc.write_text("species1,site1,species2,site2,bondvol,epsilon_assoc\nw,H,w,e,2e-30,1400")
    own.parameters.import_files(like, model, "theirs")
    [row] = own.parameters.get(model, "theirs")["rows"]
    assert {name: row["parameters"][name] for name in expected} == pytest.approx(expected)
