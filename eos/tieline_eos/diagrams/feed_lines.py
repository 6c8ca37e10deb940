"""Curves of one composition: its envelope, a pure fluid's coexistence, the inversion curve."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.result import (
    REASONS,
    THREE_PHASES,
    Curve,
    Path,
    Tip,
    densities_and_fractions,
    point,
)
from tieline_eos.diagrams.scope import Scope
from tieline_eos.diagrams.sections import stable_sense
from tieline_eos.equilibrium.boiling import boil
from tieline_eos.equilibrium.continuation import End
from tieline_eos.equilibrium.curves import (
    Family,
    Limits,
    Trace,
    ln_concentrations,
    reordered,
    unit,
    unknowns_of,
)
from tieline_eos.equilibrium.fraction_search import FractionSearch
from tieline_eos.equilibrium.junctions import interruptions, is_among
from tieline_eos.equilibrium.problem import FRACTIONS, LN_P, LN_T, Condition
from tieline_eos.equilibrium.split import ABSENT, Split, new_split
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.properties.evaluate import properties
from tieline_eos.status import Status

_MAX_BRANCHES = 8
_INCIPIENT, _FEED = 0, 1
_PLACE_TOLERANCE = 1e-6  # in points, of a maximum, whose height is then exact to rounding
_SATURATED = {"rho_liquid": ("rho", 1), "rho_vapor": ("rho", 0), "x": ("x", 1)}


class VaporPressure(NamedTuple):
    curves: list[Curve]  # one, or none if the component doesn't boil within the view
    azeotropic: list[float]  # the temperatures around which a trace of another component has K = 1


def vapor_pressure(eos: Eos, scope: Scope, view: Limits, i: int) -> VaporPressure:
    z, limits = np.eye(eos.n)[i].clip(ABSENT), scope.widened(view)
    T, p, rho = (float(scope.pure_critical[name][i]) for name in ("T", "p", "rho"))
    family = Family(eos, 2, [(Condition.FIRST_FRACTION, 0.5)], z)
    if (start := _boiling_point(family, z, limits, T)) is None:
        return VaporPressure([], [])
    trace = family.trace_both_ways(start, limits, scope.stride, rising=LN_T)
    critical = np.array([math.log(T), math.log(p), 0.5, 0.5, *np.log(rho * z), *np.log(rho * z)])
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
    """One well below the critical point, or else one on a limit."""
    eos, split = family.eos, new_split()
    for at_T, given in (True, 0.95 * Tc), (False, limits.p_max), (True, limits.T_min):
        if boil(eos, z, at_T, given, split) != Status.OK:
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


def envelope_branches(
    eos: Eos, z: Array, limits: Limits, stride: float
) -> Iterator[tuple[Trace, str]]:
    """The dew line from low pressure on, the bubble line if that isn't reached, and the branch
    that takes over wherever a third phase appears. Each comes with why it starts."""
    family = Family(eos, 2, [(Condition.FIRST_FRACTION, 0.0)], z)
    starts = [start for is_dew in (True, False) if (start := _low_end(eos, z, limits, is_dew))]
    traces, junctions = list[Trace](), list[Split]()
    while starts and len(traces) < _MAX_BRANCHES:
        guess, sense, reason = starts.pop(0)
        if any(trace.passes(guess) for trace in traces):
            continue
        trace = family.trace(guess, sense, limits, stride, through_critical=True)
        if len(trace.points) < 2:
            continue
        traces.append(trace)
        yield trace, reason
        for _, junction in interruptions(trace):
            if not is_among(eos, junction, junctions):
                junctions.append(junction)
                other = reordered(unknowns_of(eos, junction), 3, [2, _FEED])
                other[FRACTIONS : FRACTIONS + 2] = 0, 1
                if (onward := stable_sense(family, other)) is not None:
                    starts.insert(0, (other, onward, THREE_PHASES))


def _low_end(eos: Eos, z: Array, limits: Limits, is_dew: bool) -> tuple[Array, Array, str] | None:
    """The stable dew or bubble point at p_min, or else at T_min, or where the model allows one."""
    tries = [(False, limits.p_min, End.LOW_PRESSURE), (True, limits.T_min, End.LOW_TEMPERATURE)]
    tries += [(False, limits.p_min * 3.0**power, End.MODEL_RANGE) for power in range(1, 7)]
    for at_T, given, end in tries:
        found = FractionSearch(eos, z, at_T, given, float(is_dew)).run("normal")
        if (
            not isinstance(found, Status)
            and found.count == 2
            and limits.contain(found.temperature, found.p)
        ):
            start = reordered(unknowns_of(eos, found), 2, [1, 0] if is_dew else [0, 1])
            return start, unit(start, LN_P), REASONS[end]
        if found is not Status.TOO_COLD and at_T:
            break
    return None


def envelope_curve(trace: Trace, start: str) -> Curve:
    names = {"rho": ("rho", _FEED), "x": ("x", _INCIPIENT), "rho_x": ("rho", _INCIPIENT)}
    curve = Path.of(trace, Tip(start), Tip(REASONS[trace.end])).curve("envelope", names)
    curve.arrays["vapor_fraction"] = (trace.packing[:, _FEED] < trace.packing[:, _INCIPIENT]) * 1.0
    return curve


def highest(traces: list[Trace], unknown: int) -> dict[str, Any] | None:
    """The stable maximum of T or p; None if the envelope is open, and highest at a limit."""
    from scipy.optimize import minimize_scalar

    heights = [np.where(trace.stable, trace.points[:, unknown], -np.inf) for trace in traces]
    trace, height = max(zip(traces, heights, strict=True), key=lambda pair: pair[1].max())
    top = int(height.argmax())
    if top == 0 or top == len(height) - 1:
        return None
    bounds = top - trace.stable[top - 1], top + trace.stable[top + 1]

    def depth(place: float) -> float:
        solved = trace.state(place)
        unknowns = unknowns_of(trace.family.eos, solved[0]) if solved else trace.between(place)[0]
        return -unknowns[unknown]

    place = minimize_scalar(depth, bounds=bounds, options={"xatol": _PLACE_TOLERANCE}).x
    if solved := trace.state(place):
        return point(trace.family.eos, solved[0], _FEED)
    unknowns = trace.between(place)[0]  # all but critical
    rho, x = densities_and_fractions(unknowns, 2)
    T, p = np.exp(unknowns[[LN_T, LN_P]]).tolist()
    return {"T": T, "p": p, "rho": float(rho[_FEED]), "x": x[_FEED].tolist()}


def inversion_curve(eos: Eos, scope: Scope, z: Array, limits: Limits) -> Curve:
    """From the low-pressure end, where B = T dB/dT, to the liquid."""
    family = Family(eos, 1, [(Condition.INVERSION, 0.0)], z)
    Tc, rho_c = (float(z @ scope.pure_critical[name]) for name in ("T", "rho"))
    T = Tc * np.geomspace(1.05, 20, 80)
    for rho in rho_c * np.array([0.3, 1.0]):
        of = properties(scope.mixture, ["dp_dT", "dp_drho", "p"], T=T, rho=[rho], x=[z]).values
        cools = T * of["dp_dT"] > rho * of["dp_drho"]
        for k in np.flatnonzero(cools[:-1] & ~cools[1:])[:1]:
            guess = np.array([math.log(T[k]), math.log(of["p"][k]), 1.0, *np.log(rho * z)])
            solved = family.solve(guess, (Condition.VOLUME, 1 / rho))
            if solved and limits.contain(solved[0].temperature, solved[0].p):
                trace = family.trace_both_ways(
                    unknowns_of(eos, solved[0]), limits, scope.stride, rising=len(guess) - 1
                )
                path = Path.of(trace, Tip(REASONS[trace.beginning]), Tip(REASONS[trace.end]))
                return path.curve("inversion", {"rho": ("rho", 0)})
    raise EosError("no inversion curve was found within the diagram's limits", Cause.NO_SUCH_STATE)
