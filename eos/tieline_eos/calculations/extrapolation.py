"""The warning for states beyond the fits of a model's correlations."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tieline_eos.mixture import Mixture
from tieline_eos.quantities import COMPOSITIONS


def extrapolation(mixture: Mixture, states: Mapping[str, Any]) -> tuple[str, ...]:
    """The warning, if any, that some states lie beyond the fits of the model's correlations.

    `states` has a column T, and columns of compositions whose rows may hold several phases. With no
    composition, the first component is alone.
    """
    model, T = mixture.model, np.asarray(states["T"], float)[:, None]
    p = np.asarray(states.get("p", [np.nan]), float)[:, None]
    given = [np.asarray(states[name], float) for name in COMPOSITIONS if name in states]
    for x in given or [np.eye(1, mixture.n)]:
        if model.is_extrapolated(T, x if x.ndim == 3 else x.reshape(-1, 1, mixture.n), p):
            fitted = f"its correlations were fitted for {model.fitted_for}"
            return (f"{model.id} is extrapolated; {fitted}",)
    return ()
