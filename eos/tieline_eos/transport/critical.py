"""The rise of the thermal conductivity near a critical point.

It is the simplified theory of Olchowy and Sengers, with the general amplitudes of Perkins et al.,
Int. J. Thermophys. 34 (2013) 191. In place of the fluid's own compressibility at 1.5 Tc, from
which the rise is counted, one curve serves all fluids. A mixture has mean critical constants.
"""

import math

from tieline_eos.constants import AVOGADRO, BOLTZMANN, R
from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import Lanes, Mask, clip, exp, expm1, log, sqrt, where

_AMPLITUDE = 1.02 * BOLTZMANN * R / (6 * math.pi)
_ZC, _GAMMA, _EXPONENT = 0.27, 0.055, 0.630 / 1.239
_LENGTH, _CUTOFF = 0.355, 1.0  # xi_0 and 1/q_D, over the cube root of a molecule's critical volume
_COLDEST, _HOTTEST, _THINNEST, _DENSEST = 0.6, 2.0, 0.02, 2.4  # reduced; it fades out at these
_FADE = 0.1  # over this much of them
_LARGEST = 1e6  # of the susceptibility, which keeps the value finite at the critical point


@compiled
def _margin(T: Lanes, rho: Lanes) -> Lanes:
    margin = clip(T - _COLDEST, -math.inf, _HOTTEST - T)
    return clip(clip(margin, -math.inf, rho - _THINNEST), -math.inf, _DENSEST - rho)


@compiled
def is_near(T: Lanes, rho: Lanes) -> Mask:
    """Whether there can be any rise at this reduced temperature and density."""
    return _margin(T, rho) > 0.0


@compiled
def enhancement(
    T: Lanes, rho: Lanes, Tc: Lanes, rho_c: Lanes, slope: Lanes, cp: Lanes, cv: Lanes, eta: Lanes
) -> Lanes:
    """In W/(m K). `slope` is (∂p/∂rho)/RT, and cp and cv are over R."""
    delta = rho / rho_c
    background = 1.0 + delta * (-0.75 + delta * (0.55 + 0.2 * delta * delta))
    chi = _ZC * delta * Tc / T * (1.0 / slope - 1.0 / background)
    stretch = exp(_EXPONENT * log(clip(chi, 0.0, _LARGEST) / _GAMMA))
    size, y = exp(log(AVOGADRO * rho_c) * (-1 / 3)), _LENGTH / _CUTOFF * stretch
    arctan = 8.0 * y / (3.0 + sqrt(25.0 + (16 / math.pi) ** 2 * y * y))  # Shafer's, within 1 %
    omega = (1.0 - cv / cp) * arctan + cv / cp * y
    omega += expm1(-1.0 / (1.0 / y + y * y / (3.0 * delta * delta)))
    rise = _AMPLITUDE * rho * cp * T / (eta * _LENGTH * size * stretch) * (2 / math.pi) * omega
    weight = clip(_margin(T / Tc, delta) / _FADE, 0.0, 1.0)
    return where((chi > 0.0) & (weight > 0.0), weight * rise, 0.0)
