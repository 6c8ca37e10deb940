"""Traced curves, against other programs and against tieline's point solvers."""

from unittest.mock import Mock

import numpy as np
import pytest
import teqp
from pytest import approx
from scipy.interpolate import CubicSpline

from benchmarks import peers
from benchmarks.diagrams.cases import by_mass, polyethylene
from tests.asserts import assert_allclose
from tieline_eos import MODELS, EosError
from tieline_eos.diagrams import projection
from tieline_eos.equilibrium.tracing.curves import Limits

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


def assert_tie_lines_are_flashes(mix, curve, points=slice(1, -1)):
    of = {name: values[points] for name, values in curve.arrays.items()}
    is_wide = np.abs(of["x"] - of["y"]).max(axis=1) > 1e-3
    T, p, x, y = (of[name][is_wide] for name in ("T", "p", "x", "y"))
    flash = mix.flash(T=T, p=p, z=(x + y) / 2)
    assert of["stable"].all()
    assert (flash.n_phases == 2).all()
    assert_allclose(
        np.sort(flash.x[:, :2], axis=1), np.sort(np.stack([x, y], 1), axis=1), atol=1e-6
    )


def test_a_critical_line_agrees_with_teqps(draw):
    diagram, mix = draw("critical_line", "pc-saft", "methane", "propane", resolution=2)
    [line] = diagram.curves
    of = line.arrays
    assert line.start == "the critical point of propane"
    assert line.end == "the critical point of methane"
    assert of["x"][[0, -1]].tolist() == [[0, 1], [1, 0]]
    options = teqp.TCABOptions()
    options.polish = True
    tracer = peers.teqp_model(mix).trace_critical_arclength_binary
    traced = tracer(of["T"][-1], of["rho"][-1] * of["x"][-1], "", options)
    c = np.array([[row["rho0 / mol/m^3"], row["rho1 / mol/m^3"]] for row in traced])
    inside = (c.min(axis=1) > 0.02 * c.sum(axis=1)).nonzero()[0]
    assert len(inside) > 10
    for name, key in ("T", "T / K"), ("p", "p / Pa"):
        ours = CubicSpline(of["x"][:, 0], of[name])(c[inside, 0] / c[inside].sum(axis=1))
        assert_allclose(ours, [traced[k][key] for k in inside], rtol=1e-6)


def test_a_critical_line_passes_its_turning_points_and_reports_its_limit(draw):
    heavy, light = draw("critical_line", "pc-saft", "nitrogen", "ethane", k_ij=0.04)[0].curves
    of = {name: values[heavy.arrays["T"] > 150][::-1] for name, values in heavy.arrays.items()}
    T = [290, 250, 200]
    assert CubicSpline(of["T"], of["p"])(T) == approx([7.787e6, 13.403e6, 18.330e6], abs=600)
    assert CubicSpline(of["T"], of["x"][:, 0])(T) == approx([0.2215, 0.4914, 0.6749], abs=6e-5)
    assert (heavy.end, heavy.arrays["p"][-1]) == ("the limit p_max", approx(2e8))
    assert light.arrays["stable"][0]
    assert not light.arrays["stable"][-1]


@pytest.mark.parametrize(
    ("expected", "end_points", "model", "names", "options"),
    [
        ("I", 0, "saft-vr-q", ("nitrogen", "methane"), {"parameter_set": "zhao2006-rescaled"}),
        ("II", 1, "pc-saft", ("methanol", "cyclohexane"), {}),
        ("III", 1, "pc-saft", ("water", "hexane"), {}),
        ("IV", 3, "pc-saft", ("carbon dioxide", "decane"), {}),
        ("V", 2, "pr", ("methane", "hexane"), {}),
    ],
)
def test_each_type_of_binary_is_recognised(draw, expected, end_points, model, names, options):
    diagram, mix = draw("global_diagram", model, *names, **options)
    assert diagram.values["type"] == expected
    assert len(diagram.values["critical_end_points"]) == end_points
    lines = [curve for curve in diagram.curves if curve.kind == "three_phase"]
    ends = [tip for line in lines for tip in (line.start, line.end)]
    assert ends.count("a critical end point") == end_points
    for of in (line.arrays for line in lines):
        middle = len(of["T"]) // 2
        assert np.isclose(mix.three_phase(T=of["T"][middle]).all_p, of["p"][middle], 1e-8).any()


def test_a_narrow_view_has_the_same_type_from_one_tracing(draw, monkeypatch):
    tracer = Mock(wraps=projection.critical_lines)
    monkeypatch.setattr(projection, "critical_lines", tracer)
    diagram, _ = draw("global_diagram", "pc-saft", "methane", "propane", p_max=6e6)
    assert (diagram.values["type"], tracer.call_count) == ("I", 1)


@pytest.mark.parametrize("kind", ["critical_line", "global_diagram"])
def test_a_view_that_holds_neither_pure_critical_point_has_the_line_between(draw, kind):
    diagram, mix = draw(kind, "pr", "methane", "propane", T_min=250, T_max=300)
    [line] = (curve for curve in diagram.curves if curve.kind == "critical")
    assert (line.start, line.end) == ("the limit T_max", "the limit T_min")
    assert line.arrays["T"][[0, -1]] == approx([300, 250], rel=1e-10)
    assert line.arrays["stable"].all()
    assert_allclose(mix.critical_point(x=line.arrays["x"]).p, line.arrays["p"], rtol=1e-8)


@pytest.mark.parametrize(
    "view", [{"T_min": 190.0, "T_max": 190.01, "p_min": 1e6}, {"p_min": 4.4e6, "p_max": 4.5e6}]
)
def test_a_view_in_which_one_component_does_not_boil_has_the_other_lines(draw, view):
    diagram, mix = draw("global_diagram", "pr", "methane", "hexane", **view)
    assert {curve.kind for curve in diagram.curves} == {"vapor_pressure", "critical", "three_phase"}
    assert diagram.values == {"type": "V", "critical_end_points": [], "pure_critical_points": []}
    for of in (curve.arrays for curve in diagram.curves):
        assert all(map(Limits(**view).contain, of["T"], of["p"]))
    of = diagram.curves[-1].arrays
    assert_allclose(mix.three_phase(T=of["T"]).p, of["p"], rtol=1e-8)


def test_a_limit_beyond_the_default_of_its_opposite_is_refused(draw):
    with pytest.raises(EosError, match="T_min must be below T_max, but they are 2000 and"):
        draw("critical_line", "pr", "methane", "propane", T_min=2000)


def test_nitrogen_and_ethane_have_the_end_point_of_zhao_2006(draw):
    diagram, mix = draw(
        "global_diagram", "saft-vr-q", "nitrogen", "ethane", parameter_set="zhao2006-rescaled"
    )
    [end_point] = diagram.values["critical_end_points"]
    assert diagram.values["type"] == "III"
    # An independent program, stepping by 0.1 K, last finds three phases at 134.0 K and 4.08 MPa.
    assert 134.0 < end_point["T"] < 134.1
    assert mix.three_phase(T=[120.0, 130.0, 134.0]).p == approx(
        [2.278e6, 3.495e6, 4.08e6], rel=1e-3
    )


def test_an_azeotropic_line_holds_azeotropes(draw):
    diagram, mix = draw("global_diagram", "pc-saft", "carbon dioxide", "ethane")
    [of] = (curve.arrays for curve in diagram.curves if curve.kind == "azeotrope")
    found = mix.azeotrope(T=of["T"][::10])
    assert found.ok.tolist() == of["stable"][::10].tolist()
    assert_allclose(found.x[found.ok], of["x"][::10][found.ok], rtol=1e-6)


@pytest.mark.parametrize(
    ("kind", "names", "arguments", "kinds", "counts"),
    [
        ("pxy", ("methane", "ethane"), {"T": 280.0}, "V", (0, 1, 0)),
        ("pxy", ("carbon dioxide", "ethane"), {"T": 296.0}, "VV", (1, 2, 0)),
        ("pxy", ("nitrogen", "ethane"), {"T": 125.0, "k_ij": 0.04}, "VVL", (0, 1, 1)),
        ("txy", ("methanol", "cyclohexane"), {"p": 1e5}, "VL", (1, 1, 0)),
        ("txy", ("water", "hexane"), {"p": 1e5}, "VVL", (0, 0, 1)),
        ("txy", ("methane", "propane"), {"p": 9e6}, "V", (0, 2, 0)),
    ],
)
def test_a_binary_section_has_all_its_regions(draw, kind, names, arguments, kinds, counts):
    diagram, mix = draw(kind, "pc-saft", *names, **arguments)
    assert "".join(curve.kind[0].upper() for curve in diagram.curves) == kinds
    points = [diagram.values[name] for name in ("azeotropes", "critical_points", "three_phase")]
    assert tuple(map(len, points)) == counts
    for curve in diagram.curves:
        assert_tie_lines_are_flashes(mix, curve)


@pytest.mark.parametrize(
    ("model", "names", "T", "p", "counts"),
    [
        ("soft-saft", ("methane", "ethane", "propane"), 199.82, 2.758e6, (1, 0, 0)),
        ("soft-saft", ("ethane", "butane", "heptane"), 394.26, 4.8e6, (1, 0, 0)),
        ("pc-saft", ("methane", "ethane", "propane"), 250.0, 8e6, (1, 1, 0)),
        ("pc-saft", ("water", "ethanol", "hexane"), 335.0, 1e5, (4, 0, 1)),
        ("pc-saft", ("methane", "ethane", "propane"), 400.0, 1e5, (0, 0, 0)),
    ],
)
def test_the_tie_lines_of_a_ternary_are_flashes(draw, model, names, T, p, counts):
    diagram, mix = draw("ternary", model, *names, T=T, p=p)
    plait_points, triangles = diagram.values["plait_points"], diagram.values["three_phase"]
    assert (len(diagram.curves), len(plait_points), len(triangles)) == counts
    for curve in diagram.curves:
        assert_tie_lines_are_flashes(mix, curve)
    for point in plait_points:
        critical = mix.critical_point(x=point["x"])
        assert (critical.T, critical.p) == approx((T, p), rel=1e-8)
    for corners in (np.array(triangle["x"]) for triangle in triangles):
        assert mix.flash(T=T, p=p, z=corners.mean(axis=0)).fraction == approx([1 / 3] * 3)


def test_no_curve_comes_twice(draw):
    section = draw("txy", "pr", "water", "1-butanol", p=1e5)[0]
    assert [curve.kind for curve in section.curves] == ["vapor_liquid"] * 2 + ["liquid_liquid"]
    projected = draw("global_diagram", "pc-saft", "methanol", "ethylene")[0]
    assert [curve.kind for curve in projected.curves].count("azeotrope") == 1


@pytest.mark.parametrize("gas", ["hydrogen", "helium"])
@pytest.mark.parametrize("liquid", ["decane", "hexadecane", "water"])
def test_the_lightest_gases_form_binaries_of_type_three(draw, gas, liquid):
    diagram, mix = draw("global_diagram", "pr", gas, liquid)
    assert diagram.values["type"] == "III"
    boiling, _, critical, *_ = diagram.curves
    assert (boiling.start, boiling.end) == ("the limit T_min", "a critical point")
    assert boiling.arrays["stable"].all()
    if gas == "hydrogen":
        at_17_K = np.interp(17, boiling.arrays["T"], boiling.arrays["p"])
        assert at_17_K == approx(30.28e3, rel=1e-3)
    if mix.components == ["hydrogen", "decane"]:  # as teqp traces it
        assert critical.arrays["T"][-1] == approx(395.0, abs=0.05)


def test_the_bubble_curve_of_a_polymer_solution_is_drawn(draw, local):
    diagram, _ = draw("pxy", polyethylene(local, "hexane", 10_000), T=450.0)
    of = max(diagram.curves, key=lambda curve: len(curve.arrays["p"])).arrays
    order = np.argsort(of["x"][:, 0])
    assert CubicSpline(of["x"][order, 0], of["p"][order])(0.928023) == approx(410.54e3, rel=2e-4)


@pytest.mark.parametrize("grams", [10_000, 200_000])
def test_every_section_of_a_polymer_solution_has_its_two_liquids(draw, local, grams):
    mix = polyethylene(local, "hexane", grams)
    for kind, state in ("pxy", {"T": 460.0}), ("txy", {"p": 2e6}):
        diagram, _ = draw(kind, mix, **state)
        assert sorted(curve.kind[0] for curve in diagram.curves)[-3:] == ["l", "v", "v"]
        assert len(diagram.values["three_phase"]) == 1
    z = by_mass(mix, 0.3)
    curves = draw("envelope", mix, z=z, T_max=400.0, T_min=300.0)[0].curves
    assert_allclose(mix.bubble_point(T=curves[0].arrays["T"], x=z).p, curves[0].arrays["p"], 1e-8)


def test_a_section_is_the_same_in_a_window(draw):
    state = {"T": 125.0, "k_ij": 0.04}
    whole, mix = draw("pxy", "pc-saft", "nitrogen", "ethane", **state)
    part, _ = draw("pxy", "pc-saft", "nitrogen", "ethane", p_min=3.1e6, p_max=3.15e6, **state)
    assert len(whole.values["three_phase"]) == 1
    assert part.values == {"azeotropes": [], "critical_points": [], "three_phase": []}
    assert "liquid_liquid" in [curve.kind for curve in part.curves]
    for curve in part.curves:
        assert all(map(Limits(p_min=3.1e6, p_max=3.15e6).contain, *map(curve.arrays.get, "Tp")))
        assert_tie_lines_are_flashes(mix, curve, slice(None))  # it may have only its ends


@pytest.mark.parametrize("model", MODELS)
def test_every_models_coexistence_curve_is_its_saturation(draw, model):
    diagram, propane = draw("coexistence", model, "propane")
    [boiling] = diagram.curves
    of = boiling.arrays
    saturation = propane.saturation(T=of["T"][:-1])
    # Rounding leaves p uncertain by 1e-12, which a crossover's compressibility magnifies 1e6 times.
    liquid = propane.properties("compressibility", T=saturation.T, rho=saturation.rho_liquid)
    rounding = 1e-12 * saturation.p * liquid.compressibility
    of_difference = rounding / (1 - saturation.rho_vapor / saturation.rho_liquid)
    for name, slack in ("p", 0), ("rho_liquid", rounding), ("h_vaporization", of_difference):
        assert (abs(of[name][:-1] / saturation[name] - 1) <= 1e-6 + slack).all(), name
    assert (boiling.end, of["rho_liquid"][-1]) == ("a critical point", of["rho_vapor"][-1])


@pytest.mark.parametrize("model", MODELS)
def test_every_models_inversion_curve_has_no_joule_thomson_effect(draw, model):
    diagram, propane = draw("inversion", model, "propane")
    of = diagram.curves[0].arrays
    effect = propane.properties("joule_thomson", T=of["T"], rho=of["rho"]).joule_thomson
    assert np.abs(effect).max() < 1e-13
    assert of["p"].max() > 8 * propane.critical_point().p


@pytest.mark.parametrize("model", MODELS)
def test_every_model_draws_the_diagrams_of_mixtures(draw, local, model):
    names = ["ethane", "propane", "butane"]
    Tc = local.mixture(model, names[:1]).critical_point().T
    assert draw("global_diagram", model, *names[:2])[0].values["type"] == "I"
    assert draw("envelope", model, *names, z=[1, 1, 1])[0].values["cricondenbar"]
    for kind, count, arguments in (
        ("pxy", 2, {"T": 1.05 * Tc}),
        ("txy", 2, {"p": 1e6}),
        ("ternary", 3, {"T": Tc, "p": 2e6}),
    ):
        diagram, mix = draw(kind, model, *names[:count], **arguments)
        [curve] = diagram.curves
        assert_tie_lines_are_flashes(mix, curve)


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        ("ternary", {"T": 300, "p": 1e5}, "is for 3 components, not 2"),
        ("pxy", {}, "T is required"),
        ("pxy", {"T": -3}, "T must be one finite number above 0"),
        ("pxy", {"T": 300, "pressure": 1}, "pxy takes T, T_min"),
        ("envelope", {"z": [1, 1, 1]}, "z must have 2 numbers"),
        ("envelope", {"z": [1, 1], "p_min": 2, "p_max": 1}, "p_min must be below p_max"),
        ("envelope", {"z": [1, 1], "vapor_fraction": [0.5, 2]}, "vapor_fraction must be up to"),
        ("critical_line", {"resolution": 1e9}, "resolution must lie between"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(draw, kind, arguments, message):
    with pytest.raises(EosError, match=message):
        draw(kind, "pr", "methane", "ethane", **arguments)
