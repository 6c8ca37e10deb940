"""Checks of a diagram's special points, and of points on its curves, against the single calls."""

from collections.abc import Iterator

import numpy as np

import tieline
from benchmarks.diagrams.cases import Case

AGREEMENT = 1e-5  # relative, in T; ten times that in p
ACROSS = 1e-5  # relative: a step over a boundary
_SHORT = 6  # points: a shorter curve lies too close to its ends for a sample


def special_points(case: Case, result: tieline.JobResult) -> Iterator[str]:
    mix, values = case.mix, result.values
    critical = ("critical_points", "critical_end_points", "plait_points", "pure_critical_points")
    for name in (*critical, "critical_point"):
        for one in _listed(values.get(name)):
            yield from _is_missed(mix, "critical_point", one, {"x": one["x"]})
    for one in values.get("azeotropes", ()):
        yield from _is_missed_at_T_or_p(mix, "azeotrope", one)
    for one in values.get("three_phase", ()):
        if case.kind != "ternary":
            yield from _is_missed_at_T_or_p(mix, "three_phase", one)
        elif mix.flash(T=[one["T"]], p=one["p"], z=np.mean(one["x"], axis=0)).n_phases[0] != 3:
            yield "the middle of a triangle does not flash to three phases"
    for name, free, other in ("cricondenbar", "p", "T"), ("cricondentherm", "T", "p"):
        for one in _listed(values.get(name)):
            state = {free: one[free] * (1 + ACROSS * np.array([-1, 1, 1, 1]))}
            state[other] = one[other] * (1 + 100 * ACROSS * np.array([0, 0, -1, 1]))
            inside, *outside = mix.flash(z=one["x"], **state).n_phases
            if any(one["T"] in curve.T[[0, -1]] for curve in result.curves):
                outside = [min(outside)]  # a corner, above which a liquid may form instead
            if not _is_narrow(result, one) and inside <= max(outside):
                yield f"the {name} is no extreme: {inside} phases inside it, {outside} outside"
    is_gas = (
        case.kind == "envelope" and case.family == "natural gas" and "methane" in mix.components
    )
    if is_gas and values["critical_points"] and len(case.arguments) == 1:
        yield from (
            f"a gas has no {n}" for n in ("cricondenbar", "cricondentherm") if not values[n]
        )


def _is_narrow(result: tieline.JobResult, point: dict) -> bool:
    """Whether the envelope is so thin there that a step inwards leaves it again."""
    critical = [*result.values["critical_points"], *result.values["critical_end_points"]]
    return any(abs(point["T"] / one["T"] - 1) < 1e-3 for one in critical)


def samples(case: Case, result: tieline.JobResult) -> Iterator[str]:
    """One random stable point of each curve that a single call can find."""
    random, mix = np.random.default_rng(case.number), case.mix
    for curve in (curve for curve in result.curves if curve.n_points >= _SHORT):
        k = int(random.integers(1, curve.n_points - 1))
        one = {name: values[k] for name, values in curve.items()}
        if not one["stable"]:
            continue
        if curve.kind == "critical":
            yield from _is_missed(mix, "critical_point", one, {"x": one["x"]})
        elif case.kind == "global_diagram" and curve.kind in ("three_phase", "azeotrope"):
            yield from _is_missed_at_T_or_p(mix, curve.kind, one)
        elif curve.kind == "envelope" and one["has_vapor"] and _has_vapor(case, one):
            call, feed = ("dew_point", "y") if one["vapor_fraction"] else ("bubble_point", "x")
            yield from _is_missed_at_T_or_p(
                mix, call, one, **{feed: case.arguments["z"]}, branch="all"
            )


def _has_vapor(case: Case, point: dict) -> bool:
    """By the flash's own naming, which calls the two phases near some critical points liquids."""
    fraction = point["vapor_fraction"]
    feed = np.array(case.arguments["z"]) + 1e-4 * point["x"]
    found = case.mix.flash(T=[point["T"]], p=point["p"], z=feed).vapor_fraction[0]
    return bool(0 < abs(found - fraction) < 0.5)


def _listed(found: dict | list | None) -> list[dict]:
    return [found] if isinstance(found, dict) else found or []


def _is_missed_at_T_or_p(mix: tieline.Mixture, call: str, point: dict, **given) -> Iterator[str]:
    for name in "Tp":
        yield from _is_missed(mix, call, point, {name: point[name], **given})


def _is_missed(mix: tieline.Mixture, call: str, point: dict, given: dict) -> Iterator[str]:
    batch = {name: one if name == "branch" else [one] for name, one in given.items()}
    found, T, p = getattr(mix, call)(**batch), point["T"], point["p"]
    is_near = np.isclose(found.all_T, T, AGREEMENT, 0) & np.isclose(
        found.all_p, p, 10 * AGREEMENT, 0
    )
    if not is_near.any():
        instead = found.errors.get(0) or f"T = {found.all_T[0]}, p = {found.all_p[0]}"
        shown = {name: np.asarray(one).tolist() for name, one in given.items()}
        yield f"{call}({shown}) misses {T} K, {p} Pa: {instead}"
