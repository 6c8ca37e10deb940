"""Bubble points judged at their measured pressure, which is quick and smooth in the parameters."""

import numpy as np

from tieline_eos.fitting.comparison import Answer, Answers, Points
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties

_MAX_SUBSTITUTIONS = 10
_SETTLED = 3e-4  # a change in y; the sum of K x is stationary, so its error is the square
_SAME_PHASE = 0.03  # the sum of the differences in composition and in ln density
_LEAST_SLOPE = 0.15  # of ln Σ K x against -ln p, which vanishes at a critical point
_OF_VAPOR = 0.3  # the weight of ln y of the scarcer component, such as the water in a gas
_TRACE = 1e-12
_SURELY_GAS = 0.1  # of a pressure at which the vapour has no root


def bubble_pressures(mixture: Mixture, points: Points) -> Answers:
    """One Newton step from the measured pressure. It asks nothing about stability."""
    T, p, x = points["T"], points["p"], points["x"]
    batch = properties(mixture, ["ln_phi", "rho"], T=T, p=p, x=x, phase="liquid")
    fugacities, rho = x * np.exp(batch.values["ln_phi"].clip(-300, 300)), batch.values["rho"]
    y = np.where(np.isnan(fugacities), x, fugacities)
    y /= y.sum(axis=1, keepdims=True)
    total, rho_vapor, moving = np.full(len(T), np.nan), np.ones(len(T)), np.isfinite(rho)
    for _ in range(_MAX_SUBSTITUTIONS):
        if not moving.any():
            break
        ln_phi, rho_vapor[moving] = _vapor(mixture, T[moving], p[moving], y[moving])
        amounts = fugacities[moving] * np.exp(-ln_phi)
        total[moving] = amounts.sum(axis=1)
        before, y[moving] = y[moving], amounts / total[moving, None]
        moving[moving] = abs(y[moving] - before).sum(axis=1) > _SETTLED
    slope = (p / (mixture.R * T) * (1 / rho_vapor - 1 / rho)).clip(_LEAST_SLOPE, 1)
    is_trivial = abs(y - x).sum(axis=1) + abs(np.log(rho / rho_vapor)) < _SAME_PHASE
    ln_ratio = np.where(is_trivial, np.nan, np.log(total) / slope).clip(-300, 300)
    yield Answer("bubble_pressure", "p", p * np.exp(ln_ratio), batch.failures)
    y[is_trivial], scarcer = np.nan, (np.arange(len(y)), np.nan_to_num(points["y"]).argmin(axis=1))
    ratio = y[scarcer].clip(_TRACE) / points["y"][scarcer].clip(_TRACE)
    yield Answer("vapor_composition", "y", y, batch.failures, _OF_VAPOR, np.log(ratio))


def _vapor(mixture: Mixture, T: Array, p: Array, y: Array) -> tuple[Array, Array]:
    """ln φ and the density. Beyond the vapour's spinodal, they go on in proportion to p."""
    batch = properties(mixture, ["ln_phi", "rho"], T=T, p=p, x=y, phase="vapor")
    ln_phi, rho = batch.values["ln_phi"].copy(), batch.values["rho"].copy()
    if rows := [*batch.failures]:
        state = {"T": T[rows], "p": _SURELY_GAS * p[rows], "x": y[rows]}
        thin = properties(
            mixture, ["ln_phi", "rho"], reference="stable", **state, phase="vapor"
        ).values
        ln_phi[rows] = np.nan_to_num(thin["ln_phi"]) / _SURELY_GAS
        rho[rows] = p[rows] / (mixture.R * T[rows])
    return ln_phi, rho
