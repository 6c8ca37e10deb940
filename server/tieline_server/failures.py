"""Turn the failures of the layers below into the errors of the wire contract."""

from collections.abc import Iterator
from contextlib import contextmanager

from tieline_db import (
    DatabaseError,
    KeyConflictError,
    QueueFullError,
    RefusedEditError,
    UnknownNameError,
)
from tieline_eos import Cause, EosError
from tieline_proto.errors import (
    Error,
    InvalidInputError,
    LimitError,
    NotFoundError,
    UnavailableError,
    error_for,
)

EXPECTED = (
    EosError,
    UnknownNameError,
    KeyConflictError,
    QueueFullError,
    RefusedEditError,
    DatabaseError,
)


def from_cause(cause: Cause, message: str) -> Error:
    return error_for(f"CAUSE_{cause.name}", message)


def translate(error: Exception) -> Error:
    if isinstance(error, EosError):
        return from_cause(error.cause, str(error))
    if isinstance(error, KeyConflictError | RefusedEditError):
        return InvalidInputError(str(error))
    if isinstance(error, QueueFullError):
        return LimitError(str(error))
    return (NotFoundError if isinstance(error, UnknownNameError) else UnavailableError)(str(error))


@contextmanager
def translated() -> Iterator[None]:
    """This costs a microsecond, so a single state's path has the `except` clause itself."""
    try:
        yield
    except EXPECTED as error:
        raise translate(error) from None
