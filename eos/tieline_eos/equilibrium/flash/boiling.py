"""A pure fluid's saturation at eight temperatures at once.

It is Newton's method on ln p, from the liquid's fugacity at zero pressure. A state that does not
settle, as near the critical point, is left to `saturation.solve_saturation`.
"""

import math
from typing import NamedTuple

from tieline_eos.equilibrium.phases.tolerances import TOLERANCE
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Bounds, Eos
from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import (
    LaneArray,
    Lanes,
    Mask,
    any_of,
    exp,
    lane_array,
    log,
    splat,
    where,
)
from tieline_eos.properties.density import EXACT, ROUGH, follow_branch

_MAX_STEPS = 10  # about four will do
_SETTLED = 1e-8  # a step in ln p, whose square is rounding
_NARROW_LOOP = 0.1  # the least difference in Z of the two phases
_LEAST_P = 1e-100  # p/RT, mol/m³
_INSIDE = 1.02  # times the pressure at which the branch of a hot liquid has ended


class Boiling(NamedTuple):
    found: Mask
    p: Lanes
    rho_vapor: Lanes
    rho_liquid: Lanes
    heat: Lanes  # of vaporization, J/mol
    residual: Lanes


@compiled
def _first_pressure(eos: Eos, bounds: Bounds, wanted: Mask) -> tuple[Lanes, Lanes]:
    """p/RT, and a density on the liquid's branch."""
    liquid = follow_branch(eos, splat(0.0), bounds.rho_liquid, bounds, wanted, splat(ROUGH))
    rho = where(liquid.found, liquid.rho, bounds.rho_liquid)
    cold = rho * exp(calls.energy(eos, rho) - 1.0)
    if not any_of(liquid.ended):
        return cold, rho
    hot = _INSIDE * calls.pressure(eos, liquid.rho)[0] * liquid.rho
    return where(liquid.ended, hot, cold), rho


@compiled
def boil(eos: Eos, T: Lanes, x: LaneArray, valid: Mask) -> Boiling:
    """Each lane's answer is the same whatever the others hold."""
    calls.set_temperature(eos, T)
    bounds, exact = calls.set_composition(eos, x), splat(EXACT)
    moving = valid & (bounds.T_min <= T)
    P, liquid = _first_pressure(eos, bounds, moving)
    vapor, excess, is_last, found = splat(0.0), splat(math.inf), moving & ~moving, moving & ~moving
    for _ in range(_MAX_STEPS):
        moving &= P > _LEAST_P
        thin = follow_branch(eos, P, vapor, bounds, moving, exact)
        dense = follow_branch(eos, P, liquid, bounds, moving, exact)
        vapor, liquid = where(moving, thin.rho, vapor), where(moving, dense.rho, liquid)
        expansion = P / vapor - P / liquid
        gap = calls.energy(eos, liquid) - calls.energy(eos, vapor) + log(liquid / vapor) - expansion
        moving &= thin.found & dense.found & (expansion > _NARROW_LOOP)
        excess = where(moving, abs(gap), excess)
        found |= moving & is_last & (excess < TOLERANCE)
        moving &= ~found
        if not any_of(moving):
            break
        step = gap / expansion
        P, is_last = where(moving, P * exp(step), P), abs(step) < _SETTLED
    unused = lane_array(eos.n)
    change = (
        calls.thermal(eos, T, vapor, x, unused)[0] - calls.thermal(eos, T, liquid, x, unused)[0]
    )
    RT = eos.R * T
    return Boiling(found, P * RT, vapor, liquid, RT * (P / vapor - P / liquid - T * change), excess)
