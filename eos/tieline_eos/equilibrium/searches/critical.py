"""All critical points of one composition: where the cubic form changes sign along the spinodal.

The spinodal is followed by its reduced density, in eight lanes, and each sign change is cut in
seven until it is narrow enough to interpolate. No derivative of the conditions is needed. Two
points that lie close together show as a dip of the cubic form towards zero, which is sampled ever
more finely.
"""

import math

from tieline_eos.equilibrium.phases.modes import CUBIC_WEIGHT, SHIFT, criticality, guess_mode
from tieline_eos.equilibrium.phases.split import evaluate_phases_at, new_split, set_phases
from tieline_eos.equilibrium.stability.tpd import new_trial
from tieline_eos.equilibrium.stability.verify import Verdict, verify_any
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    any_of,
    clip,
    exp,
    lane_array,
    lane_numbers,
    log,
    splat,
    where,
)
from tieline_eos.kernel.vectors import WIDTH

P_MAX = 1e9  # Pa, up to which critical points are sought
MAX_POINTS = 4  # solutions that a search reports for one state
TEMPERATURE, PRESSURE, DENSITY, RESIDUAL, STABLE = range(5)  # the columns of a critical point
COLUMNS = STABLE + 1
_REDUCED_DENSITY, _CUBIC, _SAMPLE_ROWS = range(4, 7)  # a sample of the spinodal has two rows more
_SAMPLES = 64  # of the spinodal, about 2 % of the liquid density apart
_LEAST_DENSE, _DENSEST = 0.02, 1.4  # of the model's liquid density
_LEAST_DENSE_CHAIN = 2e-4  # a polymer's critical density falls with the root of its length
_LONG_CHAIN = 0.7  # of the spinodal's highest T: for small molecules it is 0.3 at `_LEAST_DENSE`
_HOTTEST = 6000.0  # K, above which a spinodal is given up
_COLDEST = 0.2  # of the spinodal's highest temperature: any fluid is solid by then
_HOTTEST_SOLVENT = 700.0  # K; a polymer solution is liquid as long as its solvent is
_CUTS = 5  # each narrows a change of sign by 7, after which interpolation is exact
_DIP_CUTS = 10  # each narrows a dip by 3.5, and so its depth by 12: down to rounding
_AT_SINGULARITY = 1e-8  # the relative distance in T below which rounding hides a critical point

_MAX_STEPS = 400  # of the search for a spinodal's T: up to 250 to cool, and 50 to bisect
_ROUNDING = 1e-14  # of an eigenvalue, and relative, of T
_ON_SPINODAL = 1e-9  # an eigenvalue; a larger one at the end of the search is a jump
_NEAR_SPINODAL = 0.1  # an eigenvalue below which the secant leads: false stable states may be close
_LAST_STRIDE = 0.05  # of the longest; until then it goes half of the secant's way
_CRITICAL = 1e-6  # a residual; a larger one at a change of sign is a jump of the cubic form
_DIP_RATIO = 1.02  # by which the search for a spinodal first moves in T within a dip; tuned
_CUT_MISS, _CUT_GAIN = 0.002, 0.05  # the error of an interpolated T, and its fall with each cut
_ABOVE_HOTTEST = 1.5  # times the highest T so far: a start on the stable side
_BELOW_TOP = 0.995  # of the model's highest density
_SPACING = 1.2  # the power that puts more samples at low density, where most critical points lie


@entry
def frozen_below(hottest: float) -> float:
    """The T in K below which no critical point is sought, from the spinodal's highest T."""
    return max(_COLDEST * min(hottest, _HOTTEST_SOLVENT), 0.5)


@compiled
def _spinodal(
    eos: Eos,
    x: LaneArray,
    reduced_density: Lanes,
    T: Lanes,
    ratio: float,
    floor: float,
    mode: LaneArray,
) -> tuple[Lanes, Lanes]:
    """The T at which each reduced density turns unstable on cooling, or NaN, and its density.

    The search moves from T by the ratio, and by the secant method once it is near.
    """
    hot, cold, T_before, before = splat(math.inf), splat(0.0), T, splat(math.nan)
    moving, found, rho = T > 0.0, splat(math.nan), T
    longest_ratio = calls.cooling(eos)[1]
    ratio = min(ratio, longest_ratio)
    for _ in range(_MAX_STEPS):
        calls.set_temperature(eos, T)
        bounds = calls.set_composition(eos, x)
        rho = reduced_density * bounds.rho_liquid
        eigenvalue = criticality(eos, T, rho, x, mode, False)[0]
        is_stable = eigenvalue > 0.0
        hot, cold = where(is_stable, T, hot), where(is_stable, cold, T)
        secant = T - eigenvalue * (T - T_before) / (eigenvalue - before)
        done = moving & (
            (abs(eigenvalue) < _ROUNDING)
            | (abs(secant - T) < _ROUNDING * T)
            | (hot - cold < _ROUNDING * T)
        )
        found = where(done & (abs(eigenvalue) < _ON_SPINODAL) & (bounds.T_min <= T), T, found)
        lowest = clip(bounds.T_min, floor, math.inf)
        moving &= ~done & ~(is_stable & (lowest >= T)) & (cold < _HOTTEST)
        if not any_of(moving):
            break
        is_known = eigenvalue > -SHIFT
        T_before, before = where(is_known, T, T_before), where(is_known, eigenvalue, before)
        is_near = (eigenvalue < _NEAR_SPINODAL) & (secant < T) & (secant > T / ratio)
        is_last = T - secant < _LAST_STRIDE * (longest_ratio - 1.0) * T
        cooler = where(is_near, where(is_last, secant, 0.5 * (T + secant)), T / ratio)
        outward = where(is_stable, clip(cooler, lowest, math.inf), T * ratio)
        is_bracketed = (cold > 0.0) & (hot < math.inf)
        inward = where(is_known & (secant > cold) & (secant < hot), secant, 0.5 * (cold + hot))
        T = where(moving, where(is_bracketed, inward, outward), T)
        ratio = min(ratio * ratio, longest_ratio)
        if any_of(~(abs(mode[0]) <= 1.0)):
            guess_mode(eos.n, x, mode)
    return found, rho


@compiled
def _sample(
    eos: Eos,
    x: LaneArray,
    reduced_density: Lanes,
    T: Lanes,
    ratio: float,
    floor: float,
    sense: Array,
    out: Array,
    first: int,
) -> None:
    """Sample the spinodal at eight densities. Each mode takes its sign from `sense`, the last."""
    n, mode = eos.n, lane_array(eos.n)
    guess_mode(n, x, mode)
    T, rho = _spinodal(eos, x, reduced_density, T, ratio, floor, mode)
    eigenvalue, cubic = criticality(eos, T, rho, x, mode, True)
    p = calls.pressure(eos, rho)[0] * rho * eos.R * T
    for lane in range(WIDTH):
        overlap = 0.0
        for i in range(n):
            overlap += sense[i] * mode[i, lane]
        sign = -1.0 if overlap < 0.0 else 1.0
        if T[lane] > 0.0:
            for i in range(n):
                sense[i] = sign * mode[i, lane]
        column = first + lane
        out[TEMPERATURE, column], out[PRESSURE, column] = T[lane], p[lane]
        out[DENSITY, column] = rho[lane]
        out[RESIDUAL, column] = max(abs(eigenvalue[lane]), CUBIC_WEIGHT * abs(cubic[lane]))
        out[_REDUCED_DENSITY, column], out[_CUBIC, column] = (
            reduced_density[lane],
            sign * cubic[lane],
        )


@compiled
def _between(values: Array, left: int, share: Lanes) -> Lanes:
    return values[left] + share * (values[left + 1] - values[left])


@compiled
def _refine(eos: Eos, x: LaneArray, samples: Array, left: int, sense: Array, point: Array) -> bool:
    """The critical point between two neighbouring samples, unless the cubic form only jumps."""
    finer, share = floats((_SAMPLE_ROWS, WIDTH)), lane_numbers() / (WIDTH - 1.0)
    for cut in range(_CUTS + 1):
        if cut == _CUTS:
            cubic = samples[_CUBIC]
            share = splat(cubic[left] / (cubic[left] - cubic[left + 1]))
        reduced_density = _between(samples[_REDUCED_DENSITY], left, share)
        T = _between(samples[TEMPERATURE], left, share)
        _sample(eos, x, reduced_density, T, 1.0 + _CUT_MISS * _CUT_GAIN**cut, 0.0, sense, finer, 0)
        samples, left = finer, 0
        while cut < _CUTS and not finer[_CUBIC, left] * finer[_CUBIC, left + 1] <= 0.0:
            left += 1
            if left == WIDTH - 1:
                return False
    for column in range(STABLE):
        point[column] = finer[column, 0]
    return point[RESIDUAL] < _CRITICAL and 0.0 < point[PRESSURE] < P_MAX


@compiled
def _dips(samples: Array, k: int) -> bool:
    """Whether the cubic form turns at sample k, so near zero that it may pass it and return."""
    before, at, after = samples[_CUBIC, k - 1], samples[_CUBIC, k], samples[_CUBIC, k + 1]
    turns = 0.0 < at / before < 1.0 and 0.0 < at / after <= 1.0
    return turns and 2.0 * abs(at) < max(abs(before), abs(after))


@compiled
def _crossings(
    eos: Eos, x: LaneArray, samples: Array, sense: Array, points: Array, count: int
) -> int:
    """Add a point for each change of sign to the `count` that there are, and return the total."""
    for left in range(samples.shape[1] - 1):
        changes_sign = samples[_CUBIC, left] * samples[_CUBIC, left + 1] < 0.0
        is_compressed = max(samples[PRESSURE, left], samples[PRESSURE, left + 1]) > 0.0
        if changes_sign and is_compressed and count < len(points):
            count += _refine(eos, x, samples, left, sense, points[count])
    return count


@compiled
def _in_dip(
    eos: Eos, x: LaneArray, samples: Array, k: int, sense: Array, points: Array, count: int
) -> int:
    """As `_crossings`, for the pair of points, if any, in the dip around sample k."""
    finer, share = floats((_SAMPLE_ROWS, WIDTH)), lane_numbers() / (WIDTH - 1.0)
    for _ in range(_DIP_CUTS):
        low, high = samples[_REDUCED_DENSITY, k - 1], samples[_REDUCED_DENSITY, k + 1]
        T = splat(samples[TEMPERATURE, k])
        _sample(eos, x, low + share * (high - low), T, _DIP_RATIO, 0.0, sense, finer, 0)
        total = _crossings(eos, x, finer, sense, points, count)
        samples, k = finer, 1
        while k < WIDTH - 1 and not _dips(finer, k):
            k += 1
        if total > count or k == WIDTH - 1:
            return total
    return count


@compiled
def _of_long_chains(
    eos: Eos, x: LaneArray, T: float, sense: Array, points: Array, count: int
) -> int:
    """The critical points at reduced densities below `_LEAST_DENSE`, as a polymer has them."""
    samples = floats((_SAMPLE_ROWS, 2 * WIDTH))
    for first in range(0, 2 * WIDTH, WIDTH):
        share = 1.0 - (lane_numbers() + float(first)) / (2 * WIDTH - 1.0)
        reduced_density = _LEAST_DENSE * exp(math.log(_LEAST_DENSE_CHAIN / _LEAST_DENSE) * share)
        _sample(eos, x, reduced_density, splat(T), math.inf, _COLDEST * T, sense, samples, first)
    return _crossings(eos, x, samples, sense, points, count)


@compiled
def _is_singular(eos: Eos, x: LaneArray, point: Array) -> bool:
    """Whether the model's singular point is critical, as in a pure fluid or at an azeotrope.

    It always lies on or inside the spinodal, and is critical if the spinodal is no higher.
    """
    T, rho = calls.singular_point(eos, x)
    if not T[0] > 0.0:
        return False
    mode, above = lane_array(eos.n), T * (1.0 + _AT_SINGULARITY)
    guess_mode(eos.n, x, mode)
    calls.set_temperature(eos, above)
    calls.set_composition(eos, x)
    eigenvalue = criticality(eos, above, rho, x, mode, False)[0][0]
    calls.set_temperature(eos, T)
    calls.set_composition(eos, x)
    point[TEMPERATURE], point[DENSITY], point[RESIDUAL] = T[0], rho[0], eigenvalue
    point[PRESSURE] = (calls.pressure(eos, rho)[0] * rho * eos.R * T)[0]
    return eigenvalue > 0.0


@compiled
def _critical_points(eos: Eos, z: Array, points: Array) -> int:
    """Fill rows of `points` in order of density, and return their number.

    A singular point that is critical is the only one returned.
    """
    x, sense, samples = lane_array(eos.n), floats((eos.n,)), floats((_SAMPLE_ROWS, _SAMPLES))
    for i in range(eos.n):
        x[i], sense[i] = z[i], 0.0
    if _is_singular(eos, x, points[0]):
        return 1
    stable_T = calls.cooling(eos)[0]
    calls.set_temperature(eos, splat(stable_T))
    bounds = calls.set_composition(eos, x)
    densest = min(_DENSEST, _BELOW_TOP * bounds.rho_max[0] / bounds.rho_liquid[0])
    hottest = 0.0
    for first in range(0, _SAMPLES, WIDTH):
        share = (lane_numbers() + float(first)) / (_SAMPLES - 1.0)
        reduced_density = _LEAST_DENSE + (densest - _LEAST_DENSE) * exp(_SPACING * log(share))
        T = splat(_ABOVE_HOTTEST * hottest if hottest > 0.0 else stable_T)
        floor = frozen_below(hottest)
        _sample(eos, x, reduced_density, T, math.inf, floor, sense, samples, first)
        if first < _SAMPLES // 2:  # the spinodal of two liquids may rise again at high density
            for column in range(first, first + WIDTH):
                hottest = max(hottest, samples[TEMPERATURE, column])
    count = _crossings(eos, x, samples, sense, points, 0)
    if samples[TEMPERATURE, 0] > _LONG_CHAIN * hottest:
        count = _of_long_chains(eos, x, samples[TEMPERATURE, 0], sense, points, count)
    for k in range(1, _SAMPLES - 1):
        if _dips(samples, k):
            count = _in_dip(eos, x, samples, k, sense, points, count)
    _sort_by_density(points, count)
    return count


@compiled
def _sort_by_density(points: Array, count: int) -> None:
    for end in range(1, count):
        for k in range(end, 0, -1):
            if points[k, DENSITY] < points[k - 1, DENSITY]:
                for column in range(points.shape[1]):
                    points[k, column], points[k - 1, column] = (
                        points[k - 1, column],
                        points[k, column],
                    )


@compiled
def _verify(eos: Eos, z: Array, point: Array) -> Verdict:
    split, x = new_split(), lane_array(eos.n)
    split.count, split.fraction[0] = 1, 1.0
    split.temperature, split.p = point[TEMPERATURE], point[PRESSURE]
    for i in range(eos.n):
        split.x[0, i] = z[i]
    calls.set_temperature(eos, splat(split.temperature))
    evaluate_phases_at(eos, split, x, set_phases(eos, split, x), splat(point[DENSITY]))
    return verify_any(eos, split, new_trial())


@entry
def verified_critical_points(eos: Eos, z: Array, out: Array) -> int:
    """Fill rows of `out` with the critical points of z, by rising density, and return their number.

    Points on a false loop of the model, or outside its range, are left out. A pure fluid has no
    unstable one but on such a loop.
    """
    found, count = floats((2 * len(out), STABLE)), 0
    is_pure = False
    for i in range(eos.n):
        is_pure |= z[i] == 1.0
    for point in range(_critical_points(eos, z, found)):
        verdict = _verify(eos, z, found[point])
        if verdict == Verdict.UNSTABLE and is_pure:
            continue
        if verdict not in (Verdict.SPURIOUS, Verdict.OUT_OF_RANGE) and count < len(out):
            for column in range(STABLE):
                out[count, column] = found[point, column]
            out[count, STABLE] = verdict == Verdict.STABLE
            count += 1
    return count
