"""Fits recover the parameters that made their data. They run here without the queue."""

import feos
import numpy as np
import pytest
from scipy.optimize import least_squares

import tieline_eos as eos
from benchmarks import peers
from tests.asserts import assert_allclose
from tieline_eos.fitting.regression import values_of, with_values
from tieline_eos.jobs import job_kinds

X = np.column_stack([np.linspace(0.1, 0.9, 9), np.linspace(0.9, 0.1, 9)])


def run(kind, mixture, **arguments):
    [piece] = job_kinds()[kind].plan(mixture, arguments)
    return job_kinds()[kind].run(mixture, piece)


def saturation_of(mixture, low=0.6, high=0.95):
    T = np.linspace(low, high, 12) * eos.critical_point(mixture, x=[[1.0]]).values["T"]
    found = eos.saturation(mixture, T=T).values
    return {name: found[name] for name in ("T", "p", "rho_liquid")}


def bubbles_of(mixture):
    T = 0.85 * eos.critical_point(mixture, x=[[1.0, 0.0]]).values["T"]
    found = eos.bubble_point(mixture, T=T, x=X).values
    return {name: found[name] for name in ("T", "p", "x", "y")}


def moved(mixture, **factors):
    return with_values(mixture, {n: values_of(mixture)[n] * f for n, f in factors.items()})


def assert_recovers(output, truth, rtol=1e-5):
    fitted = output.values["parameters"]
    assert_allclose([*fitted.values()], [values_of(truth)[name] for name in fitted], rtol)
    assert not output.failures


@pytest.mark.parametrize("model", eos.MODELS)
def test_each_model_recovers_a_component_and_a_pair(mixture_of, model):
    truth = mixture_of(model, "propane")
    data = saturation_of(truth)
    names = [*run("fit_pure", truth, **data).values["parameters"]]
    assert len(names) >= (2 if "terms" in truth.components[0].parameters else 3)  # only scales
    start = moved(truth, **{name: 1.03 if i % 2 else 0.98 for i, name in enumerate(names)})
    assert_recovers(run("fit_pure", start, **data), truth)

    start = mixture_of(model, "ethane", "butane")
    name, value = next(iter(values_of(start).items()))
    truth = with_values(start, {name: value + 0.03})
    assert_recovers(run("fit_binary", start, **bubbles_of(truth)), truth)


@pytest.mark.parametrize("objective", ["usual", "blas-vega"])
def test_a_start_from_a_far_lighter_fluid_still_arrives(mixture_of, objective):
    truth = mixture_of("pc-saft", "decane")
    output = run(
        "fit_pure", mixture_of("pc-saft", "ethane"), **saturation_of(truth), objective=objective
    )
    assert_recovers(output, truth)


def test_the_crossover_parameters_are_recovered(mixture_of):
    truth = mixture_of("saft-vrx", "propane")
    start = moved(truth, inverse_Gi=1.2, d1=0.8, v1=1.2)
    assert_recovers(run("fit_crossover", start, **saturation_of(truth, 0.8, 0.99)), truth, 1e-3)


@pytest.mark.parametrize("model", ["pr", "pc-saft"])
def test_rescaling_puts_the_critical_point_where_it_was_measured(mixture_of, model):
    start = mixture_of(model, "propane")
    output = run("fit_critical", start, Tc=375.0, pc=4.0e6)
    found = eos.critical_point(with_values(start, output.values["parameters"]), x=[[1.0]]).values
    assert_allclose([*found["T"], *found["p"]], [375.0, 4.0e6], 1e-7)


@pytest.mark.parametrize("kind", ["dew", "flash", "critical"])
def test_each_kind_of_binary_data_gives_the_same_k_ij(mixture_of, kind):
    start = mixture_of("pr", "ethane", "butane")
    truth = with_values(start, {"k_ij": 0.04})
    data = bubbles_of(truth)
    if kind == "critical":
        found = eos.critical_point(truth, x=X).values
        data = {"Tc": found["T"], "pc": found["p"], "x": X}
    elif kind == "dew":
        del data["x"]
    else:
        data["objective"] = "flash"
    assert_recovers(run("fit_binary", start, **data), truth)


@pytest.mark.parametrize("loss", ["squares", "robust"])
def test_the_standard_error_is_the_scatter_of_repeated_fits(mixture_of, loss):
    mixture = mixture_of("pr", "ethane", "butane")
    data, random = bubbles_of(mixture), np.random.default_rng(0)
    del data["y"]
    fits = [
        run("fit_binary", mixture, **data | {"p": data["p"] * noise}, loss=loss).values
        for noise in random.lognormal(0, 0.02, (60, len(X)))
    ]
    scatter = np.std([one["parameters"]["k_ij"] for one in fits])
    assert_allclose(np.mean([one["standard_errors"]["k_ij"] for one in fits]), scatter, 0.25)


def test_points_without_an_answer_are_listed_and_bias_nothing(mixture_of):
    start = mixture_of("pr", "ethane", "butane")
    truth = with_values(start, {"k_ij": 0.04})
    data = bubbles_of(truth)
    data["T"][2], data["T"][5] = 600.0, np.nan
    output = run("fit_binary", start, **data)
    assert output.values["failed"] == sorted(output.failures) == [2, 5]
    assert_allclose(output.values["parameters"]["k_ij"], 0.04, 1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"T": [250.0]}, "no point can be used"),
        ({"T": [250.0], "p": [-1.0], "x": [0.5]}, "p must be finite and above 0"),
        ({"T": [250.0], "p": [1e6], "x": [50.0]}, "mole fractions from 0 to 1"),
        ({"T": [250.0, 260.0], "p": [1e6] * 3, "x": [0.5]}, "differ in length"),
        ({"T": [250.0], "p": [1e6], "x": [0.5], "parameters": ["m"]}, "it has k_ij"),
        ({"T": [900.0], "p": [1e6], "x": [0.5]}, "give no point an answer"),
        ({"T": [250.0], "p": [1e6], "x": [1.0]}, "don't depend on k_ij"),
    ],
)
def test_a_hopeless_fit_names_its_cause(mixture_of, arguments, message):
    with pytest.raises(eos.EosError, match=message):
        run("fit_binary", mixture_of("pr", "ethane", "butane"), **arguments)


def k_ij_by_feos(mix, T, p, x):
    """The least squares of the errors in ln p, over feos's own bubble points."""
    states, parameters = np.c_[T, x[:, 0], p], peers.feos_arrays(mix, len(T))

    def residuals(u):
        parameters[:, -1] = u[0] - 1
        model = feos.EquationOfStateAD.PcSaftNonAssoc
        found = feos.Property.bubble_point_pressure_derivatives(model, [], parameters, states)
        return np.log(found[0] / p)

    return least_squares(residuals, [1.0], diff_step=1e-6).x[0] - 1


def assert_fits_as_feos(local, mixture_of, pair, **data):
    output = run("fit_binary", mixture_of("pc-saft", *pair), loss="squares", **data)
    by_feos = k_ij_by_feos(local.mixture("pc-saft", pair), **data)
    assert_allclose(output.values["parameters"]["k_ij"], by_feos, atol=2e-5, rtol=0)


def test_noisy_points_of_another_model_give_the_k_ij_that_feos_finds(local, mixture_of):
    pair = ["carbon dioxide", "propane"]
    made = local.mixture("pr", pair, binary=[{"pair": pair, "k_ij": 0.13}]).bubble_point(T=260, x=X)
    p = made.p * np.random.default_rng(0).lognormal(0, 0.01, len(X))
    assert_fits_as_feos(local, mixture_of, pair, T=made.T, p=p, x=X)


@pytest.mark.samples
@pytest.mark.parametrize(
    ("pair", "hottest"), [("carbon-dioxide+propane", 290), ("nitrogen+methane", 120)]
)
def test_real_data_give_the_k_ij_that_feos_finds(local, mixture_of, samples, pair, hottest):
    names = pair.split("+")
    data = local.mixture("pc-saft", names).read_measured(samples / f"measured/vle.{pair}.csv")
    rows = (data["T"] < hottest) & (data["x"].min(axis=1) > 0)  # where feos converges
    assert_fits_as_feos(local, mixture_of, names, **{name: data[name][rows] for name in "Tpx"})
