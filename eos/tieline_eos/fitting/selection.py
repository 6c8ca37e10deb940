"""Fit as many of a pair's parameters as its measurements support."""

from contextlib import suppress

import numpy as np

from tieline_eos.errors import EosError
from tieline_eos.fitting.comparison import Points, known
from tieline_eos.fitting.measurements import compare
from tieline_eos.fitting.regression import Fit, fit, values_of, with_values
from tieline_eos.mixture import Mixture
from tieline_eos.models.parameters import PairFit

_GOOD_ENOUGH = 0.008  # a mean residual, which is about the scatter of good measurements
_WORTHWHILE, _NOTICEABLE = 0.8, 0.003  # what further parameters must leave of it, and take off
_POINTS_FOR_EACH = 2  # parameter beyond the first
_NO_ANSWER, _WORST = 0.3, 1.0  # the residual of a point that has none, and the most that any counts
_ENDS = 0.35, 0.65  # data that reach below the one and above the other know both components
_GAS_LIKE = 5e5  # Pa: at such bubble pressures, the missing end may not exist


def fit_supported(mixture: Mixture, points: Points, objective: str, loss: str) -> Fit:
    """Each of the model's `pair_fits` is tried in turn, and kept if it is clearly better."""
    best, least, refusal = None, np.inf, EosError("the model has no parameter for a pair")
    span, evaluations = _temperature_span(points), 0
    for choice in mixture.model.pair_fits():
        if best and (least < _GOOD_ENOUGH or not _is_supported(choice, points, span)):
            continue
        is_extension = best is not None and {*best.names} <= choice.starts.keys()
        start = best.mixture if best and is_extension else mixture
        unset = {
            n: v
            for n, v in choice.starts.items()
            if v is not None and np.isnan(values_of(start)[n])
        }
        try:
            found = fit(with_values(start, unset), [*choice.starts], points, objective, loss, True)
        except EosError as error:
            refusal = error
            continue
        evaluations += found.evaluations
        residual = _mean_residual(found.mixture, points, objective)
        if residual < min(_WORTHWHILE * least, least - _NOTICEABLE):
            best, least = found, residual
    if best is None:
        raise refusal
    return best._replace(evaluations=evaluations)


def _is_supported(choice: PairFit, points: Points, span: float) -> bool:
    measured = points["liquids"] != 1
    x = np.where(known(points["x"]), points["x"][:, 0], points["y"][:, 0])[measured]
    has_ends = (x < _ENDS[0]).any() and (x > _ENDS[1]).any()
    is_gas = (points["p"][np.isnan(points["liquids"])] > _GAS_LIKE).any()
    return bool(
        measured.sum() > _POINTS_FOR_EACH * (len(choice.starts) - 1)
        and span >= choice.least_span
        and (has_ends or is_gas or not choice.needs_both_ends)
    )


def _temperature_span(points: Points) -> float:
    """In K, at like compositions: along one isobar or one binodal, T is only another name for x."""
    measured = (points["liquids"] != 1) & known(points["x"]) & known(points["T"])
    T, x = points["T"][measured], points["x"][measured, 0]
    if not T.size:
        return 0.0
    is_of_solubility = points["liquids"][measured] == 2
    with suppress(ValueError):
        if np.ptp(np.log(points["p"][measured][~is_of_solubility])) < 0.1 and np.ptp(x) > 0.3:
            return float(np.ptp(T[is_of_solubility])) if is_of_solubility.any() else 0.0
    return float(np.ptp(T))


def _mean_residual(mixture: Mixture, points: Points, objective: str) -> float:
    found = compare(mixture, points, objective, for_fit=True)
    sizes = [np.nan_to_num(abs(one.weight * one.residuals), nan=_NO_ANSWER) for one in found]
    return float(np.concatenate(sizes).clip(0, _WORST).sum() / (points["liquids"] != 1).sum())
