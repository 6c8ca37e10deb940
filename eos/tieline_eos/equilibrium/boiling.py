"""Where a liquid and a vapour of one composition have equal Gibbs energy.

For a pure fluid that is saturation. For a mixture it is a state inside the two-phase region, from
which the search for a given vapour fraction sets out.
"""

import math

from tieline_eos.constants import R
from tieline_eos.equilibrium.newton import polish
from tieline_eos.equilibrium.problem import Condition, new_problem, pose_for_feed
from tieline_eos.equilibrium.split import (
    LEAST_FRACTION,
    Split,
    distance,
    gather_phases,
    least_distance,
    measure,
    measure_at,
    set_phases,
    spread,
)
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import lane_array, splat, where
from tieline_eos.properties.density import EXACT, follow_branch
from tieline_eos.status import Status

VAPOR, LIQUID = 0, 1
_SAME_ROOT = 5e-5
_MAX_STEPS = 200


@entry
def latent_heat(eos: Eos, split: Split) -> float:
    """The residual enthalpy of the vapour less that of the liquid, over RT."""
    x, mu_T, T = lane_array(eos.n), lane_array(eos.n), split.temperature
    gather_phases(eos, split, x)
    a_T = calls.thermal(eos, splat(T), spread(split.rho, split.count), x, mu_T)[0]
    return split.Z[VAPOR] - split.Z[LIQUID] - T * (a_T[VAPOR] - a_T[LIQUID])


@entry
def boil(eos: Eos, z: Array, at_T: bool, given: float, split: Split) -> Status:
    """Newton's method in a bracket, on ln p or on -ln T, whose rise favours the liquid.

    Whichever phase has no root shows the way, so this holds up to the critical point.
    """
    x, sides = lane_array(eos.n), floats((2,))
    split.count, split.fraction[VAPOR], split.fraction[LIQUID] = 2, 0.5, 0.5
    for i in range(eos.n):
        split.x[VAPOR, i] = split.x[LIQUID, i] = z[i]
    sides[VAPOR], sides[LIQUID] = 0.0, 1.0
    is_liquid, every = spread(sides, 2) > 0.0, splat(0.0) == 0.0
    low, high = (-600.0, 25.0) if at_T else (-math.log(1e4), math.log(10.0))
    at, limit, close_steps = 0.0 if at_T else -math.log(300.0), Status.SUPERCRITICAL, 0
    for _ in range(_MAX_STEPS):
        T, p = (given, math.exp(at)) if at_T else (math.exp(-at), given)
        split.temperature, split.p = T, p
        calls.set_temperature(eos, splat(T))
        bounds = set_phases(eos, split, x)
        start = where(is_liquid, bounds.rho_liquid, 0.0)
        root = follow_branch(eos, splat(p / (R * T)), start, bounds, every, splat(EXACT))
        has_liquid, has_vapor = root.found[LIQUID], root.found[VAPOR]
        is_one = has_liquid and has_vapor and root.rho[LIQUID] < (1 + _SAME_ROOT) * root.rho[VAPOR]
        too_cold = bounds.T_min[0] > T or not (has_liquid or root.ended[LIQUID])
        step = math.nan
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
            Z_vapor, Z_liquid = p / (R * T) / root.rho[VAPOR], p / (R * T) / root.rho[LIQUID]
            a_res = calls.energy(eos, root.rho)
            excess = (
                a_res[LIQUID] - a_res[VAPOR] + math.log(Z_vapor / Z_liquid) + Z_liquid - Z_vapor
            )
            close_steps = close_steps + 1 if abs(excess) < 1e-11 else 0
            # Near a critical point the whole loop is that close, and one more step is too few.
            if close_steps > (1 if Z_vapor - Z_liquid > 0.05 else 3):
                return Status.OK
            low, high = (at, high) if excess > 0.0 else (low, at)
            step = excess / (Z_vapor - Z_liquid if at_T else latent_heat(eos, split))
            step = step if at_T else math.log1p(min(max(step, -0.5), 0.5))
            if at_T and at + step < -590.0:
                return Status.TOO_COLD
        if high - low < 1e-14 and not close_steps:
            return limit
        middle = min(
            max(0.5 * (low + high), at - (3.0 if at_T else 0.3)), at + (3.0 if at_T else 0.3)
        )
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
            K = math.exp(min(max(ln_K, -300.0), 300.0))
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


@entry
def split_at_fraction(
    eos: Eos, z: Array, at_T: bool, given: float, fraction: float, split: Split
) -> tuple[bool, bool]:
    """Two phases with this vapour fraction, by substitution and then Newton's method.

    Returns the success, and whether the branch is the normal one. The state is not yet
    known to be stable, and a failure does not show that there is none.
    """
    x, problem = lane_array(eos.n), new_problem()
    if boil(eos, z, at_T, given, split) != Status.OK:
        # Beyond the feed's own critical point, start from a dense and a thin fluid all the same.
        split.temperature *= 1.0 if at_T else 0.95
        calls.set_temperature(eos, splat(split.temperature))
        bounds = set_phases(eos, split, x)
        split.rho[VAPOR], split.rho[LIQUID] = (
            0.15 * bounds.rho_liquid[0],
            0.6 * bounds.rho_liquid[0],
        )
        split.p = 0.7 * split.rho[VAPOR] * R * split.temperature if at_T else given
        measure_at(eos, split, x, bounds, spread(split.rho, 2))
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
