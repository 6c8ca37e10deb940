"""The causes of failure as exceptions, the same in the server and in the client."""

CAUSE_TRAILER = "tieline-cause"


class Error(Exception):
    """Base of every error that tieline raises."""

    cause = "CAUSE_UNSPECIFIED"  # a name in the enum Cause
    status = "INTERNAL"  # a name in grpc.StatusCode


class InvalidInputError(Error, ValueError):
    """A value is missing, malformed or unphysical."""

    cause, status = "CAUSE_INVALID_INPUT", "INVALID_ARGUMENT"


class NotFoundError(InvalidInputError):
    """No model, component, parameter set or job has this name."""

    cause, status = "CAUSE_NOT_FOUND", "NOT_FOUND"


class OutOfRangeError(Error):
    """The state lies outside the model's range."""

    cause, status = "CAUSE_OUT_OF_RANGE", "OUT_OF_RANGE"


class MissingDataError(Error):
    """A component lacks data that the calculation needs."""

    cause, status = "CAUSE_MISSING_DATA", "FAILED_PRECONDITION"


class NoSuchStateError(Error):
    """What was asked for does not exist, such as a cold liquid's vapour root."""

    cause, status = "CAUSE_NO_SUCH_STATE", "FAILED_PRECONDITION"


class NotConvergedError(Error):
    """A solver gave up; an answer may exist."""

    cause, status = "CAUSE_NOT_CONVERGED", "ABORTED"


class UnavailableError(Error):
    """The server or its database cannot be reached."""

    cause, status = "CAUSE_UNAVAILABLE", "UNAVAILABLE"


class LimitError(Error):
    """A limit of the server is reached."""

    cause, status = "CAUSE_LIMIT", "RESOURCE_EXHAUSTED"


class JobCancelledError(Error):
    """The job was cancelled, so it has no result."""

    cause, status = "CAUSE_JOB_CANCELLED", "FAILED_PRECONDITION"


class JobStateError(Error):
    """The job's state rules the call out, as when a running job is to be deleted."""

    cause, status = "CAUSE_JOB_STATE", "FAILED_PRECONDITION"


class AuthenticationError(Error):
    """The server wants a token, and got none that is in force."""

    cause, status = "CAUSE_UNAUTHENTICATED", "UNAUTHENTICATED"


class ForbiddenError(Error):
    """The token's scope does not cover the call."""

    cause, status = "CAUSE_FORBIDDEN", "PERMISSION_DENIED"


class DeadlineError(Error, TimeoutError):
    """The call's deadline passed, and its work was stopped."""

    cause, status = "CAUSE_DEADLINE", "DEADLINE_EXCEEDED"


class WaitTimeoutError(Error, TimeoutError):
    """The time to wait has run out. The job itself goes on. It never travels."""


class AccuracyWarning(UserWarning):
    """An answer rests on doubtful parameters or on an extrapolation."""


_KINDS: list[type[Error]] = [NotFoundError, *Error.__subclasses__()]
_BY_CAUSE = {kind.cause: kind for kind in _KINDS if kind.cause != Error.cause}


def error_for(cause: str, message: str) -> Error:
    """The exception for a name in the enum Cause."""
    return _BY_CAUSE.get(cause, Error)(message)
