"""Fit the parameters of one property to the data on one fluid."""

from collections.abc import Iterable

import numpy as np
from chemicals import collision_integral_Neufeld_Janzen_Aziz
from scipy.optimize import least_squares

import tieline_eos as eos
from scripts.tables import coolprop
from scripts.tables.files import DATA, Cells
from scripts.tables.transport import sources
from scripts.tables.transport.sources import Known
from tieline_db.shipped import table_rows
from tieline_eos.constants import R
from tieline_eos.models import transport_parameters as names
from tieline_eos.models.transport_parameters import CONDUCTIVITY, TENSION, VISCOSITY, Correlation
from tieline_eos.transport.liquids import basis
from tieline_eos.transport.scaling import CHAPMAN_ENSKOG
from tieline_eos.transport.tables import HALF_WARM

_SCATTER = 0.01  # a residual beyond this counts by its size
_TENSION_SHAPE, _TENSION_PULL = [1.24, 0.0, 0.0], [0.1, 0.03, 0.03]  # for data of a narrow range
_EUCKEN = 1.32  # the textbook value, towards which a fit is drawn
_WORST = 0.05  # the median residual of data that are refused
_STATES = np.array(np.meshgrid([0.85, 0.95, 1.1, 1.3, 1.6], [0.2, 0.5, 0.8, 1.3, 2, 3.5, 6]))


def of_liquid(
    of: Correlation, T: np.ndarray, values: np.ndarray, Tc: float, terms: int = 3
) -> Cells:
    """Empty if the data scatter too much."""
    T, ln_values = T[values > 0], np.log(values[values > 0])
    if not len(T):
        return {}
    T0 = round(float(np.median(T)), 2)
    columns = np.column_stack([np.ones(len(T)), basis(of, T, T0, Tc)[:, :terms]])
    usual, pull = (_TENSION_SHAPE, _TENSION_PULL) if of is TENSION else ([0.0] * 3, [1e-4] * 3)

    def residuals(u: np.ndarray) -> np.ndarray:
        return np.append(columns @ u - ln_values, (u[1:] - usual[:terms]) * pull[:terms])

    start = np.array([np.median(ln_values), *usual[:terms]])
    found = least_squares(residuals, start, loss="soft_l1", f_scale=_SCATTER)
    if np.median(abs(found.fun[: len(T)])) > _WORST:
        return {}
    row = {of.value.name: np.exp(found.x[0]), of.T.name: T0}
    row |= {one.name: value for one, value in zip(of.shape, found.x[1:], strict=False)}
    row |= {of.T_min.name: T.min(), of.T_max.name: T.max()}
    return row | ({names.TENSION_TC.name: Tc} if of is TENSION else {})


def _dilute_viscosity(one: Known, sigma: float, epsilon: float) -> np.ndarray:
    integrals = [collision_integral_Neufeld_Janzen_Aziz(T / epsilon, 2, 2) for T in one.gas_T]
    return CHAPMAN_ENSKOG * np.sqrt(one.molar_mass * one.gas_T) / sigma**2 / integrals


def _of_dilute_gas(one: Known, of: Correlation) -> Cells:
    viscosity = sources.of_gas(one, VISCOSITY)
    if (known := viscosity > 0).sum() < 3:
        return {}
    sigma, epsilon = least_squares(
        lambda u: np.log(_dilute_viscosity(one, *u) / viscosity)[known],
        [5.0, 0.8 * one.Tc],
        bounds=([1.0, 0.1 * one.Tc], [30.0, 2 * one.Tc]),
    ).x
    if of is VISCOSITY:
        return {names.GAS_SIGMA.name: sigma, names.GAS_EPSILON.name: epsilon}
    carried = (
        sources.of_gas(one, of) * one.molar_mass / (R * _dilute_viscosity(one, sigma, epsilon))
    )
    warmth, known = one.gas_T / (one.gas_T + HALF_WARM), carried * one.gas_cp > 0
    columns = np.column_stack([1 - warmth, warmth]) * (one.gas_cp / R - 5 / 2)[:, None]
    factors = least_squares(
        lambda u: np.append(((15 / 4 + columns @ u) / carried - 1)[known], 0.02 * (u - _EUCKEN)),
        [_EUCKEN] * 2,
        bounds=(0.1, 3.0),
    ).x
    return {entry.name: factor for entry, factor in zip(names.EUCKEN, factors, strict=True)}


def fitted(one: Known, of: Correlation) -> Cells:
    """To the best source that can be fitted. Empty if there is none."""
    for T, values, source in sources.of_liquid(one, of):
        if row := of_liquid(of, T, values, one.Tc):
            row |= {} if of is TENSION else _of_dilute_gas(one, of)
            return row | {f"{of.name}_source": f"Ours, fitted to {source}"}
    return {}


def of_dense_gas(one: Known, row: Cells) -> Cells:
    """For a fluid with reference correlations: the shapes between its gas and its liquid."""
    if one.cas not in coolprop.fluids():
        return {}
    T, p, found = _STATES[0].ravel() * one.Tc, _STATES[1].ravel() * one.pc, {}
    equation = table_rows(DATA / "multifluid.reference.csv")[one.name]
    numbers = {name: value for name, value in row.items() if not isinstance(value, str)}
    for of in VISCOSITY, CONDUCTIVITY:
        wanted, shape = sources.reference(one, of, T, "P", p), names.DENSE_GAS[of.name]

        def residuals(u: np.ndarray, of=of, wanted=wanted, shape=shape) -> np.ndarray:
            trial = numbers | {e.name: v for e, v in zip(shape, u, strict=True)}
            component = eos.Component(one.name, equation, one.molar_mass, transport=trial)
            mixture = eos.Mixture("multifluid", [component])
            ours = eos.properties(mixture, [of.name], T=T, p=p, x=[[1.0]]).values[of.name]
            return np.append(np.nan_to_num(np.log(ours / wanted)), 0.002 * u)

        if np.isfinite(wanted).sum() > len(T) / 2:
            best = least_squares(residuals, [0.0, 0.0], loss="soft_l1", f_scale=0.02, ftol=1e-3).x
            found |= {entry.name: value for entry, value in zip(shape, best, strict=True)}
            numbers.update(found)
    return found


def report_usual(rows: Iterable[Cells]) -> None:
    """The medians, which are the defaults of these parameters."""
    for entry in *names.EUCKEN, *(one for shape in names.DENSE_GAS.values() for one in shape):
        print(
            entry.name, np.median([row[entry.name] for row in rows if entry.name in row]).round(2)
        )
