"""Saturation, critical points, azeotropes, three-phase points and partition coefficients."""

import json
import os

import numpy as np
import pytest
from pytest import approx

import tieline
from tests.asserts import assert_allclose
from tieline.cli import main
from tieline_eos import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


@pytest.mark.parametrize("model", MODELS)
def test_every_pure_fluid_boils_up_to_its_critical_point_and_not_beyond(local, model):
    """Of a large set a sample, unless ALL_FLUIDS is set, as it is by `make fluids`."""
    rows = local.components(model=model)
    for row in rows[:: 1 if os.environ.get("ALL_FLUIDS") else 1 + len(rows) // 150]:
        fluid = local.mixture(model, [row["name"]])
        critical = fluid.critical_point()
        assert (critical.n_points, critical.stable) == (1, True), row["name"]
        T = critical.T * (1 - np.array([0.42, 0.2, 1e-2, 1e-4, 1e-6]))
        boiling = fluid.saturation(T=T)
        assert boiling.ok.all(), row["name"]
        assert (np.diff([*boiling.rho_vapor, critical.rho, *boiling.rho_liquid[::-1]]) > 0).all()
        assert_allclose(fluid.saturation(p=boiling.p).T, T, rtol=1e-10, err_msg=row["name"])
        for beyond in {"T": critical.T * 1.000001}, {"p": critical.p * 1.0001}:
            with pytest.raises(tieline.NoSuchStateError, match="not below its critical value"):
                fluid.saturation(**beyond)


def test_the_heat_of_vaporisation_obeys_clapeyrons_equation(tl):
    boiling = tl.mixture("pc-saft", ["water"]).saturation(T=[373.149, 373.15, 373.151])
    expansion = 1 / boiling.rho_vapor[1] - 1 / boiling.rho_liquid[1]
    slope = (boiling.p[2] - boiling.p[0]) / 0.002
    assert boiling.h_vaporization[1] == approx(373.15 * expansion * slope, rel=1e-8)


def test_a_cubic_has_the_critical_point_that_it_was_given(local):
    fluid = local.mixture("srk", ["toluene"])
    given, critical = fluid.parameters["pure"][0]["parameters"], fluid.critical_point()
    assert (critical.T, critical.p) == approx((given["Tc_K"], given["pc_Pa"]), rel=1e-10)


def test_the_phases_of_a_large_mixture_become_one_at_its_critical_point(local):
    names = [row["name"] for row in local.components(model="pc-saft")][:30]
    mix, z = local.mixture("pc-saft", names), 0.8 ** np.arange(30)
    critical = mix.critical_point(x=z)
    flash = mix.flash(T=critical.T, p=critical.p * np.array([1 - 1e-5, 1 + 1e-5]), z=z)
    assert flash.n_phases.tolist() == [2, 1]
    assert flash.fraction[0, :2] == approx(0.5, abs=0.02)
    assert flash.rho[0, :2] == approx(critical.rho, rel=0.02)


def test_several_critical_points_or_none_are_reported_as_such(tl):
    mix = tl.mixture("pc-saft", ["carbon dioxide", "ethane"])
    with pytest.warns(tieline.AccuracyWarning, match="several critical points"):
        both = mix.critical_point(x=[0.655, 0.345])
    assert both.n_points == len(both.all_T) == 2
    assert both.T == both.all_T[0] > 290 > 190 > both.all_T[1]
    with pytest.raises(tieline.NoSuchStateError, match="no critical point"):
        tl.mixture("pc-saft", ["nitrogen", "decane"]).critical_point(x=[0.97, 0.03])


def test_a_critical_point_inside_a_two_phase_region_is_flagged(local):
    mix = local.mixture(
        "pc-saft", ["nitrogen", "ethane"], binary=[{"pair": ["N2", "C2"], "k_ij": 0.04}]
    )
    x = np.array([[0.995, 0.005], [0.985, 0.015]])
    critical = mix.critical_point(x=x)
    assert critical.stable.tolist() == [True, False]
    assert mix.flash(T=critical.T[1], p=critical.p[1], z=x[1]).n_phases == 2


def test_an_azeotrope_is_the_top_of_the_bubble_pressure(tl):
    mix = tl.mixture("pc-saft", ["carbon dioxide", "ethane"])
    azeotrope = mix.azeotrope(T=250.0)
    x = azeotrope.x[0] + np.array([-1e-3, 0, 1e-3])
    bubble = mix.bubble_point(T=250.0, x=np.c_[x, 1 - x])
    assert bubble.p.argmax() == 1
    assert (bubble.p[1], *bubble.y[1]) == approx((azeotrope.p, *azeotrope.x), rel=1e-10)
    assert approx(250.0, rel=1e-10) == mix.azeotrope(p=azeotrope.p).T


def test_a_three_phase_point_is_found_above_both_critical_pressures(local):
    mix = local.mixture("pc-saft", ["methane", "hexane"])
    three = mix.three_phase(p=4.8e6)
    fugacity = mix.properties("fugacity", T=three.T, rho=three.rho, x=three.x)["fugacity"]
    assert_allclose(fugacity, fugacity[[1, 2, 0]], rtol=1e-9)
    assert np.abs(np.diff(three.x[:, 0])).min() > 1e-4


@pytest.mark.parametrize(
    ("names", "call", "state", "message"),
    [
        (["propane", "butane"], "azeotrope", {"T": 300.0}, "no azeotrope at this T"),
        (["water", "hexane"], "azeotrope", {"p": 1e5}, "no homogeneous azeotrope"),
        (["propane", "butane"], "three_phase", {"T": 300.0}, "do not coexist"),
        (["propane", "butane"], "three_phase", {"p": 1e6}, "do not coexist"),
        (["propane", "butane"], "partition", {"T": 400.0}, "not below its critical"),
        (["propane", "butane"], "saturation", {"T": 300.0}, "is for one component"),
        (["propane"], "azeotrope", {"T": 300.0}, "is for two components"),
        (["propane"], "saturation", {"T": 300.0, "p": 1e5}, "exactly one of T and p"),
    ],
)
def test_what_does_not_exist_is_an_error(tl, names, call, state, message):
    with pytest.raises((tieline.NoSuchStateError, tieline.InvalidInputError), match=message):
        getattr(tl.mixture("pc-saft", names), call)(**state)


def test_the_partition_coefficient_is_the_limit_of_a_bubble_point(tl):
    mix = tl.mixture("pc-saft", ["hexane", "decane"])
    T = mix.critical_point(x=[1, 0]).T - np.array([100.0, 0.001])
    partition = mix.partition(T=T)
    assert partition.ln_K_exact == approx(
        np.log(mix.bubble_point(T=T, x=[1, 1e-11]).K[:, 1]), abs=1e-6
    )
    assert partition.ln_K[1] == approx(partition.ln_K_exact[1], rel=3e-3)


@pytest.mark.parametrize(
    ("command", "name", "expected"),
    [
        ("flash pc-saft methane propane -z 7 3 -T 280 -p 95bar", "vapor_fraction", 0.5723),
        ("flash pc-saft butane isopentane -z 1 1 -p 1atm --vapor-fraction 1", "T", 290.286),
        ("stability pc-saft methane propane -z 7 3 -T 280 -p 10MPa", "distance", 0),
        ("bubble-point pc-saft methane ethane -x 31 69 -T 280", "p", 6.25883e6),
        ("dew-point pc-saft butane hexane -y 3 7 -p 2.8MPa", "T", 480.915),
        ("saturation pc-saft hexane -p 6kPa", "T", 272.969),
        ("critical-point pc-saft methane ethane -x 85 15", "T", 218.359),
        ("three-phase pc-saft N2 C2 -T 125 --binary N2 C2 k_ij=0.04", "p", 3.01484e6),
    ],
)
def test_the_command_line_prints_tables_and_json(capsys, command, name, expected):
    assert main([*command.split(), "--json"]) == 0
    value = json.loads(capsys.readouterr().out)[name]
    assert value == approx(expected, rel=1e-4)
    assert main(command.split()) == 0
    assert f"{value:.8g}" in capsys.readouterr().out
