"""Least squares over some parameters of a pure fluid or of a pair."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from tieline_eos.calculations.points import critical_point
from tieline_eos.errors import Cause, EosError
from tieline_eos.fitting.comparison import Mask, Points, Rows
from tieline_eos.fitting.measurements import compare
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.models.parameters import Number, Owner, Role, Values
from tieline_eos.models.transport_parameters import TRANSPORT

LOSSES = {"squares": "linear", "robust": "soft_l1"}
ROBUST_SCALE = 0.02  # a residual beyond this counts by its size, not by its square

_STEP = 1e-6  # of a scaled parameter, for slopes; the solvers are exact to about 1e-12
_JUMP = 1e-3  # a residual that changes more in one such step has moved to another branch
_TOLERANCE = 1e-7  # relative; slopes by differences are too rough for much less
_ROUGH = 1e-3  # of the sum of squares: the same for a rough fit
_PULL = 4e-4  # the residual, in a rough fit, of a scaled parameter that has moved by 1
_FLAT = 1e-14  # a gradient this small ends the search, which only exact data give
_MAX_TRIALS = 200  # of the optimiser, which bounds the time
_MAX_ROUNDS = 5  # of fitting again to the points that have an answer
_SINGULAR = 1e-7  # the least singular value of the scaled slopes, over the largest

_UNIT_STEP = 0.1  # of a parameter's size: the first trust region
_FAR_BELOW_TC = 0.4  # data that end below this reduced temperature call for a colder start
_START_RANGE = 0.6, 0.95  # into which the hottest point's reduced temperature is then brought


class Fit(NamedTuple):
    mixture: Mixture
    names: list[str]  # of the parameters that were fitted
    standard_errors: Array
    correlation: Array
    evaluations: int
    warnings: list[str]


def declared(mixture: Mixture) -> dict[str, Number]:
    """What can be fitted: the numbers of the one component, or of the one pair."""
    entries = mixture.model.own(Owner.COMPONENT if mixture.n == 1 else Owner.PAIR)
    given = mixture.components[0].parameters if mixture.n == 1 else {}
    entries += [one for one in TRANSPORT if one.name in given]
    return {one.name: one for one in entries if isinstance(one, Number)}


def values_of(mixture: Mixture) -> dict[str, float]:
    """The present value of each. One that a pair takes from a combining rule is NaN."""
    if mixture.n == 2:
        return {name: float(mixture.model.tables[name][0, 1]) for name in declared(mixture)}
    given = mixture.components[0].parameters
    return {name: given.get(name, one.default or 0.0) for name, one in declared(mixture).items()}


def pair_row(mixture: Mixture) -> Values:
    """What a binary's pair was given, in the order of its components."""
    if (1, 0) in mixture.binary:
        return mixture.model.reversed_row(Owner.PAIR, mixture.binary[1, 0])
    return mixture.binary.get((0, 1), {})


def with_values(mixture: Mixture, values: Mapping[str, float]) -> Mixture:
    model, components = mixture.model.id, mixture.components
    if mixture.n == 2:
        row = mixture.model.overridden(Owner.PAIR, pair_row(mixture), values)
        return mixture.with_pairs({(0, 1): row})
    [only] = components
    fitted = replace(only, parameters={**only.parameters, **values})
    return Mixture(model, [fitted], groups=mixture.groups)


class _Optimum(NamedTuple):
    u: Array  # the scaled parameters
    residuals: Array
    slopes: Array
    is_converged: bool


class _Problem:
    """The residuals as a function of parameters that are scaled to start at 1."""

    def __init__(
        self, mixture: Mixture, names: Sequence[str], points: Points, objective: str, is_rough: bool
    ) -> None:
        self.is_rough = is_rough
        self.mixture, self.names, self.points, self.objective = mixture, names, points, objective
        self.start = np.array([values_of(mixture)[name] for name in names])
        limits = [declared(mixture)[name] for name in names]
        is_relative = (self.start != 0) & [mixture.n == 1 or one.default is None for one in limits]
        typical = [one.typical for one in limits]
        self.scale = _UNIT_STEP * np.where(is_relative, abs(self.start), typical)
        lower = np.array([max(one.above, one.at_least) for one in limits])
        upper = np.array([one.below for one in limits])
        self.bounds = [1 + (end - self.start) / self.scale for end in (lower, upper)]
        self.evaluations = 0
        self._last_slopes: tuple[bytes, Array] = b"", np.empty(0)
        self._last: tuple[bytes, Array, Rows] | None = None

    def at(self, u: Array) -> Mixture:
        values = self.start + (u - 1) * self.scale
        return with_values(self.mixture, dict(zip(self.names, values.tolist(), strict=True)))

    def residuals(self, u: Array, among: Mask) -> tuple[Array, Rows]:
        """With NaN where the model has no answer, and the row of each."""
        key = u.tobytes() + among.tobytes()
        if self._last is None or self._last[0] != key:
            self.evaluations += 1
            found = compare(self.at(u), self.points, self.objective, among, for_fit=True)
            if not found:
                raise EosError("these data fix no equation of state; see fit_transport")
            residuals = np.concatenate(
                [(one.weight * one.residuals)[one.weight > 0] for one in found]
            )
            self._last = key, residuals, np.concatenate([one.rows[one.weight > 0] for one in found])
        return self._last[1:]

    def answered(self, u: Array) -> Mask:
        answered = np.zeros(len(self.points["T"]), bool)
        residuals, rows = self.residuals(u, ~answered)
        answered[rows] = True
        answered[rows[~np.isfinite(residuals)]] = False
        return answered

    def slopes(self, u: Array, among: Mask) -> Array:
        if (key := u.tobytes() + among.tobytes()) == self._last_slopes[0]:
            return self._last_slopes[1]
        here = self.residuals(u, among)[0]
        steps = np.where(u + _STEP < self.bounds[1], _STEP, -_STEP)
        moved = np.column_stack([self.residuals(u + step, among)[0] for step in np.diag(steps)])
        change = moved - here[:, None]
        self._last_slopes = key, np.where(abs(change) < _JUMP, change / steps, 0.0)
        return self._last_slopes[1]

    def without_effect(self, u: Array, among: Mask) -> list[str]:
        columns = zip(self.names, self.slopes(u, among).T, strict=True)
        return [name for name, slopes in columns if not slopes.any()]

    def solve(self, u: Array, among: Mask, loss: str) -> _Optimum:
        """A point that loses its answer keeps its first residual, so losing it gains nothing."""
        from scipy.optimize import least_squares  # slow to load, and a server never needs it

        first, slopes = self.residuals(u, among)[0], np.empty(0)
        pull = _PULL * np.eye(len(u))[: len(u) * self.is_rough]
        tolerance = _ROUGH if self.is_rough else _TOLERANCE

        def residuals(u: Array) -> Array:
            found = self.residuals(u, among)[0]
            return np.append(np.where(np.isfinite(found), found, first), pull @ (u - 1))

        def jacobian(u: Array) -> Array:
            nonlocal slopes
            slopes = np.vstack([self.slopes(u, among), pull])
            return slopes.copy()  # which a robust loss scales in place

        found = least_squares(
            residuals,
            u,
            jacobian,
            self.bounds,
            ftol=tolerance,
            xtol=_TOLERANCE,
            gtol=_FLAT,
            loss=LOSSES[loss],
            f_scale=ROBUST_SCALE,
            max_nfev=_MAX_TRIALS,
        )
        return _Optimum(found.x, found.fun, slopes, found.success)


def fit(
    mixture: Mixture,
    names: Sequence[str],
    points: Points,
    objective: str,
    loss: str,
    is_rough: bool = False,
) -> Fit:
    """A rough one ends sooner, and holds at its start whatever the data leave open."""
    if mixture.n == 1:
        mixture = _subcritical(mixture, names, points)
    problem, start = _Problem(mixture, names, points, objective, is_rough), np.ones(len(names))
    if not (among := problem.answered(start)).any():
        raise EosError(
            "the starting parameters give no point an answer; check the data's units and the "
            "order of the components, or start from other values",
            Cause.NO_SUCH_STATE,
        )
    warnings = []
    if len(names) > 1 and (idle := problem.without_effect(start, among)):
        warnings.append(_no_effect(idle))
        names = [name for name in names if name not in idle] or names
        problem = _Problem(mixture, names, points, objective, is_rough)
    optimum, is_settled = _optimise(problem, among, loss)
    if not is_settled:
        warnings.append("some points kept losing and regaining their answers as the fit moved")
    _check(optimum, names)
    is_on_limit = abs(np.array(problem.bounds) - optimum.u).min(axis=0) < _STEP
    warnings += [f"{n} has ended on the limit of its range" for n in compress(names, is_on_limit)]
    covariance = _covariance(optimum.residuals, optimum.slopes, loss)
    if np.isinf(covariance).any():
        warnings.append("the data don't tell these parameters apart; fit fewer of them")
    with np.errstate(invalid="ignore"):
        errors = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(errors, errors)
    fitted, errors = problem.at(optimum.u), errors * problem.scale
    return Fit(fitted, list(names), errors, correlation, problem.evaluations, warnings)


def _optimise(problem: _Problem, among: Mask, loss: str) -> tuple[_Optimum, bool]:
    """Fit to the points that have an answer, and again whenever that changes which do.

    Also tells whether they have stopped changing.
    """
    u = np.ones(len(problem.names))
    for _ in range(_MAX_ROUNDS):
        optimum = problem.solve(u, among, loss)
        u, before, among = optimum.u, among, problem.answered(optimum.u)
        if not among.any():
            return optimum._replace(is_converged=False), True
        if np.array_equal(before, among):
            return optimum, True
    return optimum, False


def _check(optimum: _Optimum, names: Sequence[str]) -> None:
    if not optimum.slopes.any():
        raise EosError(_no_effect(names))
    if (count := len(optimum.residuals)) < len(names):
        raise EosError(f"{count} usable values cannot fix {len(names)} parameters")
    if not optimum.is_converged:
        raise EosError(
            f"the fit found no optimum of {', '.join(names)}; fit fewer of them, or start closer",
            Cause.NOT_CONVERGED,
        )


def _no_effect(names: Sequence[str]) -> str:
    return f"these data don't depend on {', '.join(names)}, which cannot be fitted to them"


def _subcritical(mixture: Mixture, names: Sequence[str], points: Points) -> Mixture:
    """A start whose critical point lies above the measured saturation, and not far above."""
    values = values_of(mixture)
    energy = next(iter(mixture.model.having(Role.ENERGY, values)), None)
    T = points["T"][np.isnan(points["rho"]) & np.isfinite(points["T"])]
    if energy is None or energy not in names or not T.size:
        return mixture
    reduced = T.max() / critical_point(mixture, x=[[1.0]]).values["T"][0]
    if not (reduced > 1 or reduced < _FAR_BELOW_TC):
        return mixture
    return with_values(
        mixture, {energy: values[energy] * reduced / np.clip(reduced, *_START_RANGE)}
    )


def _covariance(residuals: Array, slopes: Array, loss: str) -> Array:
    """Huber's asymptotic covariance of an M-estimate, which for squares is s² (JᵀJ)⁻¹."""
    count, unknowns = slopes.shape
    _, singular, axes = np.linalg.svd(slopes, full_matrices=False)
    if singular[-1] < _SINGULAR * singular[0]:
        return np.full((unknowns, unknowns), np.inf)
    if count == unknowns:
        return np.full((unknowns, unknowns), np.nan)
    damping = (1 + (loss == "robust") * (residuals / ROBUST_SCALE) ** 2) ** -0.5
    variance = ((residuals * damping) ** 2).sum() / (count - unknowns) / (damping**3).mean() ** 2
    return variance * (axes.T / singular**2) @ axes
