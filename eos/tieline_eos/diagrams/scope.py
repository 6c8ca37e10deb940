"""The region that a diagram covers, and the checks on a request for one."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cached_property
from numbers import Real
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.equilibrium.curves import Limits
from tieline_eos.equilibrium.points import critical_point
from tieline_eos.equilibrium.split import ABSENT
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture

STRIDE = 0.06  # at a resolution of 1
RESOLUTIONS = (0.25, 10.0)
P_MIN, P_MAX = 1.0, 2e8
_COLDEST, _HOTTEST = 0.5, 3.0  # of the lowest and the highest pure critical temperature


class Options(TypedDict, total=False):
    """What every diagram takes. `resolution` scales the number of points."""

    T_min: float | None
    T_max: float | None
    p_min: float | None
    p_max: float | None
    resolution: float | None


def positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise EosError(f"{name} must be one finite number above 0, not {value!r}")
    return float(value)


def composition(mixture: Mixture, z: ArrayLike | None) -> Array:
    """Mole fractions, with a trace for each absent component."""
    if z is None and mixture.n > 1:
        raise EosError("z is required")
    try:
        amounts = np.array([1.0] if z is None else z, float)
    except (TypeError, ValueError):
        amounts = np.empty(0)
    if amounts.shape != (mixture.n,):
        raise EosError(f"z must have {mixture.n} numbers, one for each component, not {z!r}")
    if not (np.isfinite(amounts).all() and amounts.min() >= 0 and amounts.max() > 0):
        raise EosError("z must hold finite amounts, none negative and not all zero")
    amounts /= amounts.max()
    return np.maximum(amounts / amounts.sum(), ABSENT)


class Scope:
    """Checks the options at once, and works out their defaults when they are needed."""

    def __init__(self, mixture: Mixture, options: Options) -> None:
        self.mixture = mixture
        self._given = {name: positive(name, v) for name, v in options.items() if v is not None}
        _check_order(self._given)
        resolution = self._given.pop("resolution", 1.0)
        if not RESOLUTIONS[0] <= resolution <= RESOLUTIONS[1]:
            raise EosError("resolution must lie between {:g} and {:g}".format(*RESOLUTIONS))
        self.stride = STRIDE / resolution

    @cached_property
    def pure_critical(self) -> dict[str, Array]:
        """T, p and rho of each component's critical point."""
        found = critical_point(self.mixture, x=np.eye(self.mixture.n))
        for row, failure in found.failures.items():
            name = self.mixture.components[row].name
            raise EosError(f"{name}: {failure.message}", failure.cause)
        return found.values

    def usual_limits(self) -> Limits:
        Tc = self.pure_critical["T"]
        return Limits(_COLDEST * Tc.min(), _HOTTEST * Tc.max(), P_MIN, P_MAX)

    def widened(self, limits: Limits) -> Limits:
        """Limits within which no line is cut shorter than usual, nor than these would cut it."""
        usual = self.usual_limits()
        T_min, T_max = min(usual.T_min, limits.T_min), max(usual.T_max, limits.T_max)
        return Limits(T_min, T_max, min(usual.p_min, limits.p_min), max(usual.p_max, limits.p_max))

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
