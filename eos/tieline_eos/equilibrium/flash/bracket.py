"""A bracket in ln T or in -ln p, along which a specified quantity rises through its value."""

import math
from typing import Annotated

from tieline_eos.kernel.jit import Array, allocator, compiled
from tieline_eos.status import Status

T_RANGE = (1.0, 1e4)  # K: all that is searched
P_RANGE = (1e-100, 1e11)  # Pa: likewise
LOW, HIGH = 0, 1  # the ends of a bracket
SEARCHING = -1  # in place of a status

_Ends = Annotated[Array, (2,)]

# Steps while the bracket is open. Tuned on the flash campaign.
_FIRST_LN_P_STEP, _LN_P_GROWTH = 1.5, 1.5  # pressures span a hundred decades, so these grow
_FIRST_LN_T_STEP, _LN_T_STEP = 0.2, 0.3  # short, so as not to pass a cold model's false states
_SLACK = 1e-8  # by which Newton's answer may lie outside the bracket, through rounding
_CLOSED_ON_LIMIT, _CLOSED = 1e-7, 1e-14  # its least width at the end of the range, and otherwise
_INSIDE = 1e-9  # how far inside a proposal must lie to narrow it
_BISECT_EVERY = 3  # visits; Newton's proposal may be wrong in the same way each time


class Bracket:
    """The interval in which the answer lies, and the point that is tried next."""

    by_pressure: bool
    at: float  # where to look next
    stride: float  # how far to go while only one end has a state
    end: _Ends
    excess: _Ends  # of the quantity over its value; NaN where an end has no state
    reason: _Ends  # the status to give if the bracket closes on that end
    visits: int
    failures: int


new_bracket = allocator(Bracket)


@compiled
def position(bracket: Bracket, T: float, p: float) -> float:
    """A split's coordinate in the bracket: ln T, or -ln p."""
    return -math.log(p) if bracket.by_pressure else math.log(T)


@compiled
def begin(bracket: Bracket, by_pressure: bool, start: float) -> None:
    """Start a bracket that spans the whole range of the search."""
    bracket.by_pressure, bracket.visits, bracket.failures = by_pressure, 0, 0
    bracket.stride = _FIRST_LN_P_STEP if by_pressure else _FIRST_LN_T_STEP
    for side in (LOW, HIGH):
        bracket.end[side] = position(bracket, T_RANGE[side], P_RANGE[1 - side])
        bracket.excess[side], bracket.reason[side] = math.nan, Status.UNREACHABLE.value
    bracket.at = min(max(position(bracket, start, start), bracket.end[LOW]), bracket.end[HIGH])


@compiled
def narrow(bracket: Bracket, excess: float, reason: int) -> int:
    """Make the present point an end, and tell which. A point with no state is the low end."""
    side = HIGH if excess > 0.0 else LOW
    bracket.end[side], bracket.excess[side], bracket.reason[side] = bracket.at, excess, reason
    return side


@compiled
def is_open(bracket: Bracket) -> bool:
    """Whether an end of the bracket has no state yet."""
    return math.isnan(bracket.excess[LOW] + bracket.excess[HIGH])


@compiled
def is_near_range(bracket: Bracket) -> bool:
    """Whether the present place is just inside the model's range, which its phases may not be."""
    is_refused = math.isnan(bracket.excess[LOW]) and int(bracket.reason[LOW]) != Status.UNREACHABLE
    return is_refused and bracket.at - bracket.end[LOW] < bracket.stride


@compiled
def admits(bracket: Bracket, place: float) -> bool:
    """Whether an answer there would be the one sought. Far below its triple point a model may
    have a negative heat capacity, and so a second, false answer."""
    is_far = is_open(bracket) and not bracket.by_pressure and place < bracket.at - bracket.stride
    return bracket.end[LOW] - _SLACK < place < bracket.end[HIGH] + _SLACK and not is_far


@compiled
def move_on(bracket: Bracket, proposal: float) -> int:
    """Choose the next point to try, or return why there is none."""
    low, high = bracket.end[LOW], bracket.end[HIGH]
    if high - low < (_CLOSED_ON_LIMIT if is_open(bracket) else _CLOSED):
        return int(bracket.reason[LOW if math.isnan(bracket.excess[LOW]) else HIGH])
    bracket.at = 0.5 * (low + high)
    if math.isnan(bracket.excess[HIGH]):
        bracket.at = min(bracket.at, low + bracket.stride)
    elif math.isnan(bracket.excess[LOW]):
        bracket.at = max(bracket.at, high - bracket.stride)
    bracket.stride = bracket.stride * _LN_P_GROWTH if bracket.by_pressure else _LN_T_STEP
    if low + _INSIDE < proposal < high - _INSIDE and bracket.visits % _BISECT_EVERY != 0:
        bracket.at = proposal
    return SEARCHING
