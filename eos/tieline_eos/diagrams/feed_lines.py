"""Single curves of one composition: a pure fluid's coexistence, and the inversion curve."""

import math
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.result import REASONS, Curve, Path, Tip
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.flash.saturation import solve_saturation
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_T, Condition
from tieline_eos.equilibrium.phases.split import ABSENT, new_split
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Limits,
    Trace,
    ln_concentrations,
    reordered,
    unit,
    unknowns_of,
)
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.properties.evaluate import properties
from tieline_eos.status import Status

_ACROSS_KINK = 1e-5  # in ln T; a trace stalls far closer to a kink than this
_SATURATED = {"rho_liquid": ("rho", 1), "rho_vapor": ("rho", 0), "x": ("x", 1)}

_SUBCRITICAL = 0.95  # of Tc: where the vapour pressure curve sets out
_INVERSION_GRID = np.geomspace(1.05, 20, 80)  # times Tc; the curve's hottest point lies within
_INVERSION_DENSITIES = np.array([0.3, 1.0])  # times the critical one: isochores that it crosses


class VaporPressure(NamedTuple):
    """A pure component's vapour-pressure curve."""

    curves: list[Curve]  # one, or none if the component doesn't boil within the view
    azeotropic: list[float]  # the temperatures around which a trace of another component has K = 1


def vapor_pressure(eos: Eos, scope: Scope, limits: Limits, view: Limits, i: int) -> VaporPressure:
    """Trace one component's vapour pressure, up to its critical point."""
    z = np.eye(eos.n)[i].clip(ABSENT)
    family = Family(eos, 2, [(Condition.FIRST_FRACTION, 0.5)], z)
    if np.isnan(Tc := scope.pure.T[i]) or (start := _boiling_point(family, z, limits, Tc)) is None:
        return VaporPressure([], [])
    trace = family.trace_both_ways(start, limits, scope.stride, rising=LN_T)
    critical = reordered(scope.pure.unknowns(i), 1, [0, 0])
    critical[FRACTIONS : FRACTIONS + 2] = 0.5
    top = Tip(REASONS[trace.end], critical if trace.end == End.PHASES_MERGED else None)
    path = Path.of(trace, Tip(REASONS[trace.beginning]), top)
    curves = [piece.curve("vapor_pressure", _SATURATED) for piece in within(path, view)]
    for curve in curves:
        curve.arrays["h_vaporization"] = _heat_of_vaporization(scope, curve, z)

    ln_c = ln_concentrations(trace.points, 2)
    ln_K = np.diff(ln_c - ln_c[:, :, [i]], axis=1)[:, 0]
    turns = np.flatnonzero((ln_K[:-1] * ln_K[1:] < 0).any(axis=1))
    return VaporPressure(curves, trace.T[np.r_[turns, turns + 1]].tolist())


def _boiling_point(family: Family, z: Array, limits: Limits, Tc: float) -> Array | None:
    """A saturated state to start from: well below the critical point, or else on a limit."""
    eos, split = family.eos, new_split()
    for at_T, given in (True, _SUBCRITICAL * Tc), (False, limits.p_max), (True, limits.T_min):
        if solve_saturation(eos, z, at_T, given, split) != Status.OK:
            continue
        # This also divides the absent components, whose traces follow the curve.
        solved = family.solve(unknowns_of(eos, split), (Condition.TEMPERATURE, split.temperature))
        if solved and limits.contain(split.temperature, split.p):
            return unknowns_of(eos, solved[0])
    return None


def _heat_of_vaporization(scope: Scope, curve: Curve, z: Array) -> Array:
    T, liquid, vapor = (curve.arrays[name] for name in ("T", "rho_liquid", "rho_vapor"))
    h_liquid, h_vapor = (
        properties(scope.mixture, ["h_res"], T=T, rho=rho, x=[z]).values["h_res"]
        for rho in (liquid, vapor)
    )
    return np.where(liquid == vapor, 0.0, h_vapor - h_liquid)


def inversion_curves(eos: Eos, scope: Scope, z: Array, limits: Limits, view: Limits) -> list[Curve]:
    """Trace the Joule-Thomson inversion curve, from its end at low p, where B = T dB/dT."""
    family = Family(eos, 1, [(Condition.INVERSION, 0.0)], z)
    Tc, rho_c = float(z @ scope.Tc), float(z @ np.nan_to_num(scope.pure.rho))
    T = Tc * _INVERSION_GRID
    for rho in rho_c * _INVERSION_DENSITIES:
        of = properties(scope.mixture, ["dp_dT", "dp_drho", "p"], T=T, rho=[rho], x=[z]).values
        cools = T * of["dp_dT"] > rho * of["dp_drho"]
        for k in np.flatnonzero(cools[:-1] & ~cools[1:])[:1]:
            guess = np.array([math.log(T[k]), math.log(of["p"][k]), 1.0, *np.log(rho * z)])
            solved = family.solve(guess, (Condition.VOLUME, 1 / rho))
            if solved and limits.contain(solved[0].temperature, solved[0].p):
                trace = family.trace_both_ways(
                    unknowns_of(eos, solved[0]), limits, scope.stride, rising=len(guess) - 1
                )
                for _ in range(2):  # at each end
                    trace = _across_kinks(trace, limits, scope.stride).reversed()
                path = Path.of(trace, Tip(REASONS[trace.beginning]), Tip(REASONS[trace.end]))
                if pieces := list(within(path, view)):
                    return [piece.curve("inversion", {"rho": ("rho", 0)}) for piece in pieces]
    raise EosError("no inversion curve was found within the diagram's limits", Cause.NO_SUCH_STATE)


def _across_kinks(trace: Trace, limits: Limits, stride: float) -> Trace:
    """Go on where the curve jumps, as it does at the T where a cubic's √α passes through zero."""
    family = trace.family
    for _ in range(family.eos.n):
        if trace.end != End.STALLED or len(trace.points) < 2:
            break
        last = trace.points[-1]
        sign = math.copysign(1, trace.tangents[-1, LN_T])
        beyond = family.solve(
            last, (Condition.TEMPERATURE, math.exp(last[LN_T] + sign * _ACROSS_KINK))
        )
        if beyond is None:
            break
        start = unknowns_of(family.eos, beyond[0])
        trace = trace.followed_by(family.trace(start, unit(start, LN_T, sign), limits, stride))
    return trace
