"""All azeotropes of a binary at one temperature or pressure."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tieline_eos.equilibrium.flash.saturation import solve_saturation
from tieline_eos.equilibrium.phases.problem import Condition
from tieline_eos.equilibrium.phases.split import Split, new_split
from tieline_eos.equilibrium.tracing.curves import Family, unknowns_of
from tieline_eos.equilibrium.tracing.junctions import is_stable
from tieline_eos.kernel.calls import Eos
from tieline_eos.status import Status

# Mole fractions in steps of 0.025, with traces at the ends.
_GRID = np.concatenate([[1e-12], np.linspace(0, 1, 41)[1:-1], [1 - 1e-12]])
_BISECTIONS = 20  # of a change of sign, after which Newton's method converges
_EDGE_BISECTIONS = 10  # towards the composition at which boiling ends


class _Saturated(NamedTuple):
    x: float
    volatility: float  # has the sign of the logarithm of the relative one; NaN if x can't boil
    split: Split


def azeotropes(eos: Eos, at_T: bool, given: float) -> list[Split] | Status:
    """Find all azeotropes: where the relative volatility of a binary passes 1."""
    family = Family(eos, 2, [(Condition.TEMPERATURE if at_T else Condition.PRESSURE, given)])
    reasons = set()

    def saturated(x: float) -> _Saturated:
        split = new_split()
        reasons.add(status := solve_saturation(eos, np.array([x, 1 - x]), at_T, given, split))
        ln_K = split.ln_volatility[1, :2] - split.ln_volatility[0, :2]
        # Near a critical point every K tends to 1; this scale keeps the sign meaningful.
        gap = math.log(split.rho[1] / split.rho[0]) if status == Status.OK else math.nan
        return _Saturated(x, (ln_K[0] - ln_K[1]) / gap, split)

    found, unstable = [], False
    for left, right in pairwise(_with_edges(saturated)):
        if not left.volatility * right.volatility < 0:
            continue
        for _ in range(_BISECTIONS):
            middle = saturated((left.x + right.x) / 2)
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


def _with_edges(saturated: Callable[[float], _Saturated]) -> Iterator[_Saturated]:
    """The grid's states, and those just short of where a composition stops boiling."""
    states = [saturated(x) for x in _GRID]
    yield states[0]
    for left, right in pairwise(states):
        if math.isnan(left.volatility) != math.isnan(right.volatility):
            inside, outside = (right, left) if math.isnan(left.volatility) else (left, right)
            for _ in range(_EDGE_BISECTIONS):
                middle = saturated((inside.x + outside.x) / 2)
                boils = not math.isnan(middle.volatility)
                inside, outside = (middle, outside) if boils else (inside, middle)
            yield inside
        yield right
