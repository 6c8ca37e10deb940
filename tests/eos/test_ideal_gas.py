import numpy as np
import pytest
from chemicals.heat_capacity import TRCCp
from scipy.integrate import quad

from tieline_eos import Cause, Component, EosError, IdealGas, Mixture, ideal_gas, properties
from tieline_eos.constants import P_REFERENCE, T_REFERENCE, R

CUBIC = {"Tc_K": 100.0, "pc_Pa": 1e6, "omega": 0.0}


def ideal(gas, T):
    mixture = Mixture("pr", [Component("gas", CUBIC, ideal_gas=gas)])
    batch = properties(mixture, ["cp", "h", "s"], T=[T], p=[1e-12], x=[[1.0]])
    cp, h, s = (values[0] for values in batch.values.values())
    return (cp, h, s + R * np.log(1e-12 / P_REFERENCE)), batch.warnings


def integrated(cp, T):
    options = {"epsrel": 1e-11, "limit": 200}
    return (
        cp(T),
        quad(cp, T_REFERENCE, T, **options)[0],
        quad(lambda t: cp(t) / t, T_REFERENCE, T, **options)[0],
    )


@pytest.mark.parametrize("T", [120.0, 450.0, 1400.0])
def test_the_shipped_correlations_integrate_their_heat_capacity(catalog, T):
    correlations = [c.heat_capacity for c in catalog.components() if c.heat_capacity]
    correlations = [one for one in correlations if one.form == "trc"]
    assert len(correlations) > 50
    for form, coefficients, low, high, *_ in correlations[::5]:
        expected = integrated(lambda t, c=coefficients: TRCCp(t, *c), T)
        assert ideal(IdealGas(form, tuple(coefficients), low, high), T)[0] == pytest.approx(
            expected, rel=1e-8
        )


def test_beyond_its_range_a_polynomial_is_held_and_gives_a_warning():
    coefficients = (3.0, 4e-3, 1e-6, -2e-9, 3e-13)
    gas = IdealGas("polynomial", coefficients, 200.0, 1000.0)

    def cp(T):
        return R * np.polyval(coefficients[::-1], np.clip(T, 200, 1000))

    for T, warns in (150.0, True), (700.0, False), (1200.0, True):
        values, warnings = ideal(gas, T)
        assert values == pytest.approx(integrated(cp, T), rel=1e-8)
        assert bool(warnings) == warns


def test_a_caloric_property_without_data_is_an_error_but_a_residual_one_is_not():
    mixture = Mixture("pr", [Component("novelty", CUBIC)])
    state = {"T": [300.0], "p": [1e5], "x": [[1.0]]}
    assert not properties(mixture, ["h_res", "cp_res"], **state).failures
    with pytest.raises(EosError, match="novelty") as raised:
        properties(mixture, ["h"], **state)
    assert raised.value.cause == Cause.MISSING_DATA


def test_no_shipped_heat_capacity_is_below_that_of_an_atom_within_its_range(catalog):
    for one in catalog.components():
        if cp := one.heat_capacity:
            gas = IdealGas(cp.form, tuple(cp.coefficients), cp.min_temperature, cp.max_temperature)
            evaluate = ideal_gas._sum_of_terms if cp.form == "terms" else ideal_gas._evaluate
            T = np.clip([300.0, 900.0], cp.min_temperature, cp.max_temperature)
            assert all(evaluate.py_func(ideal_gas._row(gas), 0, at)[0] > 2.49 for at in T), one.name
