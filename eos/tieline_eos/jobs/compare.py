"""The job `compare`: a model's deviations from measured points. Fits report theirs likewise."""

import reprlib
from collections.abc import Sequence

import numpy as np

from tieline_eos.catalog.extrapolation import extrapolation
from tieline_eos.diagrams import Curve
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.fitting.comparison import Comparison, Points
from tieline_eos.fitting.measurements import (
    COLUMNS,
    MEASURED,
    compare,
    read_points,
)
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.quantities import count, number

_UNUSED = "this row lacks a value that is needed to compare it"
REPORTED = (
    *MEASURED,
    *(one.meaning(f"The model's {one.name}.", f"{one.name}_model") for one in MEASURED),
    count("row", "The point's place in the data, from 0."),
    number("deviation", "Of the model: relative, or for a composition in mole fraction."),
)


def read_choice(arguments: Arguments, name: str, choices: Sequence[str], usual: str) -> str:
    value = arguments.get(name, usual)
    if not (isinstance(value, str) and value in choices):
        raise EosError(f"{name} must be {' or '.join(choices)}, not {reprlib.repr(value)}")
    return value


def read_measured(name: str, mixture: Mixture, arguments: Arguments, *options: str) -> Points:
    known = (*COLUMNS, "source", "objective", *options)
    if unknown := arguments.keys() - known:
        raise EosError(f"{name} takes {', '.join(known)}, not {reprlib.repr(min(unknown))}")
    if not isinstance(arguments.get("source", ""), str):
        raise EosError("source must be text that cites the measurements")
    return read_points(arguments, mixture.n)


def _read(mixture: Mixture, arguments: Arguments) -> tuple[Points, str]:
    objective = read_choice(arguments, "objective", ("usual", "flash"), "usual")
    return read_measured("compare", mixture, arguments), objective


def report(mixture: Mixture, points: Points, objective: str) -> Output:
    """A curve for each quantity. A row that has no answer, or that nothing uses, is a failure."""
    found = compare(mixture, points, objective)
    unused = set(range(len(points["T"]))).difference(*(one.rows.tolist() for one in found))
    failures = dict.fromkeys(sorted(unused), Failure(Cause.INVALID_INPUT, _UNUSED))
    deviations: dict[str, list[Array]] = {}
    for one in found:
        failures |= one.failures
        deviations.setdefault(one.quantity, []).append(one.deviations)
    scores = {name: _score(np.concatenate(parts)) for name, parts in deviations.items()}
    values = {"deviations": scores, "n_points": len(points["T"]), "failed": sorted(failures)}
    curves = [_curve(one, points) for one in found]
    return Output(curves, values, failures, extrapolation(mixture, points))


def _curve(one: Comparison, points: Points) -> Curve:
    names = [name for name in COLUMNS if np.isfinite(points[name][one.rows]).any()]
    arrays = {
        name: points[name][one.rows] for name in names if name != "x" or points["x"][0].size > 1
    }
    arrays |= {f"{one.column}_model": one.calculated, "deviation": one.deviations}
    return Curve(one.quantity, {"row": one.rows, **arrays}, "", "")


def _score(deviations: Array) -> dict[str, float]:
    good = deviations[np.isfinite(deviations)]
    counts = {"n_points": len(deviations), "n_failed": len(deviations) - len(good)}
    good = good if good.size else np.array([np.nan])
    sizes = {"mean": abs(good).mean(), "median": np.median(abs(good)), "largest": abs(good).max()}
    return {**counts, **sizes, "bias": good.mean()}


def _plan(mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    _read(mixture, arguments)
    return [arguments]


def _run(mixture: Mixture, arguments: Arguments) -> Output:
    return report(mixture, *_read(mixture, arguments))


COMPARE = JobKind(
    "A model's deviations from measured points.",
    _plan,
    _run,
    inputs=MEASURED,
    outputs=lambda values: REPORTED,
)
