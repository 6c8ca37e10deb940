"""The density solver, against a dense scan of each isotherm."""

import numpy as np
import pytest
from numba import njit

from tests.asserts import assert_allclose
from tieline_eos import Cause, properties
from tieline_eos.kernel import calls
from tieline_eos.kernel.lanes import lane_array, splat


def scan(mixture, T, x):
    """Density, pressure and a_res along an isotherm, up to the model's limit."""
    rho = np.geomspace(1e3, 1e5, 400)
    batch = properties(mixture, ["a_res"], T=[T], rho=rho, x=[x])
    top = rho[min(batch.failures, default=400) - 1]
    rho = np.concatenate([np.geomspace(1e-14, 1e-2, 1200), np.linspace(1e-2, 1, 6000)[1:]]) * top
    values = properties(mixture, ["p", "a_res"], T=[T], rho=rho, x=[x]).values
    return rho, values["p"], values["a_res"]


@njit
def liquid_density(eos, T, x):
    lanes = lane_array(len(x))
    for i in range(len(x)):
        lanes[i] = splat(x[i])
    calls.set_temperature(eos, splat(T))
    return calls.set_composition(eos, lanes).rho_liquid[0]


def outer_branches(liquid, rho, p):
    """The first rising stretch, and the one that holds the model's liquid density."""
    falling = np.flatnonzero(np.diff(p) <= 0)
    stretches = [s for s in np.split(np.arange(len(p)), falling + 1) if len(s) > 1]
    return stretches[0], min(stretches, key=lambda s: np.abs(rho[s] - liquid).min())


def test_each_phase_gets_the_root_of_its_own_branch_or_an_error(sample):
    mixture, Tc = sample
    random = np.random.default_rng(2)
    pressures = np.geomspace(1e-2, 1e9, 150)
    checked = 0
    for x in [*np.eye(mixture.n), *random.dirichlet(np.ones(mixture.n), 4)]:
        for T in x @ Tc * np.array([0.2, 0.3, 0.45, 0.6, 0.8, 0.95, 0.999, 1.02, 1.05, 1.2, 3]):
            if properties(mixture, ["p"], T=[T], rho=[1.0], x=[x]).failures:
                continue  # too cold for the model
            rho, p, a_res = scan(mixture, T, x)
            roots, gibbs, unsure = {}, {}, (T < 10) & (pressures > 5e7)  # deep in solid helium
            for phase, branch in zip(
                ("vapor", "liquid"),
                outer_branches(mixture.run(liquid_density, T, x), rho, p),
                strict=True,
            ):
                roots[phase] = np.interp(pressures, p[branch], rho[branch], np.nan, np.nan)
                a = np.interp(roots[phase], rho, a_res)
                gibbs[phase] = a + np.log(roots[phase]) + pressures / (roots[phase] * mixture.R * T)
                unsure |= np.isclose(pressures[:, None], p[branch[[0, -1]]], rtol=1e-3).any(axis=1)
                unsure |= (pressures > p[-1]) & (branch[-1] == len(p) - 1)
            is_liquid = np.isnan(roots["vapor"]) | (gibbs["liquid"] < gibbs["vapor"])
            roots["stable"] = np.where(is_liquid, roots["liquid"], roots["vapor"])
            roots["stable"][pressures > p[branch[-1]]] = np.nan
            unsure |= (np.abs(gibbs["liquid"] - gibbs["vapor"]) < 1e-4) & (branch[0] > 0)
            for phase, expected in roots.items():
                batch = properties(mixture, ["rho"], T=[T], p=pressures, x=[x], phase=phase)
                found = batch.values["rho"]
                message = f"{phase} at T = {T}, x = {x}"
                sure = expected[~unsure]  # NaN where the phase has no root
                assert_allclose(found[~unsure], sure, 2e-3, err_msg=message, nan_at=np.isnan(sure))
                assert Cause.NOT_CONVERGED not in {why.cause for why in batch.failures.values()}
                checked += 1
    assert checked > 100


def test_the_spurious_dense_root_of_cold_decane_is_never_returned(mixture_of):
    decane = mixture_of("pc-saft", "decane")
    rho = properties(decane, ["rho"], T=[100.0], p=[1e5], x=[[1.0]]).values["rho"][0]
    d = 3.8384 * (1 - 0.12 * np.exp(-3 * 243.87 / 100))
    assert np.pi / 6 * rho * 6.02214076e-7 * 4.6627 * d**3 == pytest.approx(0.555, abs=1e-3)


@pytest.mark.parametrize(("phase", "p"), [("vapor", 1e7), ("liquid", 1e4)])
def test_a_phase_without_a_root_of_its_own_says_so(mixture_of, phase, p):
    propane = mixture_of("pc-saft", "propane")
    batch = properties(propane, ["rho"], T=[365.0], p=[p], x=[[1.0]], phase=phase)
    assert batch.failures[0].cause == Cause.NO_SUCH_STATE
    assert f"{phase} phase has no root" in batch.failures[0].message


def test_the_critical_point_itself_has_a_density(mixture_of):
    methane = mixture_of("pc-saft", "methane")
    T = 191.40058128832405 * (1 + np.array([-1e-6, -1e-10, 0, 1e-10, 1e-6]))
    batch = properties(methane, ["rho"], T=T, p=[4675066.493517471], x=[[1.0]])
    assert_allclose(batch.values["rho"], 9228.448, rtol=0.03)
