"""The warning for states beyond the fits of a model's correlations, or of its pairs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.quantities import COMPOSITIONS

_FAR = 1.25  # the ratio by which T may lie outside a pair's measurements
_NOTICEABLE = 1e-3  # the product of two mole fractions
_MOST_NAMED = 3  # pairs


def extrapolation(mixture: Mixture, states: Mapping[str, Any]) -> tuple[str, ...]:
    """The warnings that some states lie beyond the fits of the model, or far beyond a pair's.

    `states` has a column T, and columns of compositions whose rows may hold several phases. With no
    composition, the first component is alone.
    """
    model, T = mixture.model, np.asarray(states["T"], float)[:, None]
    p = np.asarray(states.get("p", [np.nan]), float)[:, None]
    given = [np.asarray(states[name], float) for name in COMPOSITIONS if name in states]
    shaped = [
        x if x.ndim == 3 else x.reshape(-1, 1, mixture.n) for x in given or [np.eye(1, mixture.n)]
    ]
    found = _of_pairs(mixture, T, shaped)
    if model.fitted_for and any(model.is_extrapolated(T, x, p) for x in shaped):
        found += (
            f"{model.id} is extrapolated; its correlations were fitted for {model.fitted_for}",
        )
    return found


def _of_pairs(mixture: Mixture, T: Array, compositions: list[Array]) -> tuple[str, ...]:
    """A pair counts where some phase has a noticeable amount of both its members."""
    coldest, hottest = np.fmin.reduce(T, None, initial=np.inf), np.fmax.reduce(T, None, initial=0)
    far = []
    for i, j, low, high in mixture.fitted_ranges:
        if coldest < low / _FAR or hottest > high * _FAR:
            is_far = (low / _FAR > T) | (high * _FAR < T)
            if any(
                (is_far & (x[..., i] * x[..., j] > _NOTICEABLE * x.sum(axis=-1) ** 2)).any()
                for x in compositions
            ):
                pair = " + ".join(mixture.components[k].name for k in (i, j))
                far.append(f"{pair} ({low:g} to {high:g} K)")
    rest = f" and {len(far) - _MOST_NAMED} more" * (len(far) > _MOST_NAMED)
    named = f"T is far outside the measurements of {', '.join(far[:_MOST_NAMED])}{rest}"
    return (named,) if far else ()
