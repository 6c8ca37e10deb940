"""The claims of MacDowell, Vega and López-Rodríguez (1999) about their equation of state."""

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose


def critical_point(local, name, parameter_set="tabulated", **options):
    return local.mixture(
        "alkane-mf", [name], parameter_set=parameter_set, **options
    ).critical_point()


def peak(local, light, heavy, parameter_set="tabulated"):
    """The pressures of the two ends of a critical line, and its highest between them."""
    x = np.linspace([1, 0], [0, 1], 26)
    mix = local.mixture("alkane-mf", [light, heavy], parameter_set=parameter_set)
    p = mix.critical_point(x=x).p
    return p[1:-1].max() / p[[0, -1]].max()


def test_critical_temperatures_are_too_low_until_they_are_scaled(local):
    for alkane in local.components(model="alkane-mf"):
        name, real = alkane["name"], alkane["constants"]["Tc_K"]["value"]
        assert 0.66 < critical_point(local, name).T / real < 0.82
        assert_allclose(critical_point(local, name, "tc-scaled").T, real, rtol=0.003)


def test_the_ratio_of_critical_temperatures_is_the_papers(local):
    ratio = critical_point(local, "tetradecane").T / critical_point(local, "hexane").T
    assert ratio == pytest.approx(1.25, rel=0.015)


def test_the_pressure_maximum_grows_with_the_difference_in_size(local):
    """Figures 1 and 2."""
    with_propane = [peak(local, "propane", other) for other in ("C4", "C5", "C6", "C8")]
    assert (np.diff([1, *with_propane]) > 0).all()
    with_heptane = [peak(local, other, "heptane") for other in ("C2", "C3", "C4", "C6")]
    assert min(with_heptane[:3]) > 1 > with_heptane[3]


@pytest.mark.parametrize("heavy", ["decane", "tetradecane"])
def test_scaling_strengthens_the_pressure_maximum(local, heavy):
    """Figure 5."""
    assert peak(local, "hexane", heavy, "tc-scaled") > max(1, peak(local, "hexane", heavy))


def test_heavier_solutes_favour_the_liquid(local):
    """Figure 8."""
    found = [
        local.mixture("alkane-mf", ["hexane", solute], parameter_set="tc-scaled").partition(T=500)
        for solute in ("decane", "dodecane", "tetradecane")
    ]
    for name in "krichevskii", "ln_K", "ln_K_exact":
        assert (np.diff([0, *(one[name] for one in found)]) < 0).all()


def test_the_hard_body_has_the_second_virial_coefficient_of_its_shape(local):
    body = {"component": "body", "a_K_A3": 0, "v0_A3": 100, "alpha0": 1.5}
    B = local.mixture("alkane-mf", ["body"], pure=[body]).properties("B", T=300).B
    assert_allclose(B, (1 + 3 * 1.5) * 100 * 6.02214076e-7, rtol=1e-12)


@pytest.mark.parametrize(("name", "Tc"), [("ethane", 305.36), ("hexadecane", 722.2)])
def test_any_row_can_be_scaled_to_a_critical_temperature(local, name, Tc):
    found = critical_point(local, name, pure=[{"component": name, "Tc_K": Tc}])
    assert_allclose(found.T, Tc, rtol=1e-9)
    assert_allclose(found.p, critical_point(local, name, "tc-scaled").p, rtol=1e-6)


def test_a_critical_temperature_at_which_the_body_has_no_volume_is_refused(local):
    with pytest.raises(tieline.InvalidInputError, match="Tc_K = 900 is beyond the cubics"):
        critical_point(local, "C2", pure=[{"component": "C2", "Tc_K": 900, "v1_A3": -100}])
