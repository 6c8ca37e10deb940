"""Where a model refuses, and where it answers with a warning."""

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose
from tieline_eos.jobs import job_kinds

METHANE = 147.3  # ε/k in K; Blas and Vega 1998, Table 1
EXTRAPOLATES = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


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
@EXTRAPOLATES
def test_the_energy_is_finite_throughout_the_range(local, model, names, coldest):
    T = np.geomspace(1.0001 * coldest, 3000, 12)[:, None, None]
    x = np.linspace([0, 1], [1, 0], 11)[:, None]
    states = local.mixture(model, names).properties("mu_res", T=T, rho=np.arange(0, 9e4, 250), x=x)
    assert states.ok[..., :20].all()
    assert all("rho is above" in str(error) for error in states.errors.values())


@EXTRAPOLATES
def test_a_flash_survives_trial_phases_that_are_too_cold(local):
    """Pure propane is out of range below 125 K, but neither phase of this split is."""
    mix = local.mixture("soft-saft", ["methane", "ethane", "propane"])
    assert not mix.properties("rho", T=[105], p=4e4, x=[0, 0, 1]).ok.any()
    split = mix.flash(T=105, p=4e4, z=[0.9, 0.07, 0.03])
    assert split.n_phases == 2
    vapor, liquid = mix.properties("fugacity", T=105, rho=split.rho, x=split.x).fugacity
    assert_allclose(vapor, liquid, rtol=1e-8)


def test_a_flash_whose_liquid_is_too_cold_is_refused(local):
    with pytest.raises(tieline.OutOfRangeError, match="T is below the range of soft-saft"):
        local.mixture("soft-saft", ["methane", "propane"]).flash(T=100, p=1e4, z=[0.9, 0.1])


@pytest.mark.parametrize(
    ("model", "name", "inside", "outside", "message"),
    [
        ("soft-saft", "methane", 0.71 * METHANE, 0.69 * METHANE, "T from 0.7 to 6 ε/k"),
        ("soft-saft", "methane", 5.99 * METHANE, 6.01 * METHANE, "T from 0.7 to 6 ε/k"),
        ("alkane-mf", "ethane", 101.0, 99.0, "T from 100 to 1500 K"),
    ],
)
def test_a_state_beyond_a_models_fits_is_answered_with_a_warning(
    local, model, name, inside, outside, message
):
    fluid = local.mixture(model, [name])
    assert not fluid.properties("rho", T=[inside, 1.0], p=1e6).warnings  # 1 K fails
    with pytest.warns(tieline.AccuracyWarning, match=f"{model} is extrapolated.*{message}"):
        assert fluid.properties("rho", T=[inside, outside], p=1e6).ok.all()


def test_each_phase_is_judged_by_its_own_energy(local):
    """At 130 K methane is above 0.7 ε/k, and propane below."""
    mix = local.mixture("soft-saft", ["methane", "propane"])
    assert not mix.bubble_point(T=130.0, x=[0.9, 0.1]).warnings
    with pytest.warns(tieline.AccuracyWarning, match="extrapolated"):
        assert mix.flash(T=130.0, p=1e4, z=[0.9, 0.1]).n_phases == 2


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("coexistence", lambda T: {"T_min": T}),
        ("table", lambda T: {"calculation": "saturation", "T": [T]}),
        ("compare", lambda T: {"T": [T], "p": [1e5]}),
    ],
)
def test_a_job_warns_of_extrapolation_too(mixture_of, kind, arguments):
    methane = mixture_of("soft-saft", "methane")
    warm, cold = (job_kinds()[kind].run(methane, arguments(T)).warnings for T in (110.0, 95.0))
    assert (len(warm), len(cold)) == (0, 1)
    assert "soft-saft is extrapolated" in cold[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pure": [{"component": "C1", "lambda": 1.9}]}, "methane: .* lambda = 1.9; .* 1.1 to 1.8"),
        ({"binary": [{"pair": ["C1", "C2"], "gamma_ij": 0.3}]}, r"methane \+ ethane: .* = 1.01"),
    ],
)
def test_a_well_beyond_the_fit_of_saft_vr_gives_a_warning(local, change, message):
    with pytest.warns(tieline.AccuracyWarning, match=message):
        local.mixture("saft-vr", ["C1", "C2"], **change)


def test_a_well_so_wide_that_saft_vr_has_a_pole_is_refused(local):
    with pytest.raises(tieline.InvalidInputError, match=r"lambda of methane must be below 2\.45"):
        local.mixture("saft-vr-q", ["C1"], pure=[{"component": "C1", "lambda": 2.5}])


@pytest.mark.parametrize("model", ["saft-vr", "saft-vr-q"])
@pytest.mark.parametrize("name", ["zhao2006", "zhao2006-rescaled"])
def test_the_shipped_wells_are_within_the_fit(local, model, name):
    names = [one["name"] for one in local.components(model=model, parameter_set=name)]
    mix = local.mixture(model, names, parameter_set=name)
    found = mix.properties("Z", T=600.0, p=1e5, x=[1] * len(names)).warnings
    assert [message for message in found if not message.startswith("unfitted pair")] == []
