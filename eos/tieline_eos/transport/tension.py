"""The calculations of surface and interfacial tension."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import Batch, column, row_count
from tieline_eos.calculations.arguments import feed
from tieline_eos.calculations.flash import bubble_point
from tieline_eos.constants import P_REFERENCE
from tieline_eos.errors import Cause, Failure
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties
from tieline_eos.transport.cautions import tension_cautions
from tieline_eos.transport.interface import tables, tension

_SAME = 1e-7  # the difference of two mole fractions that are one
_UNDEFINED = Failure(
    Cause.NO_SUCH_STATE, "there is no tension at this state, which has no dense phase"
)
_UNSTABLE = (
    "the model finds no bubble point of this liquid, which may split in two; "
    "the tension is that of the whole liquid against air"
)


def surface_tension(mixture: Mixture, *, T: ArrayLike, x: ArrayLike) -> Batch:
    """Of a liquid at its bubble point. Below 1 atm that is also its tension against air."""
    tables(mixture)  # missing data come before any state's failure
    T, x = _rows(T=column("T", T), x=feed("x", x, mixture))
    values, failed, warnings = bubble_point(mixture, T=T, x=x)
    if rows := [row for row, why in failed.items() if why.cause != Cause.INVALID_INPUT]:
        state: dict[str, Any] = {"T": T[rows], "p": [P_REFERENCE], "x": x[rows]}
        liquid = properties(mixture, ["rho", "fugacity"], **state, phase="liquid").values
        is_dense = liquid["rho"] * (x[rows] @ [1 / one.fluid.rho_c for one in tables(mixture)])
        stays = (liquid["fugacity"].sum(axis=1) < P_REFERENCE) & (is_dense > x[rows].sum(axis=1))
        kept = np.array(rows)[stays]
        values["x"][kept] = values["y"][kept] = x[kept] / x[kept].sum(axis=1, keepdims=True)
        values["rho_liquid"][kept], values["rho_vapor"][kept] = liquid["rho"][stays], 0.0
        values["p"][kept] = P_REFERENCE
        failed = {row: failed[row] for row in failed.keys() - set(kept.tolist())}
        warnings += (_UNSTABLE,) * bool(kept.size)
    phases = values["x"], values["rho_liquid"], values["y"], values["rho_vapor"]
    found = tension(mixture, T, *phases)
    warnings += tension_cautions(mixture, T, values["x"], found)
    return _checked({"surface_tension": found.value, "p": values["p"]}, failed, warnings)


def interfacial_tension(
    mixture: Mixture, *, T: ArrayLike, p: ArrayLike, x: ArrayLike, y: ArrayLike
) -> Batch:
    """Between two coexisting phases. Of one composition, they are its liquid and its vapour."""
    tables(mixture)
    T, p, x, y = _rows(
        T=column("T", T), p=column("p", p), x=feed("x", x, mixture), y=feed("y", y, mixture)
    )
    with np.errstate(all="ignore"):
        fractions = [one / one.sum(axis=1, keepdims=True) for one in (x, y)]
    is_one = abs(fractions[0] - fractions[1]).max(axis=1) < _SAME
    rho: Array = np.empty((2, len(T)))
    failed: dict[int, Failure] = {}
    for own, amounts, root in (rho[0], x, "liquid"), (rho[1], y, "vapor"):
        for rows, phase in (np.flatnonzero(is_one), root), (np.flatnonzero(~is_one), "stable"):
            batch = properties(mixture, ["rho"], T=T[rows], p=p[rows], x=amounts[rows], phase=phase)
            own[rows] = batch.values["rho"]
            failed |= {int(rows[row]): why for row, why in batch.failures.items()}
    found = tension(mixture, T, fractions[0], rho[0], fractions[1], rho[1])
    warnings = tension_cautions(mixture, T, np.fmax(*fractions), found)
    return _checked({"interfacial_tension": found.value}, failed, warnings)


def _checked(
    values: dict[str, Array], failed: dict[int, Failure], warnings: tuple[str, ...]
) -> Batch:
    """A tension that is not finite fails its row."""
    undefined = np.flatnonzero(~np.isfinite(next(iter(values.values())))).tolist()
    failed = dict(sorted((dict.fromkeys(undefined, _UNDEFINED) | failed).items()))
    for array in values.values():
        array[list(failed)] = np.nan
    return Batch(values, failed, warnings)


def _rows(**columns: Array) -> list[Array]:
    count = row_count(columns)
    return [np.broadcast_to(one, (count, *one.shape[1:])) for one in columns.values()]
