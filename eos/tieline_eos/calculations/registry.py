"""The calculations on rows of states: `f(mixture, *, columns, options) -> Batch`."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tieline_eos.batch import Batch
from tieline_eos.calculations.binary import azeotrope, three_phase
from tieline_eos.calculations.flash import bubble_point, dew_point, flash, stability
from tieline_eos.calculations.points import critical_point, partition, saturation
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties

# By the name of their field in the message Calculation, whose fields are their keywords.
CALCULATIONS: dict[str, Callable[..., Batch]] = {
    "properties": properties,
    "flash": flash,
    "stability": stability,
    "bubble_point": bubble_point,
    "dew_point": dew_point,
    "saturation": saturation,
    "critical_point": critical_point,
    "azeotrope": azeotrope,
    "three_phase": three_phase,
    "partition": partition,
}
COMPOSITIONS = ("x", "y", "z")  # a pure fluid may leave these out

# What each takes after its mixture, and which of those it needs.
KEYWORDS = {
    kind: dict(list(inspect.signature(function).parameters.items())[1:])
    for kind, function in CALCULATIONS.items()
}
REQUIRED = {
    kind: [name for name, one in keywords.items() if one.default is one.empty]
    for kind, keywords in KEYWORDS.items()
}


def calculate(kind: str, mixture: Mixture, arguments: Mapping[str, Any]) -> Batch:
    """One of `CALCULATIONS`, with a warning if it takes the model beyond its fits."""
    batch = CALCULATIONS[kind](mixture, **arguments)
    if not mixture.model.fitted_for:
        return batch
    states = {**arguments, **batch.values}
    if batch.failures:
        count = len(next(iter(batch.values.values())))
        states["T"] = np.broadcast_to(states["T"], count).astype(float)
        states["T"][list(batch.failures)] = np.nan
    warnings = extrapolation(mixture, states)
    return batch._replace(warnings=batch.warnings + warnings) if warnings else batch


def extrapolation(mixture: Mixture, states: Mapping[str, Any]) -> tuple[str, ...]:
    """A warning or none, for a column T and the columns of compositions beside it.

    A row may hold several phases. With no composition, the first component is alone.
    """
    model, T = mixture.model, np.asarray(states["T"], float)[:, None]
    given = [np.asarray(states[name], float) for name in (*COMPOSITIONS, "w") if name in states]
    for x in given or [np.eye(1, mixture.n)]:
        if model.is_extrapolated(T, x if x.ndim == 3 else x.reshape(-1, 1, mixture.n)):
            fitted = f"its correlations were fitted for {model.fitted_for}"
            return (f"{model.id} is extrapolated; {fitted}",)
    return ()
