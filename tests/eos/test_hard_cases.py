"""Kinds of fault that users of other libraries report. Expected values are from feos 0.10.5."""

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose

LIGHT = ["methane", "ethane", "propane"]


def test_the_density_of_a_liquid_falls_smoothly_along_an_isobar(tl):
    T = np.linspace(210.0, 240.0, 601)
    rho = tl.mixture("pc-saft", LIGHT).properties("rho", T=T, p=2e6, x=[0.05, 0.9, 0.05]).rho
    assert (np.diff(rho) < 0).all()
    assert np.abs(np.diff(rho, 2)).max() < 0.01 * np.abs(np.diff(rho)).min()
    assert np.interp(223.15, T, rho) == pytest.approx(16468.5, abs=0.05)


def test_absent_components_have_their_values_at_infinite_dilution(tl):
    r = tl.mixture("pc-saft", LIGHT).properties(["ln_phi", "fugacity"], T=300, p=5e6, x=[1, 0, 0])
    assert_allclose(r.ln_phi, [-0.090120, -0.298870, -0.471916], rtol=0, atol=5e-7)
    assert r.fugacity[1:].tolist() == [0, 0]


def test_zero_density_gives_the_ideal_gas_and_the_virial_coefficient(tl):
    r = tl.mixture("pc-saft", ["propane"]).properties(
        ["a_res", "ln_phi", "Z", "B", "dB_dT"], T=300.0, rho=0.0
    )
    assert (r.a_res, r.ln_phi[0], r.Z) == (0, 0, 1)
    assert r["B"] == pytest.approx(-3.70505e-4, abs=5e-10)
    assert r.dB_dT == pytest.approx(2.21263e-6, abs=5e-12)


@pytest.mark.parametrize("model", ["pc-saft", "pr", "srk"])
def test_results_depend_on_neither_the_scale_nor_the_order_of_the_feed(tl, model):
    names, amounts = np.array(["water", "1-pentanol", "hexane"]), np.array([2.0, 5.0, 3.0])
    ranks = {one["name"]: one["rank"] for one in tl.properties()}
    order = [2, 0, 1]
    first = tl.mixture(model, names).properties(ranks, T=350.0, p=1e6, x=amounts / 10)
    second = tl.mixture(model, names[order]).properties(ranks, T=350.0, p=1e6, x=amounts[order])
    for name, rank in ranks.items():
        expected = first[name][np.ix_(*[order] * rank)]
        assert_allclose(second[name], expected, rtol=1e-9, err_msg=name)


def test_a_split_at_the_end_of_a_reference_equations_range_is_not_overlooked(local):
    """The TPD is negative only from 85 to 86 % helium, beyond which there is no density."""
    mix = local.mixture("gerg-2008", ["helium", "carbon monoxide"])
    with pytest.raises(tieline.OutOfRangeError, match="further phase"):
        mix.flash(T=299.117, p=813.117e6, z=[0.5394, 0.4606])
