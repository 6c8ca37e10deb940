import numpy as np
import pytest
from pytest import approx

import tieline
from benchmarks.campaign.cases import Cases
from benchmarks.campaign.check import faults
from benchmarks.campaign.run import outcomes
from tests.asserts import assert_allclose
from tieline_eos import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


def padding(flash):
    """The places beyond each state's phases, in a batch of which no state has failed."""
    assert flash.ok.all()
    return np.arange(4) >= flash.n_phases[:, None]


@pytest.mark.parametrize("model", MODELS)
def test_a_slice_of_the_campaign_has_no_wrong_answer_and_no_refusal(local, model):
    cases = Cases(local, model, states=20)
    groups = (
        5 if model in ("multifluid", "saft-vr-mie") else 10
    )  # one of each region; they are slow
    results = [
        result
        for number, back in zip(range(groups), ["ph", "ps", "Tv", "uv"] * 3, strict=False)
        for result in outcomes(cases.group(number), back)
    ]
    assert [r for r in results if {r.flash, r.round_trip} & {"wrong", "refused"}] == []
    assert sum(result.flash == "2 phases" for result in results) > 10


def test_the_campaign_notices_a_missed_split(local):
    mix = local.mixture("pc-saft", ["methane", "propane"])
    T, p, z = np.array([280.0]), np.array([9.5e6]), np.array([[0.7, 0.3]])
    capped = mix.flash(T=T, p=p, z=z, max_phases=1)
    assert not capped.stable.any()
    assert faults(mix, T, p, z, capped.fraction, capped.x, capped.rho).tolist() == ["unstable"]


def test_a_vapour_and_three_liquids_are_found(local):
    names, z = ["methane", "water", "aniline", "hexadecane"], np.array([[0.2, 0.3, 0.3, 0.2]])
    binary = [{"pair": ["water", "aniline"], "k_ij": 0.2}]
    mix, T, p = local.mixture("pc-saft", names, binary=binary), np.array([300.0]), np.array([1e6])
    flash = mix.flash(T=T, p=p, z=z)
    assert flash.n_phases.tolist() == [4]
    assert faults(mix, T, p, z, flash.fraction, flash.x, flash.rho).tolist() == [""]
    mass = mix.properties("rho_mass", T=300.0, rho=flash.rho[0], x=flash.x[0])["rho_mass"]
    assert np.diff(mass).min() > 0
    for cap in 2, 3:
        capped = mix.flash(T=300.0, p=1e6, z=z[0], max_phases=cap)
        assert (capped.n_phases, capped.stable) == (cap, False)


def test_a_trace_obeys_henrys_law_and_can_form_a_phase_of_its_own(local):
    mix = local.mixture("pc-saft", ["methane", "propane", "decane"])
    flash = mix.flash(T=250.0, p=2e6, z=[[0.5, 0.5, trace] for trace in (1e-11, 1e-15, 0)])
    assert_allclose(flash.K[1:], flash.K[:-1], rtol=1e-8)
    assert flash.fraction[1, :2] @ flash.x[1, :2, 2] == approx(1e-15, rel=1e-12, abs=0)
    frost = local.mixture("pc-saft", ["nitrogen", "hexadecane"]).flash(T=175.0, p=1e5, z=[1, 1e-15])
    assert frost.n_phases == 2
    assert frost.fraction[1] == approx(1e-15, rel=0.2, abs=0)


@pytest.mark.parametrize("impurity", [1e-3, 1e-7, 1e-12])
@pytest.mark.parametrize("pair", ["ph", "ps", "Tv", "uv"])
def test_an_almost_pure_fluid_is_flashed_inside_its_dome(local, pair, impurity):
    mix, z = local.mixture("pr", ["propane", "butane"]), [1, impurity]
    wet = mix.flash(T=300.0, vapor_fraction=[1e-6, 0.3, 0.999], z=z)
    back = mix.flash(z=z, **{name: wet[name] for name in pair})
    assert_allclose(back.vapor_fraction, wet.vapor_fraction, atol=1e-9)
    assert_allclose(back.K, wet.K, rtol=1e-9)


def test_a_binary_takes_up_heat_at_its_three_phase_temperature(local):
    mix, z = local.mixture("pc-saft", ["water", "hexane"]), [0.5, 0.5]
    T = mix.three_phase(p=1e5).T
    sides = mix.flash(T=[T - 1e-6, T + 1e-6], p=1e5, z=z)
    flash = mix.flash(p=1e5, h=sides.h.mean(), z=z)
    assert (flash.n_phases, flash.T) == (3, approx(T, rel=1e-10))
    assert flash.vapor_fraction == approx(sides.vapor_fraction[1] / 2, rel=1e-5)
    first_bubble = mix.flash(p=1e5, vapor_fraction=0, z=z)
    assert (first_bubble.n_phases, first_bubble.T) == (3, approx(T, rel=1e-10))
    with pytest.raises(tieline.NoSuchStateError, match="splits into two liquids"):
        mix.bubble_point(p=1e5, x=z)


def test_the_branch_of_a_vapour_fraction_can_be_chosen(tl):
    mix, state = tl.mixture("pc-saft", ["methane", "propane"]), {"T": 300.0, "z": [0.7, 0.3]}
    low, high = (
        mix.flash(vapor_fraction=0.95, branch=b, **state).p for b in ("normal", "retrograde")
    )
    assert mix.flash(vapor_fraction=0.95, **state).p == low
    around = mix.flash(p=[low, high, 1.001 * low, 1.001 * high], **state).vapor_fraction
    assert around[:2] == approx(0.95, abs=1e-8)
    assert around[2] < 0.95 < around[3]
    with pytest.raises(tieline.NoSuchStateError, match="on the retrograde branch"):
        mix.flash(T=250.0, z=[0.3, 0.7], vapor_fraction=0.5, branch="retrograde")


@pytest.mark.parametrize(
    ("feed", "k_ij", "T", "p", "given"),
    [
        (
            {"eicosane": 0.15614979954201916, "1-hexene": 0.0, "argon": 0.8438502004579809},
            *([], 687.6557384483766, 19037698.062809188, "p"),
        ),
        (
            {"methane": 0.8178657053022135, "m-xylene": 0.18213429469778647},
            *([], 354.66178049259895, 59622656.03362896, "T"),
        ),
        (
            {"N2": 0.7553736502204077, "octane": 0.09945076307330639, "C2": 0.145175586706286},
            [0.09423890825038196, 0.03063252172922864],
            *(217.92202493931384, 30374517.063545346, "p"),
        ),
        (
            {"N2": 0.9999999614144149, "pentane": 3.8585585083389304e-08},
            *([0.03716651925192099], 128.6124187382135, 555356.6099819256, "T"),
        ),
    ],
    ids=["by a boundary", "at a high critical point", "at a turning point", "all but one"],
)
def test_the_vapour_fraction_of_any_flash_can_be_asked_for(local, feed, k_ij, T, p, given):
    first, *others = feed
    binary = [{"pair": [first, other], "k_ij": k} for other, k in zip(others, k_ij, strict=False)]
    mix, z = local.mixture("pc-saft", feed, binary=binary), list(feed.values())
    state = mix.flash(T=T, p=p, z=z)
    found = mix.flash(z=z, vapor_fraction=state.vapor_fraction, **{given: state[given]})
    again = mix.flash(T=found.T, p=found.p, z=z)
    assert again.vapor_fraction == pytest.approx(state.vapor_fraction, abs=1e-3)


def test_phase_fractions_are_smooth_a_millionth_from_a_critical_point(local):
    mix = local.mixture("pc-saft", ["2-methyl-2-butanol", "chlorine"])
    T, p, z = 520.9581049099411, 6765590.97152539, [0.558398422768975, 0.44160157723102506]
    flash = mix.flash(T=T, p=p * (1 - 2e-8 * np.arange(40)), z=z)
    assert (flash.n_phases == 2).all()
    assert np.abs(np.diff(flash.vapor_fraction)).max() < 1e-3


def test_bubble_points_reach_the_critical_point_and_stop_there(local):
    mix = local.mixture("pc-saft", ["methane", "ethane"])
    critical, offsets = mix.critical_point(x=[0.4, 0.6]), 10.0 ** -np.arange(3, 7)
    below, above = (
        mix.bubble_point(T=critical.T, x=np.c_[x, 1 - x]) for x in (0.4 - offsets, 0.4 + offsets)
    )
    assert (below.y[:, 0] - 0.4) / offsets == approx(1, abs=0.03)  # the loop's top is a parabola
    assert [type(error) for error in above.errors.values()] == [tieline.NoSuchStateError] * 4


@pytest.mark.parametrize("z", [[0.7, 0.3, 0], [0.9, 0.05, 0.05], [0, 0.5, 0.5]])
def test_a_phase_keeps_its_name_across_bubble_and_dew_lines(local, z):
    mix = local.mixture("pc-saft", ["methane", "propane", "pentane"])
    T = mix.critical_point(x=z).T + np.array([-20, -3, -0.3, 0.3])
    bubble, dew = mix.bubble_point(T=T[:3], x=z), mix.dew_point(T=T[3], y=z, branch="retrograde")
    inside, outside = (
        mix.flash(T=T, p=f * np.r_[bubble.p, dew.p], z=z) for f in (1 - 3e-6, 1 + 1e-7)
    )
    assert (inside.n_phases.tolist(), outside.n_phases.tolist()) == ([2] * 4, [1] * 4)
    assert outside.vapor_fraction.tolist() == inside.vapor_fraction.round().tolist()


def test_a_warm_start_changes_no_answer(tl):
    mix, z = tl.mixture("pc-saft", ["methane", "hexane", "water"]), [0.3, 0.3, 0.4]
    T = np.array([300.0, 330.0, 450.0, 600.0])
    cold = mix.flash(T=T, p=3e6, z=z)
    for start in mix.flash(T=T[::-1], p=1e6, z=[0.1, 0.8, 0.1]), mix.flash(T=331.0, p=3e6, z=z):
        for state in {"T": T}, {"h": cold.h}:
            warm = mix.flash(p=3e6, z=z, start=start, **state)
            assert warm.ok.all()
            assert_allclose(warm.x, cold.x, rtol=1e-8, nan_at=padding(cold))


@pytest.mark.parametrize("group", [0, 3, 4])
def test_a_row_does_not_depend_on_its_neighbours(local, group):
    _, mix, T, p, z = Cases(local, "pc-saft", states=300).group(group)
    T[::7], p[::11], z[::13] = np.nan, np.inf, -1
    together, reversed_ = mix.flash(T=T, p=p, z=z), mix.flash(T=T[::-1], p=p[::-1], z=z[::-1])
    assert (together.n_phases > 1).any()
    assert np.array_equal(together.x, reversed_.x[::-1], equal_nan=True)


def test_a_split_is_the_same_without_the_first_guess(local):
    mix, z = local.mixture("pc-saft", ["methane", "ethane", "propane"]), [0.3, 0.3, 0.4]
    T, gas = np.linspace(180.0, 300.0, 61), mix.flash(T=400.0, p=1e5, z=z)
    guessed, unaided = mix.flash(T=T, p=2e6, z=z), mix.flash(T=T, p=2e6, z=z, start=gas)
    assert set(guessed.n_phases) == {1, 2}
    assert_allclose(guessed.x, unaided.x, rtol=1e-9, nan_at=padding(unaided))


def test_the_stability_test_reports_the_lowest_trial_phase(tl):
    mix, z = tl.mixture("pc-saft", ["methanol", "cyclohexane"]), [0.6, 0.4]
    found = mix.stability(T=[300.0, 325.0], p=2e5, z=z)
    assert (found.stable.tolist(), found.distance[1], found.x[1].tolist()) == ([False, True], 0, z)
    w = np.linspace(0, 1, 20001)[1:-1]
    w = np.vstack([z, np.c_[w, 1 - w]])
    ln_f = np.log(w) + mix.properties("ln_phi", T=300.0, p=2e5, x=w)["ln_phi"]
    distance = (w * (ln_f - ln_f[0])).sum(axis=1)
    assert found.distance[0] == approx(distance.min(), abs=1e-8)
    assert found.x[0] == approx(w[distance.argmin()], abs=1e-4)


@pytest.mark.parametrize(
    ("state", "error", "message"),
    [
        ({"T": 300.0}, tieline.InvalidInputError, "a flash takes one of"),
        ({"T": 300.0, "h": 0.0}, tieline.InvalidInputError, r"not \(T, h\)"),
        ({"T": np.nan, "p": 1e5}, tieline.InvalidInputError, "T must be"),
        ({"T": 300.0, "p": 0.0}, tieline.InvalidInputError, "p must be finite and above 0"),
        ({"p": 1e5, "h": np.inf}, tieline.InvalidInputError, "h must be finite"),
        ({"T": 300.0, "v": -1.0}, tieline.InvalidInputError, "v must be"),
        ({"T": 300.0, "vapor_fraction": 1.5}, tieline.InvalidInputError, "vapor_fraction must"),
        ({"T": 300.0, "p": 1e5, "z": [1, -1]}, tieline.InvalidInputError, "z must hold"),
        ({"T": 300.0, "p": 1e5, "z": [1, 1, 1]}, tieline.InvalidInputError, "z must have 2"),
        ({"T": 300.0, "p": 1e5, "branch": "normal"}, tieline.InvalidInputError, "branch applies"),
        ({"T": 300.0, "p": 1e5, "max_phases": 0}, tieline.InvalidInputError, "max_phases"),
        ({"T": 300.0, "p": 1e13}, tieline.OutOfRangeError, "p is above the range"),
        ({"T": 300.0, "v": 1e-6}, tieline.OutOfRangeError, "above the range"),
        ({"p": 1e5, "h": 1e9}, tieline.NoSuchStateError, "no state has this p and h"),
        ({"p": 1e5, "h": -1e9}, tieline.OutOfRangeError, "the range of pc-saft"),
    ],
)
def test_a_request_with_no_answer_says_why(tl, state, error, message):
    with pytest.raises(error, match=message):
        tl.mixture("pc-saft", ["methane", "propane"]).flash(**{"z": [0.5, 0.5], **state})


def test_a_bad_row_spoils_no_other(tl):
    mix = tl.mixture("pc-saft", ["methane", "propane"])
    flash = mix.flash(T=[250.0, -1.0, 250.0], p=2e6, z=[[1, 1], [1, 1], [0, 0]])
    assert (flash.ok.tolist(), flash.n_phases.tolist()) == ([True, False, False], [2, 0, 0])
    assert np.isnan(flash.x[1:]).all()
    assert mix.flash(T=[], p=2e6, z=[1, 1]).x.shape == (0, 4, 2)
    assert mix.bubble_point(T=[], x=[1, 1]).y.shape == (0, 2)


def test_without_a_heat_capacity_only_caloric_flashes_are_refused(local):
    mix = local.mixture("pr", ["methane", "boron tribromide"])
    assert "h" not in mix.flash(T=300.0, p=1e6, z=[1, 1])
    assert mix.flash(T=300.0, v=1e-3, z=[1, 1]).n_phases == 2
    with pytest.raises(tieline.MissingDataError, match="boron tribromide"):
        mix.flash(p=1e6, h=0.0, z=[1, 1])
