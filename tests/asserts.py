"""Comparisons of arrays. Unlike NumPy's, they fail on NaN, and on arrays with nothing in them."""

import numpy as np


def assert_allclose(actual, desired, rtol=1e-7, atol=0, *, err_msg="", padded=False):
    """With `padded`, both may be NaN in the same places, but each row must hold a number."""
    assert np.size(actual), f"nothing to compare {err_msg}"
    if padded:
        assert np.isfinite(actual).reshape(len(actual), -1).any(axis=1).all(), "a row has failed"
    np.testing.assert_allclose(actual, desired, rtol, atol, equal_nan=padded, err_msg=err_msg)


def assert_array_equal(actual, desired, *, padded=False):
    assert_allclose(actual, desired, rtol=0, padded=padded)
