"""Finding where a function of T, p or v is zero, for flashes that the engine does not have."""

import math
from collections.abc import Callable, Iterable

from tieline_proto.errors import NoSuchStateError, NotConvergedError, OutOfRangeError
from tieline_server.cape_open.errors import NoEquilibriumError

Excess = Callable[[float], float]
"""On a scale near 1. It may fail where the model has no state."""

NO_STATE = (NoSuchStateError, NotConvergedError, OutOfRangeError)

_ON_TARGET = 1e-7  # a larger excess means that the search has closed in on a jump
_ROUNDING = 1e-15  # of a logarithm
_MOST_STEPS = 60  # outwards from a guess; those into states that fail are halved
_FIRST_STEP, _LONGEST_STEP = 0.05, 2.0  # in the logarithm


def zero_near(excess: Excess, guess: float, what: str) -> float:
    """Of a function that rises with its positive argument."""
    at, value, step = guess, excess(guess), _FIRST_STEP
    for _ in range(_MOST_STEPS):
        further = at * math.exp(math.copysign(step, -value))
        try:
            there = excess(further)
        except NO_STATE:
            step /= 2
            continue
        if there * value <= 0:
            return _between(excess, at, further, what)
        at, value, step = further, there, min(2 * step, _LONGEST_STEP)
    raise NoEquilibriumError(f"no state has {what}")


def first_zero(excess: Excess, places: Iterable[float], what: str) -> float:
    """The first between neighbours among these positive places."""
    before: tuple[float, float] | None = None
    for at in places:
        try:
            value = excess(at)
        except NO_STATE:
            continue
        if before and before[1] * value <= 0:
            return _between(excess, before[0], at, what)
        before = at, value
    raise NoEquilibriumError(f"no state has {what}")


def _between(excess: Excess, one: float, other: float, what: str) -> float:
    from scipy.optimize import brentq  # slow to import, and seldom needed

    ends = {0.0: one, math.log(other / one): other}  # exactly, so that their signs hold

    def place(ln_ratio: float) -> float:
        return ends.get(ln_ratio) or one * math.exp(ln_ratio)

    found = place(brentq(lambda at: excess(place(at)), *ends, xtol=_ROUNDING, disp=False))
    if not abs(excess(found)) < _ON_TARGET:
        raise NoEquilibriumError(f"no state has {what}, in the phases that are allowed")
    return found
