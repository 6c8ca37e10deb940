"""What a recorded version offered still works, and what it stored still opens."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import tieline
from tests.promises.interface import broken, facts

HERE = Path(__file__).parent


@pytest.fixture(
    params=sorted(path.parent for path in HERE.glob("*/interface.txt")), ids=lambda p: p.name
)
def version(request):
    return request.param


def test_the_python_and_command_line_interface_is_kept(version, remote):
    promised = (version / "interface.txt").read_text().splitlines()
    assert sorted(broken(promised, list(facts(remote)))) == []


def test_a_lost_argument_or_a_new_required_one_is_a_break():
    promised = ["f takes a", "f needs only: a b", "g needs only: a"]
    current = ["f takes c", "f needs only: a", "g needs only: a b"]
    assert sorted(broken(promised, current)) == ["f takes a", "g needs only: a"]


def test_the_wire_contract_is_kept(version):
    buf = Path(sys.executable).with_name("buf")
    command = [buf, "breaking", HERE.parents[1] / "proto", "--against", version / "wire.binpb"]
    found = subprocess.run(command, capture_output=True, text=True)
    assert found.returncode == 0, found.stdout + found.stderr


def test_a_stored_database_opens_whole(version, tmp_path):
    with tieline.local(shutil.copy(version / "stored.db", tmp_path)) as tl:
        mix = tl.package("plant")
        assert (mix.components, mix.parameter_set) == (["methane", "mine"], "lab")
        assert mix.parameters["pure"][1]["parameters"]["epsilon_k_K"] == 210
        assert mix.parameters["binary"][0]["parameters"]["k_ij"] == 0.03
        assert tl.parameters.get("pc-saft", "lab", revision=1)["set"]["n_components"] == 96

        [finished], [queued] = (tl.jobs(labels={"role": role}) for role in ("finished", "queued"))
        assert (finished.info["state"], queued.info["state"]) == ("succeeded", "queued")
        line = finished.result().curves[0]
        assert approx(line["T"][::5], rel=1e-8) == mix.critical_point(x=line["x"][::5]).T
        assert queued.result(300).curves[0]["T"] == approx(200)


def test_the_stored_history_of_a_set_outlives_new_edits(version, tmp_path):
    with tieline.local(shutil.copy(version / "stored.db", tmp_path)) as tl:
        before = [tl.parameters.get("pc-saft", "lab", revision=n)["rows"] for n in (1, 2)]
        tl.parameters.edit("pc-saft", "lab", binary=[{"pair": ["mine", "methane"], "k_ij": 0.05}])
        tl.parameters.remove("pc-saft", "lab", "mine")
        *old, third = (tl.parameters.get("pc-saft", "lab", revision=n)["rows"] for n in (1, 2, 3))
        assert old == before
        assert [row["parameters"] for row in third if row not in old[1]] == [{"k_ij": 0.05}]
