"""Import and export."""

import json
import random
from pathlib import Path

import feos
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from si_units import KELVIN, PASCAL

import tieline
from tieline import InvalidInputError
from tieline.cli import main

FILES = Path(__file__).parents[3] / "shared/data/parameter-files"
needs_samples = pytest.mark.skipif(not FILES.exists(), reason="the samples are not distributed")

RECORD = {"identifier": {"name": "mine"}, "m": 2.7, "sigma": 3.3, "epsilon_k": 233.0}


@pytest.fixture
def own(tmp_path):
    with tieline.local(tmp_path / "own.db") as client:
        yield client


def test_every_shipped_set_survives_export_and_import(own, tmp_path):
    for one in own.parameters.sets():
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


@needs_samples
def test_fifty_substances_of_esper_boil_as_in_feos(own):
    path = FILES / "feos/esper2023.json"
    assert own.parameters.import_files(path, "pcp-saft", "esper")["added"] == 1842
    for record in random.Random(0).sample(json.loads(path.read_text()), 50):
        pure = feos.PureRecord.from_json_str(json.dumps(record))
        model = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(pure))
        T = 0.7 * (feos.State.critical_point(model).temperature / KELVIN)
        expected = feos.PhaseEquilibrium.pure(model, T * KELVIN).vapor.pressure() / PASCAL
        mix = own.mixture("pcp-saft", [record["identifier"]["name"]], parameter_set="esper")
        assert_allclose(mix.saturation(T=T).p, expected, 1e-7)


@needs_samples
@pytest.mark.parametrize(
    ("stem", "model", "name"),
    [
        ("PCSAFT", "pc-saft", "ethanol"),
        ("softSAFT", "soft-saft", "ethanol"),
        ("SAFTVRSW", "saft-vr", "water"),
    ],
)
def test_association_from_clapeyron_gives_the_real_vapour_pressure(own, stem, model, name):
    own.parameters.import_files(
        FILES.glob(f"clapeyron/{stem}_*"), model, "theirs", skip_unusable=True
    )
    found = own.mixture(model, [name], parameter_set="theirs").saturation(T=400.0).p
    assert_allclose(found, PropsSI("P", "T", 400, "Q", 0, name), 0.1)
