"""Phase envelopes. Expected values solve the equilibrium equations with feos's or thermo's ln φ."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicSpline

from tests.asserts import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")

WET_GAS = "methane", "propane", "hexane", "water"


def crossings(curves, given, value):
    """The other of T and p, wherever the curves pass a value of the one given."""
    found, free = [], "p" if given == "T" else "T"
    for of in (curve.arrays for curve in curves):
        course = CubicSpline(np.arange(len(of["T"])), np.log([of[given] / value, of[free]]).T)
        places = CubicSpline(course.x, course(course.x)[:, 0]).roots(extrapolate=False)
        found += np.exp(course(places)[:, 1]).tolist()
    return sorted(found)


def test_an_envelope_crosses_its_critical_point(draw):
    diagram, mix = draw("envelope", "pc-saft", "methane", "ethane", z=[85, 15])
    [curve], [critical] = diagram.curves, diagram.values["critical_points"]
    assert (critical["T"], critical["p"]) == approx((218.359, 6.13164e6), rel=3e-6)
    assert (curve.start, curve.end) == ("the limit p_min", "the limit p_min")
    of = curve.arrays
    hottest, highest = diagram.values["cricondentherm"], diagram.values["cricondenbar"]
    assert of["T"].max() <= hottest["T"] == approx(224.7, abs=0.05)
    assert of["p"].max() <= highest["p"] < 1.001 * of["p"].max()
    assert np.count_nonzero(np.diff(of["vapor_fraction"])) == 1
    feed = mix.properties("fugacity", T=of["T"], rho=of["rho"], x=[0.85, 0.15])["fugacity"]
    assert_allclose(
        mix.properties("fugacity", T=of["T"], rho=of["rho_x"], x=of["x"])["fugacity"], feed, 1e-8
    )
    around = mix.dew_point(T=hottest["T"] + np.array([-1e-4, 1e-4]), y=[85, 15])
    assert around.ok.tolist() == [True, False]


@pytest.mark.parametrize(
    ("model", "names", "z", "T", "p"),
    [
        ("pc-saft", ("methane", "butane"), [0.9, 0.1], 260.8, 12.328e6),
        ("pr", ("methane", "propane", "helium"), [0.899, 0.1, 0.001], 240.1, 8.4885e6),
    ],
)
def test_the_cricondenbar_is_found_whatever_lies_at_the_cold_end(draw, model, names, z, T, p):
    values = draw("envelope", model, *names, z=z)[0].values
    assert values["cricondenbar"]["T"] == approx(T, abs=0.05)
    assert values["cricondenbar"]["p"] == approx(p, rel=3e-5)
    assert values["open"]


def test_a_wet_gas_has_both_dew_lines_and_the_extremes_of_its_condensate(draw):
    z = [0.9, 0.07, 0.02, 0.01]
    diagram, mix = draw("envelope", "pr", *WET_GAS, z=z)
    water, oil = diagram.curves
    assert (water.kind, oil.kind) == ("envelope", "three_phase")
    assert crossings([water], "p", 4e6) == approx([342.5], abs=0.05)
    assert crossings([oil], "p", 4e6)[-1] == approx(317.684, abs=2e-3)
    hottest, highest = diagram.values["cricondentherm"], diagram.values["cricondenbar"]
    step = 1 + np.array([-1e-6, 1e-6])
    assert mix.flash(T=hottest["T"] * step, p=hottest["p"], z=z).n_phases.tolist() == [3, 2]
    assert mix.flash(T=highest["T"], p=highest["p"] * step, z=z).n_phases.tolist() == [3, 2]
    [end_point] = diagram.values["critical_end_points"]
    assert mix.critical_point(x=end_point["x"]).p == approx(end_point["p"], rel=1e-7)


def test_an_envelope_changes_branch_where_another_phase_comes_first(draw):
    z = [0.8, 0.15, 0.05]
    diagram, mix = draw("envelope", "pc-saft", "methane", "hexane", "water", z=z, T_min=250.0)
    outer = [curve.arrays for curve in diagram.curves if curve.kind == "envelope"]
    assert [of["x"][:, 2].min() > 0.9 for of in outer] == [True, False, True]
    for of in outer:
        assert mix.stability(T=of["T"], p=of["p"], z=z).stable.all()
    for of in (curve.arrays for curve in diagram.curves if curve.kind == "three_phase"):
        richer = np.array(z) + 1e-4 * of["x"][1:-1]
        assert (mix.flash(T=of["T"][1:-1], p=of["p"][1:-1], z=richer).n_phases == 3).all()


@pytest.mark.parametrize(
    "view", [{"T_min": 273.15, "T_max": 303.15}, {"T_min": 270.0, "T_max": 300.0, "p_min": 8e6}]
)
def test_a_window_keeps_the_upper_dew_line(draw, view):
    names, z = ("methane", "ethane", "propane", "pentane"), [0.8, 0.1, 0.06, 0.04]
    diagram, _ = draw("envelope", "pr", *names, z=z, **view)
    assert crossings(diagram.curves, "T", 290.0)[-1] == approx(11.2293e6, rel=2e-5)
    highest = diagram.values["cricondenbar"]
    assert (highest["T"], highest["p"]) == approx((276.2, 11.652e6), rel=2e-4)
    assert diagram.values["cricondentherm"] is None


def test_a_boundary_between_liquids_is_found_without_a_junction(draw):
    diagram, _ = draw("envelope", "pc-saft", "water", "toluene", z=[0.01, 0.99])
    [liquids] = (curve for curve in diagram.curves if not curve.arrays["has_vapor"].any())
    assert crossings([liquids], "p", 1e6) == approx([293.92], abs=0.01)


@pytest.mark.parametrize("water", [0.0, 0.01])
def test_lines_of_constant_vapour_fraction_are_flashes(draw, water):
    z = [0.8, 0.15, 0.05, water]
    diagram, mix = draw("envelope", "pr", *WET_GAS, z=z, vapor_fraction=[0, 0.3, 0.9])
    lines = [curve.arrays for curve in diagram.curves if curve.kind == "vapor_fraction"]
    assert {of["vapor_fraction"][0] for of in lines} == {0.3, 0.9}
    for of in lines:
        flash = mix.flash(T=of["T"][1:-1], p=of["p"][1:-1], z=z)
        assert_allclose(flash.vapor_fraction, of["vapor_fraction"][1:-1], atol=1e-5)
        assert_allclose(1 / flash.v, of["rho"][1:-1], rtol=1e-5)
