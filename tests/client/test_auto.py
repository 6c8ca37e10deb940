"""The model `auto`, as its users meet it."""

import warnings

import numpy as np
import pytest

import tieline
from benchmarks.mixtures import facts
from tests.asserts import assert_allclose
from tieline import AccuracyWarning
from tieline.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")

DRINK = ["water", "ethanol"]


@pytest.mark.parametrize("names", [["water"], ["air"], ["R410A"], ["methane", "ethane", "CO2"]])
def test_reference_equations_are_chosen_where_they_cover_the_mixture(tl, names):
    assert tl.mixture("auto", names).model == "multifluid"


def test_the_choice_is_named_explained_and_can_be_asked_for_by_name(tl):
    mix = tl.mixture("auto", DRINK)
    assert mix.parameter_set.endswith("+fitted")
    assert all(words in str(mix) for words in (mix.model, "because", "fitted;", "points at"))
    named = tl.mixture(mix.model, DRINK, parameter_set=mix.parameter_set)
    assert mix.bubble_point(p=1e5, x=[1, 1]).T == named.bubble_point(p=1e5, x=[1, 1]).T


def test_a_fitted_pair_has_its_range_and_its_sources(local):
    [pair] = local.mixture("auto", DRINK).parameters["binary"]
    assert pair["deviation"] < 0.03
    assert pair["min_temperature"] < 350 < pair["max_temperature"]
    assert pair["source"].startswith("Ours")
    assert "doi:10." in pair["source"]


def test_fitted_and_predicted_pairs_meet_in_one_mixture(local):
    mix = local.mixture("auto", [*DRINK, "acetone", "4-heptanone", "2-methylhexane"])
    pairs = mix.parameters["binary"]
    assert {(row["fitted"], row["predicted"]) for row in pairs} == {(True, False), (False, True)}
    assert "predicted; typically" in str(mix)
    assert 320 < mix.bubble_point(p=101325.0, x=[1, 6, 2, 0.5, 0.5]).T < 350


def test_fitted_pairs_can_be_withheld(local):
    [pair] = local.mixture("auto", DRINK, parameter_set="predicted").parameters["binary"]
    assert (pair["fitted"], pair["predicted"]) == (False, True)


def test_a_state_far_from_the_measurements_has_a_warning(local):
    with warnings.catch_warnings(action="error"):
        mix = local.mixture("auto", ["methanol", "dimethyl carbonate"])
        mix.bubble_point(T=335.0, x=[1, 1])
    with pytest.warns(AccuracyWarning) as found:
        mix.properties("rho", T=900.0, p=1e6, x=[1, 1])
    assert any("methanol + dimethyl carbonate" in str(one.message) for one in found)


def test_a_package_and_a_job_keep_the_choice(tl):
    mix = tl.mixture("auto", DRINK)
    tl.save_package("drink", mix)
    [stored] = [one["mixture"] for one in tl.packages() if one["name"] == "drink"]
    tl.delete_package("drink")
    assert (stored["model"], stored["parameter_set"]) == (mix.model, mix.parameter_set)
    assert (
        mix.submit("table", calculation="bubble_point", p=1e5, x=[[1, 1]]).result().model
        == mix.model
    )


def test_over_the_wire_auto_is_a_models_name(wire, local):
    mixture = {"model": "auto", "components": DRINK}
    assert wire("DescribeMixture", mixture=mixture).model == local.mixture("auto", DRINK).model


def test_on_the_command_line_too(capsys):
    assert main(["mixture", "auto", *DRINK]) == 0
    assert "chosen because" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"binary": [{"pair": DRINK, "k_ij": 0.1}]}, "belong to one model"),
        ({"parameter_set": "standard"}, "chooses its own"),
    ],
)
def test_what_belongs_to_one_model_is_refused(tl, keywords, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        tl.mixture("auto", DRINK, **keywords)


def test_an_unknown_name_gets_a_suggestion(tl):
    with pytest.raises(tieline.NotFoundError, match="did you mean ethanol"):
        tl.mixture("auto", ["water", "ethanl"])


def test_a_petroleum_cut_has_a_model(local):
    cut = {"component": "C7+", "molar_mass_g_mol": 142.3, "density_kg_m3": 734.0}
    oil, like = (
        local.mixture("auto", ["methane", name], pure=[cut] * (name == "C7+"))
        for name in ("C7+", "decane")
    )
    assert_allclose(*(mix.bubble_point(T=350.0, x=[0.3, 0.7]).p for mix in (oil, like)), 0.15)


def test_nine_in_ten_textbook_facts_hold(local):
    holds = [row[-1] == "yes" for row in facts.rows(local)]
    assert len(holds) >= 30
    assert np.mean(holds) >= 0.9
