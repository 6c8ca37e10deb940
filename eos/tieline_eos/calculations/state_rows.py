"""Between a row of a batch and a split: reading the feed and the warm start, writing the state."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline_eos.equilibrium.phases.problem import ln_c
from tieline_eos.equilibrium.phases.split import (
    ABSENT,
    MAX_PHASES,
    NEGLIGIBLE,
    VERY_COLD,
    Split,
    set_phases,
)
from tieline_eos.equilibrium.phases.totals import TOTALS, totals
from tieline_eos.equilibrium.stability.verify import is_liquid_like, least_dense, vapor_phase
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import lane_array, splat
from tieline_eos.status import Status

_SCALARS = ("T", "p", "vapor_fraction", "residual", "v", "u", "h", "s")
_T, _P, _VAPOR_FRACTION, _RESIDUAL, _TOTALS = range(5)
_COUNT, _STABLE, _LIQUID_LIKE, _VAPOR, _LEAST_DENSE, _FRACTION = range(len(_SCALARS), 14)
_RHO = _FRACTION + MAX_PHASES
_X = _RHO + MAX_PHASES  # then the compositions, and the K values
_PLACES = np.arange(MAX_PHASES)
_HOTTEST = 1e9  # K; not far above, the ideal gas's energies overflow
_BALANCE = 1e-9  # the relative error allowed in each component's material balance
_LEAST_HOST = 1e-30  # of a phase, as it takes up an absent component, which so stays a trace
_LEAST_SHARE = 1e-100  # stands for the amount of an empty phase in a weighted mean

_NORMALISED = 1e-6  # how near to 1 the mole fractions of a warm start must sum


def state_width(n: int) -> int:
    """How many numbers `write_state` writes for n components."""
    return _X + (MAX_PHASES + 1) * n


def state_columns(rows: Array, n: int) -> dict[str, Any]:
    """Views of the rows that `write_state` filled, or the values of a single row."""
    columns = rows.T
    found = dict(zip(_SCALARS, columns, strict=False))
    if rows.ndim == 1:  # where NumPy's functions would take longer than all the rest
        found["n_phases"], is_vapor = np.int64(rows[_COUNT]), rows[_VAPOR] == _PLACES
    else:
        found["n_phases"] = np.fmax(columns[_COUNT], 0).astype(np.int64)
        is_vapor = rows[:, _VAPOR, None] == _PLACES
    found["stable"] = columns[_STABLE] == 1
    found["fraction"], found["rho"] = rows[..., _FRACTION:_RHO], rows[..., _RHO:_X]
    found["x"] = rows[..., _X:-n].reshape(*rows.shape[:-1], MAX_PHASES, n)
    found["K"], found["is_vapor"] = rows[..., -n:], is_vapor
    return found


def least_dense_phases(rows: Array) -> NDArray[np.int64]:
    """For each row, the place of the phase with the lowest reduced density."""
    return np.fmax(rows[:, _LEAST_DENSE], 0).astype(np.int64)


def take_least_dense_as_vapor(rows: Array) -> None:
    """Name the phase whose fraction was specified the vapour, however dense it is."""
    rows[:, _VAPOR] = rows[:, _LEAST_DENSE]
    rows[:, _VAPOR_FRACTION] = rows[np.arange(len(rows)), _FRACTION + least_dense_phases(rows)]


def liquid_like(rows: Array) -> NDArray[np.bool_]:
    """The states in which no phase looks like a vapour."""
    return rows[:, _LIQUID_LIKE] == 1


@entry
def read_feed(eos: Eos, feeds: Array, row: int, z: Array) -> int:
    """Normalise a row of amounts, with a trace for each absent component. Returns a status."""
    amounts, largest, amount = feeds[min(row, len(feeds) - 1)], 0.0, 0.0
    for i in range(eos.n):
        if not 0.0 <= amounts[i] < math.inf:
            return Status.BAD_COMPOSITION.value
        largest = max(largest, amounts[i])
    if largest == 0.0:
        return Status.BAD_COMPOSITION.value
    for i in range(eos.n):
        amount += amounts[i] / largest
    for i in range(eos.n):
        z[i] = max(amounts[i] / largest / amount, ABSENT)
    return Status.OK.value


@compiled
def read_start(eos: Eos, starts: Array, row: int, split: Split) -> bool:
    """A warm start is T, p, and then each phase's density and composition.

    It is only advice, so whatever makes no sense in it is left out. Tells whether any is left.
    """
    x, split.count = lane_array(eos.n), 0
    if starts.shape[1] == 0:
        return False
    start = starts[min(row, len(starts) - 1)]
    split.temperature, split.p = start[0], start[1]
    if not (0.0 < start[0] < math.inf and 0.0 < start[1] < math.inf):
        return False
    for at in range(2, len(start), eos.n + 1):
        k, amount = split.count, 0.0
        for i in range(eos.n):
            split.x[k, i] = max(start[at + 1 + i], ABSENT)
            amount += split.x[k, i]
        split.rho[k] = start[at]
        split.count += abs(amount - 1.0) < _NORMALISED and 0.0 < start[at] < math.inf
    if split.count > 1:
        calls.set_temperature(eos, splat(split.temperature))
        rho_liquid = set_phases(eos, split, x).rho_liquid
        for k in range(split.count):
            split.reduced_density[k] = min(split.rho[k] / rho_liquid[k], VERY_COLD)
            split.fraction[k] = 1.0 / split.count
    return True


@compiled
def _is_balanced(eos: Eos, split: Split, z: Array) -> bool:
    for i in range(eos.n):
        amount = 0.0
        for k in range(split.count):
            amount += split.fraction[k] * split.x[k, i]
        if z[i] >= NEGLIGIBLE and not abs(amount - z[i]) <= _BALANCE * z[i]:
            return False
    return True


@compiled
def _mole_fractions(split: Split, z: Array, i: int, x: Array) -> None:
    """Those of one component in each phase, with the negligible ones worked out."""
    amount = 0.0
    for k in range(split.count):
        x[k] = split.x[k, i]
        if x[k] < NEGLIGIBLE and split.count > 1:
            x[k] = math.exp(split.ln_f[k, i] - split.ln_volatility[k, i])
        amount += max(split.fraction[k], _LEAST_HOST) * x[k]
    if z[i] < NEGLIGIBLE:
        for k in range(split.count):
            x[k] *= z[i] / amount


@entry
def write_state(eos: Eos, split: Split, z: Array, status: int, cap: int, out: Array) -> int:
    """Write a state that passes the last checks, and return the row's final status."""
    count = split.count
    _clear(out)
    is_capped = status == Status.TOO_MANY_PHASES and cap < MAX_PHASES
    if status != Status.OK and not is_capped:
        return status
    if split.temperature > _HOTTEST:
        return Status.UNREACHABLE.value
    if not _is_balanced(eos, split, z):
        return Status.NOT_CONVERGED.value
    values, slopes = floats((TOTALS,)), floats((TOTALS, ln_c(eos, count, count)))
    totals(eos, split, values, slopes)
    write_totalled(eos, split, z, values, not is_capped, out)
    return Status.OK.value


@compiled
def _clear(out: Array) -> None:
    for column in range(len(out)):
        out[column] = 0.0 if _COUNT <= column <= _LEAST_DENSE else math.nan


@compiled
def write_totalled(
    eos: Eos, split: Split, z: Array, values: Array, is_stable: bool, out: Array
) -> None:
    """Write the phases from least to most dense by mass, with the `values` of `totals`."""
    n, count = eos.n, split.count
    weight = floats((count,))
    _clear(out)
    vapor, lightest = vapor_phase(eos, split), least_dense(split)
    out[_T], out[_P], out[_RESIDUAL] = split.temperature, split.p, split.residual
    out[_VAPOR_FRACTION] = max(split.fraction[vapor], 0.0) if vapor >= 0 else 0.0
    out[_COUNT], out[_STABLE] = count, is_stable
    out[_LIQUID_LIKE] = is_liquid_like(split, vapor)
    for total in range(TOTALS):
        out[_TOTALS + total] = values[total] * (eos.R if total else 1.0)

    for k in range(count):
        weight[k] = 0.0
        for i in range(n):
            weight[k] += split.rho[k] * split.x[k, i] * eos.molar_mass[i]
        weight[k] = (
            weight[k] if weight[k] > 0.0 else split.reduced_density[k]
        )  # no molar mass is known
    places, x = floats((count,)), floats((count,))
    for k in range(count):
        place = 0
        for m in range(count):
            place += weight[m] < weight[k] or (weight[m] == weight[k] and m < k)
        out[_FRACTION + place], out[_RHO + place] = max(split.fraction[k], 0.0), split.rho[k]
        places[k] = place
    out[_VAPOR], out[_LEAST_DENSE] = places[vapor] if vapor >= 0 else -1.0, places[lightest]
    for i in range(n):
        _mole_fractions(split, z, i, x)
        rest = amount = 0.0
        for k in range(count):
            out[_X + int(places[k]) * n + i] = x[k] if z[i] > ABSENT else 0.0
            share = 0.0 if k == lightest else max(split.fraction[k], _LEAST_SHARE)
            rest, amount = rest + share * x[k], amount + share
        if count > 1:
            out[_X + MAX_PHASES * n + i] = x[lightest] * amount / rest
