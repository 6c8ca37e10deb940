"""Two phases with a given vapour fraction, by successive substitution and then Newton's method.

This is the direct method for bubble points, dew points and all between. It sets out from where the
feed would boil as a pure fluid.
"""

import math

from tieline_eos.equilibrium.flash.saturation import LIQUID, VAPOR, latent_heat, solve_saturation
from tieline_eos.equilibrium.newton.solve import converge_split
from tieline_eos.equilibrium.phases.problem import Condition, new_problem, pose_for_feed
from tieline_eos.equilibrium.phases.split import (
    LEAST_FRACTION,
    LIQUID_LIKE,
    NEGLIGIBLE,
    Split,
    evaluate_phases,
    evaluate_phases_at,
    least_phase_difference,
    phase_difference,
    set_phases,
    spread,
)
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import lane_array, splat
from tieline_eos.status import Status

_LN_K_LIMIT = 300.0  # the square of such a K still fits a float
_WIDEST_SHIFT = 1500.0  # of every ln K: beyond any that a model gives
_MAX_SHIFTS, _SHIFT_TOLERANCE = 100, 1e-10  # enough for bisection; well within Newton's reach
_ONE_COMPOSITION = 1e-9  # summed over the mole fractions, as in a pure fluid or an azeotrope
_SLOPE_NOISE = 1e-7  # times the squared difference of the phases: the rounding error of a slope

# A feed that cannot boil starts a little colder, as a thin and a dense fluid.
_COOLING = 0.95  # times the T at which the search for boiling ended
_THIN, _DENSE = 0.15, 0.6  # reduced densities on either side of a critical point's
_THIN_Z = 0.7  # the compressibility factor of the first

# These are tuned on the flash campaign.
_MAX_SUBSTITUTIONS = 30  # then Newton's method tries from wherever they have got
_LN_P_STEP = 30.0  # the longest rise in ln p, which only a very thin gas may take
_DENSE_P_FACTOR, _THIN_GAS = 1.3, 0.05  # p may rise that much, or up to this reduced density
_FIRST_HEAT, _LEAST_HEAT = 10.0, 3.0  # latent heats over RT: Trouton's rule, and a floor
_T_STEP = 0.15  # the longest, relative
_TRIVIAL = 0.02  # a `phase_difference` on its way to the trivial solution
_NEWTON_RESIDUAL = 0.1  # from which Newton's method converges
_SLOW_AFTER, _SETTLED_SHIFT = 8, 0.02  # or after that many steps, once the shift is this small


@compiled
def scale_K_to_fraction(eos: Eos, z: Array, fraction: float, split: Split) -> float:
    """Divide the feed with the split's K values, all scaled by the one factor that gives this
    vapour fraction. Returns the logarithm of that factor."""
    low, high, shift = -_WIDEST_SHIFT, _WIDEST_SHIFT, 0.0
    for _ in range(_MAX_SHIFTS):
        vapor = liquid = vapor_slope = liquid_slope = 0.0
        for i in range(eos.n):
            ln_K = split.ln_volatility[LIQUID, i] - split.ln_volatility[VAPOR, i] + shift
            K = math.exp(min(max(ln_K, -_LN_K_LIMIT), _LN_K_LIMIT)) if z[i] >= NEGLIGIBLE else 1.0
            divisor = 1.0 - fraction + fraction * K
            split.x[LIQUID, i], split.x[VAPOR, i] = z[i] / divisor, z[i] / divisor * K
            vapor, liquid = vapor + split.x[VAPOR, i], liquid + split.x[LIQUID, i]
            vapor_slope += split.x[VAPOR, i] * (1.0 - fraction) / divisor
            liquid_slope += split.x[LIQUID, i] * fraction * K / divisor
        excess = math.log(vapor / liquid)
        if abs(excess) < _SHIFT_TOLERANCE:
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
    noise = _SLOPE_NOISE * least_phase_difference(eos, split) ** 2
    return unlike < _ONE_COMPOSITION or T_slope - p_slope > -noise


@entry
def set_exactly(split: Split, at_T: bool, given: float, fraction: float) -> None:
    """Give a converged split its specifications without their rounding errors."""
    split.temperature, split.p = (given, split.p) if at_T else (split.temperature, given)
    split.fraction[VAPOR] = fraction
    if split.count == 2 or fraction == 1.0:
        for k in range(1, split.count):
            split.fraction[k] = 1.0 - fraction


@compiled
def _start_above_critical(eos: Eos, at_T: bool, given: float, split: Split) -> None:
    """A thin and a dense fluid of a feed that cannot boil, being beyond its own critical point."""
    x = lane_array(eos.n)
    split.temperature *= 1.0 if at_T else _COOLING
    calls.set_temperature(eos, splat(split.temperature))
    bounds = set_phases(eos, split, x)
    split.rho[VAPOR], split.rho[LIQUID] = (
        _THIN * bounds.rho_liquid[0],
        _DENSE * bounds.rho_liquid[0],
    )
    split.p = _THIN_Z * split.rho[VAPOR] * eos.R * split.temperature if at_T else given
    evaluate_phases_at(eos, split, x, bounds, spread(split.rho, 2))


@entry
def split_at_fraction(
    eos: Eos, z: Array, at_T: bool, given: float, fraction: float, split: Split
) -> tuple[bool, bool]:
    """Two phases with this vapour fraction, by substitution and then Newton's method.

    Returns the success, and whether the branch is the normal one. The state is not yet
    known to be stable, and a failure does not show that there is none.
    """
    problem = new_problem()
    if solve_saturation(eos, z, at_T, given, split) != Status.OK:
        _start_above_critical(eos, at_T, given, split)
    for iteration in range(_MAX_SUBSTITUTIONS):
        shift = scale_K_to_fraction(eos, z, fraction, split)
        if at_T:
            factor = math.exp(min(-shift / max(split.Z[VAPOR] - split.Z[LIQUID], 0.5), _LN_P_STEP))
            factor = min(factor, max(_DENSE_P_FACTOR, _THIN_GAS / split.reduced_density[VAPOR]))
            split.p, split.rho[VAPOR] = split.p * factor, split.rho[VAPOR] * factor
        else:
            heat = max(latent_heat(eos, split), _LEAST_HEAT) if iteration else _FIRST_HEAT
            split.temperature /= 1.0 - min(max(shift / heat, -_T_STEP), _T_STEP)
            calls.set_temperature(eos, splat(split.temperature))
        split.reduced_density[LIQUID] = max(split.reduced_density[LIQUID], LIQUID_LIKE)
        evaluate_phases(eos, split, True)
        if (
            not split.residual < math.inf
            or phase_difference(eos, split, VAPOR, split, LIQUID) < _TRIVIAL
        ):
            return False, False
        if split.residual < _NEWTON_RESIDUAL or (
            iteration > _SLOW_AFTER and abs(shift) < _SETTLED_SHIFT
        ):
            break
    first = Condition.TEMPERATURE.value if at_T else Condition.PRESSURE.value
    pose_for_feed(eos, problem, z, first, given, Condition.FIRST_FRACTION.value, fraction)
    converged, T_slope, p_slope = converge_split(eos, problem, split)
    converged &= split.reduced_density[VAPOR] < split.reduced_density[LIQUID]
    return converged, is_normal(eos, split, T_slope, p_slope)
