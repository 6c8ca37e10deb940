"""Users' own sets and components."""

import re

import pytest

import tieline
from tests.asserts import assert_allclose
from tieline import InvalidInputError, NotFoundError

PAIR = ["methane", "ethane"]
MINE = {"component": "mine", "Tc_K": 400.0, "pc_Pa": 4e6, "omega": 0.2}


def k_ij(client):
    mix = client.mixture("pr", PAIR, parameter_set="lab")
    return mix.parameters["binary"][0]["parameters"]["k_ij"]


def set_k_ij(client, value, **options):
    binary = [{"pair": PAIR, "k_ij": value}]
    return client.parameters.edit("pr", "lab", binary=binary, base="standard", **options)


@pytest.fixture
def own(tmp_path):
    with tieline.local(tmp_path / "own.db") as client:
        yield client


def test_an_edit_is_a_revision_that_every_engine_sees_at_once(database):
    with tieline.local(database) as writer, tieline.local(database) as reader:
        for revision, value in enumerate([0.01, 0.02, 0.03], start=1):
            assert set_k_ij(writer, value)["revision"] == revision
            assert k_ij(reader) == value
        assert set_k_ij(writer, 0.03)["revision"] == 3
        assert set_k_ij(writer, 0.5, dry_run=True)["changed"] == 1
        assert k_ij(reader) == 0.03
        first = reader.parameters.get("pr", "lab", revision=1)
        assert first["rows"][-1]["parameters"] == {"k_ij": 0.01}
        writer.parameters.delete("pr", "lab")
        with pytest.raises(NotFoundError):
            k_ij(reader)


def test_a_job_keeps_the_values_that_it_was_submitted_with(remote):
    set_k_ij(remote, 0.01)
    mix = remote.mixture("pr", PAIR, parameter_set="lab")
    state = {"T": 200.0, "rho": 1e4, "x": [0.5, 0.5]}
    before, job = mix.properties("p", **state).p, mix.submit("table", names=["p"], **state)
    set_k_ij(remote, 0.1)
    assert mix.properties("p", **state).p > before
    assert_allclose(job.result(timeout=300).curves[0]["p"], before, 1e-12)
    remote.parameters.delete("pr", "lab")


def test_shipped_data_are_read_only(own):
    for edit in (
        lambda: own.parameters.edit("pr", "standard", pure=[MINE]),
        lambda: own.parameters.delete("pr", "standard"),
        lambda: own.parameters.edit_component("methane", Tc_K=200.0),
        lambda: own.parameters.delete_component("methane"),
    ):
        with pytest.raises(InvalidInputError, match="shipped"):
            edit()


def test_one_bad_row_changes_nothing(own):
    with pytest.raises(InvalidInputError, match="pc_Pa of other must be above 0"):
        own.parameters.edit("pr", "lab", pure=[MINE, MINE | {"component": "other", "pc_Pa": -1}])
    assert all(one["shipped"] for one in own.parameters.sets() + own.components())


def test_a_remark_that_is_no_number_is_refused(own):
    with pytest.raises(InvalidInputError, match="T_min_K of mine must be finite"):
        own.parameters.edit("pr", "lab", pure=[MINE | {"T_min_K": float("inf")}])


def test_a_component_gains_caloric_properties_and_leaves_only_when_unused(own):
    own.parameters.edit("pr", "lab", pure=[MINE])
    cp = {"form": "polynomial", "coefficients": [4], "min_temperature": 1, "max_temperature": 999}
    own.parameters.edit_component("mine", synonyms=["M1"], heat_capacity=cp)
    found = own.mixture("pr", ["m1"], parameter_set="lab").properties("cp_ideal", T=300.0)
    assert_allclose(found.cp_ideal, 4 * 8.314462618)
    with pytest.raises(InvalidInputError, match="is in set lab"):
        own.parameters.delete_component("mine")
    own.parameters.remove("pr", "lab", "mine")
    own.parameters.delete_component("mine")
    with pytest.raises(NotFoundError):
        own.components("M1")


@pytest.mark.parametrize(
    ("model", "base"), [("pc-saft", "gross2001"), ("pr", "standard"), ("srk", "standard")]
)
def test_a_fitted_set_keeps_its_base_and_marks_our_pairs(local, model, base):
    theirs, rows = (local.parameters.get(model, name)["rows"] for name in (base, f"{base}+fitted"))
    ours = [row for row in rows if row not in theirs]
    ours = [row for row in ours if "checked by us" not in row["source"]]
    assert len(rows) - len(theirs) == len(ours) > 0
    marked = "Fitted by this project.*Measurements: .|Ours, fitted to .*: ."
    assert all(re.match(marked, row["source"]) for row in ours)
