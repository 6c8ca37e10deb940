"""A measured quantity beside what a model calculates for it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_eos.errors import Failure
from tieline_eos.kernel.jit import Array

Points = dict[str, Array]  # every measured column, with NaN for what wasn't measured
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]


class Answer(NamedTuple):
    """What a calculation gives for one column of some points."""

    quantity: str
    column: str
    calculated: Array
    failures: dict[int, Failure]
    weight: Array | float = 1.0  # in a fit, beside the logarithm of a pressure
    residuals: Array | None = None  # if they don't follow from the values


Answers = Iterator[Answer]


class Comparison(NamedTuple):
    """One quantity in the rows that have it. Where the model has no answer it is NaN."""

    quantity: str
    column: str
    rows: Rows
    measured: Array
    calculated: Array
    failures: dict[int, Failure]  # by row of the data
    weight: Array
    residuals: Array
    is_relative: bool

    @property
    def deviations(self) -> Array:
        """Relative; for a composition in equilibrium with a vapour, in mole fraction."""
        return np.expm1(self.residuals) if self.is_relative else self.residuals


def known(column: Array) -> Mask:
    return np.isfinite(column if column.ndim == 1 else column.sum(axis=1))


def compared(answer: Answer, measured: Array, rows: Rows) -> Comparison:
    """In those of the rows that have the measurement."""
    has, residuals = known(measured), answer.residuals
    is_relative = measured.ndim == 1 or residuals is not None
    if residuals is None and measured.ndim == 1:
        residuals = np.log(answer.calculated / measured)
    elif residuals is None:
        difference = answer.calculated - measured
        residuals = difference[:, 0] if measured.shape[1] == 2 else abs(difference).max(axis=1)
    return Comparison(
        answer.quantity,
        answer.column,
        rows[has],
        measured[has],
        answer.calculated[has],
        {int(rows[at]): one for at, one in answer.failures.items() if has[at]},
        np.broadcast_to(answer.weight, has.shape)[has],
        residuals[has],
        is_relative,
    )
