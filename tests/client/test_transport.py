"""Viscosity, conductivity and tension, against CoolProp, IAPWS and textbook values."""

import chemicals
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import tieline
from tests.asserts import assert_allclose
from tieline import AccuracyWarning, InvalidInputError, MissingDataError, cli

BOTH = {"viscosity": "V", "thermal_conductivity": "L"}
ROOM = {"T": 298.15, "p": 101325.0}

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


def test_water_and_steam_follow_iapws_through_the_critical_region(local):
    T = np.array([298.15, 373.15, 433.15, 647.35, 647.35, 650.0, 873.15, 1173.15])
    rho = np.array([998.0, 1000.0, 1.0, 222.0, 322.0, 400.0, 100.0, 400.0]) / 0.018015268
    found = local.mixture("auto", ["water"]).properties(list(BOTH), T=T, rho=rho)
    for name, key in BOTH.items():
        assert_allclose(found[name], PropsSI(key, "T", T, "Dmolar", rho, "Water"), rtol=2e-5)


@pytest.mark.parametrize("model", ["multifluid", "pcp-saft", "tc-pr", "pr"])
@pytest.mark.parametrize("fluid", ["Nitrogen", "CO2", "Hexane", "Ethanol", "Water", "R134a"])
def test_gas_liquid_and_supercritical_fluid_are_near_the_reference_with_any_model(
    local, model, fluid
):
    T = PropsSI("Tcrit", fluid) * np.array([0.75, 0.85, 1.0, 1.4])
    p = PropsSI("pcrit", fluid) * np.array([0.5, 1.0, 0.05, 1.5])
    found = local.mixture(model, [fluid]).properties(list(BOTH), T=T, p=p)
    for name, key in BOTH.items():
        assert_allclose(found[name], PropsSI(key, "T", T, "P", p, fluid), rtol=0.1)


def test_the_conductivity_peaks_near_the_critical_point(local):
    rho = np.array([5000.0, 10600.0, 16000.0])
    found = local.mixture("auto", ["CO2"]).properties("thermal_conductivity", T=307.0, rho=rho)
    wanted = PropsSI("L", "T", 307.0, "Dmolar", rho, "CO2")
    assert_allclose(found.thermal_conductivity, wanted, rtol=0.12)
    assert found.thermal_conductivity.argmax() == 1


@pytest.mark.parametrize("model", ["multifluid", "pc-saft"])
def test_values_are_continuous_from_the_dilute_gas_to_the_cold_liquid(local, model):
    T = np.concatenate([np.full(3000, 700.0), np.linspace(700, 280, 3000)])
    p = np.concatenate([np.linspace(0, 3e7, 3000), np.full(3000, 3e7)])
    mix = local.mixture(model, ["pentane", "decane"])
    for values in mix.properties(list(BOTH), T=T, p=p, x=[0.5, 0.5]).values():
        assert abs(np.diff(np.log(values))).max() < 0.005


def test_a_trace_changes_nothing_at_once(local):
    x = np.append(0, np.geomspace(1e-8, 0.03, 400))
    mix = local.mixture("auto", ["ethanol", "water"])
    for values in mix.properties(list(BOTH), **ROOM, x=np.column_stack([x, 1 - x])).values():
        assert abs(np.diff(np.log(values))).max() < 0.015


def test_a_gas_whose_liquid_lies_below_the_models_range_has_its_values_too(local):
    state = {"T": 300.0, "p": 5e6, "x": [0.3, 0.7]}
    found, wanted = (
        local.mixture(model, ["helium", "methane"]).properties(list(BOTH), **state)
        for model in ("cpa", "multifluid")
    )
    assert_allclose([*found.values()], [*wanted.values()], rtol=0.03)


def test_air_has_its_textbook_numbers(tl):
    names = [*BOTH, "kinematic_viscosity", "prandtl"]
    found = tl.mixture("auto", ["air"]).properties(names, T=300.0, p=101325.0)
    assert_allclose([found[name] for name in names], [18.5e-6, 0.0263, 15.7e-6, 0.707], rtol=0.025)


def test_a_mixture_of_light_and_heavy_gas_follows_wilkes_rule(local):
    mix, x = local.mixture("pr", ["hydrogen", "nitrogen"]), [[1, 0], [0, 1], [3, 1]]
    *pure, mixed = mix.properties("viscosity", T=300.0, p=0.0, x=x).viscosity
    assert mixed == pytest.approx(chemicals.Wilke([0.75, 0.25], pure, [2.01588, 28.0134]), 1e-5)


@pytest.mark.parametrize("model", ["auto", "pr"])
def test_brines_of_glycol_have_the_values_of_their_tables(local, model):
    share = np.array([0.3, 0.5])
    x = np.column_stack([share / 62.068, (1 - share) / 18.015])
    found = local.mixture(model, ["MEG", "water"]).properties(list(BOTH), **ROOM, x=x)
    for name, key in BOTH.items():
        wanted = [PropsSI(key, "T", 298.15, "P", 1e5, f"INCOMP::MEG[{w}]") for w in share]
        assert_allclose(found[name], wanted, rtol=0.04)


@pytest.mark.parametrize("model", ["multifluid", "pcp-saft", "pr"])
def test_a_pure_fluids_tension_is_the_real_one_and_vanishes_at_its_critical_point(local, model):
    mix, T = local.mixture(model, ["hexane"]), np.array([250.0, 300.0, 400.0])
    assert_allclose(
        mix.surface_tension(T=T).surface_tension, PropsSI("I", "T", T, "Q", 0, "Hexane"), rtol=0.03
    )
    Tc = mix.critical_point().T
    assert 0 < mix.surface_tension(T=0.9999 * Tc).surface_tension < 2e-6
    with pytest.raises(tieline.NoSuchStateError):
        mix.surface_tension(T=1.01 * Tc)


def test_a_mixtures_tension_vanishes_at_its_critical_point(local):
    mix, x = local.mixture("pr", ["methane", "propane"]), [0.4, 0.6]
    T = mix.critical_point(x=x).T - np.array([80.0, 20.0, 2.0, 0.2])
    found = mix.surface_tension(T=T, x=x).surface_tension
    assert (np.diff(found) < 0).all()
    assert found[0] > 1e-3 > 1e-6 > found[-1] > 0


def test_a_little_alcohol_takes_much_of_waters_tension(tl):
    x = np.array([0.042, 0.144, 0.478])  # Vázquez et al., J. Chem. Eng. Data 40 (1995) 611
    found = tl.mixture("auto", ["ethanol", "water"]).surface_tension(T=298.15, x=np.c_[x, 1 - x])
    assert_allclose(found.surface_tension, [0.04753, 0.03298, 0.02501], rtol=0.1)


@pytest.mark.parametrize(("oil", "wanted"), [("hexane", 0.0505), ("benzene", 0.035)])
def test_two_liquids_of_a_flash_have_a_tension_with_a_warning(local, oil, wanted):
    mix = local.mixture("auto", [oil, "water"])
    x, y = mix.flash(**ROOM, z=[1, 1]).x
    with pytest.warns(AccuracyWarning, match="rough estimate"):
        found = mix.interfacial_tension(**ROOM, x=x, y=y).interfacial_tension
    assert found == pytest.approx(wanted, rel=0.15)
    assert mix.interfacial_tension(**ROOM, x=y, y=x).interfacial_tension == found


def test_a_liquid_and_its_vapour_have_one_tension_by_either_call(tl):
    for names, x in (["hexane", "decane"], [0.5, 0.5]), (["hexane"], None):
        mix = tl.mixture("pr", names)
        b = mix.bubble_point(T=400.0, x=x)
        between = mix.interfacial_tension(T=b.T, p=b.p, x=b.x, y=b.y).interfacial_tension
        assert between == pytest.approx(mix.surface_tension(T=400.0, x=x).surface_tension)


def test_a_state_that_fails_spoils_no_other(local):
    mix = local.mixture("pr", ["hexane", "decane"])
    T, x = [300.0, -1.0, 300.0, 900.0], [[1, 1], [1, 1], [0, 0], [1, 1]]
    assert list(mix.surface_tension(T=T, x=x).errors) == [1, 2, 3]
    assert list(mix.properties(list(BOTH), T=T, p=1e5, x=x).errors) == [1, 2]
    assert list(mix.interfacial_tension(T=T, p=1e4, x=x, y=[9, 1]).errors) == [1, 2]


def test_each_value_says_what_it_rests_on_and_an_estimate_warns(tl):
    mix = tl.mixture("tc-pr", ["hexane", "1-bromopentane"])
    rows = {row["component"]: row for row in mix.transport_basis if row["property"] == "viscosity"}
    assert [row["basis"] for row in rows.values()] == ["fitted", "predicted"]
    assert "Michailidou" in rows["hexane"]["source"]
    with pytest.warns(AccuracyWarning, match=r"estimate for 1-bromopentane \(typically 1\d%"):
        assert mix.properties("viscosity", **ROOM, x=[0, 1]).viscosity == pytest.approx(7.5e-4, 0.2)


def test_a_petroleum_cut_is_like_the_hydrocarbons_that_it_holds(local):
    cut = {"component": "like decane", "Tc_K": 617.7, "pc_Pa": 2.103e6, "omega": 0.488}
    mix = local.mixture("pr", ["like decane"], pure=[cut | {"molar_mass_g_mol": 142.28}])
    with pytest.warns(AccuracyWarning, match="estimate for like decane"):
        found = mix.properties("viscosity", T=350.0, p=1e5).viscosity
    assert found == pytest.approx(PropsSI("V", "T", 350, "P", 1e5, "Decane"), rel=0.2)
    wanted = PropsSI("I", "T", 350, "Q", 0, "Decane")
    assert mix.surface_tension(T=350.0).surface_tension == pytest.approx(wanted, rel=0.06)


POLAR = {"component": "new", "m": 3.0, "sigma_angstrom": 3.5, "epsilon_k_K": 280.0}
POLAR |= {"dipole_debye": 3.0, "molar_mass_g_mol": 90.0, "ideal_gas_power": [{"n": 15.0}]}


def test_with_no_basis_there_is_no_guess(tl):
    mix = tl.mixture("pcp-saft", ["new"], pure=[POLAR])
    assert {row["basis"] for row in mix.transport_basis} == {"none"}
    with pytest.raises(
        MissingDataError, match="no viscosity is known for new; give viscosity_Pa_s"
    ):
        mix.properties("viscosity", **ROOM)
    with pytest.raises(MissingDataError, match="surface tension"):
        mix.surface_tension(T=300.0)


def test_one_value_of_ones_own_rescales_the_curve(local):
    T, own = [298.15, 350.0], [{"component": "decane", "viscosity_Pa_s": 2e-3}]
    usual, mine = (
        local.mixture("pr", ["decane"], pure=pure).properties("viscosity", T=T, p=1e4).viscosity
        for pure in (None, own)
    )
    assert_allclose(mine, usual * 2e-3 / usual[0], rtol=0.003)


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"viscosity_b": 3.0}, "but no viscosity_Pa_s"),
        ({"viscosity_Pa_s": 1e-3, "viscosity_T_K": 900.0}, "below its critical temperature"),
        ({"viscosity_Pa_s": -1.0}, "must be above 0"),
        ({"viscosity": 1e-3}, "it has .*viscosity_Pa_s"),
    ],
)
def test_bad_parameters_are_refused_by_name(local, own, words):
    with pytest.raises(InvalidInputError, match=words):
        local.mixture("pr", ["C10"], pure=[{"component": "C10", **own}]).properties(
            "viscosity", **ROOM
        )


def test_a_new_fluid_is_fitted_from_a_file_and_then_compared(remote, tmp_path):
    T, path = np.linspace(280, 380, 6), tmp_path / "lab.csv"
    eta, sigma = 1.2 * np.exp(1500 * (1 / T - 1 / 300)), 35 - 0.11 * (T - 300)
    header = "T [K],η [mPa·s],λ [mW/(m K)],σ [mN/m]"
    np.savetxt(
        path,
        np.c_[T, eta, 160 - T / 10, sigma],
        delimiter=",",
        header=header,
        comments="",
        encoding="utf-8",
    )
    mix = remote.mixture("pcp-saft", ["new"], pure=[POLAR])
    fit = mix.submit("fit_transport", data=mix.read_measured(path)).result(300)
    assert all(one["largest"] < 0.005 for one in fit.values["deviations"].values())
    fitted = remote.mixture("pcp-saft", ["new"], pure=fit.values["pure"])
    assert fitted.properties("viscosity", T=300.0, p=1e5).viscosity == pytest.approx(1.2e-3, 0.005)
    assert {row["basis"] for row in fitted.transport_basis} == {"own"}
    scores = fitted.submit("compare", T=[300.0], surface_tension=[0.0385]).result(300).values
    assert scores["deviations"]["surface_tension"]["bias"] == pytest.approx(
        35 / 38.5 - 1, abs=0.005
    )


def test_a_table_job_and_the_command_line_have_them(remote, capsys):
    mix, T = remote.mixture("pr", ["hexane"]), [280.0, 320.0]
    job = mix.submit("table", calculation="properties", names=["prandtl"], T=T, p=1e5)
    assert_allclose(
        job.result(300).curves[0]["prandtl"], mix.properties("prandtl", T=T, p=1e5).prandtl
    )
    assert cli.main(["surface-tension", "pr", "water", "-T", "25degC"]) == 0
    assert "0.072" in capsys.readouterr().out
