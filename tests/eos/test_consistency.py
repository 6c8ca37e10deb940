"""The laws that every model must obey. A model runs these tests by being registered."""

from itertools import permutations

import numpy as np
import pytest

from tests.asserts import assert_allclose
from tieline_eos import PROPERTIES, Mixture, properties
from tieline_eos.models import TERMS

# Central differences of fourth order.
STEPS, WEIGHTS = np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12


def ask(mixture, name, **state):
    state = {key: np.atleast_2d(v) if key == "x" else np.atleast_1d(v) for key, v in state.items()}
    batch = properties(mixture, [name], **state)
    assert not batch.failures
    values = batch.values[name]
    return values[0] if len(values) == 1 else values


def derivative(mixture, name, by, state):
    step = (2e-3 if by == "p" else 1e-4) * state[by]  # a liquid hardly feels a small step in p
    values = ask(mixture, name, **{**state, by: state[by] + step * STEPS})
    return np.tensordot(WEIGHTS, values, 1) / step


def by_amounts(function, x):
    """The derivative of function(amounts) by each amount, along the last axis."""
    columns = [
        np.tensordot(WEIGHTS, [function(x + 1e-4 * step * unit) for step in STEPS], 1) / 1e-4
        for unit in np.eye(len(x))
    ]
    return np.stack(columns, axis=-1)


def assert_close(actual, expected, tolerance=2e-7):
    assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(expected).max())


@pytest.fixture(params=["liquid", "gas"])
def case(request, sample):
    """A mixture, and one state of it as (T, p, x) and as (T, rho, x)."""
    mixture, Tc = sample
    x = np.linspace(1, 2, mixture.n)
    x /= x.sum()
    T, p = (0.75 * x @ Tc, 3e7) if request.param == "liquid" else (1.2 * x @ Tc, 2e6)
    at_p = {"T": T, "p": p, "x": x}
    return mixture, at_p, {"T": T, "rho": ask(mixture, "rho", **at_p), "x": x}


def test_pressure_is_the_density_derivative_of_the_helmholtz_energy(case):
    mixture, at_p, at_rho = case
    Z = 1 + at_rho["rho"] * derivative(mixture, "a_res", "rho", at_rho)
    assert_close(Z * at_rho["rho"] * mixture.R * at_rho["T"], at_p["p"])
    assert_close(ask(mixture, "p", **at_rho), at_p["p"], 1e-11)


def test_ln_phi_is_the_derivative_of_the_helmholtz_energy_by_amounts(case):
    mixture, _, state = case

    def helmholtz(n):
        return n.sum() * ask(mixture, "a_res", T=state["T"], rho=state["rho"] * n.sum(), x=n)

    expected = by_amounts(helmholtz, state["x"]) - np.log(ask(mixture, "Z", **state))
    assert_close(ask(mixture, "ln_phi", **state), expected)


@pytest.mark.parametrize(
    ("name", "of", "by"),
    [
        ("dln_phi_dT", "ln_phi", "T"),
        ("dln_phi_dp", "ln_phi", "p"),
        ("dfugacity_dT", "fugacity", "T"),
        ("dfugacity_dp", "fugacity", "p"),
        ("cp", "h", "T"),
        ("cp_res", "h_res", "T"),
        ("v", "g", "p"),
        ("dB_dT", "B", "T"),
        ("dC_dT", "C", "T"),
    ],
)
def test_derivatives_at_fixed_pressure_match_finite_differences(case, name, of, by):
    mixture, state, _ = case
    assert_close(ask(mixture, name, **state), derivative(mixture, of, by, state))


@pytest.mark.parametrize(
    ("name", "of", "by"),
    [("dp_dT", "p", "T"), ("dp_drho", "p", "rho"), ("cv", "u", "T"), ("cv_res", "u_res", "T")],
)
def test_derivatives_at_fixed_density_match_finite_differences(case, name, of, by):
    mixture, _, state = case
    assert_close(ask(mixture, name, **state), derivative(mixture, of, by, state))


@pytest.mark.parametrize(
    ("name", "of", "extensive"),
    [
        ("dln_phi_dn", "ln_phi", False),
        ("dfugacity_dn", "fugacity", False),
        ("partial_volume", "v", True),
        ("partial_enthalpy", "h", True),
        ("ln_gamma", "excess_gibbs_energy", True),
    ],
)
def test_derivatives_by_amounts_match_finite_differences(case, name, of, extensive):
    mixture, state, _ = case
    expected = by_amounts(
        lambda n: ask(mixture, of, **{**state, "x": n}) * (n.sum() if extensive else 1), state["x"]
    )
    scale = mixture.R * state["T"] if name == "ln_gamma" else 1
    assert_close(ask(mixture, name, **state) * scale, expected, 1e-6)


def test_entropies_and_responses_follow_from_the_energies(case):
    mixture, at_p, at_rho = case
    of = {name: ask(mixture, name, **at_p) for name in PROPERTIES}
    assert_close(of["s"], -derivative(mixture, "g", "T", at_p))
    assert_close(of["s"], -derivative(mixture, "a", "T", at_rho))
    assert_close(of["s_res"], -derivative(mixture, "g_res", "T", at_p))
    assert_close(of["excess_entropy"], -derivative(mixture, "excess_gibbs_energy", "T", at_p))
    assert_close(of["excess_volume"], derivative(mixture, "excess_gibbs_energy", "p", at_p), 1e-6)
    assert_close(
        of["excess_enthalpy"], of["excess_gibbs_energy"] + at_p["T"] * of["excess_entropy"]
    )
    assert_close(of["expansivity"], derivative(mixture, "v", "T", at_p) / of["v"])
    assert_close(of["compressibility"], -derivative(mixture, "v", "p", at_p) / of["v"])
    assert_close(of["joule_thomson"], -derivative(mixture, "h", "p", at_p) / of["cp"])
    dT_dp = -derivative(mixture, "s", "p", at_p) / derivative(mixture, "s", "T", at_p)
    drho_dp = derivative(mixture, "rho_mass", "p", at_p)
    isentropic = drho_dp + derivative(mixture, "rho_mass", "T", at_p) * dT_dp
    assert_close(of["speed_of_sound"], isentropic**-0.5)


def test_the_contributions_of_the_terms_add_up(case):
    mixture, _, state = case
    for whole in "a_res", "p", "mu_res":
        parts = [ask(mixture, f"{whole}_{term}", **state) for term in TERMS]
        ideal = ask(mixture, "p_ideal", **state) if whole == "p" else 0
        assert_close(sum(parts) + ideal, ask(mixture, whole, **state), 1e-10)


def test_each_term_gives_its_own_pressure_and_chemical_potentials(case):
    mixture, _, state = case
    T, rho = state["T"], state["rho"]
    for term in mixture.model.term_names:

        def helmholtz(n, name=f"a_res_{term}"):
            return mixture.R * T * n.sum() * ask(mixture, name, T=T, rho=rho * n.sum(), x=n)

        Z = rho * derivative(mixture, f"a_res_{term}", "rho", state)  # passes through zero
        assert_allclose(ask(mixture, f"p_{term}", **state) / (rho * mixture.R * T), Z, 2e-7, 1e-8)
        assert_close(ask(mixture, f"mu_res_{term}", **state), by_amounts(helmholtz, state["x"]))


def test_gibbs_duhem_holds(case):
    mixture, state, _ = case
    dn = ask(mixture, "dln_phi_dn", **state)
    assert_close(dn, dn.T, 1e-10)
    assert np.abs(state["x"] @ dn).max() < 1e-10 * np.abs(dn).max()
    assert_close(state["x"] @ ask(mixture, "partial_volume", **state), ask(mixture, "v", **state))


def test_zero_density_is_the_ideal_gas(case):
    mixture, _, state = case
    empty, thin = {**state, "rho": 0.0}, {**state, "rho": 1e-9}
    assert ask(mixture, "a_res", **empty) == 0
    assert ask(mixture, "Z", **empty) == 1
    assert not ask(mixture, "ln_phi", **empty).any()
    assert ask(mixture, "rho", T=state["T"], p=0.0, x=state["x"]) == 0
    assert_close(ask(mixture, "cp", **empty), ask(mixture, "cp_ideal", **empty), 1e-14)
    for name in "joule_thomson", "dln_phi_dp", "speed_of_sound":
        assert_close(ask(mixture, name, **empty), ask(mixture, name, **thin))


def test_the_virial_coefficients_are_the_first_terms_of_the_density_series(case):
    mixture, _, state = case
    B, C = ask(mixture, "B", **state), ask(mixture, "C", **state)
    rho = 1e-3 / max(abs(B), abs(C) ** 0.5) * np.arange(1, 6)
    series = np.polyfit(rho, ask(mixture, "a_res", **{**state, "rho": rho}) / rho, 4)
    assert_close(B, series[-1])
    assert_close(C, 2 * series[-2], 1e-5)


def test_an_absent_component_is_the_limit_of_a_trace(case):
    mixture, state, _ = case
    for absent in np.eye(mixture.n, dtype=bool):
        without, trace = (
            {**state, "x": np.where(absent, amount, state["x"])} for amount in (0, 1e-13)
        )
        for name in "ln_phi", "dln_phi_dT", "dln_phi_dn", "partial_volume", "s":
            assert_close(ask(mixture, name, **without), ask(mixture, name, **trace), 1e-8)


def rearranged(mixture, order):
    """The mixture of the components at these positions, which may repeat."""
    binary = {
        (i, j): mixture.binary[order[i], order[j]]
        for i, j in permutations(range(len(order)), 2)
        if (order[i], order[j]) in mixture.binary
    }
    return Mixture(mixture.model.id, [mixture.components[i] for i in order], binary, mixture.groups)


def test_the_order_of_components_and_the_scale_of_amounts_do_not_matter(case):
    mixture, state, _ = case
    order = list(np.roll(np.arange(mixture.n), 1))
    other, moved = rearranged(mixture, order), {**state, "x": 7 * state["x"][order]}
    for name, declared in PROPERTIES.items():
        expected = np.asarray(ask(mixture, name, **state))[np.ix_(*[order] * declared.rank)]
        assert_close(ask(other, name, **moved), expected, 1e-9)


def test_splitting_a_component_in_two_changes_nothing(case):
    """Unless a pair has a β, for then the rule of Kunz and Wagner does not have this property."""
    mixture, state, _ = case
    even = {
        pair: {name: value for name, value in row.items() if name not in ("beta_T", "beta_v")}
        for pair, row in mixture.binary.items()
    }
    mixture = Mixture(mixture.model.id, mixture.components, even, mixture.groups)
    for split in range(mixture.n):
        order = [*range(mixture.n), split]
        x = state["x"][order]
        x[[split, -1]] *= [0.3, 0.7]
        other, divided = rearranged(mixture, order), {**state, "x": x}
        assert_close(ask(other, "ln_phi", **divided), ask(mixture, "ln_phi", **state)[order], 1e-11)
        for name in "rho", "h", "cp":
            assert_close(ask(other, name, **divided), ask(mixture, name, **state), 1e-11)


def test_a_row_does_not_depend_on_its_neighbours(sample):
    mixture, Tc = sample
    random = np.random.default_rng(1)
    x = random.dirichlet(np.ones(mixture.n), 21)
    T, p = x @ Tc * random.uniform(0.7, 1.3, 21), 10 ** random.uniform(3, 8, 21)
    together = ask(mixture, "ln_phi", T=T, p=p, x=x)
    alone = [ask(mixture, "ln_phi", T=T[row], p=p[row], x=x[row]) for row in range(21)]
    assert np.array_equal(together, alone)
