"""The tangent-plane test: where its trial phases start.

There are no correlations for K values here. The starts come from the model itself: the ideal gas,
the feed as a liquid, each pure liquid as a solvent, the midpoints between known phases, and both
senses of any soft mode of a known phase. A polymer adds solutions from dilute to concentrated.
A minimum just above the tangent plane adds the line from it to each known phase.
"""

import math
from enum import IntEnum

from tieline_eos.equilibrium.phases.modes import SHIFT, guess_mode, is_above, softest_mode
from tieline_eos.equilibrium.phases.split import (
    LN_NEGLIGIBLE,
    MIDDLE,
    NEGLIGIBLE,
    ROOM,
    VERY_COLD,
    Split,
    gather_phases,
    hessians,
    is_absent,
    phase_of_lane,
    set_phases,
    volatilities,
)
from tieline_eos.equilibrium.stability.tpd import Trial, minimize_tpd, volume_weights
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    clip,
    lane_array,
    lane_numbers,
    log,
    splat,
    sqrt,
    where,
)
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.density import EXACT, VERY_ROUGH, Root, between_loops, follow_branch
from tieline_eos.status import Status

_GAS, _LIQUID_FEED, _SOLVENTS = 0, 1, 2  # the order of the starts
_STIFF = 0.5  # an eigenvalue that is not worth knowing exactly
_SOFT = 0.25  # a phase with a lower eigenvalue may have another one close by
_BASIN = 0.2  # times the square of that eigenvalue: a safe bound on the basin of a phase
_CRITICAL_BASIN = 1.5e-3  # a little less than the remoteness of the starts along the soft mode
_LARGE = 4.0  # times the size of its neighbours: such a solvent is swollen by them
_UNLIKE = (
    2.0  # the same, from which reference equations may have a liquid that no other start finds
)
_COLD_BASIN = 1e-4  # of that bound, in a liquid so cold that its model may have a second density
_NEAR_MISS = 0.02  # a minimum this low may have a lower one between it and a known phase
_LEAD = 2.0  # in ln w, of such a solvent over the next component
_CHAIN = 30.0  # times the smallest molecule's size: substitution overshoots for one this large
_RICHEST, _DILUTION = 4.0, 1.4  # ln of a chain's volume over its solvent's, and the step down

# These are tuned on the flash campaign.
_ROUGH_MODE = 0.02  # the change in a soft mode at which it is good enough to start along
_LEAST_BASIN = 1e-14  # so that a trial phase on a known one counts as that, despite rounding
_LEAST_REACH, _REACH = 0.05, 1.5  # a start lies the first plus the second times √eigenvalue away
_KEPT_OUT = 20.0  # in the ln volatility of a guest, which leaves it a trace
_LONGEST_REACH = 4.0  # in any one ln concentration


class Search(IntEnum):
    """The settings of one stability test."""

    FIRST_NEGATIVE = 0  # any clearly negative trial phase will do
    THOROUGH = 1
    CRITICAL = 2  # the same, where the first phase is known to be critical


@compiled
def seed_rows(n: int) -> int:
    """The length of a `LaneArray` of starts.

    Each block of eight has n rows of the logarithm of volatility, and then a row of reduced
    densities. See also `_size_row`.
    """
    most = _SOLVENTS + n + ROOM * (ROOM - 1) + 2 * ROOM
    return (most // WIDTH + 1) * (n + 1) + n // WIDTH + 2


@compiled
def _size_row(n: int) -> int:
    """Where the molar volumes of the starts as dense liquids begin, a row for each block."""
    return seed_rows(n) - n // WIDTH - 2


@compiled
def _choose_root(
    eos: Eos, z: Array, root: Root, a_res: Lanes, Z_res: Lanes, seeds: LaneArray, feed: Split
) -> Status:
    """Make the feed the better of its gas and its liquid, which are the first two starts."""
    P = feed.p / (eos.R * feed.temperature)
    gibbs = where(root.found, a_res + log(root.rho) + P / root.rho - 1.0, math.inf)
    lane = _GAS if gibbs[_GAS] <= gibbs[_LIQUID_FEED] else _LIQUID_FEED
    feed.count, feed.fraction[0], feed.too_dense = 1, 1.0, False
    feed.rho[0], feed.reduced_density[0], feed.Z[0] = (
        root.rho[lane],
        seeds[eos.n, lane],
        1.0 + Z_res[lane],
    )
    feed.gibbs, feed.residual = gibbs[lane], abs(feed.Z[0] - P / feed.rho[0])
    for i in range(eos.n):
        ln_z = math.log(z[i])
        feed.x[0, i], feed.ln_volatility[0, i] = z[i], seeds[i, lane]
        feed.ln_f[0, i], feed.gibbs = seeds[i, lane] + ln_z, feed.gibbs + z[i] * ln_z
    if feed.T_min > feed.temperature or (root.ended[_GAS] and root.ended[_LIQUID_FEED]):
        return Status.TOO_COLD
    if root.too_compressed[_LIQUID_FEED]:
        return Status.TOO_COMPRESSED
    return Status.OK if math.isfinite(feed.gibbs) else Status.NO_DENSITY


@compiled
def start_trial_phases(
    eos: Eos, T: float, p: float, z: Array, seeds: LaneArray, feed: Split
) -> Status:
    """Set the temperature, fill the starts that depend on no phase, and find the feed's root."""
    n, P, status = eos.n, splat(p / (eos.R * T)), Status.OK
    x, ln_volatility = lane_array(n), lane_array(n)
    calls.set_temperature(eos, splat(T))
    for block in range((_SOLVENTS + n + WIDTH - 1) // WIDTH):
        start, rows = lane_numbers() + float(block * WIDTH), block * (n + 1)
        is_feed = (start < float(_SOLVENTS)) | (start >= float(_SOLVENTS + n))
        for i in range(n):
            if z[i] < NEGLIGIBLE:  # no phase forms from it
                is_feed |= start == float(_SOLVENTS + i)
        for i in range(n):
            x[i] = where(is_feed, z[i], where(start == float(_SOLVENTS + i), 1.0, 0.0))
        bounds = calls.set_composition(eos, x)
        origin = where(start == float(_GAS), 0.0, bounds.rho_liquid)
        wanted = start < float(_SOLVENTS + n)
        root = follow_branch(eos, P, origin, bounds, wanted, where(is_feed, EXACT, VERY_ROUGH))
        if block == 0 and root.ended[_GAS] and root.ended[_LIQUID_FEED]:
            middle, is_small = between_loops(splat(root.rho[_GAS]), splat(root.rho[_LIQUID_FEED]))
            origin = where(is_small & (start == float(_LIQUID_FEED)), middle, origin)
            root = follow_branch(eos, P, origin, bounds, wanted, splat(EXACT))
        # A solvent that cannot be liquid here serves as it was where its branch ended.
        a_res, Z_res = volatilities(eos, root.rho, ln_volatility)
        for i in range(n):
            seeds[rows + i] = ln_volatility[i]
            if eos.has_inner_roots:  # one that cannot bear p starts pure, so that this is noticed
                is_guest = root.too_compressed & ~is_feed & (x[i] == 0.0)
                seeds[rows + i] = ln_volatility[i] + where(is_guest, _KEPT_OUT, 0.0)
        seeds[rows + n] = root.rho / bounds.rho_liquid
        seeds[_size_row(n) + block] = 1.0 / bounds.rho_liquid
        if block == 0:
            feed.temperature, feed.p, feed.T_min = T, p, bounds.T_min[0]
            status = _choose_root(eos, z, root, a_res, Z_res, seeds, feed)
    for row in range(n + 1):  # the start of the gas is the ideal gas
        seeds[row, _GAS] = 0.0
    return status


@compiled
def _soft_modes(eos: Eos, split: Split, mode: LaneArray, eigenvalues: Array) -> None:
    """Each phase's lowest eigenvalue, or _STIFF if it is higher. For one that is lower, lane k
    holds the change of each ln concentration along the mode."""
    n, count = eos.n, split.count
    root_x, matrix, curvature = lane_array(n), lane_array(n * n), floats((count, n, n))
    set_phases(eos, split, root_x)
    hessians(eos, split, curvature)
    guess_mode(n, root_x, mode)
    phase = phase_of_lane(count)
    for i in range(n):
        root_x[i] = sqrt(root_x[i])
        for j in range(i + 1):
            element = splat(curvature[0, i, j])
            for k in range(1, count):
                element = where(phase == float(k), curvature[k, i, j], element)
            matrix[i * n + j] = root_x[i] * root_x[j] * element + (1.0 if i == j else 0.0)
    is_first = lane_numbers() < float(
        count
    )  # the next lanes test whether their lowest eigenvalue is high
    above = is_above(n, matrix, where(is_first, -SHIFT, _STIFF))
    is_any_soft = False
    for k in range(count):
        eigenvalues[k] = _STIFF
        is_any_soft |= not above[count + k]
    if not is_any_soft:
        return
    lowest = where(above, softest_mode(n, matrix, mode, is_first & above, _ROUGH_MODE), -SHIFT)
    for i in range(n):
        mode[i] = mode[i] / root_x[i]
    for k in range(count):
        if not above[count + k]:  # an estimate above _STIFF has then missed the mode
            eigenvalues[k] = lowest[k] if lowest[k] < _STIFF else 0.0


@entry
def critical_mode(eos: Eos, split: Split, out: Array) -> None:
    """How each ln concentration of the first phase changes, as that critical phase divides."""
    mode = lane_array(eos.n)
    calls.set_temperature(eos, splat(split.temperature))
    _soft_modes(eos, split, mode, floats((ROOM,)))
    for i in range(eos.n):
        out[i] = mode[i, 0]


@compiled
def _find_chains(eos: Eos, split: Split, seeds: LaneArray, best: Trial) -> None:
    first, smallest = _size_row(eos.n), math.inf
    for i in range(eos.n):
        start = _SOLVENTS + i
        best.relative_size[i] = (
            0.0 if is_absent(split, i) else seeds[first + start // WIDTH, start % WIDTH]
        )
        smallest = min(smallest, best.relative_size[i]) if best.relative_size[i] > 0.0 else smallest
    best.has_chains = False
    for i in range(eos.n):
        best.relative_size[i] = (
            best.relative_size[i] / smallest if best.relative_size[i] > _CHAIN * smallest else 1.0
        )
        best.has_chains |= best.relative_size[i] > 1.0


@compiled
def _normalise_by_volume(eos: Eos, split: Split, best: Trial, mode: LaneArray) -> None:
    x, weights, square = lane_array(eos.n), lane_array(eos.n), splat(0.0)
    gather_phases(eos, split, x)
    volume_weights(eos.n, best, x, weights)
    for i in range(eos.n):
        square += x[i] * weights[i] * mode[i] * mode[i]
    for i in range(eos.n):
        mode[i] = mode[i] / sqrt(square)


@compiled
def _keep_solvents(eos: Eos, seeds: LaneArray, block: int, ln_w: LaneArray) -> None:
    """Leave a large solvent half the volume of its start, and a very cold one most of it.

    Others can dissolve in these so readily that the step from the pure solvent washes it out.
    """
    first, largest = _size_row(eos.n), ln_w[0]
    for i in range(1, eos.n):
        largest = clip(ln_w[i], largest, math.inf)
    size = splat(0.0)  # of the commonest molecule
    for i in range(eos.n):
        start = _SOLVENTS + i
        size = where(ln_w[i] == largest, seeds[first + start // WIDTH, start % WIDTH], size)
    for lane in range(WIDTH):
        i, ratio = block * WIDTH + lane - _SOLVENTS, seeds[first + block, lane] / size[lane]
        if 0 <= i < eos.n and seeds[block * (eos.n + 1) + eos.n, lane] > VERY_COLD:
            if ln_w[i, lane] < largest[lane]:
                ln_w[i, lane] = largest[lane] + _LEAD
        elif 0 <= i < eos.n and ratio > _LARGE:
            ln_w[i, lane] = max(ln_w[i, lane], largest[lane] - math.log(ratio))


@compiled
def _solutions(eos: Eos, split: Split, best: Trial, chain: int, ln_w: LaneArray) -> None:
    """Starts with a chain at eight shares of the volume, in the densest phase's small molecules."""
    host, solvent = 0, 0.0
    for k in range(split.count):
        host = k if split.reduced_density[k] > split.reduced_density[host] else host
    for i in range(eos.n):
        solvent += split.x[host, i] if best.relative_size[i] == 1.0 else 0.0
    for i in range(eos.n):
        ln_w[i] = (
            math.log(split.x[host, i] / solvent) if best.relative_size[i] == 1.0 else LN_NEGLIGIBLE
        )
    ln_w[chain] = _RICHEST - _DILUTION * lane_numbers() - math.log(best.relative_size[chain])


@compiled
def _dilute_the_largest(eos: Eos, split: Split, seeds: LaneArray, ln_w: LaneArray) -> bool:
    """Starts from the densest phase towards the largest molecule, if that is far above its mean.

    Reference equations, mixed by corresponding states, can have a further liquid on that line.
    """
    first, host, largest, size, mean = _size_row(eos.n), 0, 0, 0.0, 0.0
    for k in range(split.count):
        host = k if split.reduced_density[k] > split.reduced_density[host] else host
    for i in range(eos.n):
        own = seeds[first + (_SOLVENTS + i) // WIDTH, (_SOLVENTS + i) % WIDTH]
        mean += split.x[host, i] * own
        if own > size and not is_absent(split, i):
            largest, size = i, own
    if not size > _UNLIKE * mean:
        return False
    for i in range(eos.n):
        ln_w[i] = 1.0 if i == largest else 0.0
    start, T_min = _SOLVENTS + largest, calls.set_composition(eos, ln_w).T_min[0]
    reduced_density = seeds[start // WIDTH * (eos.n + 1) + eos.n, start % WIDTH]
    if T_min > split.temperature or reduced_density > VERY_COLD:  # its equation means nothing there
        return False
    share = (lane_numbers() + 1.0) / (WIDTH + 1.0)
    for i in range(eos.n):
        ln_w[i] = log((1.0 - share) * split.x[host, i] + share * ln_w[i])
    return True


@compiled
def _add_seeds(eos: Eos, split: Split, seeds: LaneArray, search: Search, best: Trial) -> int:
    """Add the starts that depend on the known phases, and return the number of all."""
    n, count = eos.n, _SOLVENTS + eos.n
    mode, eigenvalues = lane_array(n), floats((ROOM,))
    _soft_modes(eos, split, mode, eigenvalues)
    if best.has_chains:
        _normalise_by_volume(eos, split, best, mode)
    best.lowest_eigenvalue = math.inf
    for k in range(split.count):
        best.lowest_eigenvalue = min(best.lowest_eigenvalue, eigenvalues[k])
        best.basin[k] = max(_BASIN * max(eigenvalues[k], 0.0) ** 2, _LEAST_BASIN)
        if split.reduced_density[k] > VERY_COLD:
            best.basin[k] = max(_COLD_BASIN * best.basin[k], _LEAST_BASIN)
        if search == Search.CRITICAL and k == 0:
            best.basin[k] = _CRITICAL_BASIN
        for m in range(k):
            rows, lane = count // WIDTH * (n + 1), count % WIDTH
            for i in range(n):
                seeds[rows + i, lane] = 0.5 * (
                    split.ln_volatility[k, i] + split.ln_volatility[m, i]
                )
            seeds[rows + n, lane] = max(
                0.5 * (split.reduced_density[k] + split.reduced_density[m]), MIDDLE
            )
            count += 1
            if min(split.reduced_density[k], split.reduced_density[m]) > 1.0:
                # Of cold liquids that hardly mix, that mean of logarithms is all but one of them.
                rows, lane = count // WIDTH * (n + 1), count % WIDTH
                for i in range(n):
                    ln_x = math.log(0.5 * (split.x[k, i] + split.x[m, i]))
                    seeds[rows + i, lane] = split.ln_f[0, i] - ln_x
                seeds[rows + n, lane] = 1.0
                count += 1
        if not eigenvalues[k] < _SOFT:
            continue
        for sign in (1, -1):
            rows, lane = count // WIDTH * (n + 1), count % WIDTH
            reach, squeeze = sign * (_LEAST_REACH + _REACH * math.sqrt(abs(eigenvalues[k]))), 0.0
            for i in range(n):
                change = min(max(reach * mode[i, k], -_LONGEST_REACH), _LONGEST_REACH)
                seeds[rows + i, lane] = split.ln_volatility[k, i] - change
                squeeze += split.x[k, i] * change
            reduced_density = split.reduced_density[k] * math.exp(min(squeeze, 0.5))
            seeds[rows + n, lane] = min(reduced_density, max(split.reduced_density[k], 1.0))
            count += 1
    return count


@compiled
def find_lowest_tpd(eos: Eos, split: Split, seeds: LaneArray, search: Search, best: Trial) -> None:
    """Search for a phase with a negative TPD, from the `seeds` of `start_trial_phases`.

    `best.tpd` stays 0 if there is none.
    """
    n, ln_w = eos.n, lane_array(eos.n)
    best.tpd, best.in_range, best.settled, best.left_range = 0.0, True, True, False
    best.near_miss_tpd = _NEAR_MISS
    stop_early = search == Search.FIRST_NEGATIVE
    _find_chains(eos, split, seeds, best)
    count = _add_seeds(eos, split, seeds, search, best)
    for block in range((count + WIDTH - 1) // WIDTH):
        rows, moving = block * (n + 1), lane_numbers() < float(count - block * WIDTH)
        for i in range(n):
            ln_w[i] = split.ln_f[0, i] - where(moving, seeds[rows + i], 0.0)
        _keep_solvents(eos, seeds, block, ln_w)
        reduced_density = where(moving, seeds[rows + n], 0.0)
        if minimize_tpd(eos, split, ln_w, reduced_density, moving, stop_early, False, best):
            return
    for chain in range(n):
        if best.relative_size[chain] > 1.0:
            _solutions(eos, split, best, chain, ln_w)
            if minimize_tpd(
                eos, split, ln_w, splat(1.0), splat(0.0) == 0.0, stop_early, True, best
            ):
                return
    if best.tpd == 0.0 and eos.has_inner_roots and _dilute_the_largest(eos, split, seeds, ln_w):
        doubts = best.settled, best.left_range  # these starts may be no fluids at all
        minimize_tpd(eos, split, ln_w, splat(1.0), splat(0.0) == 0.0, stop_early, True, best)
        best.settled, best.left_range = doubts
    if best.tpd == 0.0 and best.near_miss_tpd < _NEAR_MISS:
        _search_towards_near_miss(eos, split, stop_early, best)


@compiled
def _search_towards_near_miss(eos: Eos, split: Split, stop_early: bool, best: Trial) -> None:
    """Start trial phases on the line from each known phase to the near miss."""
    ln_w, share = lane_array(eos.n), (lane_numbers() + 1.0) / (WIDTH + 1.0)
    for k in range(split.count):
        for i in range(eos.n):
            ln_w[i] = log(split.x[k, i] + share * (best.near_miss_x[i] - split.x[k, i]))
        reduced_density = split.reduced_density[k] + share * (
            best.near_miss_reduced_density - split.reduced_density[k]
        )
        if minimize_tpd(eos, split, ln_w, reduced_density, share > 0.0, stop_early, False, best):
            return
