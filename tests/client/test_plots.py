"""What the default plots have in view."""

import numpy as np
import pytest

from benchmarks.diagrams.cases import polyethylene
from tests.asserts import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")

UNITS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6}


def pressures_in_view(result):
    [ax] = result.plot().axes
    return np.array(ax.get_ylim()) * UNITS[ax.get_ylabel().split()[-1]], ax.get_yscale()


@pytest.mark.parametrize(
    ("names", "T"),
    [
        (["carbon dioxide", "propane"], 273.15),
        (["ethane", "butane"], 273.15),
        (["methane", "ethane"], 180.0),
        (["hydrogen", "toluene"], 450.0),
    ],
)
def test_a_pxy_curve_fills_its_plot(local, names, T):
    result = local.mixture("pr", names).submit("pxy", T=T).result(300)
    (bottom, top), scale = pressures_in_view(result)
    [curve] = result.curves
    assert (bottom, scale) == (0, "linear")
    assert curve.p.max() <= top < 1.1 * curve.p.max()


def test_liquids_that_split_at_any_pressure_do_not_flatten_the_rest(local):
    result = local.mixture("pc-saft", ["water", "hexane"]).submit("pxy", T=350.0).result(300)
    [state] = result.values["three_phase"]
    assert state["p"] < pressures_in_view(result)[0][1] < 2 * state["p"]


def test_a_high_but_finite_dome_makes_the_axis_logarithmic(local):
    result = local.mixture("pc-saft", ["ethanol", "water"]).submit("pxy", T=343.15).result(300)
    (bottom, top), scale = pressures_in_view(result)
    p = np.concatenate([curve.p for curve in result.curves])
    assert scale == "log"
    assert bottom <= p.min() < p.max() <= top


def test_a_polymer_solution_is_drawn_by_mass(local):
    result = polyethylene(local, "hexane", 50_000).submit("pxy", T=400.0).result(300)
    [ax] = result.plot().axes
    assert ax.get_xlabel() == "mass fraction of hexane"
    x = result.curves[0]["x"]
    assert_allclose(ax.lines[0].get_xdata(), 1 / (1 + x[:, 1] * 50_000 / (x[:, 0] * 86.177)), 1e-4)


def test_a_wet_gas_has_its_lines_told_apart(local):
    mix = local.mixture("pr", ["methane", "propane", "hexane", "water"])
    figure = mix.submit("envelope", z=[90, 7, 2, 1], vapor_fraction=0.5).result(300).plot()
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert labels >= {"water comes out", "dew points", "bubble points", "cricondenbar"}
    assert "0.5" in [text.get_text() for text in figure.axes[0].texts]


def test_one_file_serves_as_measurements_as_an_overlay_and_as_states(tl, tmp_path):
    (path := tmp_path / "points.csv").write_text(
        "T [K],T_err,p [bar],x_CO2,rho [kg/m3]\n273.15,0.1,50,0.4,620\n"
    )
    mix = tl.mixture("pr", ["propane", "carbon dioxide"])
    measured = mix.read_measured(path)
    assert_allclose([*measured["x"][0], *measured["rho"]], [0.6, 0.4, 620 / 0.04406], 1e-4)
    [ax] = mix.submit("pxy", T=273.15).result(300).plot(measured=path).axes
    [points] = (line for line in ax.lines if line.get_label() == "measured")
    assert_allclose(points.get_xydata(), [[0.6, 5.0]])
    path.write_text(
        path.read_text().replace("p [bar],x_", "note,z_").replace("rho [kg/m3]", "p/kPa")
    )
    [rows] = mix.submit("table", calculation="flash", rows=path).result(300).curves
    assert_allclose([*rows["z"][0], *rows["T"], *rows["p"]], [0.6, 0.4, 273.15, 620e3])
