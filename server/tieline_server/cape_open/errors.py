"""The ECape error for each of tieline's."""

from typing import Any

from google.rpc.error_details_pb2 import ErrorInfo

from tieline_proto import errors
from tieline_proto.v1 import cape_open_pb2

TRAILER, DOMAIN = "cape-open-error", "cape-open"


class UnsupportedError(errors.InvalidInputError):
    """A property or a specification that the package doesn't offer."""


class MaterialError(errors.InvalidInputError):
    """The state that a material object would hold is incomplete."""


class BoundsError(errors.OutOfRangeError):
    """T or p is out of range for a property of a compound."""


class NoEquilibriumError(errors.NoSuchStateError):
    """No state meets the specifications with the phases that are allowed."""


# The first that fits, with the last byte of its HRESULT.
_ERRORS: list[tuple[type[errors.Error], str, int]] = [
    (UnsupportedError, "LimitedImpl", 0x0A),
    (MaterialError, "FailedInitialisation", 0x0F),
    (BoundsError, "OutOfBounds", 0x07),
    (NoEquilibriumError, "SolvingError", 0x10),
    (errors.InvalidInputError, "InvalidArgument", 0x06),
    (errors.NotConvergedError, "SolvingError", 0x10),
    (errors.OutOfRangeError, "ThrmPropertyNotAvailable", 0x1A),
    (errors.NoSuchStateError, "ThrmPropertyNotAvailable", 0x1A),
    (errors.MissingDataError, "ThrmPropertyNotAvailable", 0x1A),
    (errors.Error, "Unknown", 0x01),
]


def identify(error: errors.Error) -> tuple[str, str]:
    """The ECape name and the HRESULT."""
    name, code = next(row[1:] for row in _ERRORS if isinstance(error, row[0]))
    return f"ECape{name}", f"0x800405{code:02X}"


def error_info(method: Any, error: errors.Error) -> ErrorInfo | None:
    """The details of a failure, if its call is in the style of CAPE-OPEN."""
    if method.containing_service.file is not cape_open_pb2.DESCRIPTOR:
        return None
    name, hresult = identify(error)
    return ErrorInfo(reason=name, domain=DOMAIN, metadata={"hresult": hresult})
