"""The labels of pandas decide the order of a composition."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tieline
from tests.asserts import assert_array_equal

NAMES = ["methane", "ethane", "propane"]


@pytest.mark.parametrize(
    "labels", [("butane", "ethane"), ("n-Butane", "C2"), ("z_butane", "z[ethane]"), ("x2", "x1")]
)
def test_a_series_is_read_by_its_labels(tl, labels):
    mix, z = tl.mixture("pr", ["ethane", "butane"]), pd.Series([0.1, 0.9], labels)
    assert mix.flash(T=250.0, p=5e5, z=z).vapor_fraction == approx(0.921, abs=5e-4)


def test_a_frame_is_read_by_its_columns_or_else_by_its_index(local):
    mix = local.mixture("pr", NAMES)
    frame = pd.DataFrame(np.random.default_rng(0).dirichlet([1, 1, 1], 3), columns=NAMES)
    shuffled, state = frame[["propane", "methane", "ethane"]], {"T": 300.0, "p": 2e6}
    expected = mix.properties("rho", x=frame.to_numpy(), **state).rho
    for x in shuffled, shuffled.T, [row for _, row in shuffled.iterrows()]:
        assert_array_equal(mix.properties("rho", x=x, **state).rho, expected)
    table = mix.submit("table", names=["rho"], x=shuffled, **state).result(300)
    assert_array_equal(table.curves[0]["rho"], expected)


@pytest.mark.parametrize("labels", [[2, 1, 0], ["a", "b", "c"], ["methane", "C2+", "heavy"]])
def test_labels_that_say_nothing_against_the_order_leave_it(local, labels):
    mix, z = local.mixture("pr", NAMES), [0.5, 0.3, 0.2]
    assert mix.flash(T=220.0, p=2e6, z=pd.Series(z, labels)) == mix.flash(T=220.0, p=2e6, z=z)


@pytest.mark.parametrize(
    ("labels", "message"),
    [(["C1", "methane", "C3"], "two labels name methane"), (["a", "methane", "b"], "'a' is none")],
)
def test_labels_that_leave_the_order_in_doubt_are_refused(local, labels, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        local.mixture("pr", NAMES).flash(T=220.0, p=2e6, z=pd.Series([0.5, 0.3, 0.2], labels))
