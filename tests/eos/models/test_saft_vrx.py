"""What the crossover is for: the critical region of real fluids (Sun et al. 2005)."""

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose

NINE = ["CO2", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C10"]


@pytest.mark.parametrize("name", NINE)
def test_the_critical_point_is_that_of_the_reference_equation(local, name):
    real = local.components(name)[0]["constants"]
    ours = local.mixture("saft-vrx", name).critical_point()
    assert_allclose(ours.T, real["Tc_K"]["value"], rtol=0.002)
    assert_allclose(ours.p, real["pc_Pa"]["value"], rtol=0.015)
    assert ours.n_points == 1


@pytest.mark.parametrize(
    ("model", "low", "high"), [("saft-vrx", 0.32, 0.34), ("saft-vr", 0.499, 0.501)]
)
def test_the_coexistence_curve_closes_with_its_exponent(local, model, low, high):
    butane = local.mixture(model, "butane")
    boiling = butane.saturation(T=butane.critical_point().T * (1 - 10.0 ** -np.arange(4, 8)))
    beta = -np.diff(np.log10(boiling.rho_liquid - boiling.rho_vapor))
    assert ((low < beta) & (beta < high)).all()


def test_the_compressibility_diverges_with_the_ising_exponent(local):
    butane = local.mixture("saft-vrx", "butane")
    c = butane.critical_point()
    slope = butane.properties("dp_drho", T=c.T * (1 + np.array([1e-6, 1e-7])), rho=c.rho).dp_drho
    assert np.log10(slope[0] / slope[1]) == pytest.approx(1.24, abs=0.005)


def test_the_singular_point_itself_is_the_limit_of_its_neighbours(local):
    mix = local.mixture("saft-vrx", ["CO2", "ethane"])
    c = mix.critical_point(x=[1, 0])
    near = mix.properties(
        ["p", "h", "cv", "ln_phi"], T=c.T * (1 + np.array([0, 1e-9])), rho=c.rho, x=[1, 0]
    )
    for name, tolerance in ("p", 1e-7), ("h", 1e-7), ("cv", 1e-3):
        assert_allclose(*near[name], rtol=tolerance)
    assert_allclose(near.ln_phi[0, 0], near.ln_phi[1, 0], atol=1e-7)
    assert_allclose(mix.flash(T=c.T, p=c.p, z=[1, 0]).rho, c.rho, rtol=0.01)


def test_critical_points_reach_the_singular_point_smoothly(local):
    trace = np.array([0, 1e-12, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5])
    found = local.mixture("saft-vrx", ["C6", "C14"]).critical_point(x=np.c_[trace, 1 - trace])
    assert (found.n_points == 1).all()
    assert (np.abs(found.T / found.T[0] - 1) <= 3 * trace).all()


def test_a_thin_gas_follows_its_virial_series_at_every_density(local):
    """The energy changes its form near 0.001 rho_c, and the paper's form is noise far below."""
    mix = local.mixture("saft-vrx", ["CO2", "butane"], binary=[{"pair": ["CO2", "C4"], "k_ij": 0}])
    state, rho = {"T": 350.0, "x": [0.4, 0.6]}, np.geomspace(1e-30, 30, 300)
    B, C = (mix.properties(name, **state)[name] for name in "BC")
    gas = mix.properties(["a_res", "dln_phi_dp"], rho=rho, **state)
    series = rho * (B + C * rho / 2)
    assert (np.abs(gas.a_res - series) <= 10 * np.abs(B * rho) ** 3 + 2e-15).all()
    assert_allclose(gas.dln_phi_dp[rho < 1e-6] / gas.dln_phi_dp[0], 1, rtol=1e-8)


def test_carbon_dioxide_and_ethane_have_a_coldest_critical_point_and_an_azeotrope(local):
    """GERG-2008 puts the azeotrope at x = 0.69, and the least Tc within 0.8 K of 290.9 K."""
    mix = local.mixture("saft-vrx", ["CO2", "ethane"])
    curves = {curve.kind: curve for curve in mix.submit("global_diagram").result(300).curves}
    line, azeotropes = curves["critical"], curves["azeotrope"]
    assert sorted(line["x"][[0, -1], 0]) == pytest.approx([0, 1], abs=1e-12)
    assert line["T"].min() == pytest.approx(290.9, abs=0.1)
    assert azeotropes.end == "a critical point"
    assert np.interp(263.15, azeotropes["T"], azeotropes["x"][:, 0]) == pytest.approx(
        0.69, abs=0.02
    )


def test_hexane_and_tetradecane_have_one_critical_line_from_end_to_end(local):
    mix = local.mixture("saft-vrx", ["hexane", "tetradecane"])
    [line] = mix.submit("critical_line").result(300).curves
    assert_allclose(line["T"][[0, -1]], mix.critical_point(x=[[0, 1], [1, 0]]).T, rtol=1e-12)
    middle = np.abs(line["x"][:, 0] - 0.5).argmin()
    assert_allclose(line["p"][middle], mix.critical_point(x=line["x"][middle]).p, rtol=1e-6)


@pytest.mark.parametrize(
    ("pair", "tau"),
    [
        (["C7", "C8"], 0),
        (["C8", "C10"], 0.01),
        (["C10", "C7"], 0.015),
        (["C5", "C10"], 0.025),
        (["C8", "C14"], 0.03),
        (["C2", "C14"], 0.03),
    ],
)
def test_alkanes_that_the_table_lacks_follow_the_carbon_number_rule(local, pair, tau):
    by_rule = local.mixture("saft-vrx", pair, binary=[{"pair": pair, "k_ij": 0}])
    given = local.mixture("saft-vrx", pair, binary=[{"pair": pair, "tau_ij": tau}])
    other = local.mixture("saft-vrx", pair, binary=[{"pair": pair, "tau_ij": 0.05}])
    state = {"T": 500.0, "rho": 2000.0, "x": [1, 1]}
    a_res = [mix.properties("a_res", **state).a_res for mix in (by_rule, given, other)]
    assert a_res[0] == a_res[1] != a_res[2]
    [row] = by_rule.parameters["binary"]
    assert row["parameters"]["tau_ij"] == tau
    assert "carbon-number rule" in row["source"]


@pytest.mark.parametrize("pair", [["ethane", "butane"], ["CO2", "decane"]])
def test_the_rule_yields_to_the_table_and_is_for_alkanes_only(local, pair):
    [row] = local.mixture("saft-vrx", pair).parameters["binary"]
    assert row["parameters"]["tau_ij"] == 0
    assert "rule" not in row["source"]


def test_a_liquid_is_found_down_to_the_lowest_temperature(local):
    wax = local.mixture("saft-vrx", "tetradecane")
    boiling = wax.saturation(T=wax.critical_point().T * np.linspace(0.1, 0.999, 200))
    assert boiling.ok[40:].all()
    assert all(isinstance(error, tieline.OutOfRangeError) for error in boiling.errors.values())


def test_a_gas_that_could_dissolve_whole_in_its_first_droplet_still_splits(local):
    """In the droplet, nearly pure tridecane, even ethane has K < 1. The feed has no liquid root."""
    mix = local.mixture("saft-vrx", ["tridecane", "heptane", "ethane"])
    T = np.linspace(290, 335, 16)
    split = mix.flash(T=T, p=2.6e6, z=[0.005, 0.0065, 0.9885])
    assert (split.n_phases == 2).all()
    phases = mix.properties("fugacity", T=T[:, None], rho=split.rho[:, :2], x=split.x[:, :2])
    assert_allclose(phases.fugacity[:, 0], phases.fugacity[:, 1], rtol=1e-8)
