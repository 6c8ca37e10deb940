"""Measured viscosities, conductivities and tensions, and a pure liquid's parameters from them."""

from dataclasses import replace

import numpy as np

from tieline_eos.batch import Batch
from tieline_eos.constants import P_REFERENCE
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.fitting.comparison import Answer, Answers, Points
from tieline_eos.mixture import Mixture
from tieline_eos.models.transport_parameters import (
    CORRELATIONS,
    TENSION,
    VISCOSITY,
    Correlation,
)
from tieline_eos.properties.evaluate import properties
from tieline_eos.transport.fluids import fluids
from tieline_eos.transport.liquids import basis, liquid
from tieline_eos.transport.scaling import WARMEST
from tieline_eos.transport.tension import surface_tension

_SPANS = 1.03, 1.25, 1.6  # the ratios of T that the data must span to fix b, c and d
_USUAL_B = {VISCOSITY.name: 5.0, "thermal_conductivity": -0.5, TENSION.name: 1.24}
_MARGIN = 1.02  # the ratio of T by which a fit's range exceeds that of its data


def _on_root(mixture: Mixture, name: str, points: Points, phase: str) -> Batch:
    p = np.nan_to_num(points["p"], nan=P_REFERENCE)
    return properties(mixture, [name], T=points["T"], p=p, x=points["x"], phase=phase)


def of_one_phase(name: str, mixture: Mixture, points: Points) -> Answers:
    """With no p, it is at 1 atm. The root is that whose value is nearer to the measurement."""
    dense, thin = (_on_root(mixture, name, points, phase) for phase in ("liquid", "vapor"))
    off = [abs(np.log(one.values[name] / points[name])) for one in (dense, thin)]
    found = np.where(np.isnan(off[0]) | (off[1] < off[0]), thin.values[name], dense.values[name])
    failures: dict[int, Failure] = {
        r: why for r, why in dense.failures.items() if r in thin.failures
    }
    yield Answer(name, name, found, failures)


def tensions(mixture: Mixture, points: Points) -> Answers:
    batch = surface_tension(mixture, T=points["T"], x=points["x"])
    yield Answer(TENSION.name, TENSION.name, batch.values[TENSION.name], batch.failures)


def starting(mixture: Mixture, points: Points) -> tuple[Mixture, list[str]]:
    """The fluid with parameters about the middle of its data, and those that the data can fix."""
    [fluid], names = fluids(mixture), []
    own: dict[str, float] = {}
    for of in CORRELATIONS.values():
        is_liquid = np.isfinite(points[of.name]) & (points["T"] < WARMEST * fluid.Tc)
        if not is_liquid.any():
            continue
        T, values = points["T"][is_liquid], points[of.name][is_liquid]
        middle = np.argsort(T)[len(T) // 2]
        start = [values[middle], T[middle], _slope(mixture, of, T[middle]), 0.0, 0.0]
        start += [T.min() / _MARGIN, T.max() * _MARGIN]
        own |= {one.name: float(value) for one, value in zip(of.of_liquid, start, strict=True)}
        count = min(int(np.searchsorted(_SPANS, T.max() / T.min())), len(np.unique(T)) - 1)
        names += [one.name for one in (of.value, *of.shape[:count])]
    if not names:
        raise EosError(
            f"fit_transport needs a liquid's {' or '.join(CORRELATIONS)} with its T, "
            f"below {WARMEST * fluid.Tc:.4g} K",
            Cause.INVALID_INPUT,
        )
    component = replace(fluid.component, parameters={**fluid.component.parameters, **own})
    return Mixture(mixture.model.id, [component], groups=mixture.groups), names


def _slope(mixture: Mixture, of: Correlation, T: float) -> float:
    """The b, about T, of what is known already."""
    if (known := liquid(fluids(mixture)[0], of)) is None:
        return _USUAL_B[of.name]
    nearby = T / _MARGIN
    return float(np.log(known(nearby) / known(T)) / basis(of, nearby, T, known.Tc)[0])
