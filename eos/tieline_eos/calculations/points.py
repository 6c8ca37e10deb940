"""Saturation, critical points, and the partition of a dilute solute."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tieline_eos.batch import Batch, column, compositions, failures
from tieline_eos.calculations import loops
from tieline_eos.calculations.arguments import T_or_p, feed, run_rows
from tieline_eos.equilibrium.searches.critical import COLUMNS, MAX_POINTS, STABLE
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.evaluate import properties


def saturation(
    mixture: Mixture,
    *,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    x: ArrayLike | None = None,
) -> Batch:
    """The coexisting liquid and vapour of a pure fluid: the mixture, or the one component in x."""
    name, given = T_or_p(T, p)
    feeds = feed("x", [np.ones(mixture.n)] if x is None else x, mixture)
    if (np.count_nonzero(feeds > 0, axis=1) > 1).any():
        raise EosError(
            "saturation is for one component; a mixture has a bubble_point and a dew_point"
        )
    arguments = {"at_T": name == "T", name: given, "x": feeds}
    names = ("T", "p", "rho_vapor", "rho_liquid", "h_vaporization", "residual")
    status, out = run_rows(mixture, loops.saturation, arguments, (len(names),))
    values = dict(zip(names, out.T, strict=True))
    return Batch(values, failures(mixture, status, [out], given=name))


def several(what: str, points: dict[str, Array], preferred: NDArray[np.bool_]) -> Batch:
    """From all points of each row, padded with NaN: the first preferred one, and all as `all_*`."""
    count = np.isfinite(points["T"]).sum(axis=1)
    first = np.arange(len(count)), preferred.argmax(axis=1)
    values: dict[str, NDArray[Any]] = {name: array[first] for name, array in points.items()}
    values |= {"n_points": count} | {f"all_{name}": array for name, array in points.items()}
    warning = f"there are several {what}: n_points counts them, and all_T and its like hold them"
    return Batch(values, {}, (warning,) if (count > 1).any() else ())


def critical_point(mixture: Mixture, *, x: ArrayLike) -> Batch:
    """All critical points of a composition. The main one is the least dense that is stable."""
    status, out = run_rows(
        mixture, loops.critical_points, {"x": feed("x", x, mixture)}, (MAX_POINTS, COLUMNS)
    )
    points = dict(zip(("T", "p", "rho", "residual"), np.moveaxis(out, 2, 0), strict=False))
    stable = out[:, :, STABLE] == 1
    values, _, warnings = several("critical points", points | {"stable": stable}, stable)
    if (~values["stable"] & (status == 0)).any():
        warnings += (
            "a critical point is not stable: another phase has a lower Gibbs energy there",
        )
    return Batch(values, failures(mixture, status, values.values()), warnings)


def partition(mixture: Mixture, *, T: ArrayLike) -> Batch:
    """How the second component, infinitely dilute in the first, divides between its phases.

    K is y/x. `ln_K` is eq 28 of MacDowell, Vega and López-Rodríguez, J. Chem. Phys. 111 (1999),
    which is exact only at the critical point.
    """
    if mixture.n != 2:
        raise EosError(f"partition takes a solvent and a solute, not {mixture.n} components")
    T, solvent = column("T", T), compositions("x", [[1.0, 0.0]], mixture)
    if not len(T):
        return Batch(dict.fromkeys(("krichevskii", "ln_K", "ln_K_exact", "p"), np.empty(0)), {})
    critical, boiling = critical_point(mixture, x=solvent), saturation(mixture, T=T, x=solvent)
    if critical.failures:
        raise EosError(critical.failures[0].message, critical.failures[0].cause)
    Tc, rho_c = critical.values["T"], critical.values["rho"]
    dp_dn = properties(mixture, ["dp_dn"], T=Tc, rho=rho_c, x=solvent).values["dp_dn"][0]
    krichevskii = dp_dn[1] - dp_dn[0]
    rho = np.concatenate([boiling.values["rho_liquid"], boiling.values["rho_vapor"]])
    mu = properties(mixture, ["mu_res"], T=np.tile(T, 2), rho=rho, x=solvent).values["mu_res"]
    liquid, vapor = np.split(mu[:, 1] / (mixture.R * np.tile(T, 2)) + np.log(rho), 2)
    values = {
        "krichevskii": np.where(np.isfinite(liquid), krichevskii, np.nan),
        "ln_K": 2
        * krichevskii
        * (boiling.values["rho_liquid"] - rho_c)
        / (rho_c**2 * mixture.R * T),
        "ln_K_exact": liquid - vapor,
        "p": boiling.values["p"],
    }
    return Batch(values, boiling.failures)
