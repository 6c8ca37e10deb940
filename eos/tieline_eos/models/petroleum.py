"""The constants of a petroleum cut, from any two of its molar mass, density and boiling point.

Twu, Fluid Phase Equilib. 16 (1984) 137, corrects the n-alkane of the same boiling point for the
cut's density. His equations are in degrees Rankine and psia. The acentric factor and the heat
capacity are those of Kesler and Lee, Hydrocarbon Process. 55(3) (1976) 153.
"""

from collections.abc import Callable
from math import exp, log, sqrt

import numpy as np
from numpy.polynomial.polynomial import polyval

from tieline_eos.constants import R
from tieline_eos.errors import EosError
from tieline_eos.models.parameters import Values

MOLAR_MASS, DENSITY, BOILING_POINT = "molar_mass_g_mol", "density_kg_m3", "Tb_K"
STANDARD_T = 288.706  # K, or 60 °F, at which the density is given

_WATER = 999.016  # kg/m³ at that temperature
_RANKINE = 1.8  # in a kelvin
_PSI = 6894.757  # Pa
_ATMOSPHERE = 101325.0  # Pa
_RANGES = {MOLAR_MASS: (55.0, 1400.0), DENSITY: (580.0, 1200.0), BOILING_POINT: (270.0, 1000.0)}
_CP_RANGE = (255.0, 922.0)  # K
_AROMATIC_K, _PARAFFINIC_K = 10.0, 12.8  # Watson's factor
_ALKANE_MASSES = (16.0, 3000.0)  # g/mol
_OF_ALKANE = 0.05  # the share by which a molar mass may exceed that of the correlation's n-alkane
_SCANNED = 32  # points, between which a root is sought


def characterized(given: Values) -> Values:
    """What follows for a cut, as parameters; nothing for a row that is none, or lacks nothing."""
    if given.keys().isdisjoint((DENSITY, BOILING_POINT)) or given.keys() >= {
        "Tc_K",
        "pc_Pa",
        "omega",
    }:
        return {}
    known = {name: given[name] for name in _RANGES if name in given}
    if len(known) < 2:
        raise EosError(f"a petroleum cut needs two of {', '.join(_RANGES)}")
    for name, value in known.items():
        low, high = _RANGES[name]
        if not low <= value <= high:
            raise EosError(f"{name} of a petroleum cut must be {low:g} to {high:g}, not {value:g}")
    mass, density, Tb = (known.get(name) or _missing(name, known) for name in _RANGES)
    Tc, pc = _critical_point(Tb, density)
    if not (Tb < Tc and pc > _ATMOSPHERE):
        raise EosError(f"no petroleum cut boils at {Tb:.4g} K and weighs {density:.4g} kg/m³")
    omega = _acentric_factor(Tb / Tc, pc)
    cp = _heat_capacity(watson_factor(Tb, density), omega) * mass / R
    return {
        **dict(zip(_RANGES, (mass, density, Tb), strict=True)),
        "Tc_K": Tc,
        "pc_Pa": pc,
        "omega": omega,
        "ideal_gas_power": [{"n": n, "t": t} for t, n in enumerate(cp.tolist())],
        **dict(zip(("ideal_gas_T_min_K", "ideal_gas_T_max_K"), _CP_RANGE, strict=True)),
    }


def is_cut(row: Values) -> bool:
    """Whether a row has been characterized."""
    return row.keys() >= _RANGES.keys()


def watson_factor(Tb: float, density: float) -> float:
    return float((_RANKINE * Tb) ** (1 / 3) * _WATER / density)


def aromatic_share(row: Values) -> float:
    """Of a cut's carbon atoms: our own rule, linear in Watson's factor."""
    K = watson_factor(row[BOILING_POINT], row[DENSITY])
    return float(np.interp(K, (_AROMATIC_K, _PARAFFINIC_K), (1, 0)))


def _missing(name: str, known: Values) -> float:
    if name == MOLAR_MASS:
        return _molar_mass(known[BOILING_POINT], known[DENSITY])

    def excess(value: float) -> float:
        cut = {**known, name: value}
        return float(_molar_mass(cut[BOILING_POINT], cut[DENSITY]) - known[MOLAR_MASS])

    found = _root(excess, *_RANGES[name])
    if found is None and name == DENSITY:  # no cut of this boiling point is heavier than the alkane
        alkane = _WATER * _alkane(_RANKINE * known[BOILING_POINT])[2]
        found = alkane if abs(excess(alkane)) < _OF_ALKANE * known[MOLAR_MASS] else None
    if found is None:
        listed = " and ".join(f"{key} {value:g}" for key, value in known.items())
        raise EosError(f"no petroleum cut has {listed}")
    return found


def _root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """The first at which the molar mass rises with the boiling point, or falls with density."""
    from scipy.optimize import brentq

    grid = np.geomspace(low, high, _SCANNED)
    signs = np.sign([function(value) for value in grid])
    for at in np.flatnonzero(signs[:-1] != signs[1:])[::-1]:
        return float(brentq(function, grid[at], grid[at + 1]))
    return None


def _alkane(Tb: float) -> tuple[float, float, float]:
    """Its critical temperature in °R, 1 - Tb/Tc, and its specific gravity. Tb is in °R."""
    ratio = polyval(Tb, (0.533272, 0.191017e-3, 0.779681e-7, -0.284376e-10)) + 0.959468e28 / Tb**13
    alpha = 1 - ratio
    return Tb / ratio, alpha, 0.843593 - 0.128624 * alpha - 3.36159 * alpha**3 - 13749.5 * alpha**12


def _corrected(f: float) -> float:
    return ((1 + 2 * f) / (1 - 2 * f)) ** 2


def _molar_mass(Tb_K: float, density: float) -> float:
    from scipy.optimize import brentq

    def excess(theta: float) -> float:
        series = (
            polyval(theta, (5.71419, 2.71579, -0.286590)) - 39.8544 / theta - 0.122488 / theta**2
        )
        return exp(series) - 24.7522 * theta + 35.3155 * theta**2 - Tb

    Tb = _RANKINE * Tb_K
    step = exp(5 * (_alkane(Tb)[2] - density / _WATER)) - 1
    f = step * (abs(0.0123420 - 0.328086 / sqrt(Tb)) + (-0.0175691 + 0.193168 / sqrt(Tb)) * step)
    return exp(brentq(excess, *np.log(_ALKANE_MASSES)) * _corrected(f))


def _critical_point(Tb_K: float, density: float) -> tuple[float, float]:
    """In K and Pa."""
    Tb, gravity = _RANKINE * Tb_K, density / _WATER
    (Tc, alpha, reference), root = _alkane(Tb), sqrt(Tb)
    pc = (1.19629 * sqrt(alpha) + polyval(alpha, (3.83354, 34.8888, 36.1952, 0, 104.193))) ** 2
    step = exp(5 * (reference - gravity)) - 1
    of_T = _corrected(step * (-0.362456 / root + (0.0398285 - 0.948125 / root) * step))
    step = exp(4 * (reference**2 - gravity**2)) - 1
    of_v = _corrected(step * (0.466590 / root + (-0.182421 + 3.01721 / root) * step))
    step = exp(0.5 * (reference - gravity)) - 1
    linear = 2.53262 - 46.1955 / root - 0.00127885 * Tb
    of_p = _corrected(step * (linear + (-11.4277 + 252.140 / root + 0.00230535 * Tb) * step))
    return float(Tc * of_T / _RANKINE), float(pc * of_T / of_v * of_p * _PSI)


def _acentric_factor(reduced_Tb: float, pc: float) -> float:
    """That with which Lee and Kesler's vapour pressure is an atmosphere at the boiling point."""
    powers = np.array([1, 1 / reduced_Tb, log(reduced_Tb), reduced_Tb**6])
    simple = powers @ (5.92714, -6.09648, -1.28862, 0.169347)
    return float(
        (log(_ATMOSPHERE / pc) - simple) / (powers @ (15.2518, -15.6875, -13.4721, 0.43577))
    )


def _heat_capacity(K: float, omega: float) -> np.ndarray:
    """The ideal gas's, in J/(g K), by rising powers of T."""
    usual = np.array(
        [-1.41779 + 0.11828 * K, -1e-4 * polyval(K, (6.99724, -8.69326, 0.27715)), -2.2582e-6]
    )
    of_rings = np.array(
        [
            1.09223 - 2.48245 * omega,
            -1e-3 * (3.434 - 7.14 * omega),
            -1e-7 * (7.2661 - 9.2561 * omega),
        ]
    )
    weight = max((_PARAFFINIC_K - K) * (K - _AROMATIC_K), 0) / (10 * omega)
    return usual - weight**2 * of_rings
