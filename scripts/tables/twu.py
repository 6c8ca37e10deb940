"""Twu's α and the shift of volume, for the translated cubic equations."""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

import tieline_eos as eos
from scripts.tables.files import DATA, Cells, read
from tieline_eos.calculations.points import saturation
from tieline_eos.constants import R
from tieline_eos.models.tables import GroupRow
from tieline_eos.models.translated import TranslatedCubic

TWU = ("twu_L", "twu_M", "twu_N")
ROOM_T = 298.15  # K
MATCHED = (0.7, 0.8)  # of Tc: the hottest at which an estimated and a known density are matched
COLDEST = 0.25  # of Tc, for a measured vapour pressure
FITTED = (0.35, 0.45, 0.95)  # of Tc: the fit starts at room temperature, between the first two
SUPERCRITICAL = (1.5, 2.5)  # of Tc: here a light weight holds α near to Soave's
MOST_SHIFT = 0.7  # of the covolume; beyond it the density or the critical point must be wrong
LIGHT = 0.05
LIMITS = [(0.0, 0.1, 0.2), (6.0, 1.0, 8.0)]  # of L, M and N, within which α falls with T
QUANTUM_OMEGA = -0.3  # below it α must rise with T, and M may exceed 1


class Liquid(NamedTuple):
    T: float
    volume: float  # m³/mol
    origin: str


class Fluid(NamedTuple):
    """A model that is right about a pure fluid."""

    mixture: eos.Mixture
    name: str
    lowest_T: float

    def saturated(self, T: np.ndarray) -> dict[str, np.ndarray]:
        return dict(saturation(self.mixture, T=np.asarray(T, float)).values)


@cache
def fluids() -> dict[str, Fluid]:
    found = {}
    for model, table, name in (
        ("pcp-saft", "esper2023", "PCP-SAFT (Esper et al. 2023)"),
        ("multifluid", "reference", "its reference equation"),
    ):
        for cells in read(DATA / f"{model}.{table}.csv"):
            row = {k: json.loads(v) for k, v in cells.items() if k not in ("component", "source")}
            mixture = eos.Mixture(model, [eos.Component("", row)])
            found[cells["component"]] = Fluid(mixture, name, row.get("valid_T_min_K", 0.0))
    return found


def _pure(model: type[TranslatedCubic], row: Cells) -> eos.Mixture:
    """Its groups don't matter to a pure fluid."""
    groups = [GroupRow(["any"], {"R_k": 1, "Q_k": 1})]
    return eos.Mixture(model.id, [eos.Component("", row | {"groups": {"any": 1}})], groups=groups)


def ln_alpha(twu: np.ndarray, Tr: np.ndarray) -> np.ndarray:
    L, M, N = twu
    return N * (M - 1) * np.log(Tr) + L * (1 - Tr ** (M * N))


@cache
def _saturation_curve(model: type[TranslatedCubic]) -> CubicSpline:
    """ln(pb/RT) against a/(bRT), which is one curve for all substances."""
    twu, form = (0.5, 0.85, 2.0), model.form
    row = {"Tc_K": 500.0, "pc_Pa": 5e6} | dict(zip(TWU, twu, strict=True))
    Tr = np.geomspace(0.999, 0.12, 300)
    p = saturation(_pure(model, row), T=500 * Tr).values["p"]
    energy = form.omega_a / form.omega_b * np.exp(ln_alpha(twu, Tr)) / Tr
    return CubicSpline(energy, np.log(form.omega_b * p / 5e6 / Tr))


def ln_reduced_p(model: type[TranslatedCubic], twu: np.ndarray, Tr: np.ndarray) -> np.ndarray:
    form = model.form
    energy = form.omega_a / form.omega_b * np.exp(ln_alpha(twu, Tr)) / Tr
    return _saturation_curve(model)(energy) + np.log(Tr / form.omega_b)


def reduced_temperatures(Tc: float, lowest_T: float = 0.0) -> np.ndarray:
    return np.linspace(max(np.clip(ROOM_T / Tc, *FITTED[:2]), lowest_T / Tc), FITTED[2], 15)


def fitted(model: type[TranslatedCubic], Tc: float, Tr: np.ndarray, ln_pr: np.ndarray) -> Cells:
    """L, M and N for some reduced vapour pressures."""
    Tr, ln_pr = Tr[np.isfinite(ln_pr)], ln_pr[np.isfinite(ln_pr)]
    omega = -1 - np.interp(-1 / 0.7, -1 / Tr, ln_pr) / np.log(10)
    hot = np.array([SUPERCRITICAL[0], max(SUPERCRITICAL[1], min(ROOM_T / Tc, 10))])
    soave = (1 + polyval(omega, model.form.kappa) * (1 - np.sqrt(hot))).clip(0) ** 2

    def residuals(twu: np.ndarray) -> np.ndarray:
        beyond = LIGHT * (np.exp(ln_alpha(twu, hot)) - soave)
        return np.append(ln_reduced_p(model, twu, Tr) - ln_pr, beyond)

    lower, upper = np.array(LIMITS)
    upper[1] += omega < QUANTUM_OMEGA
    start = [*(polyval(omega, series) for series in model.generalized[:2]), 2.0]
    found = least_squares(
        residuals, np.clip(start, lower + 0.01, upper - 0.01), bounds=(lower, upper)
    )
    return dict(zip(TWU, found.x.round(5).tolist(), strict=True))


def refitted(
    model: type[TranslatedCubic], old: list[float], Tr: np.ndarray, ln_pr: np.ndarray
) -> Cells:
    """L, M and N for measurements. Where there are none, the old curve holds it in shape."""
    held = np.linspace(FITTED[0], FITTED[2], 8)
    offset = np.median((ln_pr - ln_reduced_p(model, old, Tr)) / (1 / Tr - 1))
    shape = ln_reduced_p(model, old, held) + offset * (1 / held - 1)

    def residuals(twu: np.ndarray) -> np.ndarray:
        prior = LIGHT * (ln_reduced_p(model, twu, held) - shape)
        return np.append(ln_reduced_p(model, twu, Tr) - ln_pr, prior)

    lower, upper = np.array(LIMITS)
    start = np.clip(old, lower + 0.01, upper - 0.001)
    found = least_squares(
        residuals, start, bounds=(lower, upper), loss="soft_l1", f_scale=0.02, ftol=1e-6
    )
    return dict(zip(TWU, found.x.round(5).tolist(), strict=True))


def shift(model: type[TranslatedCubic], row: Cells, liquids: list[Liquid]) -> tuple[float, str]:
    """From the first of them that makes sense, with a word on which that is."""
    Tc, pc = row["Tc_K"], row["pc_Pa"]
    for T, volume, origin in liquids:
        c = 1 / saturation(_pure(model, row), T=np.array([T])).values["rho_liquid"][0] - volume
        if c < MOST_SHIFT * model.form.omega_b * R * Tc / pc:
            return float(f"{c:.4g}"), f"shift ours, from {origin}"
    omega = -1 - ln_reduced_p(model, [row[name] for name in TWU], np.array(0.7)) / np.log(10)
    c = polyval(omega, model.generalized.shift) * R * Tc / pc
    return float(f"{c:.4g}"), "shift estimated by Le Guennec et al. (2016)"
