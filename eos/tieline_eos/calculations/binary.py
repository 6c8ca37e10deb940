"""The azeotropes and three-phase points of a binary mixture."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import Batch, failures
from tieline_eos.calculations.arguments import T_or_p, run_rows
from tieline_eos.calculations.points import several
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.searches.azeotrope import azeotropes
from tieline_eos.equilibrium.searches.critical import MAX_POINTS
from tieline_eos.equilibrium.searches.three_phase import ThreePhaseSearch
from tieline_eos.errors import EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, Integers
from tieline_eos.mixture import Mixture
from tieline_eos.status import Status

_RHO = 3  # a point has T, p and the residual, then each phase's density, then their compositions

Finder = Callable[[bool, float], list[Split] | Status]  # from whether T is given, and the value


def azeotrope(mixture: Mixture, *, T: ArrayLike | None = None, p: ArrayLike | None = None) -> Batch:
    """The stable states in which liquid and vapour have one composition."""
    name, status, found = _find(mixture, "azeotrope", lambda eos: partial(azeotropes, eos), 2, T, p)
    found |= {"rho_vapor": found["rho"][..., 0], "rho_liquid": found.pop("rho")[..., 1]}
    found["x"] = found["x"][..., 1, :]
    return _batch(mixture, "azeotropes", name, status, found)


def three_phase(
    mixture: Mixture, *, T: ArrayLike | None = None, p: ArrayLike | None = None
) -> Batch:
    """The stable states with three fluid phases, listed from least to most dense by mass."""
    search = partial(ThreePhaseSearch, mixture=mixture)
    name, status, found = _find(mixture, "three_phase", search, 3, T, p)
    order = np.argsort(found["rho"] * (found["x"] @ np.nan_to_num(mixture.molar_mass, nan=1.0)))
    found["rho"] = np.take_along_axis(found["rho"], order, -1)
    found["x"] = np.take_along_axis(found["x"], order[..., None], -2)
    return _batch(mixture, "three-phase points", name, status, found)


def _find(
    mixture: Mixture,
    call: str,
    finder: Callable[[Eos], Finder],
    phases: int,
    T: ArrayLike | None,
    p: ArrayLike | None,
) -> tuple[str, Integers, dict[str, Array]]:
    if mixture.n != 2:
        raise EosError(f"{call} is for two components, not {mixture.n}")
    name, given = T_or_p(T, p)

    def loop(eos: Eos, given: Array, status: Integers, out: Array) -> None:
        find = finder(eos)
        for row, value in enumerate(given.tolist()):
            bad = Status.BAD_TEMPERATURE if name == "T" else Status.BAD_PRESSURE
            states = find(name == "T", value) if 0 < value < math.inf else bad
            if isinstance(states, Status):
                status[row] = states
                continue
            for point, s in zip(out[row], states, strict=False):
                T, p = (value, s.p) if name == "T" else (s.temperature, value)
                point[:] = [T, p, s.residual, *s.rho[:phases], *s.x[:phases, :2].ravel()]

    status, out = run_rows(mixture, loop, {name: given}, (MAX_POINTS, _RHO + phases + 2 * phases))
    x = out[..., _RHO + phases :].reshape(len(out), MAX_POINTS, phases, 2)
    scalars = {"T": out[..., 0], "p": out[..., 1], "residual": out[..., 2]}
    return name, status, {**scalars, "x": x, "rho": out[..., _RHO : _RHO + phases]}


def _batch(
    mixture: Mixture, what: str, name: str, status: Integers, found: dict[str, Array]
) -> Batch:
    values, _, warnings = several(what, found, np.isfinite(found["T"]))
    return Batch(values, failures(mixture, status, values.values(), given=name), warnings)
