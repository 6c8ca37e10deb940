"""The jobs that compare a model with measured points, and that fit it to them."""

import reprlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.diagrams import Curve
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.fitting.measurements import COLUMNS, Comparison, Points, compare, read_points
from tieline_eos.fitting.regression import ENERGIES, LOSSES, declared, fit, values_of
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture, completed

CROSSOVER = ("inverse_Gi", "d1", "v1")
_BONDING = ("kappa_ab", "epsilon_ab_k_K", "epsilon_hb_k_K", "bond_volume_angstrom3")
_SIZES = ("pc_Pa", "sigma_angstrom", "v0_A3")
_MOMENTS = ("dipole_debye", "quadrupole_debye_angstrom")
_UNUSED = "this row lacks a value that is needed to compare it"


def _of_pure(mixture: Mixture) -> list[str]:
    """Those that every component must have, and those of its hydrogen bonds."""
    values = values_of(mixture)
    names = [name for name, one in declared(mixture).items() if one.default is None]
    names += [name for name in _BONDING if values.get(name)]
    if values.get("Tc_K") and "a_K_A3" in names:  # which then follows from it
        names[names.index("a_K_A3")] = "Tc_K"
    unused = [*CROSSOVER, *["sigma_p_angstrom"] * (not any(map(values.get, _MOMENTS)))]
    return [name for name in names if name not in unused]


def _scales(mixture: Mixture) -> list[str]:
    values = values_of(mixture)
    return [name for group in (ENERGIES, _SIZES) for name in [*filter(values.get, group)][:1]]


class _Kind(NamedTuple):
    summary: str
    components: int
    usual: Callable[[Mixture], Sequence[str]]
    objectives: tuple[str, ...] = ("usual",)
    loss: str = "squares"


_KINDS = {
    "fit_pure": _Kind(
        "Fit a component's parameters to vapour pressures and densities.",
        1,
        _of_pure,
        ("usual", "blas-vega"),
    ),
    "fit_critical": _Kind("Rescale a component to a measured critical point.", 1, _scales),
    "fit_crossover": _Kind("Fit the crossover parameters of saft-vrx.", 1, lambda _: CROSSOVER),
    "fit_binary": _Kind(
        "Fit a pair's parameters to bubble, dew, tie-line or critical points.",
        2,
        lambda mixture: [*declared(mixture)][:1],
        ("usual", "flash"),
        "robust",
    ),
}


def _choice(arguments: Arguments, name: str, choices: Sequence[str], usual: str) -> str:
    value = arguments.get(name, usual)
    if not (isinstance(value, str) and value in choices):
        raise EosError(f"{name} must be {' or '.join(choices)}, not {reprlib.repr(value)}")
    return value


def _points(name: str, mixture: Mixture, arguments: Arguments, *options: str) -> Points:
    known = (*COLUMNS, "source", "objective", *options)
    if unknown := arguments.keys() - known:
        raise EosError(f"{name} takes {', '.join(known)}, not {reprlib.repr(min(unknown))}")
    if not isinstance(arguments.get("source", ""), str):
        raise EosError("source must be text that cites the measurements")
    return read_points(arguments, mixture.n)


def _read(name: str, mixture: Mixture, arguments: Arguments) -> tuple[list[str], Points, str, str]:
    kind = _KINDS[name]
    if mixture.n != kind.components:
        wanted = "one component" if kind.components == 1 else "two components"
        raise EosError(f"{name} takes {wanted}, not {mixture.n}")
    points = _points(name, mixture, arguments, "parameters", "loss")
    if (
        name == "fit_critical"
        and np.isnan(points["Tc"] + np.fmax(points["pc"], points["rho_c"])).all()
    ):
        raise EosError("fit_critical needs Tc, and pc or rho_c")
    names, known = arguments.get("parameters", [*kind.usual(mixture)]), declared(mixture)
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, list) and names and all(isinstance(one, str) for one in names)):
        raise EosError(f"parameters must list some of {', '.join(known)}")
    if unknown := [one for one in names if one not in known]:
        raise EosError(
            f"parameters: {mixture.model.id} has no {reprlib.repr(unknown[0])} to fit here; "
            f"it has {', '.join(known)}"
        )
    objective = _choice(arguments, "objective", kind.objectives, "usual")
    loss = _choice(arguments, "loss", [*LOSSES], kind.loss)
    return [*dict.fromkeys(names)], points, objective, loss


def _fit(name: str, mixture: Mixture, arguments: Arguments) -> Output:
    names, points, objective, loss = _read(name, mixture, arguments)
    found = fit(mixture, names, points, objective, loss)
    shown = "usual" if objective == "blas-vega" else objective
    report = _report(found.mixture, points, shown)
    fitted, initial = values_of(found.mixture), values_of(mixture)
    pair = [component.name for component in mixture.components]
    values = {
        "parameters": {name: fitted[name] for name in found.names},
        "standard_errors": dict(zip(found.names, found.standard_errors.tolist(), strict=True)),
        "correlation": found.correlation,
        "initial": {name: initial[name] for name in found.names},
        **report.values,
        "initial_deviations": _report(mixture, points, shown).values["deviations"],
        "objective": objective,
        "loss": loss,
        "evaluations": found.evaluations,
        "source": arguments.get("source", ""),
        "pure": _entries(found.mixture),
        "binary": [{"pair": pair, **fitted}] if mixture.n == 2 else [],
    }
    return report._replace(values=values, warnings=found.warnings)


def _entries(mixture: Mixture) -> list[dict[str, Any]]:
    """The components as a request defines them."""
    model, entries = type(mixture.model), []
    for one in mixture.components:
        numbers = completed(model, one.name, one.parameters)
        names = {p.name for p in model.pure} - set(model.segment_parameters if one.segments else ())
        entry: dict[str, Any] = {name: value for name, value in numbers.items() if name in names}
        if one.molar_mass:
            entry["molar_mass_g_mol"] = round(1000 * one.molar_mass, 10)
        entry |= {"segments": one.segments} if one.segments else {}
        entries.append({"component": one.name, **entry})
    return entries


def _read_comparison(mixture: Mixture, arguments: Arguments) -> tuple[Points, str]:
    objective = _choice(arguments, "objective", ("usual", "flash"), "usual")
    return _points("compare", mixture, arguments), objective


def _report(mixture: Mixture, points: Points, objective: str) -> Output:
    """A curve for each quantity. A row that has no answer, or that nothing uses, is a failure."""
    found = compare(mixture, points, objective)
    unused = set(range(len(points["T"]))).difference(*(one.rows.tolist() for one in found))
    failures = dict.fromkeys(sorted(unused), Failure(Cause.INVALID_INPUT, _UNUSED))
    deviations: dict[str, list[Array]] = {}
    for one in found:
        failures |= one.failures
        deviations.setdefault(one.quantity, []).append(one.deviations)
    scores = {name: _score(np.concatenate(parts)) for name, parts in deviations.items()}
    values = {"deviations": scores, "points": len(points["T"]), "failed": sorted(failures)}
    return Output([_curve(one, points) for one in found], values, failures)


def _curve(one: Comparison, points: Points) -> Curve:
    names = [name for name in COLUMNS if np.isfinite(points[name][one.rows]).any()]
    arrays = {
        name: points[name][one.rows] for name in names if name != "x" or points["x"][0].size > 1
    }
    arrays |= {f"{one.column}_model": one.calculated, "deviation": one.deviations}
    return Curve(one.quantity, {"row": one.rows, **arrays}, "", "")


def _score(deviations: Array) -> dict[str, float]:
    good = deviations[np.isfinite(deviations)]
    counts = {"points": len(deviations), "failed": len(deviations) - len(good)}
    good = good if good.size else np.array([np.nan])
    sizes = {"mean": abs(good).mean(), "median": np.median(abs(good)), "largest": abs(good).max()}
    return {**counts, **sizes, "bias": good.mean()}


def _plan(read: Callable[..., object], mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    read(mixture, arguments)
    return [arguments]


FIT_JOBS = {
    name: JobKind(kind.summary, partial(_plan, partial(_read, name)), partial(_fit, name))
    for name, kind in _KINDS.items()
} | {
    "compare": JobKind(
        "A model's deviations from measured points.",
        partial(_plan, _read_comparison),
        lambda mixture, arguments: _report(mixture, *_read_comparison(mixture, arguments)),
    )
}
