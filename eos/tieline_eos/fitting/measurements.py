"""Measured points, and what a model calculates for each."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from tieline_eos import quantities as q
from tieline_eos.batch import Batch
from tieline_eos.calculations.flash import bubble_point, dew_point, flash
from tieline_eos.calculations.points import critical_point, saturation
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.fitting import liquids, transport
from tieline_eos.fitting.comparison import (
    Answer,
    Answers,
    Comparison,
    Mask,
    Points,
    compared,
    known,
)
from tieline_eos.fitting.fugacities import bubble_pressures
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties

_OF_LIQUIDS = (  # of a binary, with T and x
    q.number("liquids", "2 if x is one of two coexisting liquids, and 1 if it was seen to mix."),
    q.number("gamma_1", "Activity coefficient of the first component."),
    q.number("gamma_2", "Activity coefficient of the second component."),
    q.p.meaning("Henry's constant f/x of the scarcer component, in the other.", "henry"),
)
_OF_FLOW = q.OF_PHASE["viscosity"], q.OF_PHASE["thermal_conductivity"]
MEASURED = (
    *(q.T, q.p, q.rho, q.rho_liquid, q.rho_vapor, q.Tc, q.pc, q.rho_c, q.x, q.y),
    *(*_OF_LIQUIDS, *_OF_FLOW, q.surface_tension),
)
COLUMNS = tuple(one.name for one in MEASURED)
SCALARS = tuple(one.name for one in MEASURED if not one.axes)
MAX_POINTS = 100_000  # of one job, which is one piece
_SUM_TOLERANCE = 0.005  # mole fractions are printed to three digits at worst
_SAME_ROOT = 1e-15  # in ln φ: two roots never agree to the last digit
_LEAST_ISOBAR = 3  # points at one pressure, each at a temperature of its own
_WIDE = 0.2  # the least range of mole fractions along one
_LN_P_PER_LN_T = 12.0  # the slope of a vapour pressure, by Trouton's rule
_NEAR_DEW = 1.1  # a pressure further above the normal dew point may belong to the retrograde one


def read_points(arguments: Mapping[str, Any], n: int) -> Points:
    """Check the columns among a job's arguments, and bring them to one length."""
    given = {name: _column(name, arguments[name], n) for name in COLUMNS if name in arguments}
    count = max(map(len, given.values()), default=0)
    if not 0 < count <= MAX_POINTS:
        raise EosError(f"give 1 to {MAX_POINTS:,} measured points, as {', '.join(COLUMNS)}")
    if {len(column) for column in given.values()} - {1, count}:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in given.items())
        raise EosError(f"the measured columns differ in length: {lengths}")
    points = {name: np.full(count if name in SCALARS else (count, n), np.nan) for name in COLUMNS}
    for name, column in given.items():
        points[name][:] = column
    if n == 1:
        points["x"][:], points["y"][:] = 1.0, np.nan
    if n != 2 and (foreign := given.keys() & {one.name for one in _OF_LIQUIDS}):
        raise EosError(f"{min(foreign)} is for two components, not {n}")
    if not np.isin(np.nan_to_num(points["liquids"], nan=1), (1, 2)).all():
        raise EosError("liquids must be 1 or 2")
    points["isobaric"] = 1.0 * _on_isobars(points)
    if not any(rows.any() for rows in _kinds(points, "usual").values()):
        wanted = "T and p, T and rho_liquid" if n == 1 else "T and p with x or y"
        raise EosError(
            f"no point can be used: one needs {wanted}, T, p and rho, Tc or pc, "
            "or T with a viscosity, a conductivity or a tension"
        )
    return points


def _column(name: str, value: Any, n: int) -> Array:
    try:
        column = np.array(value, float, ndmin=1)
    except (TypeError, ValueError):
        raise EosError(f"{name} must hold numbers") from None
    if name in SCALARS:
        if column.ndim != 1:
            raise EosError(f"{name} must have one value for each point")
        is_bad, demand = (column <= 0) | np.isinf(column), "finite and above 0"
    else:
        if column.ndim == 1 and n <= 2:
            column = np.column_stack([column, 1 - column][:n])
        if column.shape[1:] != (n,):
            raise EosError(f"{name} must have {n} mole fractions for each point")
        is_bad = (column < 0).any(axis=1) | (abs(column.sum(axis=1) - 1) > _SUM_TOLERANCE)
        demand = "mole fractions from 0 to 1 that sum to 1"
    if is_bad.any():
        row = is_bad.argmax()
        raise EosError(f"{name} must be {demand}, but point {row} has {column[row]}")
    return column


def compare(
    mixture: Mixture,
    points: Points,
    objective: str = "usual",
    among: Mask | None = None,
    for_fit: bool = False,
) -> list[Comparison]:
    """Every quantity that was measured, in all rows or in some.

    With `for_fit`, a measure that is smooth in the parameters stands in for any that is not.
    """
    found = []
    for solve, has_inputs in _kinds(points, objective, for_fit).items():
        rows = np.flatnonzero(has_inputs if among is None else has_inputs & among)
        if rows.size:
            chosen = {name: column[rows] for name, column in points.items()}
            found += [compared(one, chosen[one.column], rows) for one in solve(mixture, chosen)]
    return [one for one in found if one.rows.size]


def _kinds(
    points: Points, objective: str, for_fit: bool = False
) -> dict[Callable[[Mixture, Points], Answers], Mask]:
    """The rows that each calculation answers."""
    has = {name: known(column) for name, column in points.items()}
    state, of_liquid = has["T"] & has["p"], has["T"] & has["x"]
    activity = has["gamma_1"] | has["gamma_2"]
    of_transport = has["viscosity"] | has["thermal_conductivity"] | has["surface_tension"]
    coexists = has["T"] & ~(has["rho"] | has["liquids"] | activity | has["henry"] | of_transport)
    kinds: dict[Callable[[Mixture, Points], Answers], Mask] = {}
    if objective == "transport" or not for_fit:  # an equation of state is not fitted to these
        for one in _OF_FLOW:
            kinds[partial(transport.of_one_phase, one.name)] = of_liquid & has[one.name]
        kinds[transport.tensions] = of_liquid & has["surface_tension"]
    if objective == "transport":
        return kinds
    if points["x"].shape[1] == 1:
        densities = has["rho_liquid"] | has["rho_vapor"]
        if objective == "blas-vega":
            kinds[_potentials] = coexists & state
            kinds[_saturated_densities] = coexists & densities
        else:
            kinds[_saturation] = coexists & (has["p"] | densities)
    else:
        tied = coexists & state & has["x"] & has["y"] & (objective == "flash")
        kinds[_bubble] = coexists & has["x"] & (has["p"] | has["y"]) & ~tied
        if objective == "fugacity":
            kinds[bubble_pressures] = kinds[_bubble] & state
            kinds[_bubble] &= ~state
        kinds[_bubble_at_p] = kinds[_bubble] & points["isobaric"].astype(bool)
        kinds[_dew] = coexists & state & has["y"] & ~has["x"]
        kinds[_tie_line] = tied
    if points["x"].shape[1] == 2:
        split, single = (of_liquid & (points["liquids"] == count) for count in (2, 1))
        kinds[liquids.saturated_liquids if for_fit else liquids.solubilities] = split
        kinds[liquids.kept_single if for_fit else liquids.single_liquids] = single
        kinds[liquids.activity_coefficients] = of_liquid & activity
        kinds[liquids.henry_constants] = of_liquid & has["henry"]
    kinds[_density] = state & has["rho"] & has["x"]
    kinds[_critical] = (has["Tc"] | has["pc"] | has["rho_c"]) & has["x"]
    return kinds


def _answers(batch: Batch, **quantities: tuple[str, str]) -> Answers:
    for quantity, (column, name) in quantities.items():
        yield Answer(quantity, column, batch.values[name], batch.failures)


def _saturation(mixture: Mixture, points: Points) -> Answers:
    return _answers(
        saturation(mixture, T=points["T"]),
        vapor_pressure=("p", "p"),
        liquid_density=("rho_liquid", "rho_liquid"),
        vapor_density=("rho_vapor", "rho_vapor"),
    )


def _saturated_densities(mixture: Mixture, points: Points) -> Answers:
    return (answer for answer in _saturation(mixture, points) if answer[1] != "p")


def _potentials(mixture: Mixture, points: Points) -> Answers:
    """Blas and Vega (1998), eq 18. The residual is (μ_liquid - μ_vapour)/RT at the measured p."""
    liquid, vapor = (
        properties(mixture, ["ln_phi"], T=points["T"], p=points["p"], x=[[1.0]], phase=phase)
        for phase in ("liquid", "vapor")
    )
    gap = (liquid.values["ln_phi"] - vapor.values["ln_phi"])[:, 0]
    gap[abs(gap) < _SAME_ROOT] = np.nan  # one root has stood for both
    yield Answer(
        "chemical_potential", "p", points["p"] * np.exp(gap), liquid.failures | vapor.failures
    )


def _bubble(mixture: Mixture, points: Points) -> Answers:
    """The points of an isobar are compared in T too, and a fit takes that in place of p."""
    batch, is_isobaric = bubble_point(mixture, T=points["T"], x=points["x"]), points["isobaric"]
    yield Answer("bubble_pressure", "p", batch.values["p"], batch.failures, 1 - is_isobaric)
    yield Answer("vapor_composition", "y", batch.values["y"], batch.failures)


def _on_isobars(points: Points) -> Mask:
    """But not the solubilities of a gas, which hardly fix a temperature."""
    found, boils = (
        np.zeros(len(points["T"]), bool),
        np.isnan(points["liquids"]) & known(points["x"]),
    )
    pressures, counts = np.unique(points["p"][boils], return_counts=True, equal_nan=False)
    for p in pressures[counts >= _LEAST_ISOBAR]:
        rows = boils & (points["p"] == p)
        is_grid = np.isin(points["T"][rows], points["T"][~rows]).mean() > 0.5
        found[rows] = not is_grid and np.ptp(points["x"][rows], axis=0).max() > _WIDE
    return found


def _bubble_at_p(mixture: Mixture, points: Points) -> Answers:
    batch = bubble_point(mixture, p=points["p"], x=points["x"])
    yield Answer("bubble_temperature", "T", batch.values["T"], batch.failures, _LN_P_PER_LN_T)


def _nearer(measured: Array, first: Array, second: Array) -> Array:
    is_second = np.isnan(first) | (abs(np.log(second / measured)) < abs(np.log(first / measured)))
    return np.where(is_second, second, first)


def _dew(mixture: Mixture, points: Points) -> Answers:
    """The nearer end of the two-phase range. Below the model's critical temperature of y, the upper
    end is a bubble point: compilations often file a whole envelope as dew points."""
    T, p, y = points["T"], points["p"], points["y"]
    batch = dew_point(mixture, T=T, y=y)
    found = batch.values["p"]
    if (far := p > _NEAR_DEW * found).any():
        upper = dew_point(mixture, T=T[far], y=y[far], branch="retrograde").values["p"]
        if (beyond := np.isnan(upper)).any():
            upper[beyond] = bubble_point(mixture, T=T[far][beyond], x=y[far][beyond]).values["p"]
        found[far] = _nearer(p[far], found[far], upper)
    yield Answer("dew_pressure", "p", found, batch.failures)


def _tie_line(mixture: Mixture, points: Points) -> Answers:
    """A flash of the middle of the measured tie line, which may be between two liquids."""
    x, y = points["x"], points["y"]
    batch = flash(mixture, T=points["T"], p=points["p"], z=(x + y) / 2)
    is_split = batch.values["n_phases"] == 2
    first, second = np.where(is_split[:, None], batch.values["x"][:, :2].swapaxes(0, 1), np.nan)
    is_x_first = (((first - second) * (x - y)).sum(axis=1) > 0)[:, None]
    unsplit = Failure(Cause.NO_SUCH_STATE, "the middle of the tie line doesn't split in two")
    failures = dict.fromkeys(np.flatnonzero(~is_split).tolist(), unsplit) | batch.failures
    yield Answer("liquid_composition", "x", np.where(is_x_first, first, second), failures)
    yield Answer("vapor_composition", "y", np.where(is_x_first, second, first), failures)


def _density(mixture: Mixture, points: Points) -> Answers:
    """The root that is nearer to the measurement, since near saturation either may be stable."""
    liquid, vapor = (
        properties(mixture, ["rho"], T=points["T"], p=points["p"], x=points["x"], phase=phase)
        for phase in ("liquid", "vapor")
    )
    failures = {row: why for row, why in liquid.failures.items() if row in vapor.failures}
    found = _nearer(points["rho"], liquid.values["rho"], vapor.values["rho"])
    yield Answer("density", "rho", found, failures)


def _critical(mixture: Mixture, points: Points) -> Answers:
    return _answers(
        critical_point(mixture, x=points["x"]),
        critical_temperature=("Tc", "T"),
        critical_pressure=("pc", "p"),
        critical_density=("rho_c", "rho"),
    )
