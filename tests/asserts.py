"""Comparisons of arrays. Unlike NumPy's, they fail on NaN, and on arrays with nothing in them."""

import numpy as np


def assert_allclose(actual, desired, rtol=1e-7, atol=0, *, err_msg="", nan_at=False):
    """`nan_at` marks where both must be NaN, from the first axis on. Nothing else may be."""
    assert np.size(actual), f"nothing to compare {err_msg}"
    is_nan = np.isnan(np.asarray(actual, float))
    assert (np.transpose(nan_at) == is_nan.T).all(), f"NaN at {np.argwhere(is_nan)[:5]} {err_msg}"
    np.testing.assert_allclose(actual, desired, rtol, atol, err_msg=err_msg)


def assert_array_equal(actual, desired, *, nan_at=False):
    assert_allclose(actual, desired, rtol=0, nan_at=nan_at)
