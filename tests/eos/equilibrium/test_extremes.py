"""Flashes and single points at the edges: far below freezing, beside a boundary, and for polymers.

Expected values solve the equilibrium equations with ln φ from feos 0.10.5 (pc-saft) or thermo (pr).
"""

import numpy as np
import pytest
from pytest import approx

import tieline
from benchmarks.campaign.cases import Cases
from benchmarks.campaign.check import faults
from benchmarks.campaign.run import outcomes
from benchmarks.diagrams.cases import by_mass, polyethylene
from tests.asserts import assert_allclose
from tieline_eos import MODELS

pytestmark = pytest.mark.filterwarnings("ignore:unfitted pair")


@pytest.mark.parametrize("model", ["pr", "srk"])
def test_water_freezes_out_of_hydrogen(local, model):
    mix, state = (
        local.mixture(model, ["hydrogen", "water"]),
        {"T": 21.0, "p": 1.2e5, "z": [1, 1e-6]},
    )
    flash, test = mix.flash(**state), mix.stability(**state)
    assert (flash.n_phases, flash.fraction[1], test.stable) == (2, approx(1e-6, rel=1e-5), False)
    assert mix.properties("rho", T=21.0, p=1.2e5, x=[0, 1]).rho == approx(flash.rho[1])
    if model == "pr":
        assert (flash.rho[1], test.distance) == (approx(52515, abs=1), approx(-307, abs=0.5))


@pytest.mark.parametrize("T", [90.0, 60.0])
def test_a_phase_beyond_the_models_range_is_no_test_passed(local, T):
    mix, state = local.mixture("pc-saft", ["nitrogen", "decane"]), {"p": 2e5, "z": [1, 1e-6]}
    assert mix.flash(T=110.0, **state).n_phases == 2
    assert not mix.stability(T=T, **state).stable
    with pytest.raises(tieline.OutOfRangeError, match="a further phase may form"):
        mix.flash(T=T, **state)


@pytest.mark.parametrize(("model", "gas"), [("pr", "hydrogen"), ("pc-saft", "nitrogen")])
def test_an_absent_component_never_freezes_out(local, model, gas):
    alone, mix = local.mixture(model, [gas]), local.mixture(model, [gas, "hexadecane"])
    T = 0.6 * alone.critical_point().T
    p = alone.saturation(T=T).p
    assert mix.flash(T=T, p=[0.9 * p, 1.1 * p], z=[1, 0]).n_phases.tolist() == [1, 1]
    assert mix.dew_point(T=T, y=[1, 0]).p == approx(p, rel=1e-10)


@pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")
@pytest.mark.parametrize("model", [name for name in MODELS if name != "alkane-mf"])
def test_a_cold_slice_of_the_campaign_has_no_wrong_answer_and_no_refusal(local, model):
    cases = Cases(local, model, states=20)
    results = [result for number in range(4) for result in outcomes(cases.cryogenic(number))]
    assert [r for r in results if {r.flash, r.round_trip} & {"wrong", "refused"}] == []


def test_each_phase_of_a_flash_is_stable_and_flashes_to_itself(tl):
    mix, random = tl.mixture("pc-saft", ["methane", "ethane", "propane"]), np.random.default_rng(0)
    T, z = np.r_[220.0, random.uniform(190, 270, 300)], random.dirichlet([5, 5, 5], 301)
    z[0] = 0.3, 0.3, 0.4
    flash = mix.flash(T=T, p=2e6, z=z)
    splits = flash.n_phases == 2
    assert splits[0]
    assert splits.sum() > 200
    phases = {"T": T[splits, None], "p": 2e6, "z": flash.x[splits, :2]}
    assert mix.stability(**phases).stable.all()
    assert (mix.flash(**phases).n_phases == 1).all()


def test_a_short_three_phase_line_is_found_by_its_pressure(local):
    found = local.mixture("pr", ["methane", "pentane"]).three_phase(p=5.1e6)
    assert approx(195.3127, abs=1e-4) == found.T
    assert sorted(found.x[:, 0]) == approx([0.93385, 0.97911, 0.99753], abs=1e-5)


def test_three_phases_are_found_where_a_solubility_is_too_small_to_trace(local):
    mix = local.mixture("pr", ["hydrogen", "decane"])
    assert mix.three_phase(T=25.0).p == approx(mix.saturation(T=25.0, x=[1, 0]).p, rel=1e-10)


def test_a_liquids_own_bubble_point_is_preferred_to_one_where_it_has_split(local):
    mix = local.mixture("pc-saft", ["water", "acetic acid", "methane"])
    assert approx(375.047, abs=1e-3) == mix.bubble_point(p=26.8e6, x=[0.637, 0.294, 0.069]).T


def test_both_dew_points_of_a_narrow_range_are_found(local):
    mix, y = local.mixture("pr", ["hydrogen", "methanol"]), [1 - 0.00293, 0.00293]
    found = [mix.dew_point(T=305.0, y=y, branch=branch).p for branch in ("any", "retrograde")]
    assert found == approx([26.816e6, 31.387e6], abs=1e3)


def test_several_bubble_points_on_one_branch_warn_and_can_all_be_had(tl):
    mix, state = tl.mixture("pc-saft", ["nitrogen", "decane"]), {"p": 3.27e6, "x": [0.08, 0.92]}
    with pytest.warns(tieline.AccuracyWarning, match="more than one bubble point.*284.906"):
        assert approx(597.127, abs=1e-3) == mix.bubble_point(**state).T
    found = mix.bubble_point(**state, branch="all")
    assert found.all_T[-3:] == approx([284.906, 391.394, 597.127], abs=1e-3)
    assert_allclose(mix.bubble_point(T=found.all_T[-3:], x=state["x"]).y, found.all_y[-3:], 1e-7)
    with pytest.raises(tieline.InvalidInputError, match="only to a bubble_point"):
        mix.flash(p=3.27e6, z=state["x"], vapor_fraction=0, branch="all")


def test_a_boundary_between_two_liquids_is_no_bubble_point_without_a_warning(tl):
    mix = tl.mixture("pc-saft", ["carbon dioxide", "decane"])
    assert mix.bubble_point(T=368.53, x=[0.7, 0.3]).warnings == ()
    with pytest.warns(tieline.AccuracyWarning, match="two liquid-like phases"):
        assert mix.bubble_point(T=368.53, x=[0.905, 0.095]).p > 1e8


def test_two_close_critical_points_are_both_found(local):
    with pytest.warns(tieline.AccuracyWarning, match="several critical points"):
        found = local.mixture("pc-saft", ["methane", "hexane"]).critical_point(x=[0.8969, 0.1031])
    assert found.all_T == approx([219.494, 216.134], abs=1e-3)
    assert found.all_p == approx([14.651e6, 13.911e6], abs=1e3)


def test_a_polymer_solution_flashes_and_boils(local):
    mix = polyethylene(local, "hexane", 20_000)
    flash = mix.flash(T=450.0, p=1e5, z=by_mass(mix, 0.5))
    assert flash.x[:, 0] == approx([1, 0.834692], abs=1e-6)
    assert flash.x[0, 1] < 1e-200
    assert mix.bubble_point(T=450.0, x=[0.962668, 0.037332]).p == approx(414.51e3, abs=10)


@pytest.mark.parametrize(
    ("solvent", "grams"), [("hexane", 1000), ("hexane", 200_000), ("ethylene", 50_000)]
)
def test_no_polymer_solution_lies_below_the_tangent_plane_of_a_flash(local, solvent, grams):
    mix, random = polyethylene(local, solvent, grams), np.random.default_rng(1)
    T, p = random.uniform(330, 560, (150, 1)), 10 ** random.uniform(4, 8, (150, 1))
    flash = mix.flash(T=T, p=p, z=by_mass(mix, 1 / (1 + np.exp(random.uniform(-5, 9, (150, 1))))))
    assert flash.ok.all()
    assert (flash.n_phases == 2).sum() > 30

    def ln_f(x):
        return np.log(x) + mix.properties("ln_phi", T=T, p=p, x=x).ln_phi

    richest = np.nanargmax(flash.x[:, 0, :, 1], axis=1)
    plane = ln_f(flash.x[np.arange(len(T)), :, richest])
    w = by_mass(mix, 1 / (1 + np.exp(np.r_[np.linspace(-12, 12, 500), 100])))
    assert np.nanmin((w * (ln_f(w) - plane)).sum(axis=2)) > -1e-8


def test_no_liquid_hides_between_two_very_cold_ones(local):
    mix = local.mixture("pc-saft", ["CO", "water", "sulfur dioxide"])
    T, p, z = np.array([35.6]), np.array([5.7e5]), np.array([[1 - 1.63e-7, 3e-9, 1.6e-7]])
    flash = mix.flash(T=T, p=p, z=z)
    assert faults(mix, T, p, z, flash.fraction, flash.x, flash.rho).tolist() == [""]


def test_a_liquid_is_found_between_the_feed_and_a_vapour_that_nearly_forms(local):
    mix = local.mixture("pcp-saft", ["eicosane", "nitrogen", "2,2-dimethylbutane"])
    T, p, z = np.array([172.4755]), np.array([33.95e6]), np.array([[0.414914, 0.247334, 0.337752]])
    flash = mix.flash(T=T, p=p, z=z)
    assert flash.n_phases == 2
    assert faults(mix, T, p, z, flash.fraction, flash.x, flash.rho).tolist() == [""]
