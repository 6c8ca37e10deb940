"""Where a liquid and a vapour of one composition have equal Gibbs energy.

For a pure fluid that is saturation. For a mixture it is a state inside the two-phase region, from
which the search for a given vapour fraction sets out.
"""

import math

from tieline_eos.constants import R
from tieline_eos.equilibrium.newton.solve import polish
from tieline_eos.equilibrium.phases.problem import Condition, new_problem, pose_for_feed
from tieline_eos.equilibrium.phases.split import (
    LEAST_FRACTION,
    NEGLIGIBLE,
    Split,
    distance,
    gather_phases,
    least_distance,
    measure,
    measure_at,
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

VAPOR, LIQUID = 0, 1
_SAME_ROOT = 5e-5
_MAX_STEPS = 200
# The low end, the start, the high end, and the longest step of bisection:
_LN_P_SEARCH = -600.0, 0.0, 25.0, 3.0
_MINUS_LN_T_SEARCH = -math.log(1e4), -math.log(300.0), -math.log(0.1), 0.3
_LEAST_LN_P = -590.0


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
    return bounds, follow_branch(eos, splat(split.p / (R * T)), start, bounds, every, splat(EXACT))


@compiled
def _imbalance(eos: Eos, split: Split, at_T: bool) -> tuple[float, float, int]:
    """g/RT of the liquid less that of the vapour, and Newton's step on ln p or on -ln T.

    Last comes the number of steps to take once the first is all but zero: near a critical point
    the whole loop is that close, and one is too few.
    """
    rho = spread(split.rho, 2)
    Z, a_res = split.p / (R * split.temperature) / rho, calls.energy(eos, rho)
    expansion = Z[VAPOR] - Z[LIQUID]
    excess = a_res[LIQUID] - a_res[VAPOR] + math.log(Z[VAPOR] / Z[LIQUID]) - expansion
    step = excess / (expansion if at_T else latent_heat(eos, split))
    step = step if at_T else math.log1p(min(max(step, -0.5), 0.5))
    return excess, step, 1 if expansion > 0.05 else 3


@entry
def boil(eos: Eos, z: Array, at_T: bool, given: float, split: Split) -> Status:
    """Newton's method in a bracket, on ln p or on -ln T, whose rise favours the liquid.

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
                step = math.log(min(Z, 0.3) * root.rho[LIQUID] * R * T) - at
        else:
            measure_at(eos, split, x, bounds, root.rho)
            excess, step, steps_to_take = _imbalance(eos, split, at_T)
            close_steps = close_steps + 1 if abs(excess) < TOLERANCE else 0
            if close_steps > steps_to_take:
                return Status.OK
            if at_T and at + step < _LEAST_LN_P:
                return Status.TOO_COLD
            low, high = (at, high) if excess > 0.0 else (low, at)
        if high - low < 1e-14 and not close_steps:
            return limit
        middle = min(max(0.5 * (low + high), at - longest_leap), at + longest_leap)
        at = at + step if low < at + step < high or (close_steps and step == step) else middle
    return Status.NOT_CONVERGED


@compiled
def _apportion(eos: Eos, z: Array, fraction: float, split: Split) -> float:
    """Divide the feed with the split's K values, all scaled by the one factor that gives this
    vapour fraction. Returns the logarithm of that factor."""
    low, high, shift = -1500.0, 1500.0, 0.0
    for _ in range(100):
        vapor = liquid = vapor_slope = liquid_slope = 0.0
        for i in range(eos.n):
            ln_K = split.ln_volatility[LIQUID, i] - split.ln_volatility[VAPOR, i] + shift
            K = math.exp(min(max(ln_K, -300.0), 300.0)) if z[i] >= NEGLIGIBLE else 1.0
            divisor = 1.0 - fraction + fraction * K
            split.x[LIQUID, i], split.x[VAPOR, i] = z[i] / divisor, z[i] / divisor * K
            vapor, liquid = vapor + split.x[VAPOR, i], liquid + split.x[LIQUID, i]
            vapor_slope += split.x[VAPOR, i] * (1.0 - fraction) / divisor
            liquid_slope += split.x[LIQUID, i] * fraction * K / divisor
        excess = math.log(vapor / liquid)
        if abs(excess) < 1e-10:
            break
        low, high = (shift, high) if excess < 0.0 else (low, shift)
        shift -= excess / (vapor_slope / vapor + liquid_slope / liquid)
        shift = shift if low < shift < high else 0.5 * (low + high)
    for i in range(eos.n):
        split.x[VAPOR, i] = max(split.x[VAPOR, i] / vapor, LEAST_FRACTION)
        split.x[LIQUID, i] = max(split.x[LIQUID, i] / liquid, LEAST_FRACTION)
    split.fraction[VAPOR], split.fraction[LIQUID] = fraction, 1.0 - fraction
    return shift


@entry
def is_normal(eos: Eos, split: Split, T_slope: float, p_slope: float) -> bool:
    """Whether more vapour means a higher T or a lower p, from the slopes of their logarithms.

    Pure fluids and azeotropes have no slope, and count as normal.
    """
    unlike = 0.0
    for i in range(eos.n):
        unlike += abs(split.x[VAPOR, i] - split.x[LIQUID, i])
    return unlike < 1e-9 or T_slope - p_slope > -1e-7 * least_distance(eos, split) ** 2


@entry
def set_exactly(split: Split, at_T: bool, given: float, fraction: float) -> None:
    """Give a converged split its specifications without their rounding errors."""
    split.temperature, split.p = (given, split.p) if at_T else (split.temperature, given)
    split.fraction[VAPOR] = fraction
    for k in range(1, split.count if split.count == 2 or fraction == 1.0 else 0):
        split.fraction[k] = 1.0 - fraction


@compiled
def _start_above_critical(eos: Eos, at_T: bool, given: float, split: Split) -> None:
    """A thin and a dense fluid of a feed that cannot boil, being beyond its own critical point."""
    x = lane_array(eos.n)
    split.temperature *= 1.0 if at_T else 0.95
    calls.set_temperature(eos, splat(split.temperature))
    bounds = set_phases(eos, split, x)
    split.rho[VAPOR], split.rho[LIQUID] = 0.15 * bounds.rho_liquid[0], 0.6 * bounds.rho_liquid[0]
    split.p = 0.7 * split.rho[VAPOR] * R * split.temperature if at_T else given
    measure_at(eos, split, x, bounds, spread(split.rho, 2))


@entry
def split_at_fraction(
    eos: Eos, z: Array, at_T: bool, given: float, fraction: float, split: Split
) -> tuple[bool, bool]:
    """Two phases with this vapour fraction, by substitution and then Newton's method.

    Returns the success, and whether the branch is the normal one. The state is not yet
    known to be stable, and a failure does not show that there is none.
    """
    problem = new_problem()
    if boil(eos, z, at_T, given, split) != Status.OK:
        _start_above_critical(eos, at_T, given, split)
    for iteration in range(30):
        shift = _apportion(eos, z, fraction, split)
        if at_T:
            factor = math.exp(min(-shift / max(split.Z[VAPOR] - split.Z[LIQUID], 0.5), 30.0))
            factor = min(factor, max(1.3, 0.05 / split.packing[VAPOR]))
            split.p, split.rho[VAPOR] = split.p * factor, split.rho[VAPOR] * factor
        else:
            heat = max(latent_heat(eos, split), 3.0) if iteration else 10.0
            split.temperature /= 1.0 - min(max(shift / heat, -0.15), 0.15)
            calls.set_temperature(eos, splat(split.temperature))
        split.packing[LIQUID] = max(split.packing[LIQUID], 0.7)
        measure(eos, split, True)
        if not split.residual < math.inf or distance(eos, split, VAPOR, split, LIQUID) < 0.02:
            return False, False
        if split.residual < 0.1 or (iteration > 8 and abs(shift) < 0.02):
            break
    first = Condition.TEMPERATURE.value if at_T else Condition.PRESSURE.value
    pose_for_feed(eos, problem, z, first, given, Condition.FIRST_FRACTION.value, fraction)
    converged, T_slope, p_slope = polish(eos, problem, split)
    converged &= split.packing[VAPOR] < split.packing[LIQUID]
    return converged, is_normal(eos, split, T_slope, p_slope)
