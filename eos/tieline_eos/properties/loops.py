"""Compiled loops that take the rows of a batch through the kernels, eight at a time."""

import math

from tieline_eos.ideal_gas import pure_ideal_gas
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    Mask,
    any_of,
    lane_array,
    log,
    log1p,
    read_rows,
    splat,
    where,
    write_rows,
)
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.properties.density import Phase, Root, find_root
from tieline_eos.status import Codes, Status

AT_DENSITY = -1  # in place of a `Phase`


@compiled
def read_fractions(eos: Eos, amounts: Array, first: int, x: LaneArray) -> Mask:
    """Fills mole fractions, and tells in which lanes the amounts were valid."""
    for i in range(eos.n):
        x[i] = read_rows(amounts, first, i)
    amount, valid = x[0], x[0] >= 0.0
    for i in range(1, eos.n):
        amount += x[i]
        valid &= x[i] >= 0.0
    scale = 1.0 / amount
    for i in range(eos.n):
        x[i] = x[i] * scale
    return valid & (scale > 0.0) & (scale < math.inf)


@compiled
def _write_each(eos: Eos, values: LaneArray, rows: Array, first: int) -> None:
    for i in range(eos.n):
        write_rows(rows, first, i, values[i])


@compiled
def _refuse(lanes: Mask, reason: Status, status: Codes, first: int) -> None:
    if any_of(lanes):
        for lane in range(min(WIDTH, len(status) - first)):
            if lanes[lane] and status[first + lane] == Status.OK:
                status[first + lane] = reason


@compiled
def _check(
    T: Lanes, given: Lanes, phase: int, good_x: Mask, T_min: Lanes, status: Codes, first: int
) -> Mask:
    """Refuses the lanes with a bad input, and returns the others."""
    good_T, good_given = (T > 0.0) & (math.inf > T), (given >= 0.0) & (given < math.inf)
    valid = good_T & good_given & good_x & (T_min <= T)
    if any_of(~valid):
        bad_given = Status.BAD_DENSITY if phase == AT_DENSITY else Status.BAD_PRESSURE
        _refuse(~good_T, Status.BAD_TEMPERATURE, status, first)
        _refuse(~good_given, bad_given, status, first)
        _refuse(~good_x, Status.BAD_COMPOSITION, status, first)
        _refuse(~valid, Status.TOO_COLD, status, first)
    return valid


@compiled
def _refuse_rootless(root: Root, phase: int, status: Codes, first: int) -> None:
    if any_of(~root.found):
        no_root = Status.NO_LIQUID_ROOT if phase == Phase.LIQUID else Status.NO_VAPOR_ROOT
        _refuse(root.too_compressed, Status.TOO_COMPRESSED, status, first)
        _refuse(root.ended, no_root, status, first)
        _refuse(~root.found, Status.NO_DENSITY, status, first)


@entry
def states(
    eos: Eos,
    phase: int,
    T_rows: Array,
    given_rows: Array,
    amounts: Array,
    status: Codes,
    scalars: Array,
    ln_phi: Array,
    as_mu: bool,
) -> None:
    """Checks each row, whose p or rho is given. Fills rho, p, Z - 1 and a_res, and ln φ.

    With `as_mu`, ln φ + ln Z takes the place of ln φ; it exists at any pressure.
    """
    x, mu = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(status), WIDTH):
        T, given = read_rows(T_rows, first, 0), read_rows(given_rows, first, 0)
        good_x = read_fractions(eos, amounts, first, x)
        if phase == AT_DENSITY:
            bounds, a_res, Z_res = calls.all_stages(eos, T, given, x, mu)
            rho, p, ln_Z = given, (1.0 + Z_res) * given * eos.R * T, log1p(Z_res)
            _check(T, rho, phase, good_x, bounds.T_min, status, first)
            _refuse(rho > bounds.rho_max, Status.TOO_DENSE, status, first)
        else:
            if first == 0 or len(T_rows) > 1:
                calls.set_temperature(eos, T)
            bounds = calls.set_composition(eos, x)
            valid = _check(T, given, phase, good_x, bounds.T_min, status, first)
            root = find_root(eos, given / (eos.R * T), bounds, phase, valid)
            _refuse_rootless(root, phase, status, first)
            rho, p = root.rho, given
            a_res, Z_res = calls.potentials(eos, rho, mu)
            # A liquid's Z is a small difference of large terms; the given pressure is exact.
            ln_Z = log(where(rho > 0.0, p / (rho * eos.R * T), 1.0))

        for i in range(eos.n):
            write_rows(ln_phi, first, i, mu[i] if as_mu else mu[i] - ln_Z)
        write_rows(scalars[0], first, 0, rho)
        write_rows(scalars[1], first, 0, p)
        write_rows(scalars[2], first, 0, Z_res)
        write_rows(scalars[3], first, 0, a_res)


@compiled
def _set_state(eos: Eos, T: Array, amounts: Array, first: int, x: LaneArray) -> None:
    read_fractions(eos, amounts, first, x)
    calls.set_temperature(eos, read_rows(T, first, 0))
    calls.set_composition(eos, x)


@entry
def thermal(eos: Eos, T: Array, rho: Array, amounts: Array, scalars: Array, mu_T: Array) -> None:
    """See `calls.thermal`."""
    x, lanes = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(mu_T), WIDTH):
        read_fractions(eos, amounts, first, x)
        derivatives = calls.thermal(eos, read_rows(T, first, 0), read_rows(rho, first, 0), x, lanes)
        _write_each(eos, lanes, mu_T, first)
        for which, values in enumerate(derivatives):
            write_rows(scalars[which], first, 0, values)


@entry
def compression(eos: Eos, T: Array, rho: Array, amounts: Array, out: Array) -> None:
    """The change of each mu with ln rho."""
    x, dmu = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(out), WIDTH):
        _set_state(eos, T, amounts, first, x)
        calls.curvature(eos, read_rows(rho, first, 0), x, dmu)
        _write_each(eos, dmu, out, first)


@entry
def hessian(eos: Eos, T: Array, rho: Array, amounts: Array, out: Array) -> None:
    """The change of each mu with each amount, at fixed T and V."""
    x, dn, dmu = lane_array(eos.n), lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(out), WIDTH):
        _set_state(eos, T, amounts, first, x)
        for j in range(eos.n):
            for i in range(eos.n):
                dn[i] = 1.0 if i == j else 0.0
            calls.curvature(eos, read_rows(rho, first, 0), dn, dmu)
            for lane in range(min(WIDTH, len(out) - first)):
                for i in range(eos.n):
                    out[first + lane, j, i] = dmu[i, lane]


@entry
def virial(eos: Eos, T: Array, amounts: Array, scalars: Array) -> None:
    """See `calls.virial`."""
    x = lane_array(eos.n)
    for first in range(0, scalars.shape[1], WIDTH):
        read_fractions(eos, amounts, first, x)
        for which, values in enumerate(calls.virial(eos, read_rows(T, first, 0), x)):
            write_rows(scalars[which], first, 0, values)


@entry
def contribution(
    eos: Eos, term: float, T: Array, rho: Array, amounts: Array, scalars: Array, mu: Array
) -> None:
    """See `calls.contribution`."""
    x, lanes = lane_array(eos.n), lane_array(eos.n)
    for first in range(0, len(mu), WIDTH):
        read_fractions(eos, amounts, first, x)
        shares = calls.contribution(
            eos, read_rows(T, first, 0), read_rows(rho, first, 0), x, splat(term), lanes
        )
        _write_each(eos, lanes, mu, first)
        for which, values in enumerate(shares):
            write_rows(scalars[which], first, 0, values)


@entry
def ideal_gas(eos: Eos, T: Array, out: Array) -> None:
    """cp/R, h/R and s/R of each pure component, in `out[quantity, row, component]`."""
    for row in range(len(T)):
        for i in range(eos.n):
            out[0, row, i], out[1, row, i], out[2, row, i] = pure_ideal_gas(eos, i, T[row])
