"""Why a request, or one row of it, has no answer."""

from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    """The kinds of failure that a caller may want to treat differently."""

    INVALID_INPUT = "invalid_input"
    OUT_OF_RANGE = "out_of_range"
    MISSING_DATA = "missing_data"
    NO_SUCH_STATE = "no_such_state"
    NOT_CONVERGED = "not_converged"


class Failure(NamedTuple):
    """Why one row of a batch has no answer."""

    cause: Cause
    message: str


class EosError(Exception):
    """A whole request has no answer. Rows that fail alone are reported in their `Batch`."""

    def __init__(self, message: str, cause: Cause = Cause.INVALID_INPUT) -> None:
        super().__init__(message)
        self.cause = cause
