"""Compiled loops that check the rows of a batch, solve each, and write the results."""

import math

from tieline_eos.calculations.state_rows import read_feed, read_start, write_state, write_totalled
from tieline_eos.equilibrium.flash.at_fraction import set_exactly, split_at_fraction
from tieline_eos.equilibrium.flash.boiling import boil
from tieline_eos.equilibrium.flash.dips import may_turn_twice
from tieline_eos.equilibrium.flash.first_guess import guess_rows, guess_splits, take_guess
from tieline_eos.equilibrium.flash.pure import PURE_ROWS, flash_pure, take_pure
from tieline_eos.equilibrium.flash.saturation import (
    LIQUID,
    VAPOR,
    latent_heat,
    solve_saturation,
)
from tieline_eos.equilibrium.flash.specified import flash_specified
from tieline_eos.equilibrium.flash.tp import examine_feed, flash_at, flash_from
from tieline_eos.equilibrium.phases.problem import Condition, new_problem, pose_for_feed
from tieline_eos.equilibrium.phases.split import (
    MAX_PHASES,
    NEGLIGIBLE,
    new_split,
)
from tieline_eos.equilibrium.phases.totals import TOTALS
from tieline_eos.equilibrium.searches.critical import verified_critical_points
from tieline_eos.equilibrium.stability.tpd import new_trial
from tieline_eos.equilibrium.stability.verify import Verdict, verify
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, Integers, compiled, entry, floats
from tieline_eos.kernel.lanes import LaneArray, lane_array, read_rows, where
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.loops import read_fractions
from tieline_eos.status import Status


@compiled
def _check(column: Array, row: int, is_T: bool, status: int) -> tuple[float, int]:
    """Refuse a row's T or p if it is not positive and finite. An earlier failure stands."""
    value = column[min(row, len(column) - 1)]
    if status == Status.OK and not 0.0 < value < math.inf:
        status = Status.BAD_TEMPERATURE.value if is_T else Status.BAD_PRESSURE.value
    return value, status


@compiled
def _guess(
    eos: Eos, T_rows: Array, p_rows: Array, feeds: Array, first: int, out: LaneArray
) -> None:
    T, p, z = read_rows(T_rows, first, 0), read_rows(p_rows, first, 0), lane_array(eos.n)
    valid = read_fractions(eos, feeds, first, z) & (T > 0.0) & (p > 0.0) & (T * p < math.inf)
    guess_splits(eos, T, p, z, valid, out)


@entry
def isothermal(
    eos: Eos,
    T_rows: Array,
    p_rows: Array,
    feeds: Array,
    starts: Array,
    cap: int,
    status: Integers,
    out: Array,
) -> None:
    """Flash each row at its T in K and p in Pa, and write its state."""
    split, z, guesses = new_split(), floats((eos.n,)), lane_array(guess_rows(eos.n))
    for row in range(len(out)):
        if row % WIDTH == 0 and starts.shape[1] == 0:
            _guess(eos, T_rows, p_rows, feeds, row, guesses)
        T, code = _check(T_rows, row, True, read_feed(eos, feeds, row, z))
        p, code = _check(p_rows, row, False, code)
        if code == Status.OK and starts.shape[1] == 0:
            take_guess(eos, guesses, row % WIDTH, split)
            code = flash_from(eos, T, p, z, cap, split).value
        elif code == Status.OK:
            read_start(eos, starts, row, split)
            code = flash_at(eos, T, p, z, cap, split).value
        status[row] = write_state(eos, split, z, code, cap, out[row])


@entry
def specified(
    eos: Eos,
    first: int,
    a_rows: Array,
    second: int,
    b_rows: Array,
    feeds: Array,
    starts: Array,
    cap: int,
    status: Integers,
    out: Array,
) -> None:
    """Flash each row at (T, v), (p, h), (p, s) or (v, u), all in SI units."""
    split, problem, z, sums = new_split(), new_problem(), floats((eos.n,)), floats((TOTALS,))
    is_pure, answers = eos.n == 1 and first == Condition.PRESSURE and cap > 1, lane_array(PURE_ROWS)
    for row in range(len(out)):
        if is_pure and row % WIDTH == 0:
            p, target = read_rows(a_rows, row, 0), read_rows(b_rows, row, 0) / eos.R
            flash_pure(eos, p, target, second == Condition.ENTHALPY, answers)
        code = read_feed(eos, feeds, row, z)
        a, b = a_rows[min(row, len(a_rows) - 1)], b_rows[min(row, len(b_rows) - 1)]
        if first != Condition.VOLUME:
            a, code = _check(a_rows, row, first == Condition.TEMPERATURE, code)
        least_b = 0.0 if second == Condition.VOLUME else -math.inf
        if code == Status.OK and not (0.0 < a < math.inf and least_b < b < math.inf):
            code = Status.BAD_SPECIFICATION.value
        if code == Status.OK and is_pure and take_pure(eos, answers, row % WIDTH, a, split, sums):
            write_totalled(eos, split, z, sums, True, out[row])
            continue
        if code == Status.OK:
            b = b if second == Condition.VOLUME else b / eos.R
            pose_for_feed(eos, problem, z, first, a, second, b)
            code = flash_specified(eos, problem, z, read_start(eos, starts, row, split), cap, split)
        status[row] = write_state(eos, split, z, code, cap, out[row])


@entry
def fractional(
    eos: Eos,
    at_T: bool,
    given_rows: Array,
    fractions: Array,
    feeds: Array,
    status: Integers,
    out: Array,
) -> None:
    """Flash each row at a vapour fraction by the direct method, on the normal branch.

    A row that may have several such states, or whose state is not found, is NOT_CONVERGED.
    """
    split, trial, z = new_split(), new_trial(), floats((eos.n,))
    for row in range(len(out)):
        given, code = _check(given_rows, row, at_T, read_feed(eos, feeds, row, z))
        fraction = fractions[min(row, len(fractions) - 1)]
        if code == Status.OK and not 0.0 <= fraction <= 1.0:
            code = Status.BAD_FRACTION.value
        if code == Status.OK:
            present = 0
            for i in range(eos.n):
                present += z[i] > NEGLIGIBLE
            converged, is_normal = split_at_fraction(eos, z, at_T, given, fraction, split)
            is_found = converged and is_normal and verify(eos, split, trial) == Verdict.STABLE
            if is_found and not at_T and present > 1 and fraction < 1.0:
                is_found = not may_turn_twice(eos, z, split)
            if not is_found:
                code = (
                    solve_saturation(eos, z, at_T, given, split).value
                    if present == 1
                    else Status.OK.value
                )
                code = Status.NOT_CONVERGED.value if code == Status.OK else code
            set_exactly(split, at_T, given, fraction)
        status[row] = write_state(eos, split, z, code, MAX_PHASES, out[row])


@compiled
def _boil(eos: Eos, T_rows: Array, feeds: Array, first: int, out: LaneArray) -> None:
    """The columns of `saturation`, with NaN for T where they were not found."""
    T, x = read_rows(T_rows, first, 0), lane_array(eos.n)
    at = boil(eos, T, x, read_fractions(eos, feeds, first, x) & (T > 0.0) & (math.inf > T))
    columns = where(at.found, T, math.nan), at.p, at.rho_vapor, at.rho_liquid, at.heat, at.residual
    for column, values in enumerate(columns):
        out[column] = values


@entry
def saturation(
    eos: Eos, at_T: bool, given_rows: Array, feeds: Array, status: Integers, out: Array
) -> None:
    """Solve each row for saturation. Writes T, p, both densities, the latent heat and the
    residual.
    """
    split, z, answers = new_split(), floats((eos.n,)), lane_array(6)
    for row in range(len(out)):
        if at_T and row % WIDTH == 0:
            _boil(eos, given_rows, feeds, row, answers)
        if at_T and answers[0, row % WIDTH] > 0.0:
            for column in range(out.shape[1]):
                out[row, column] = answers[column, row % WIDTH]
            continue
        given, code = _check(given_rows, row, at_T, read_feed(eos, feeds, row, z))
        status[row] = (
            solve_saturation(eos, z, at_T, given, split).value if code == Status.OK else code
        )
        if status[row] == Status.OK:
            T, residual = split.temperature, 0.0
            for i in range(eos.n):
                residual += z[i] * abs(split.ln_f[VAPOR, i] - split.ln_f[LIQUID, i])
            heat = eos.R * T * latent_heat(eos, split)
            values = T, split.p, split.rho[VAPOR], split.rho[LIQUID], heat, residual
            for column, value in enumerate(values):
                out[row, column] = value


@entry
def stability(
    eos: Eos, T_rows: Array, p_rows: Array, feeds: Array, status: Integers, out: Array
) -> None:
    """Test each row for stability. Writes the least TPD, and the density and x at which it lies."""
    feed, trial, z = new_split(), new_trial(), floats((eos.n,))
    for row in range(len(out)):
        T, code = _check(T_rows, row, True, read_feed(eos, feeds, row, z))
        p, code = _check(p_rows, row, False, code)
        status[row] = examine_feed(eos, T, p, z, feed, trial).value if code == Status.OK else code
        if status[row] == Status.OK:
            is_stable = trial.tpd == 0.0
            out[row, 0], out[row, 1] = trial.tpd, feed.rho[0] if is_stable else trial.rho
            for i in range(eos.n):
                out[row, 2 + i] = 0.0 if z[i] < NEGLIGIBLE else z[i] if is_stable else trial.x[i]


@entry
def critical_points(eos: Eos, feeds: Array, status: Integers, out: Array) -> None:
    """Fill `out[row]` as `verified_critical_points` does."""
    z = floats((eos.n,))
    for row in range(len(out)):
        status[row] = read_feed(eos, feeds, row, z)
        if status[row] == Status.OK and verified_critical_points(eos, z, out[row]) == 0:
            status[row] = Status.NO_CRITICAL_POINT
