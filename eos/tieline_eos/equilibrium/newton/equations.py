"""The residuals of a `Problem` and their Jacobian, as an augmented matrix."""

import math

from tieline_eos.equilibrium.phases.modes import CUBIC_WEIGHT, SHIFT, criticality, guess_mode
from tieline_eos.equilibrium.phases.problem import (
    FRACTIONS,
    LN_P,
    LN_T,
    Condition,
    Problem,
    from_unknowns,
    ln_c,
)
from tieline_eos.equilibrium.phases.split import (
    GAS,
    NEGLIGIBLE,
    Split,
    evaluate_phases_at,
    hessians,
    set_phases,
    spread,
)
from tieline_eos.equilibrium.phases.totals import (
    ENTROPY,
    ENTROPY_WEIGHT,
    FIRST_TOTAL,
    TOTALS,
    VOLUME,
    totals,
)
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import lane_array, lane_numbers, splat, where
from tieline_eos.kernel.vectors import WIDTH

_DIFFERENCE = 2e-6  # the step for slopes that would be fourth derivatives of the model

_GAS_Z = 0.1  # with a compressibility factor above this, a gas's ln p is nearly linear
_FIRST_OF_X = 3  # the first sample that varies a concentration; before it come the state and two T


@compiled
def _ln_f(eos: Eos, split: Split, unknowns: Array, k: int, i: int) -> float:
    """A phase's ln fugacity, with the exact amount of a negligible component from the unknowns."""
    if split.x[k, i] >= NEGLIGIBLE:
        return split.ln_f[k, i]
    ln_x = unknowns[ln_c(eos, split.count, k) + i] - math.log(split.rho[k])
    return split.ln_volatility[k, i] + ln_x


@compiled
def _coexistence(eos: Eos, split: Split, unknowns: Array, system: Array) -> int:
    """Fill the rows for equal fugacities and pressures, and return their number."""
    n, count, T, last = eos.n, split.count, split.temperature, len(system)
    x, mu_T, curvature = lane_array(n), lane_array(n), floats((count, n, n))
    rho = spread(split.rho, count)
    calls.set_temperature(eos, splat(T))
    evaluate_phases_at(eos, split, x, set_phases(eos, split, x), rho)
    hessians(eos, split, curvature)
    Z_T = calls.thermal(eos, splat(T), rho, x, mu_T)[2]
    for k in range(count):
        at, Z, target = ln_c(eos, count, k), split.Z[k], split.p / (eos.R * T * split.rho[k])
        is_gas = split.reduced_density[k] < GAS and Z > _GAS_Z
        scale = 1.0 / Z if is_gas else 1.0
        system[k, last] = math.log(Z / target) if is_gas else Z - target
        system[k, LN_T], system[k, LN_P] = scale * (Z + T * Z_T[k]), -1.0 if is_gas else -target
        for j in range(n):
            dp_dn = 1.0
            for i in range(n):
                dp_dn += split.x[k, i] * curvature[k, j, i]
            system[k, at + j] = scale * split.x[k, j] * dp_dn
        if k == 0:
            continue
        for i in range(n):
            row, first = count + (k - 1) * n + i, ln_c(eos, count, 0)
            system[row, last] = _ln_f(eos, split, unknowns, k, i) - _ln_f(
                eos, split, unknowns, 0, i
            )
            system[row, LN_T] = T * (mu_T[i, k] - mu_T[i, 0])
            for j in range(n):
                system[row, at + j] = (i == j) + curvature[k, j, i] * split.x[k, j]
                system[row, first + j] = -((i == j) + curvature[0, j, i] * split.x[0, j])
    return count + (count - 1) * n


@compiled
def _balance(eos: Eos, problem: Problem, split: Split, system: Array, row: int) -> int:
    """The material balance, in logarithms for the sake of traces. Returns the next row.

    An absent component stays a trace in every phase, even in one that is empty.
    """
    count, last = split.count, len(system)
    if not problem.has_feed:
        for k in range(count):
            system[row + k, FRACTIONS + k] = 1.0
        return row + count
    for i in range(eos.n):
        amount, is_present = 0.0, problem.z[i] >= NEGLIGIBLE
        for k in range(count):
            amount += (split.fraction[k] if is_present else 1.0) * split.x[k, i]
        system[row + i, last] = math.log(amount / problem.z[i])
        for k in range(count):
            system[row + i, FRACTIONS + k] = split.x[k, i] / amount if is_present else 0.0
            share = (split.fraction[k] if is_present else 1.0) * split.x[k, i] / amount
            for j in range(eos.n):
                system[row + i, ln_c(eos, count, k) + j] = share * ((i == j) - split.x[k, j])
    return row + eos.n


@compiled
def _by_differences(eos: Eos, condition: int, split: Split, system: Array, row: int) -> None:
    """A condition on the first phase, with central differences from the other lanes.

    CRITICAL fills two rows: that of the SPINODAL before it, and its own.
    """
    n, last = eos.n, len(system)
    x, mode, sense = lane_array(n), lane_array(n), floats((n,))
    with_cubic, samples = condition == Condition.CRITICAL, floats((2, _FIRST_OF_X + 2 * n + WIDTH))
    for first in range(0, _FIRST_OF_X + 2 * n, WIDTH):
        # Sample 0 is the state; 1 and 2 vary T; 3 + 2i and 4 + 2i vary concentration i.
        sample, amount = lane_numbers() + float(first), splat(0.0)
        up, down = math.exp(_DIFFERENCE), math.exp(-_DIFFERENCE)
        T = split.temperature * where(sample == 1.0, up, where(sample == 2.0, down, 1.0))
        for i in range(n):
            own = float(_FIRST_OF_X + 2 * i)
            factor = where(sample == own, up, where(sample == own + 1.0, down, 1.0))
            x[i] = split.x[0, i] * factor
            amount += x[i]
        for i in range(n):
            x[i] = x[i] / amount
        rho = split.rho[0] * amount
        calls.set_temperature(eos, T)
        calls.set_composition(eos, x)
        if condition == Condition.INVERSION:
            Z, slope, _ = calls.pressure(eos, rho)
            value = cubic = (Z + T * calls.thermal(eos, T, rho, x, mode)[2] - slope) / amount
            value = (
                value / split.reduced_density[0]
            )  # which keeps zero density from being a solution
        else:
            guess_mode(n, x, mode)
            value, cubic = criticality(eos, T, rho, x, mode, with_cubic)
            value, overlap = where(value > -SHIFT, value, math.nan), splat(0.0)
            for i in range(n):
                sense[i] = mode[i, 0] if first == 0 else sense[i]
                overlap += sense[i] * mode[i]
            cubic = where(overlap < 0.0, -cubic, cubic)
        for lane in range(WIDTH):
            samples[0, first + lane] = value[lane]
            samples[1, first + lane] = CUBIC_WEIGHT * cubic[lane]
    for which in range(1 + with_cubic):
        system[row + which, last] = samples[which, 0]
        for v in range(n + 1):
            slope_v = (samples[which, 2 * v + 1] - samples[which, 2 * v + 2]) / (2 * _DIFFERENCE)
            system[row + which, ln_c(eos, split.count, 0) + v - 1 if v else LN_T] = slope_v


@compiled
def _total(eos: Eos, total: int, wanted: float, split: Split, system: Array, row: int) -> None:
    last = len(system)
    values, slopes = floats((TOTALS,)), floats((TOTALS, last))
    totals(eos, split, values, slopes)
    scale = 1.0 / values[VOLUME] if total == VOLUME else ENTROPY_WEIGHT
    if total not in (VOLUME, ENTROPY):
        scale /= split.temperature
    is_volume = total == VOLUME
    system[row, last] = (
        math.log(values[VOLUME] / wanted) if is_volume else scale * (values[total] - wanted)
    )
    for unknown in range(last):
        system[row, unknown] = scale * slopes[total, unknown]


@entry
def linearise(eos: Eos, problem: Problem, unknowns: Array, split: Split, system: Array) -> float:
    """Fill the Jacobian, then the residuals, then the last unit vector.

    Returns the largest residual, and leaves the evaluated state in `split`.
    """
    last = len(system)
    for row in range(last):
        for column in range(last + 2):
            system[row, column] = 0.0
    system[last - 1, last + 1] = 1.0
    from_unknowns(eos, problem.phases, unknowns, split)
    first = _balance(eos, problem, split, system, _coexistence(eos, split, unknowns, system))
    for row in range(first, last):
        condition, value = int(problem.condition[row - first]), problem.value[row - first]
        if condition == Condition.FIRST_FRACTION and split.count == 2 and value > 0.5:
            system[row, FRACTIONS + 1] = -1.0  # fix the smaller fraction, so that it is exact
            system[row, last] = (1.0 - value) - unknowns[FRACTIONS + 1]
        elif condition <= Condition.FIRST_FRACTION:
            unknown = condition
            system[row, unknown] = 1.0
            system[row, last] = unknowns[unknown] - (
                value if unknown == FRACTIONS else math.log(value)
            )
        elif condition <= Condition.ENTROPY:
            _total(eos, condition - FIRST_TOTAL, value, split, system, row)
        elif condition == Condition.AZEOTROPE:
            for k in range(2):
                at, sign = ln_c(eos, split.count, k), 1.0 - 2 * k
                system[row, at], system[row, at + 1] = sign, -sign
                system[row, last] += sign * (unknowns[at] - unknowns[at + 1])
        elif condition == Condition.LINEAR:
            system[row, last] = -value
            for unknown in range(last):
                system[row, unknown] = problem.weights[unknown]
                system[row, last] += problem.weights[unknown] * unknowns[unknown]
        elif condition == Condition.CRITICAL:
            _by_differences(eos, condition, split, system, row - 1)
        elif row + 1 == last or int(problem.condition[row + 1 - first]) != Condition.CRITICAL:
            _by_differences(eos, condition, split, system, row)
    largest = 0.0
    for row in range(last):
        if not math.isfinite(system[row, last]):
            return math.inf
        largest = max(largest, abs(system[row, last]))
    return largest
