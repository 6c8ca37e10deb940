"""Fits to solubilities, activity coefficients, Henry's constants and isobars."""

import numpy as np
import pytest

from tests.asserts import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")

PAIR = ["methanol", "heptane"]
T = np.linspace(270.0, 310.0, 5)


def with_pair(client, names=PAIR, **values):
    return client.mixture("pr", names, binary=[{"pair": names, **values}])


def fitted(mix, **keywords):
    return mix.submit("fit_binary", **keywords).result().values


def test_a_fit_to_solubilities_finds_a_split_that_its_start_lacks(local):
    x = with_pair(local, k_ij=0.1).flash(T=T, p=101325.0, z=[1, 1]).x[:, 0]
    found = fitted(with_pair(local, k_ij=-0.1), T=T, x=x, liquids=2)
    assert found["initial_deviations"]["solubility"]["n_failed"] == len(T)
    assert_allclose(found["parameters"]["k_ij"], 0.1, 0.02)
    assert found["deviations"]["solubility"]["median"] < 0.05


def test_a_fit_does_not_split_what_was_seen_to_mix(local):
    x = with_pair(local, k_ij=0.1).flash(T=T[:1], p=101325.0, z=[1, 1]).x[:, 0]
    singles = [[0.5, 0.5], [0.6, 0.4], [0.7, 0.3], [0.8, 0.2]]
    found = fitted(with_pair(local, k_ij=0.1), T=T[0], x=[*x, *singles], liquids=[2, 1, 1, 1, 1])
    assert found["initial_deviations"]["miscibility"]["n_failed"] == len(singles)
    assert found["parameters"]["k_ij"] < 0.05


def test_activity_coefficients_are_read_in_either_order_and_fitted(local, tmp_path):
    ln_phi = (
        with_pair(local, k_ij=0.03)
        .properties("ln_phi", T=T[:, None], p=101325.0, x=np.eye(2), phase="liquid")
        .ln_phi
    )
    gamma = np.exp(ln_phi[:, 1, 0] - ln_phi[:, 0, 0])  # of methanol in heptane
    rows = [f"heptane,methanol,{t},1,{g}" for t, g in zip(T, gamma, strict=True)]
    (data := tmp_path / "gamma.csv").write_text(
        "\n".join(["comp1,comp2,T/K,x1,γ2", *rows]), "utf-8"
    )
    assert_allclose(fitted(local.mixture("pr", PAIR), data=data)["parameters"]["k_ij"], 0.03, 1e-5)


def test_henrys_constants_get_a_dependence_on_T_only_if_they_have_one(local, tmp_path):
    names, hot = ["nitrogen", "water"], np.linspace(280.0, 400.0, 8)
    for values in {"k_ij": -0.3}, {"k_ij": 0.6, "k_ij_K": -350.0}:
        truth = with_pair(local, names, **values)
        boiling = truth.saturation(T=hot, x=[0, 1])
        ln_phi = truth.properties("ln_phi", T=hot, p=boiling.p, x=[0, 1], phase="liquid").ln_phi
        rows = [
            f"{t},0,{h / 1e6}" for t, h in zip(hot, boiling.p * np.exp(ln_phi[:, 0]), strict=True)
        ]
        (data := tmp_path / "henry.csv").write_text("\n".join(["T [K],x1,Henry [MPa]", *rows]))
        found = fitted(local.mixture("pr", names), data=data, parameters="auto")["parameters"]
        assert found.keys() == values.keys()
        assert_allclose([*found.values()], [*values.values()], 0.02)


@pytest.mark.parametrize("objective", [None, "fugacity"])
def test_an_isobar_is_compared_in_T(local, objective, tmp_path):
    names, x = ["hexane", "toluene"], np.linspace([0.1, 0.9], [0.9, 0.1], 5)
    boiling = with_pair(local, names, k_ij=0.02).bubble_point(p=1e5, x=x)
    mix = local.mixture("pr", names)
    result = mix.submit("fit_binary", T=boiling.T, p=1e5, x=x, objective=objective).result()
    assert_allclose(result.values["parameters"]["k_ij"], 0.02, 1e-3)
    [curve] = [one for one in result.curves if one.kind == "bubble_temperature"]
    assert_allclose(curve["T_model"], boiling.T, 1e-5)
    result.plot(tmp_path / "fit.png")
