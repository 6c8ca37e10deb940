"""Which bubble points of one article on one pair make sense. No mixing rule of ours takes part.

They are fitted with a Margules series and free factors on the two vapour pressures, as given and
with the components swapped.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from scripts.pairs.substances import Substance

_GAS_P = 2e6  # Pa: a component with a higher vapour pressure has a free factor, and a slope with T
_PURE_MISS = np.log(2.0)  # by which the data may miss a pure vapour pressure
_SWAPPED = 3.0  # times better with the components swapped
_SCATTER, _OUTLIER = 0.1, 0.2  # in ln p: of a set, and of a row; twice as much with a gas
_BELOW_RAOULT = 1 / 20  # a wrong unit
_PARTIAL = 0.5  # of the solvent's own pressure: a partial pressure of the gas
_PRIOR = 0.05


def screened(rows: pd.DataFrame, first: Substance, second: Substance) -> pd.DataFrame:
    T, p, x = (rows[name].to_numpy() for name in ("T", "p", "x"))
    pure = np.array([first.vapor_pressure(T), second.vapor_pressure(T)])
    is_gas, shares = np.median(pure, axis=1) > _GAS_P, np.array([x, 1 - x])
    if np.median(p / (shares * pure).sum(axis=0)) < _BELOW_RAOULT and not is_gas.any():
        return rows[:0]
    residuals, factors = _margules(T, p, shares, pure, is_gas)
    scatter, room = np.median(abs(residuals)), 1 + is_gas.any()
    is_swapped = scatter > _SCATTER / 5 and (
        _SWAPPED * np.median(abs(_margules(T, p, shares[::-1], pure, is_gas)[0])) < scatter
    )
    misses = (abs(factors) > _PURE_MISS) & ~is_gas & (shares.max(axis=1) > 0.95)
    if is_swapped or misses.any() or scatter > room * _SCATTER:
        return rows[:0]
    is_partial = is_gas.any() & (p < _PARTIAL * (shares * pure)[~is_gas].sum(axis=0))
    return rows[(abs(residuals) < room * _OUTLIER) & ~is_partial & (x > 0) & (x < 1)]


def _margules(
    T: np.ndarray, p: np.ndarray, shares: np.ndarray, pure: np.ndarray, is_gas: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The residuals in ln p, and the logarithms of the factors."""
    (x, y), cooler = shares, T.mean() / T - 1
    held = np.concatenate([[0.1, 0.1, 0.3], np.where(is_gas, 0.1, 10), np.where(is_gas, 0.02, 1)])

    def residuals(u: np.ndarray) -> np.ndarray:
        A, B, C = u[:3]
        ln_gamma = [
            y**2 * (A + 2 * (B - A) * x + C * x * (3 * x - 2)),
            x**2 * (B + 2 * (A - B) * y + C * y * (3 * y - 2)),
        ]
        ln_factor = u[3:5, None] + u[5:, None] * cooler + ln_gamma
        total = (shares * pure * np.exp(ln_factor.clip(-60, 60))).sum(axis=0)
        return np.append(np.log(total / p), _PRIOR * held * u)

    found = least_squares(residuals, np.zeros(7), method="lm", ftol=1e-3, max_nfev=200)
    return found.fun[: len(T)], found.x[3:5]
