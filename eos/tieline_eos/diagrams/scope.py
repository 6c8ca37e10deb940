"""The region that a diagram covers, and the checks on a request for one."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cached_property
from numbers import Real
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.equilibrium.phases.split import ABSENT
from tieline_eos.equilibrium.searches.critical_lines import PureCritical
from tieline_eos.equilibrium.tracing.curves import Limits
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.status import FAILURES, Status

STRIDE = 0.06  # at a resolution of 1
RESOLUTIONS = (0.25, 10.0)  # below, steps miss features; above, curves pass their limit of points
P_MIN, P_MAX = 1.0, 2e8  # Pa: the usual limits
_MOST_FRACTIONS = 21  # lines of an envelope: one for every 0.05
_COLDEST, _HOTTEST = 0.5, 3.0  # of the lowest and the highest pure critical temperature
_HIGHEST_TC = 1000.0  # K; a polymer's own lies far above where it would decompose, if it has one


class Options(TypedDict, total=False):
    """What every diagram takes. `resolution` scales the number of points."""

    T_min: float | None
    T_max: float | None
    p_min: float | None
    p_max: float | None
    resolution: float | None


def positive(name: str, value: Any) -> float:
    """An argument that must be one finite number above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise EosError(f"{name} must be one finite number above 0, not {value!r}")
    return float(value)


def composition(mixture: Mixture, z: ArrayLike | None) -> Array:
    """Mole fractions, with a trace for each absent component."""
    if z is None and not mixture.is_one_fluid:
        raise EosError("z is required")
    try:
        amounts = mixture.unblended(np.array([1.0] if z is None else z, float))
    except (TypeError, ValueError):
        amounts = np.empty(0)
    if amounts.shape != (mixture.n,):
        raise EosError(f"z must have {mixture.n} numbers, one for each component, not {z!r}")
    if not (np.isfinite(amounts).all() and amounts.min() >= 0 and amounts.max() > 0):
        raise EosError("z must hold finite amounts, none negative and not all zero")
    amounts /= amounts.max()
    return np.maximum(amounts / amounts.sum(), ABSENT)


def vapor_fractions(given: ArrayLike | None) -> list[float]:
    """Check the vapour fractions whose lines an envelope is asked for."""
    try:
        fractions = np.array([] if given is None else given, float, ndmin=1)
    except (TypeError, ValueError):
        fractions = np.array([np.nan])
    is_list = fractions.ndim == 1 and len(fractions) <= _MOST_FRACTIONS
    if not (is_list and ((fractions >= 0) & (fractions <= 1)).all()):
        raise EosError(
            f"vapor_fraction must be up to {_MOST_FRACTIONS} numbers from 0 to 1, not {given!r}"
        )
    return sorted(set(fractions.tolist()) - {0.0, 1.0})  # those two are the envelope itself


class Scope:
    """The limits and resolution of a diagram. Defaults are worked out when they are needed."""

    def __init__(self, mixture: Mixture, options: Options) -> None:
        self.mixture = mixture
        self._given = {name: positive(name, v) for name, v in options.items() if v is not None}
        _check_order(self._given)
        resolution = self._given.pop("resolution", 1.0)
        if not RESOLUTIONS[0] <= resolution <= RESOLUTIONS[1]:
            raise EosError("resolution must lie between {:g} and {:g}".format(*RESOLUTIONS))
        self.stride = STRIDE / resolution

    @cached_property
    def pure(self) -> PureCritical:
        found = PureCritical.of(self.mixture)
        if np.isnan(found.T).all():
            name, (cause, message) = (
                self.mixture.components[0].name,
                FAILURES[Status.NO_CRITICAL_POINT],
            )
            raise EosError(f"{name}: {message}", cause)
        return found

    @property
    def Tc(self) -> Array:
        """The critical temperatures that set the scale of a diagram."""
        return np.fmin(self.pure.T, max(_HIGHEST_TC, np.nanmin(self.pure.T)))

    def usual_limits(self) -> Limits:
        return Limits(_COLDEST * self.Tc.min(), _HOTTEST * self.Tc.max(), P_MIN, P_MAX)

    def widened(self, **defaults: float) -> Limits:
        """Limits that hold both the options and the defaults.

        Curves are traced within these and then cut, so that they are the same in any view.
        """
        usual, view = replace(self.usual_limits(), **defaults), self.limits(**defaults)
        T_min, T_max = min(usual.T_min, view.T_min), max(usual.T_max, view.T_max)
        return Limits(T_min, T_max, min(usual.p_min, view.p_min), max(usual.p_max, view.p_max))

    def limits(self, **defaults: float) -> Limits:
        """The options, or else these defaults, or else the usual limits."""
        limits = replace(self.usual_limits(), **defaults | self._given)
        _check_order(asdict(limits))
        return limits


def _check_order(limits: Mapping[str, float]) -> None:
    for low, high in ("T_min", "T_max"), ("p_min", "p_max"):
        if limits.get(low, 0) >= limits.get(high, math.inf):
            raise EosError(
                f"{low} must be below {high}, but they are {limits[low]:g} and {limits[high]:g}"
            )
