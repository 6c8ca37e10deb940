import numpy as np
import pytest

import tieline


@pytest.mark.parametrize(
    ("model", "name", "state", "message"),
    [
        ("soft-saft", "propane", {"T": 86, "p": 1e5}, "T is below the range of soft-saft.*0.6"),
        ("soft-saft", "methane", {"T": 120, "rho": 34e3}, "rho is above the range.*1.05"),
        ("soft-saft", "methane", {"T": 120, "p": 1e9}, "p is above the range"),
        ("saft-vr", "propane", {"T": 60, "p": 1e5}, "T is below the range of saft-vr.*0.28"),
        ("saft-vr-q", "nitrogen", {"T": 80, "rho": 6e4}, "rho is above the range of saft-vr-q"),
        ("saft-vrx", "decane", {"T": 150, "p": 1e5}, "T is below the range of saft-vrx.*0.26"),
        ("saft-vrx", "butane", {"T": 300, "rho": 2e4}, "rho is above the range of saft-vrx"),
        ("alkane-mf", "hexane", {"T": 300, "rho": 2e4}, "rho is above the range of alkane-mf"),
        ("pc-psaft", "CO2", {"T": 250, "rho": 6e4}, "rho is above the range of pc-psaft"),
        ("tpc-psaft", "CO2", {"T": 250, "p": 1e12}, "p is above the range of tpc-psaft"),
    ],
)
def test_a_state_outside_the_range_is_refused_with_the_limits(local, model, name, state, message):
    with pytest.raises(tieline.OutOfRangeError, match=message):
        local.mixture(model, [name]).properties("ln_phi", **state)


@pytest.mark.parametrize(
    ("model", "names", "coldest"),
    [
        ("soft-saft", ["1-octanol", "methanol"], 0.6 * 316.101),
        ("saft-vr", ["water", "decane"], 0.28 * 253.3),
        ("saft-vr-q", ["nitrogen", "pentane"], 0.28 * 264.41),
    ],
)
def test_the_energy_is_finite_throughout_the_range(local, model, names, coldest):
    T = np.geomspace(1.0001 * coldest, 3000, 12)[:, None, None]
    x = np.linspace([0, 1], [1, 0], 11)[:, None]
    states = local.mixture(model, names).properties("mu_res", T=T, rho=np.arange(0, 9e4, 250), x=x)
    assert states.ok[..., :20].all()
    assert all("rho is above" in str(error) for error in states.errors.values())


def test_a_flash_survives_trial_phases_that_are_too_cold(local):
    """Pure propane is out of range below 125 K, but neither phase of this split is."""
    mix = local.mixture("soft-saft", ["methane", "ethane", "propane"])
    assert not mix.properties("rho", T=[105], p=4e4, x=[0, 0, 1]).ok.any()
    split = mix.flash(T=105, p=4e4, z=[0.9, 0.07, 0.03])
    assert split.n_phases == 2
    vapor, liquid = mix.properties("fugacity", T=105, rho=split.rho, x=split.x).fugacity
    np.testing.assert_allclose(vapor, liquid, rtol=1e-8)


def test_a_flash_whose_liquid_is_too_cold_is_refused(local):
    with pytest.raises(tieline.OutOfRangeError, match="T is below the range of soft-saft"):
        local.mixture("soft-saft", ["methane", "propane"]).flash(T=100, p=1e4, z=[0.9, 0.1])
