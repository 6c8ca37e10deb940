"""All that can be wrong with one diagram."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

import tieline
from benchmarks.diagrams import flashes, points
from benchmarks.diagrams.cases import Case
from benchmarks.diagrams.geometry import on_lines

_GIVEN_UP = ("no convergence beyond this point", "the limit on the number of points")
_PRESSURE_UNITS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6}
_TWINS = 0.05  # of a chord's length


def faults(case: Case, job: tieline.Job) -> Iterator[str]:
    try:
        result = job.result(600)
    except tieline.NoSuchStateError:  # which is right if the flashes find nothing either
        result = None
    except tieline.Error as error:
        yield f"the job failed: {error}"
        return
    curves = result.curves if result else []
    if case.kind == "ternary":
        yield from flashes.ternary(case, curves, result.values["three_phase"] if result else [])
    elif case.kind in ("pxy", "txy"):
        yield from flashes.binary_section(case, curves)
    elif case.kind in ("global_diagram", "critical_line"):
        yield from flashes.projection(case, curves)
    else:
        yield from getattr(flashes, case.kind)(case, curves)
    if result:
        for check in _ends, _twins, points.special_points, points.samples, _plot:
            yield from check(case, result)


def _ends(case: Case, result: tieline.JobResult) -> Iterator[str]:
    for curve in result.curves:
        for k, why in (0, curve.start), (-1, curve.end):
            if why in _GIVEN_UP and curve.stable[k]:
                yield f"a stable {curve.kind} curve has {why}: {curve.T[k]} K, {curve.p[k]} Pa"
        for name, limit in case.arguments.items():
            sign = {"min": -1, "max": 1}.get(name[2:])
            if sign and (sign * (curve[name[0]] / limit - 1) > 1e-8).any():
                yield f"a {curve.kind} curve passes {name}"
    in_range = not any("model's range" in curve.start + curve.end for curve in result.curves)
    is_whole = case.kind == "global_diagram" and not case.arguments
    if is_whole and in_range and result.values["type"] is None:
        yield "the binary has no type"


def _twins(case: Case, result: tieline.JobResult) -> Iterator[str]:
    def rows(curve: tieline.Curve, names: list[str]) -> np.ndarray:
        """Without its ends, where a trace may jump to zero."""
        logarithms = (np.log(curve[name] + 1e-300) for name in names)
        return np.column_stack([flashes.plane(curve.T, curve.p), *logarithms])[1:-1]

    for first, second in combinations(result.curves, 2):
        if first.kind == second.kind:
            names = [name for name in first if name.startswith("rho") or name in ("x", "y", "w")]
            a, b = sorted((rows(first, names), rows(second, names)), key=len)
            if len(a) > 2 and on_lines(a[[len(a) // 3, 2 * len(a) // 3]], [b], _TWINS).all():
                yield f"a {first.kind} curve comes twice"


def _plot(case: Case, result: tieline.JobResult) -> Iterator[str]:
    """Every curve is in view, unless it only ends at the default limit of pressure."""
    [ax] = result.plot().axes
    for label, (low, high) in (ax.get_xlabel(), ax.get_xlim()), (ax.get_ylabel(), ax.get_ylim()):
        if (name := label[1:2]) not in ("T", "p"):
            continue
        unit = _PRESSURE_UNITS.get(label.split()[-1], 1.0)
        for curve in result.curves:
            is_open = (
                "the limit p_max" in (curve.start, curve.end) and "p_max" not in case.arguments
            )
            if not (is_open or low <= curve[name].min() / unit <= curve[name].max() / unit <= high):
                yield f"the plot cuts {name} of a {curve.kind} curve"
