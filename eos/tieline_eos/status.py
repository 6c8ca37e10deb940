"""How compiled code reports on one row, and what the user is told."""

from enum import IntEnum

from tieline_eos.errors import Cause, Failure


class Status(IntEnum):
    OK = 0
    BAD_TEMPERATURE = 1
    BAD_PRESSURE = 2
    BAD_DENSITY = 3
    BAD_COMPOSITION = 4
    TOO_COLD = 10
    TOO_DENSE = 11
    TOO_COMPRESSED = 12
    UNDEFINED = 13
    NO_LIQUID_ROOT = 20
    NO_VAPOR_ROOT = 21
    NO_DENSITY = 30


_OUT_OF_RANGE = "the range of {model}, which holds for {limits}"
_NO_ROOT = "has no root of its own at this T, p and {x}: only the {} exists (see phase='stable')"

FAILURES = {
    Status.BAD_TEMPERATURE: Failure(Cause.INVALID_INPUT, "T must be finite and above 0 K"),
    Status.BAD_PRESSURE: Failure(Cause.INVALID_INPUT, "p must be finite and not negative"),
    Status.BAD_DENSITY: Failure(Cause.INVALID_INPUT, "rho must be finite and not negative"),
    Status.BAD_COMPOSITION: Failure(
        Cause.INVALID_INPUT, "{x} must hold finite amounts, none negative and not all zero"
    ),
    Status.TOO_COLD: Failure(Cause.OUT_OF_RANGE, f"T is below {_OUT_OF_RANGE}"),
    Status.TOO_DENSE: Failure(Cause.OUT_OF_RANGE, f"rho is above {_OUT_OF_RANGE}"),
    Status.TOO_COMPRESSED: Failure(Cause.OUT_OF_RANGE, f"at this T, p is above {_OUT_OF_RANGE}"),
    Status.UNDEFINED: Failure(
        Cause.NO_SUCH_STATE,
        "{undefined} has no finite value at this state: p may be zero or negative, "
        "or the state mechanically unstable",
    ),
    Status.NO_LIQUID_ROOT: Failure(
        Cause.NO_SUCH_STATE, "the liquid phase " + _NO_ROOT.replace("{}", "vapor")
    ),
    Status.NO_VAPOR_ROOT: Failure(
        Cause.NO_SUCH_STATE, "the vapor phase " + _NO_ROOT.replace("{}", "liquid")
    ),
    Status.NO_DENSITY: Failure(
        Cause.NOT_CONVERGED, "no density was found for this T and p; {model} holds for {limits}"
    ),
}
"""Messages are completed with the model, and with the name that the caller gave a composition."""
