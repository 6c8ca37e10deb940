"""How compiled code reports on one row, and what the user is told."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from tieline_eos.errors import Cause, Failure

Codes = NDArray[np.int8]  # a `Status` for each row


class Status(IntEnum):
    OK = 0
    BAD_TEMPERATURE = 1
    BAD_PRESSURE = 2
    BAD_DENSITY = 3
    BAD_COMPOSITION = 4
    BAD_SPECIFICATION = 5
    BAD_FRACTION = 6
    TOO_COLD = 10
    TOO_DENSE = 11
    TOO_COMPRESSED = 12
    UNDEFINED = 13
    TOO_MANY_PHASES = 14
    UNREACHABLE = 15
    PHASE_OUT_OF_RANGE = 16
    NO_LIQUID_ROOT = 20
    NO_VAPOR_ROOT = 21
    SUPERCRITICAL = 22
    NO_CRITICAL_POINT = 23
    NO_SUCH_FRACTION = 24
    LIQUID_SPLITS = 25
    NO_AZEOTROPE = 26
    UNSTABLE_AZEOTROPE = 27
    NO_THREE_PHASES = 28
    NO_DENSITY = 30
    NOT_CONVERGED = 31


_OUT_OF_RANGE = "the range of {model}, which holds for {limits}"
_NO_ROOT = "has no root of its own at this T, p and {x}: only the {} exists (see phase='stable')"

FAILURES = {
    Status.BAD_TEMPERATURE: Failure(Cause.INVALID_INPUT, "T must be finite and above 0 K"),
    Status.BAD_PRESSURE: Failure(Cause.INVALID_INPUT, "p must be finite and {least_p}"),
    Status.BAD_DENSITY: Failure(Cause.INVALID_INPUT, "rho must be finite and not negative"),
    Status.BAD_COMPOSITION: Failure(
        Cause.INVALID_INPUT, "{x} must hold finite amounts, none negative and not all zero"
    ),
    Status.TOO_COLD: Failure(Cause.OUT_OF_RANGE, f"T is below {_OUT_OF_RANGE}"),
    Status.TOO_DENSE: Failure(Cause.OUT_OF_RANGE, f"rho is above {_OUT_OF_RANGE}"),
    Status.TOO_COMPRESSED: Failure(Cause.OUT_OF_RANGE, f"at this T, p is above {_OUT_OF_RANGE}"),
    Status.PHASE_OUT_OF_RANGE: Failure(
        Cause.OUT_OF_RANGE, f"a further phase may form here, but it lies outside {_OUT_OF_RANGE}"
    ),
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
    Status.BAD_SPECIFICATION: Failure(Cause.INVALID_INPUT, "{specification}"),
    Status.BAD_FRACTION: Failure(Cause.INVALID_INPUT, "vapor_fraction must lie between 0 and 1"),
    Status.TOO_MANY_PHASES: Failure(
        Cause.OUT_OF_RANGE, "more than four fluid phases coexist here, which is beyond the flash"
    ),
    Status.UNREACHABLE: Failure(
        Cause.NO_SUCH_STATE,
        "no state has this {given} between 1 and 10000 K and below 100 GPa",
    ),
    Status.SUPERCRITICAL: Failure(
        Cause.NO_SUCH_STATE, "there is no saturated state: {given} is not below its critical value"
    ),
    Status.NO_CRITICAL_POINT: Failure(
        Cause.NO_SUCH_STATE,
        "this composition has no critical point between 0 and 1 GPa, below 6000 K",
    ),
    Status.NO_SUCH_FRACTION: Failure(
        Cause.NO_SUCH_STATE, "this composition has no stable {wanted} at this {given}"
    ),
    Status.LIQUID_SPLITS: Failure(
        Cause.NO_SUCH_STATE,
        "this liquid splits into two liquids before it boils, so it has no bubble point of its "
        "own; a flash with vapor_fraction=0 gives the state with all phases",
    ),
    Status.NO_AZEOTROPE: Failure(Cause.NO_SUCH_STATE, "there is no azeotrope at this {given}"),
    Status.UNSTABLE_AZEOTROPE: Failure(
        Cause.NO_SUCH_STATE,
        "there is no homogeneous azeotrope at this {given}: the liquid splits (see three_phase)",
    ),
    Status.NO_THREE_PHASES: Failure(
        Cause.NO_SUCH_STATE, "three fluid phases do not coexist at this {given}"
    ),
    Status.NOT_CONVERGED: Failure(
        Cause.NOT_CONVERGED, "the calculation did not converge to a state that passes its checks"
    ),
}
"""Messages are completed with the model, and with the name that the caller gave a composition."""
