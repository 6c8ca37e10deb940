"""Where a liquid and a vapour of one composition have equal Gibbs energy.

For a pure fluid that is saturation. For a mixture it is a state inside the two-phase region, from
which the search for a given vapour fraction sets out.
"""

import math

from tieline_eos.equilibrium.phases.split import (
    Split,
    evaluate_phases_at,
    gather_phases,
    phase_of_lane,
    set_phases,
    spread,
)
from tieline_eos.equilibrium.phases.tolerances import TOLERANCE
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Bounds, Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import LaneArray, lane_array, splat, where
from tieline_eos.properties.density import EXACT, Root, follow_branch
from tieline_eos.status import Status

VAPOR, LIQUID = 0, 1  # the order of the two phases
_SAME_ROOT = 5e-5  # relative: two searches for the one root of a near-critical isotherm
_MAX_STEPS = 200  # enough to bisect either range down to rounding
_LN_P_SEARCH = -600.0, 0.0, 25.0, 3.0
_MINUS_LN_T_SEARCH = -math.log(1e4), -math.log(300.0), -math.log(0.1), 0.3
_LEAST_LN_P = -590.0  # a vapour pressure below this is too near the end of the search
_NARROW_LOOP, _NARROW_LOOP_STEPS = 0.05, 3  # below that difference in Z, this many last steps
_CRITICAL_Z = 0.3  # about the highest Z of a liquid at its spinodal
_CLOSED = 1e-14  # the width of a bracket that only rounding is left of


@entry
def latent_heat(eos: Eos, split: Split) -> float:
    """The residual enthalpy of the vapour less that of the liquid, over RT."""
    x, mu_T, T = lane_array(eos.n), lane_array(eos.n), split.temperature
    gather_phases(eos, split, x)
    a_T = calls.thermal(eos, splat(T), spread(split.rho, split.count), x, mu_T)[0]
    return split.Z[VAPOR] - split.Z[LIQUID] - T * (a_T[VAPOR] - a_T[LIQUID])


@compiled
def _both_roots(eos: Eos, split: Split, x: LaneArray) -> tuple[Bounds, Root]:
    """The vapour's and the liquid's root at the split's T and p, in the lanes of those phases."""
    T, every = split.temperature, splat(0.0) == 0.0
    calls.set_temperature(eos, splat(T))
    bounds = set_phases(eos, split, x)
    start = where(phase_of_lane(2) == float(LIQUID), bounds.rho_liquid, 0.0)
    return bounds, follow_branch(
        eos, splat(split.p / (eos.R * T)), start, bounds, every, splat(EXACT)
    )


@compiled
def _gibbs_difference(eos: Eos, split: Split, at_T: bool) -> tuple[float, float, int]:
    """g/RT of the liquid less that of the vapour, and Newton's step on ln p or on -ln T.

    Last comes the number of steps to take once the first is all but zero: near a critical point
    the whole loop is that close, and one is too few.
    """
    rho = spread(split.rho, 2)
    Z, a_res = split.p / (eos.R * split.temperature) / rho, calls.energy(eos, rho)
    expansion = Z[VAPOR] - Z[LIQUID]
    excess = a_res[LIQUID] - a_res[VAPOR] + math.log(Z[VAPOR] / Z[LIQUID]) - expansion
    step = excess / (expansion if at_T else latent_heat(eos, split))
    step = step if at_T else math.log1p(min(max(step, -0.5), 0.5))
    return excess, step, 1 if expansion > _NARROW_LOOP else _NARROW_LOOP_STEPS


@entry
def solve_saturation(eos: Eos, z: Array, at_T: bool, given: float, split: Split) -> Status:
    """Find where liquid and vapour have equal Gibbs energy, at a given T or p.

    It is Newton's method in a bracket, on ln p or on -ln T, whose rise favours the liquid.
    Whichever phase has no root shows the way, so this holds up to the critical point.
    """
    x, limit, close_steps = lane_array(eos.n), Status.SUPERCRITICAL, 0
    split.count, split.fraction[VAPOR], split.fraction[LIQUID] = 2, 0.5, 0.5
    for i in range(eos.n):
        split.x[VAPOR, i] = split.x[LIQUID, i] = z[i]
    low, at, high, longest_leap = _LN_P_SEARCH if at_T else _MINUS_LN_T_SEARCH
    for _ in range(_MAX_STEPS):
        T, p = (given, math.exp(at)) if at_T else (math.exp(-at), given)
        split.temperature, split.p, step = T, p, math.nan
        bounds, root = _both_roots(eos, split, x)
        has_liquid, has_vapor = root.found[LIQUID], root.found[VAPOR]
        is_one = has_liquid and has_vapor and root.rho[LIQUID] < (1 + _SAME_ROOT) * root.rho[VAPOR]
        too_cold = bounds.T_min[0] > T or not (has_liquid or root.ended[LIQUID])
        if at_T and (is_one or (too_cold and at <= 0.0)):
            return Status.SUPERCRITICAL if is_one else Status.TOO_COLD
        if too_cold or not has_vapor:
            high, limit = at, Status.TOO_COLD if too_cold else Status.SUPERCRITICAL
        elif is_one or not has_liquid:
            low = at
            if at_T:  # try the pressure where the liquid's search ended
                Z = calls.pressure(eos, root.rho)[0][LIQUID]
                step = math.log(min(Z, _CRITICAL_Z) * root.rho[LIQUID] * eos.R * T) - at
        else:
            evaluate_phases_at(eos, split, x, bounds, root.rho)
            excess, step, steps_to_take = _gibbs_difference(eos, split, at_T)
            close_steps = close_steps + 1 if abs(excess) < TOLERANCE else 0
            if close_steps > steps_to_take:
                return Status.OK
            if at_T and at + step < _LEAST_LN_P:
                return Status.TOO_COLD
            low, high = (at, high) if excess > 0.0 else (low, at)
        if high - low < _CLOSED and not close_steps:
            return limit
        middle = min(max(0.5 * (low + high), at - longest_leap), at + longest_leap)
        at = at + step if low < at + step < high or (close_steps and step == step) else middle
    return Status.NOT_CONVERGED
