"""Which pairs of components a table of groups can predict."""

import numpy as np

from tieline_eos.kernel.jit import Array


def covered_pairs(counts: Array, of_group_pairs: Array) -> np.ndarray:
    """Whether both have groups, and the table lacks no two of those: it has NaN for such a pair."""
    has, lacking = (counts > 0) * 1.0, np.isnan(of_group_pairs) * 1.0
    gaps = has @ (lacking + lacking.T) @ has.T
    is_whole = has.any(axis=1) & (np.diag(gaps) == 0)
    covered: np.ndarray = (gaps == 0) & np.outer(is_whole, is_whole)
    np.fill_diagonal(covered, False)
    return covered
