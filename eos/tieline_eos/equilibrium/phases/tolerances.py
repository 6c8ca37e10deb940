"""The tolerances that several solvers share."""

from tieline_eos.kernel.jit import compiled

TOLERANCE = 1e-11  # in ln f: some ten times the rounding error of a cold liquid
ACCEPTABLE = 1e-9  # if rounding stops progress first
SAME_PHASE = 1e-5  # a `phase_difference` that rounding alone can leave at a critical point
TRACE = 1e-8  # a mole fraction too small to change the fugacity of any other component
LONGEST_STEP = 18.0
"""Of a trace's ln amount. Its ln f has a slope of 1 in that, but of all but 0 where it is cold
enough to associate with itself. Newton's method then assumes the slope that gives this step."""

_WELL_APART = 0.1  # a `phase_difference` from which the whole of `TOLERANCE` holds


@compiled
def closeness(difference: float) -> float:
    """The share of `TOLERANCE` that holds for phases at this difference.

    Towards a critical point, the gain from splitting vanishes with its fourth power.
    """
    return min(difference * (1 / _WELL_APART), 1.0) ** 4
