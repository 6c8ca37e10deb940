"""The azeotropes and three-phase points of a binary mixture."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import Batch, failures
from tieline_eos.equilibrium.batches import T_or_p, run_rows
from tieline_eos.equilibrium.boiling import boil
from tieline_eos.equilibrium.curves import Family, unknowns_of
from tieline_eos.equilibrium.junctions import is_stable
from tieline_eos.equilibrium.points import MAX_POINTS, several
from tieline_eos.equilibrium.problem import Condition
from tieline_eos.equilibrium.split import Split, new_split
from tieline_eos.equilibrium.three_phase import ThreePhaseSearch
from tieline_eos.errors import EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, Integers
from tieline_eos.mixture import Mixture
from tieline_eos.status import Status

_GRID = np.concatenate([[1e-12], np.linspace(0, 1, 41)[1:-1], [1 - 1e-12]])

Finder = Callable[[bool, float], list[Split] | Status]  # from whether T is given, and the value


class _Boiled(NamedTuple):
    x: float
    volatility: float  # has the sign of the logarithm of the relative one; NaN if x can't boil
    split: Split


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

    status, out = run_rows(mixture, loop, {name: given}, (MAX_POINTS, 3 + 3 * phases))
    x = out[..., 3 + phases :].reshape(len(out), MAX_POINTS, phases, 2)
    scalars = {"T": out[..., 0], "p": out[..., 1], "residual": out[..., 2]}
    return name, status, {**scalars, "x": x, "rho": out[..., 3 : 3 + phases]}


def _batch(
    mixture: Mixture, what: str, name: str, status: Integers, found: dict[str, Array]
) -> Batch:
    values, _, warnings = several(what, found, np.isfinite(found["T"]))
    return Batch(values, failures(mixture, status, values.values(), given=name), warnings)


def azeotropes(eos: Eos, at_T: bool, given: float) -> list[Split] | Status:
    """Where the relative volatility passes 1, between a liquid and a vapour of one composition."""
    family = Family(eos, 2, [(Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)])
    reasons = set()

    def boiled(x: float) -> _Boiled:
        split = new_split()
        reasons.add(status := boil(eos, np.array([x, 1 - x]), at_T, given, split))
        ln_K = split.ln_volatility[1, :2] - split.ln_volatility[0, :2]
        # Near a critical point every K tends to 1; this scale keeps the sign meaningful.
        gap = math.log(split.rho[1] / split.rho[0]) if status == Status.OK else math.nan
        return _Boiled(x, (ln_K[0] - ln_K[1]) / gap, split)

    found, unstable = [], False
    for left, right in pairwise(_with_edges(boiled)):
        if not left.volatility * right.volatility < 0:
            continue
        for _ in range(20):
            middle = boiled((left.x + right.x) / 2)
            is_like_left = middle.volatility * left.volatility > 0
            left, right = (middle, right) if is_like_left else (left, middle)
        solved = family.solve(unknowns_of(eos, left.split), (Condition.AZEOTROPE, 0.0))
        if solved is None:
            return Status.NOT_CONVERGED
        if is_stable(eos, solved[0]):
            found.append(solved[0])
        else:
            unstable = True
    if reasons == {Status.TOO_COLD}:
        return Status.TOO_COLD
    return found or (Status.UNSTABLE_AZEOTROPE if unstable else Status.NO_AZEOTROPE)


def _with_edges(boiled: Callable[[float], _Boiled]) -> Iterator[_Boiled]:
    """The grid's states, and those just short of where a composition stops boiling."""
    states = [boiled(x) for x in _GRID]
    yield states[0]
    for left, right in pairwise(states):
        if math.isnan(left.volatility) != math.isnan(right.volatility):
            inside, outside = (right, left) if math.isnan(left.volatility) else (left, right)
            for _ in range(10):
                middle = boiled((inside.x + outside.x) / 2)
                boils = not math.isnan(middle.volatility)
                inside, outside = (middle, outside) if boils else (inside, middle)
            yield inside
        yield right
