"""A fluid engine for the simulator TESPy: `fluid_engines={"propane": TielineWrapper}`.

It needs the extra `tieline[tespy]`. All values are in SI units, and by mass as TESPy has them.
"""

import atexit
import os
import warnings
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from tieline.client import Client, connect, local
from tieline.results import FlashResult
from tieline_proto.errors import AccuracyWarning, Error, InvalidInputError, NoSuchStateError

try:
    from tespy.tools.fluid_properties.wrappers import FluidPropertyWrapper, wrapper_registry
except ModuleNotFoundError as error:
    error.add_note("tieline.tespy needs the extra: pip install 'tieline[tespy]'")
    raise

__all__ = ["TielineWrapper"]

_COLDEST, _MILD, _HOTTEST = 0.25, 0.8, 8.0  # times Tc; between them the model's range is sought
_HALVINGS = 12  # of that search
_P_MIN, _P_MAX = 1e-2, 1e8  # Pa
_REMEMBERED = 256  # states of each fluid; TESPy asks for one property at a time


@cache
def _client(server: str, process: int) -> Client:
    atexit.register((client := connect(server) if server else local()).close)
    return client


class _Fluid:
    """A model with one composition, which all of a network's connections share."""

    def __init__(
        self, client: Client, model: str, names: str, fractions: tuple[float, ...], basis: str
    ) -> None:
        parts = names.split("&")
        self.mix = client.mixture(model, parts)
        if len(parts) > 1 and (len(fractions) != len(parts) or basis == "volume"):
            raise InvalidInputError(
                f"{names}: give each part's fraction, as in 'propane[0.4]&butane[0.6]|molar' or "
                "'|mass'"
            )
        self.z = np.array(fractions if len(parts) > 1 else [1.0])
        self.flash = lru_cache(_REMEMBERED)(self._flash)
        with warnings.catch_warnings():  # these states are not the user's
            warnings.simplefilter("ignore", AccuracyWarning)
            if basis == "mass":
                self.z /= self._molar_mass(np.eye(len(parts)))
            self.z /= self.z.sum()
            self.M = float(self._molar_mass(self.z))
            self.masses = self._molar_mass(np.eye(len(self.mix.components)))
            self._find_range()

    def _find_range(self) -> None:
        self.critical = self.mix.critical_point(x=self.z)
        Tc, pc = float(self.critical.T), float(self.critical.p)
        self.T_min = _limit(
            lambda T: self._flash(T=T, vapor_fraction=0.0), _MILD * Tc, _COLDEST * Tc
        )
        self.T_max = _limit(lambda T: self._flash(T=T, p=pc), Tc / _MILD, _HOTTEST * Tc)
        self.p_min = max(float(self._flash(T=self.T_min, vapor_fraction=0.0).p), _P_MIN)

    def quality(self, state: FlashResult) -> float:
        """The vapour's share of the mass."""
        shares = state.fraction * (state.x @ self.masses)
        return float(shares @ state.is_vapor / shares.sum())

    def boiling(self, Q: float, **given: float) -> FlashResult:
        if len(self.masses) > 1 and 0 < Q < 1:

            def excess(moles: float, by_mass: float = Q) -> float:
                return self.quality(self.flash(**given, vapor_fraction=moles)) - by_mass

            Q = brentq(excess, 0, 1, xtol=1e-14)
        return self.flash(**given, vapor_fraction=Q)

    def transport(self, name: str, state: FlashResult) -> float:
        present = np.flatnonzero(state.fraction)
        if len(present) != 1:
            raise NoSuchStateError(f"{name} has no value in a state of several phases")
        rho, x = state.rho[present[0]], state.x[present[0]]
        return float(self.mix.properties(name, T=state.T, rho=rho, x=x)[name])

    def _flash(self, **given: float) -> FlashResult:
        per_mole = {k: float(v) * (self.M if k in ("h", "s") else 1) for k, v in given.items()}
        return self.mix.flash(z=self.z, **per_mole)  # type: ignore[arg-type]

    def _molar_mass(self, x: Any) -> Any:
        return self.mix.properties("molar_mass", T=300.0, x=x).molar_mass


_fluid = lru_cache(64)(_Fluid)


def _limit(state: Callable[[float], FlashResult], inside: float, outside: float) -> float:
    """The last T on the way out that has a state, and no more warnings than the first."""
    usual = len(state(inside).warnings)
    for _ in range(_HALVINGS):
        T = (inside + outside) / 2
        try:
            is_inside = len(state(T).warnings) <= usual
        except Error:
            is_inside = False
        inside, outside = (T, outside) if is_inside else (inside, T)
    return inside


def _for_tespy(method: Callable[..., Any]) -> Callable[..., Any]:
    """TESPy steps back from a state that has no answer only if the error is a ValueError."""

    def asked(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Error as error:
            if isinstance(error, ValueError | OSError):
                raise
            raise ValueError(str(error)) from error

    return asked


def _property(name: str, first: str, second: str) -> Callable[..., Any]:
    def of_state(wrapper: "TielineWrapper", a: float, b: float) -> float:
        fluid, given = wrapper._own, {first: a, second: b}
        state = fluid.boiling(**given) if "Q" in given else fluid.flash(**given)
        if name in ("viscosity", "thermal_conductivity"):
            return fluid.transport(name, state)
        if name == "d":
            return fluid.M / float(state.v)
        return float(state[name]) / (fluid.M if name in ("h", "s") else 1)

    return _for_tespy(of_state)


@wrapper_registry
class TielineWrapper(FluidPropertyWrapper):
    """TESPy's fluid, from the server at `TIELINE_SERVER` or else from `tieline.local()`.

    Args:
        fluid: A substance or a blend, or a mixture such as "propane[0.4]&butane[0.6]|mass".
        back_end: The model, from a prefix as in "pc-saft::propane". By default `auto`.
    """

    def __init__(self, fluid: str, back_end: str | None = None, **_: Any) -> None:
        super().__init__(fluid, back_end)
        self._given = fluid, back_end
        self._identify_mixture()
        client = _client(os.environ.get("TIELINE_SERVER", ""), os.getpid())
        composition = self.fluid, tuple(self.fractions), self.mixture_type
        self._own = own = _fluid(client, back_end or "auto", *composition)
        self._T_min, self._T_max, self._p_min, self._p_max = own.T_min, own.T_max, own.p_min, _P_MAX
        self._T_crit, self._p_crit = float(own.critical.T), float(own.critical.p)
        self._molar_mass = own.M

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._given

    T_ph = _property("T", "p", "h")
    T_ps = _property("T", "p", "s")
    h_pT = _property("h", "p", "T")
    h_ps = _property("h", "p", "s")
    h_pQ = _property("h", "p", "Q")
    h_QT = _property("h", "Q", "T")
    s_pT = _property("s", "p", "T")
    s_ph = _property("s", "p", "h")
    s_QT = _property("s", "Q", "T")
    d_pT = _property("d", "p", "T")
    d_ph = _property("d", "p", "h")
    d_QT = _property("d", "Q", "T")
    T_pQ = _property("T", "p", "Q")
    p_sat_TQ = _property("p", "T", "Q")
    viscosity_pT = _property("viscosity", "p", "T")
    viscosity_ph = _property("viscosity", "p", "h")
    viscosity_pQ = _property("viscosity", "p", "Q")
    conductivity_pT = _property("thermal_conductivity", "p", "T")
    conductivity_ph = _property("thermal_conductivity", "p", "h")

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def T_sat(self, p: float) -> float:
        return self.T_pQ(p, 0.0)

    def T_dew(self, p: float) -> float:
        return self.T_pQ(p, 1.0)

    def p_sat(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.5)

    def p_bubble(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.0)

    def p_dew(self, T: float) -> float:
        return self.p_sat_TQ(T, 1.0)

    @_for_tespy
    def Q_ph(self, p: float, h: float) -> float:
        """-1 above the critical pressure, as for TESPy's own engine."""
        return -1 if p >= self._p_crit else self._own.quality(self._own.flash(p=p, h=h))

    @_for_tespy
    def phase_ph(self, p: float, h: float) -> str:
        state = self._own.flash(p=p, h=h)
        if 0 < state.vapor_fraction < 1:
            return "tp"
        if p >= self._p_crit:
            return "l" if self._is_below_T_critical(state.T) else "sc"
        return "g" if state.vapor_fraction else "l"

    def get_T_max(self, p: float) -> float:
        return self._T_max

    def _is_below_T_critical(self, T: float) -> bool:
        return bool(self._T_crit > T)
