"""A feed divided among phases, and the evaluation of all those phases in one call of a kernel.

Lane k holds phase k modulo their number, so the spare lanes can work on other columns of the same
Hessians. Fugacities here are divided by RT, and so are concentrations.
"""

import math
from typing import Annotated

from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Bounds, Eos
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array, allocator, compiled, entry
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    Mask,
    any_of,
    lane_array,
    lane_numbers,
    log,
    splat,
    where,
)
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.density import EXACT, ROUGH, between_loops, follow_branch

MAX_PHASES = 4  # as many as simulators name: a vapour and three liquids
ROOM = MAX_PHASES + 1  # a new phase joins before an old one leaves

ABSENT = 1e-100
"""An absent component is carried as this trace, and so gets its K value like any other."""
NEGLIGIBLE = 1e-50
"""A mole fraction below this may be a placeholder, since the true one can be too small for a float,
as a polymer's is in a vapour. The logarithm of that is `ln_f - ln_volatility`. A component that is
negligible in every phase is absent, and never forms a phase."""
LN_NEGLIGIBLE = math.log(NEGLIGIBLE)
LEAST_FRACTION = 1e-250  # a mole fraction whose reciprocal and products still fit a float
EMPTY = 1e-12  # the rounding error of a phase fraction that is zero
JUMP = 0.3  # a change of mole fractions, summed, after which a density is no guide

_PerPhase = Annotated[Array, (ROOM,)]
_PerPhaseAndComponent = Annotated[Array, (ROOM, MAX_COMPONENTS + 1)]  # odd rows spare the cache

# Reduced densities, which are rho over the model's liquid density. Tuned on the flash campaign.
GAS = 0.1  # below this a phase is a gas, whose density hardly depends on its composition
_VAPOR_SIDE = 0.25  # below this, a new search for the root starts from zero density
MIDDLE = 0.3  # about that of a critical point: it divides the vapour's roots from the liquid's
LIQUID_LIKE = 0.7  # a saturated liquid at about 0.85 of its critical temperature
VERY_COLD = 1.1  # a liquid at about a third of its critical temperature


class Split:
    """Up to four phases at one T and p, with their amounts, compositions and fugacities."""

    temperature: float
    p: float
    count: int
    fraction: _PerPhase
    rho: _PerPhase
    x: _PerPhaseAndComponent
    # What `evaluate_phases` adds:
    reduced_density: _PerPhase  # the density over the model's liquid density
    Z: _PerPhase
    ln_volatility: _PerPhaseAndComponent  # of fugacity over mole fraction
    ln_f: _PerPhaseAndComponent
    gibbs: float  # g/RT, up to terms that the feed fixes
    residual: float  # the largest difference in ln f between phases, or in Z from the pressure
    T_min: float
    too_dense: bool  # some density is beyond the model's range, or would have to be


new_split = allocator(Split)


@compiled
def copy_phase(eos: Eos, source: Split, k: int, target: Split, to: int) -> None:
    target.fraction[to], target.rho[to] = source.fraction[k], source.rho[k]
    target.reduced_density[to], target.Z[to] = source.reduced_density[k], source.Z[k]
    for i in range(eos.n):
        target.x[to, i], target.ln_f[to, i] = source.x[k, i], source.ln_f[k, i]
        target.ln_volatility[to, i] = source.ln_volatility[k, i]


@compiled
def copy_split(eos: Eos, source: Split, target: Split) -> None:
    target.temperature, target.p, target.count = source.temperature, source.p, source.count
    target.gibbs, target.residual, target.T_min = source.gibbs, source.residual, source.T_min
    target.too_dense = source.too_dense
    for k in range(source.count):
        copy_phase(eos, source, k, target, k)


@compiled
def remove_phase(eos: Eos, split: Split, k: int) -> None:
    """Take a phase out of a split."""
    split.count -= 1
    copy_phase(eos, split, split.count, split, k)


@compiled
def is_absent(split: Split, i: int) -> bool:
    """Whether a component is only the trace that stands for an absent one."""
    most = 0.0
    for k in range(split.count):
        most = max(most, split.x[k, i])
    return most < NEGLIGIBLE


@entry
def phase_difference(eos: Eos, split: Split, k: int, other: Split, m: int) -> float:
    """How unlike two phases are: their largest relative difference in any concentration."""
    largest = 0.0
    for i in range(eos.n):
        first, second = split.rho[k] * split.x[k, i], other.rho[m] * other.x[m, i]
        if max(split.x[k, i], other.x[m, i]) >= NEGLIGIBLE:
            largest = max(largest, abs(first - second) / (first + second))
    return 2.0 * largest


@entry
def least_phase_difference(eos: Eos, split: Split) -> float:
    """The `phase_difference` of the two phases that are most alike."""
    least = math.inf
    for k in range(split.count):
        for m in range(k):
            least = min(least, phase_difference(eos, split, k, split, m))
    return least


@compiled
def merge_alike(eos: Eos, split: Split, within: float) -> bool:
    """Join phases that are closer than `within`, and tell whether there were any."""
    count = split.count
    for m in range(count - 1, 0, -1):
        for k in range(m):
            if phase_difference(eos, split, k, split, m) < within:
                both = split.fraction[k] + split.fraction[m]
                share = split.fraction[m] / both if both > 0.0 else 0.5
                for i in range(eos.n):
                    split.x[k, i] += share * (split.x[m, i] - split.x[k, i])
                split.fraction[k] = both
                remove_phase(eos, split, m)
                break
    return split.count < count


@compiled
def phase_of_lane(count: int) -> Lanes:
    """Which phase a lane holds."""
    phase = lane_numbers()
    for multiple in (4, 2, 1):
        phase = where(phase >= float(multiple * count), phase - float(multiple * count), phase)
    return phase


@compiled
def spread(values: Array, count: int) -> Lanes:
    """A value of each phase, in that phase's lanes."""
    phase, lanes = phase_of_lane(count), splat(values[0])
    for k in range(1, count):
        lanes = where(phase == float(k), values[k], lanes)
    return lanes


@compiled
def gather_phases(eos: Eos, split: Split, x: LaneArray) -> None:
    phase = phase_of_lane(split.count)
    for k in range(split.count):
        for i in range(eos.n):
            x[i] = where(phase >= float(k), split.x[k, i], x[i])


@compiled
def set_phases(eos: Eos, split: Split, x: LaneArray) -> Bounds:
    """Load the compositions into `x` and into the kernels. The temperature must be set."""
    gather_phases(eos, split, x)
    return calls.set_composition(eos, x)


@compiled
def _is_middling(rho: Lanes, bounds: Bounds) -> Mask:
    return (rho > GAS * bounds.rho_liquid) & (rho < LIQUID_LIKE * bounds.rho_liquid)


@compiled
def _outer_start(rho: Lanes, bounds: Bounds) -> Lanes:
    """From where the nearer of the two true branches is followed."""
    return where(rho < MIDDLE * bounds.rho_liquid, 0.0, bounds.rho_liquid)


@compiled
def density_near(
    eos: Eos,
    P: Lanes,
    bounds: Bounds,
    rho: Lanes,
    reduced_density: Lanes,
    jumped: Mask,
    wanted: Mask,
) -> tuple[Lanes, Lanes]:
    """The root on the branch where a phase last was, or on the other one if that has ended.

    After a jump in composition a middling density could lie on a false loop, so there the search
    starts afresh. Without any root the result is NaN. The second result is NaN too, unless the
    liquid cannot bear the pressure: then it is the density at which the model's range ends.
    """
    start = where(reduced_density < GAS, rho, reduced_density * bounds.rho_liquid)
    start = where(
        jumped & (reduced_density < LIQUID_LIKE),
        where(reduced_density < _VAPOR_SIDE, 0.0, bounds.rho_liquid),
        start,
    )
    start = where(start < bounds.rho_max, start, bounds.rho_liquid)
    tolerance = splat(ROUGH)
    if eos.has_inner_roots:  # small steps of composition lead from a dense gas on to those
        afresh = _is_middling(start, bounds)
        start = where(afresh, _outer_start(start, bounds), start)
        tolerance = where(afresh, EXACT, ROUGH)
    root = follow_branch(eos, P, start, bounds, wanted, tolerance)
    if eos.has_inner_roots:
        outer = _outer_start(start, bounds)
        doubted = root.found & _is_middling(root.rho, bounds) & ~(start == outer)
        if any_of(doubted):
            root = follow_branch(eos, P, where(doubted, outer, start), bounds, wanted, splat(EXACT))
    rho = where(root.found, root.rho, math.nan)
    edge = where(root.too_compressed, root.rho, math.nan)
    if any_of(wanted & ~(root.found | root.too_compressed)):
        other = where(root.rho < MIDDLE * bounds.rho_liquid, bounds.rho_liquid, 0.0)
        other = where(root.rho > 0.0, other, bounds.rho_liquid)
        lost = wanted
        for attempt in range(3):  # each branch, and then between their ends
            lost &= ~(rho > 0.0) & ~(edge > 0.0)
            last, root = root, follow_branch(eos, P, other, bounds, lost, splat(ROUGH))
            rho, other = where(root.found, root.rho, rho), bounds.rho_liquid - other
            edge = where(root.too_compressed, root.rho, edge)
            if attempt == 1:
                other, is_small = between_loops(last.rho, root.rho)
                lost &= is_small
    return rho, edge


@compiled
def volatilities(eos: Eos, rho: Lanes, ln_volatility: LaneArray) -> tuple[Lanes, Lanes]:
    """Fill ln(fugacity/x) for the composition that is set. Returns a_res and Z - 1."""
    a_res, Z_res = calls.potentials(eos, rho, ln_volatility)
    ln_rho = log(rho)
    for i in range(eos.n):
        ln_volatility[i] = ln_volatility[i] + ln_rho
    return a_res, Z_res


@compiled
def _without_negligible(count: int, x: Lanes, ln_volatility: Lanes, ln_f: Lanes) -> Lanes:
    """One component's ln f, where each phase that holds next to none has that of the others."""
    held = least = math.inf
    for k in range(count):
        least = min(least, ln_f[k])
        if x[k] >= NEGLIGIBLE:
            held = min(held, ln_f[k])
    if held == math.inf:
        return splat(least)
    # Far below freezing even a negligible trace can associate with itself, but not one this small.
    return where((x < ABSENT) & (held - ln_volatility < math.log(ABSENT)), held, ln_f)


@compiled
def evaluate_phases_at(eos: Eos, split: Split, x: LaneArray, bounds: Bounds, rho: Lanes) -> None:
    """Complete the split, whose phases are set, for these densities."""
    ln_volatilities = lane_array(eos.n)
    Z = 1.0 + volatilities(eos, rho, ln_volatilities)[1]
    off_pressure = Z - split.p / (eos.R * split.temperature) / rho
    gibbs, residual = -off_pressure, 0.0  # this makes an error in density one of second order
    for i in range(eos.n):
        ln_volatility = ln_volatilities[i]
        ln_f = ln_volatility + log(x[i])
        gibbs += x[i] * ln_f
        if any_of(x[i] < NEGLIGIBLE):
            ln_f = _without_negligible(split.count, x[i], ln_volatility, ln_f)
        for k in range(split.count):
            split.ln_volatility[k, i], split.ln_f[k, i] = ln_volatility[k], ln_f[k]
            residual = max(residual, abs(ln_f[k] - ln_f[0]))
    split.gibbs = split.T_min = 0.0
    reduced_density = rho / bounds.rho_liquid
    for k in range(split.count):
        split.rho[k], split.reduced_density[k], split.Z[k] = rho[k], reduced_density[k], Z[k]
        split.gibbs += split.fraction[k] * gibbs[k]
        split.T_min = max(split.T_min, bounds.T_min[k])
        residual = max(residual, abs(off_pressure[k]))
    split.too_dense = any_of(rho > bounds.rho_max)
    split.residual = residual if math.isfinite(split.gibbs) else math.inf


@compiled
def evaluate_phases(eos: Eos, split: Split, jumped: bool) -> None:
    """Move the densities to the split's pressure, and complete it. Its phases stay set."""
    x = lane_array(eos.n)
    bounds = set_phases(eos, split, x)
    P, every = splat(split.p / (eos.R * split.temperature)), splat(0.0) == 0.0
    rho, reduced_density = (
        spread(split.rho, split.count),
        spread(split.reduced_density, split.count),
    )
    rho, edge = density_near(
        eos, P, bounds, rho, reduced_density, every if jumped else ~every, every
    )
    evaluate_phases_at(eos, split, x, bounds, rho)
    split.too_dense |= any_of(edge > 0.0)


@compiled
def hessians(eos: Eos, split: Split, out: Array) -> None:
    """out[k, j, i] is the change of residual mu_i with amount j in phase k, at fixed T and V.

    The phases must be set.
    """
    dn, dmu = lane_array(eos.n), lane_array(eos.n)
    count, rho = split.count, spread(split.rho, split.count)
    at_once = WIDTH // count
    columns = (lane_numbers() - phase_of_lane(count)) / float(count)
    for first in range(0, eos.n, at_once):
        for i in range(eos.n):
            dn[i] = where(columns == float(i - first), 1.0, 0.0)
        calls.curvature(eos, rho, dn, dmu)
        for offset in range(min(at_once, eos.n - first)):
            for k in range(count):
                for i in range(eos.n):
                    out[k, first + offset, i] = dmu[i, offset * count + k]
