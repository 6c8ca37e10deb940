"""The jobs that fit a model's parameters to measured points."""

import reprlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.errors import EosError
from tieline_eos.fitting.measurements import Points
from tieline_eos.fitting.regression import ENERGIES, LOSSES, declared, fit, values_of
from tieline_eos.jobs.compare import read_choice, read_measured, report
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.mixture import Mixture, completed

CROSSOVER = ("inverse_Gi", "d1", "v1")
_BONDING = ("kappa_ab", "epsilon_ab_k_K", "epsilon_hb_k_K", "bond_volume_angstrom3")
_SIZES = ("pc_Pa", "sigma_angstrom", "v0_A3")
_MOMENTS = ("dipole_debye", "quadrupole_debye_angstrom")


def _of_pure(mixture: Mixture) -> list[str]:
    """Those that every component must have, and those of its hydrogen bonds."""
    values = values_of(mixture)
    names = [name for name, one in declared(mixture).items() if one.default is None]
    names += [name for name in _BONDING if values.get(name)]
    if values.get("Tc_K") and "a_K_A3" in names:  # which then follows from it
        names[names.index("a_K_A3")] = "Tc_K"
    is_polar = any(map(values.get, _MOMENTS))
    unused = CROSSOVER if is_polar else (*CROSSOVER, "sigma_p_angstrom")
    return [name for name in names if name not in unused]


def _scales(mixture: Mixture) -> list[str]:
    """The first of the energies and the first of the sizes that the component has."""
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


class _Request(NamedTuple):
    names: list[str]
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
    return _Request(
        _read_names(mixture, arguments.get("parameters", [*kind.usual(mixture)])),
        points,
        read_choice(arguments, "objective", kind.objectives, "usual"),
        read_choice(arguments, "loss", [*LOSSES], kind.loss),
    )


def _read_names(mixture: Mixture, given: Any) -> list[str]:
    names, known = [given] if isinstance(given, str) else given, declared(mixture)
    if not (isinstance(names, list) and names and all(isinstance(one, str) for one in names)):
        raise EosError(f"parameters must list some of {', '.join(known)}")
    if unknown := [one for one in names if one not in known]:
        raise EosError(
            f"parameters: {mixture.model.id} has no {reprlib.repr(unknown[0])} to fit here; "
            f"it has {', '.join(known)}"
        )
    return [*dict.fromkeys(names)]


def _fit(name: str, mixture: Mixture, arguments: Arguments) -> Output:
    names, points, objective, loss = _read(name, mixture, arguments)
    found = fit(mixture, names, points, objective, loss)
    shown = "usual" if objective == "blas-vega" else objective
    before, after = (report(one, points, shown) for one in (mixture, found.mixture))
    initial, fitted = values_of(mixture), values_of(found.mixture)
    pair = [component.name for component in mixture.components]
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
        "binary": [{"pair": pair, **fitted}] if mixture.n == 2 else [],
    }
    warnings = [*found.warnings, *found.mixture.warnings, *after.warnings]
    return after._replace(values=values, warnings=warnings)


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


def _plan(name: str, mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    _read(name, mixture, arguments)
    return [arguments]


FIT_JOBS = {
    name: JobKind(
        kind.summary, partial(_plan, name), partial(_fit, name), fits_pair=kind.components == 2
    )
    for name, kind in _KINDS.items()
}
