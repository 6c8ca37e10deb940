"""Measurements on the liquids of a binary: whether they mix, and how ideal they are."""

import numpy as np

from tieline_eos.calculations.flash import flash
from tieline_eos.calculations.points import saturation
from tieline_eos.errors import Cause, Failure
from tieline_eos.fitting.comparison import Answer, Answers, Points
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties

ATMOSPHERE = 101325.0  # Pa, for a point that states no pressure

# Weights. A solubility is much harder to measure and to model than a pressure.
_OF_SOLUBILITY, _OF_ACTIVITY, _OF_MIXING = 0.3, 0.5, 3.0
_LEAST_GAP = 0.1  # in mole fraction, between a liquid and one that may coexist with it
_SAFE_MARGIN = 0.003  # by which a fit keeps a single liquid from splitting
_ENDS = np.array([1e-7, 1e-4, 3e-3, 0.015])
_TRIED = np.concatenate([_ENDS, np.linspace(0.04, 0.96, 17), 1 - _ENDS[::-1]])
_TRIALS = np.column_stack([_TRIED, 1 - _TRIED])
_TRACE = 1e-300
_UNSPLIT = Failure(Cause.NO_SUCH_STATE, "the model has no two liquids at this T and p")
_SPLIT = Failure(Cause.NO_SUCH_STATE, "the model splits this liquid in two")


def _pressures(points: Points) -> Array:
    return np.where(np.isnan(points["p"]), ATMOSPHERE, points["p"])


def _ln_phi(mixture: Mixture, T: Array, p: Array, x: Array) -> tuple[Array, dict[int, Failure]]:
    batch = properties(mixture, ["ln_phi"], T=T, p=p, x=x, phase="liquid")
    return batch.values["ln_phi"], batch.failures


def _gibbs_energies(mixture: Mixture, points: Points) -> tuple[Array, Array]:
    """For each point, its liquid's ln(f/p), and g/RT of the liquids that are tried against it."""
    x, count = points["x"].clip(_TRACE), len(_TRIALS) + 1
    every = np.concatenate([x[:, None], np.broadcast_to(_TRIALS, (len(x), *_TRIALS.shape))], axis=1)
    T, p = (np.repeat(column, count) for column in (points["T"], _pressures(points)))
    ln_f = np.log(every) + _ln_phi(mixture, T, p, every.reshape(-1, 2))[0].reshape(every.shape)
    return ln_f[:, 0], (_TRIALS * ln_f[:, 1:]).sum(axis=2)


def margins(mixture: Mixture, points: Points) -> Array:
    """How far each liquid is from splitting: 0 on the binodal, and negative inside it.

    It is the least tangent-plane distance of another liquid, over the gap between the two. Unlike a
    solubility it exists whether or not the model splits. When dilute, it is the error in ln x.
    """
    ln_f, gibbs = _gibbs_energies(mixture, points)
    gap = abs(_TRIED - points["x"][:, :1])
    slopes = np.where(gap > _LEAST_GAP, (gibbs - ln_f @ _TRIALS.T) / gap.clip(_LEAST_GAP), np.nan)
    return np.asarray(np.fmin.reduce(slopes, axis=1))


def saturated_liquids(mixture: Mixture, points: Points) -> Answers:
    """For fits, in place of `solubilities`."""
    yield Answer("solubility", "x", points["x"], {}, _OF_SOLUBILITY, margins(mixture, points))


def solubilities(mixture: Mixture, points: Points) -> Answers:
    """The nearer of two coexisting liquids. Its deviation is that of the scarcer component."""
    x, gibbs = points["x"], _gibbs_energies(mixture, points)[1]
    bend = np.diff(np.diff(gibbs, axis=1) / np.diff(_TRIED), axis=1)
    feeds = _TRIALS[1 + np.nan_to_num(bend, nan=np.inf).argmin(axis=1)]
    batch = flash(mixture, T=points["T"], p=_pressures(points), z=feeds)
    is_split = (batch.values["n_phases"] == 2) & ~batch.values["is_vapor"].any(axis=1)
    liquids = np.where(is_split[:, None, None], batch.values["x"][:, :2], np.nan)
    rows, scarcer = np.arange(len(x)), x.argmin(axis=1)
    ratios = np.log(liquids[rows, :, scarcer].clip(_TRACE) / x.min(axis=1).clip(_TRACE)[:, None])
    nearer = np.nan_to_num(abs(liquids[:, :, 0] - x[:, :1])).argmin(axis=1)
    failures = dict.fromkeys(np.flatnonzero(~is_split).tolist(), _UNSPLIT) | batch.failures
    yield Answer("solubility", "x", liquids[rows, nearer], failures, residuals=ratios[rows, nearer])


def kept_single(mixture: Mixture, points: Points) -> Answers:
    """For fits, in place of `single_liquids`: a penalty for splitting."""
    excess = np.fmin(margins(mixture, points) - _SAFE_MARGIN, 0)
    yield Answer("miscibility", "liquids", np.ones(len(excess)), {}, _OF_MIXING, excess)


def single_liquids(mixture: Mixture, points: Points) -> Answers:
    is_split = margins(mixture, points) < 0
    failures = dict.fromkeys(np.flatnonzero(is_split).tolist(), _SPLIT)
    yield Answer("miscibility", "liquids", np.where(is_split, np.nan, 1.0), failures)


def activity_coefficients(mixture: Mixture, points: Points) -> Answers:
    """Relative to each pure liquid at the same T and p."""
    T, p = points["T"], _pressures(points)
    ln_phi, failures = _ln_phi(mixture, T, p, points["x"])
    for i, alone in enumerate(np.eye(2)):
        if np.isfinite(points[f"gamma_{i + 1}"]).any():
            pure, more = _ln_phi(mixture, T, p, alone[None])
            gamma = np.exp(ln_phi[:, i] - pure[:, i])
            yield Answer(
                "activity_coefficient", f"gamma_{i + 1}", gamma, failures | more, _OF_ACTIVITY
            )


def henry_constants(mixture: Mixture, points: Points) -> Answers:
    """Of the scarcer component, infinitely dilute in the other's saturated liquid."""
    T, solvent = points["T"], points["x"].round()
    boiling = saturation(mixture, T=T, x=solvent)
    rho = np.nan_to_num(boiling.values["rho_liquid"])
    mu = properties(mixture, ["mu_res"], T=T, rho=rho, x=solvent).values["mu_res"]
    RT = mixture.R * T
    henry = np.exp((mu * (1 - solvent)).sum(axis=1) / RT) * boiling.values["rho_liquid"] * RT
    yield Answer("henry_constant", "henry", henry, boiling.failures)
