"""The jobs that fit a model's parameters to measured points."""

import reprlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.errors import EosError
from tieline_eos.fitting.comparison import Points
from tieline_eos.fitting.measurements import MEASURED
from tieline_eos.fitting.regression import LOSSES, declared, fit, pair_row, values_of
from tieline_eos.fitting.selection import fit_supported
from tieline_eos.fitting.transport import starting
from tieline_eos.jobs.compare import REPORTED, read_choice, read_measured, report
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.mixture import Mixture
from tieline_eos.models.checks import completed
from tieline_eos.models.parameters import Owner, Role
from tieline_eos.models.shared_parameters import MOLAR_MASS


def _of_pure(mixture: Mixture) -> list[str]:
    return mixture.model.fitted_to_saturation(values_of(mixture))


def _scales(mixture: Mixture) -> list[str]:
    """The component's scales of energy and of size."""
    found = (mixture.model.having(role, values_of(mixture)) for role in (Role.ENERGY, Role.SIZE))
    return [name for names in found for name in names[:1]]


def _of_crossover(mixture: Mixture) -> list[str]:
    if names := [name for name, one in declared(mixture).items() if Role.CROSSOVER in one.role]:
        return names
    raise EosError(f"{mixture.model.id} has no crossover parameters to fit")


class _Kind(NamedTuple):
    summary: str
    components: int
    usual: Callable[[Mixture], Sequence[str]]
    objectives: tuple[str, ...] = ("usual",)
    loss: str = "squares"
    # For a kind whose usual parameters follow from the data: the first mixture, and their names.
    start: Callable[[Mixture, Points], tuple[Mixture, list[str]]] | None = None


_KINDS = {
    "fit_pure": _Kind(
        "Fit a component's parameters to vapour pressures and densities.",
        1,
        _of_pure,
        ("usual", "blas-vega"),
    ),
    "fit_critical": _Kind("Rescale a component to a measured critical point.", 1, _scales),
    "fit_crossover": _Kind(
        "Fit the crossover parameters of a model such as saft-vrx.", 1, _of_crossover
    ),
    "fit_transport": _Kind(
        "Fit a component's viscosity, thermal conductivity and surface tension to measurements.",
        1,
        lambda mixture: [],
        ("transport",),
        start=starting,
    ),
    "fit_binary": _Kind(
        "Fit a pair's parameters to phase equilibria, solubilities or activity coefficients.",
        2,
        lambda mixture: [*declared(mixture)][:1],
        ("usual", "flash", "fugacity"),
        "robust",
    ),
}


class _Request(NamedTuple):
    first: Mixture
    names: list[str]  # none for as many as the data support
    points: Points
    objective: str
    loss: str


def _read(name: str, mixture: Mixture, arguments: Arguments) -> _Request:
    kind = _KINDS[name]
    if mixture.n != kind.components:
        wanted = "one component" if kind.components == 1 else "two components"
        raise EosError(f"{name} takes {wanted}, not {mixture.n}")
    points = read_measured(name, mixture, arguments, "parameters", "loss")
    is_critical = np.isfinite(points["Tc"] + np.fmax(points["pc"], points["rho_c"]))
    if name == "fit_critical" and not is_critical.any():
        raise EosError("fit_critical needs Tc, and pc or rho_c")
    mixture, usual = kind.start(mixture, points) if kind.start else (mixture, kind.usual(mixture))
    return _Request(
        mixture,
        _read_names(mixture, arguments.get("parameters", [*usual])),
        points,
        read_choice(arguments, "objective", kind.objectives, kind.objectives[0]),
        read_choice(arguments, "loss", [*LOSSES], kind.loss),
    )


def _read_names(mixture: Mixture, given: Any) -> list[str]:
    if mixture.n == 2 and isinstance(given, str) and given == "auto":
        return []
    names, known = [given] if isinstance(given, str) else given, declared(mixture)
    if not (isinstance(names, list) and names and all(isinstance(one, str) for one in names)):
        raise EosError(f"parameters must list some of {', '.join(known)}")
    if unknown := [one for one in names if one not in known]:
        raise EosError(
            f"parameters: {mixture.model.id} has no {reprlib.repr(unknown[0])} to fit here; "
            f"it has {', '.join(known)}"
        )
    if unset := [one for one in names if np.isnan(values_of(mixture)[one])]:
        raise EosError(f"parameters: give {unset[0]} a value to start from, in binary")
    return [*dict.fromkeys(names)]


def _fit(name: str, mixture: Mixture, arguments: Arguments) -> Output:
    mixture, names, points, objective, loss = _read(name, mixture, arguments)
    options = points, objective, loss
    found = fit(mixture, names, *options) if names else fit_supported(mixture, *options)
    shown = "flash" if objective == "flash" else "usual"
    before, after = (report(one, points, shown) for one in (mixture, found.mixture))
    initial, fitted = values_of(mixture), values_of(found.mixture)
    values = {
        "parameters": {name: fitted[name] for name in found.names},
        "standard_errors": dict(zip(found.names, found.standard_errors.tolist(), strict=True)),
        "correlation": found.correlation,
        "initial": {name: initial[name] for name in found.names},
        **after.values,
        "initial_deviations": before.values["deviations"],
        "objective": objective,
        "loss": loss,
        "evaluations": found.evaluations,
        "source": arguments.get("source", ""),
        "pure": _entries(found.mixture),
        "binary": [_pair_entry(found.mixture)] if mixture.n == 2 else [],
    }
    warnings = [*found.warnings, *found.mixture.warnings, *after.warnings]
    return after._replace(values=values, warnings=warnings)


def _pair_entry(mixture: Mixture) -> dict[str, Any]:
    """The pair as a request defines it."""
    usual = {
        name: v for name, v in values_of(mixture).items() if not declared(mixture)[name].optional
    }
    return {"pair": [one.name for one in mixture.components], **usual, **pair_row(mixture)}


def _entries(mixture: Mixture) -> list[dict[str, Any]]:
    """The components as a request defines them."""
    model, entries = type(mixture.model), []
    for one in mixture.components:
        numbers = completed(model, one.name, one.parameters)
        names = model.declared[Owner.COMPONENT].keys() - set(
            model.segment_parameters if one.segments else ()
        )
        entry: dict[str, Any] = {name: value for name, value in numbers.items() if name in names}
        if one.molar_mass:
            entry[MOLAR_MASS.name] = round(1000 * one.molar_mass, 10)
        entry |= {"segments": one.segments} if one.segments else {}
        entries.append({"component": one.name, **entry})
    return entries


def _plan(name: str, mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    _read(name, mixture, arguments)
    return [arguments]


FIT_JOBS = {
    name: JobKind(
        kind.summary,
        partial(_plan, name),
        partial(_fit, name),
        fits_pair=kind.components == 2,
        inputs=MEASURED,
        outputs=lambda values: REPORTED,
    )
    for name, kind in _KINDS.items()
}
