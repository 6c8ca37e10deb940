"""A quick look for further temperatures at which a feed has one vapour fraction at one pressure.

A dissolved gas can make the bubble pressure rise with T, fall, and rise again. Newton's method
finds one of the three points and knows nothing of the others. Tracing the whole line would take a
hundred times as long, so that is done only where a few steps of substitution show such a dip.
"""

import math

from tieline_eos.equilibrium.flash.first_guess import LN_K_LIMIT, Phases, update_phase
from tieline_eos.equilibrium.flash.saturation import LIQUID, VAPOR
from tieline_eos.equilibrium.phases.split import NEGLIGIBLE, Split
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, floats
from tieline_eos.kernel.lanes import Lanes, clip, exp, lane_array, lane_numbers, log, splat, where
from tieline_eos.kernel.vectors import WIDTH

_SPACING = 0.13  # in ln T, so that eight samples on each side span a factor of nearly 3
_SUBSTITUTIONS = 3  # from an ideal gas, which gives the excess to about 0.01
_APART = 1.3  # a ratio of packings, below which the phases are on their way to being one
_WITHIN_REACH = 0.2  # of the excess: what samples this far apart may miss of a crest or a dip
_FLAT = 0.01  # an excess at the next sample so small that a whole dip may lie in between
_LEAST_GAS = 2.0  # a K value; without a component this volatile the line has no dip


@compiled
def _excess(eos: Eos, z: Array, split: Split, T: Lanes) -> Lanes:
    """ln(Σy/Σx) at the split's p and fraction, which is 0 at a solution and above 0 where more
    would boil. NaN where there are no two phases."""
    n, P, wanted, fraction = eos.n, split.p / (eos.R * T), T > 0.0, split.fraction[VAPOR]
    x, y, excess = lane_array(n), lane_array(n), splat(0.0)
    liquid = Phases(lane_array(n), lane_array(n), splat(0.0), splat(1.0))
    vapor = Phases(lane_array(n), lane_array(n), splat(0.0), splat(0.0))
    calls.set_temperature(eos, T)
    for i in range(n):
        liquid.x[i] = x[i] = split.x[LIQUID, i]
        vapor.x[i], vapor.ln_volatility[i] = split.x[VAPOR, i], log(P)  # an ideal gas at first
    for step in range(_SUBSTITUTIONS):
        if step == 0 or fraction > 0.0:
            liquid = update_phase(eos, T, P, liquid, x, wanted)
        if step > 0:
            vapor = update_phase(eos, T, P, vapor, y, wanted)
        vapor_sum = left = splat(0.0)
        for i in range(n):
            ln_K = liquid.ln_volatility[i] - vapor.ln_volatility[i]
            K = exp(clip(ln_K, -LN_K_LIMIT, LN_K_LIMIT))
            x[i] = z[i] / (1.0 - fraction + fraction * K)
            y[i] = x[i] * K
            vapor_sum, left = vapor_sum + y[i], left + x[i]
        excess = log(vapor_sum / left)
    return where(liquid.reduced_density > _APART * vapor.reduced_density, excess, math.nan)


@compiled
def may_turn_twice(eos: Eos, z: Array, split: Split) -> bool:
    """Whether, along the isobar of a solution, the excess falls and rises again near zero."""
    has_gas = False
    for i in range(eos.n):
        has_gas |= z[i] >= NEGLIGIBLE and split.x[VAPOR, i] > _LEAST_GAS * split.x[LIQUID, i]
    if not has_gas:
        return False
    excess = floats((2 * WIDTH + 1,))
    excess[WIDTH] = 0.0  # the solution itself
    for side in range(2):
        offsets = lane_numbers() + (0.5 + (side - 1) * WIDTH)
        found = _excess(eos, z, split, split.temperature * exp(_SPACING * offsets))
        for lane in range(WIDTH):
            excess[side * (WIDTH + 1) + lane] = found[lane]
    if excess[WIDTH - 1] > -_FLAT:
        return True
    crest, last, has_fallen = -math.inf, math.nan, False
    for at in excess:
        if not math.isnan(at):
            if has_fallen and at > last and last < _WITHIN_REACH:
                return True
            has_fallen = at < last and crest > -_WITHIN_REACH
            last, crest = at, max(crest, at)
    return False
