"""States from which the lines of a feed set out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.diagrams.network import Network
from tieline_eos.equilibrium.curves import reordered, unknowns_of
from tieline_eos.equilibrium.flash import flash
from tieline_eos.equilibrium.fraction_search import FractionSearch
from tieline_eos.equilibrium.isothermal import stable_state
from tieline_eos.equilibrium.junctions import is_stable
from tieline_eos.equilibrium.problem import FRACTIONS, LN_P, LN_T, Condition
from tieline_eos.equilibrium.split import Split
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture

_GRID = 64, 20  # temperatures and pressures of the flashes that look for further boundaries
_INSIDE = 1e-4  # in ln T and ln p: how far the outermost flashes are from the limits
_BISECTIONS = 24
_PRESSURES = 6  # at which a line of constant vapour fraction is sought


class _Flashed(NamedTuple):
    at: Array  # ln T and ln p
    state: Split | None


def boundaries(network: Network, mixture: Mixture) -> None:
    """Fill a network of fraction 0: from the dew and bubble points at the lowest pressure, and
    then from each change in the number of phases on a grid that no line accounts for."""
    eos, limits = network.eos, network.limits
    for fraction in 1.0, 0.0:
        for state in _with_fraction(network, fraction, [limits.p_min]):
            point, count = unknowns_of(eos, state), state.count
            if fraction == 0 or count == 2:
                network.add(reordered(point, 2, [1, 0]) if fraction else point, count)
    ranges = np.log([[limits.T_min, limits.T_max], [limits.p_min, limits.p_max]])
    axes = [
        np.linspace(a + _INSIDE, b - _INSIDE, n) for (a, b), n in zip(ranges, _GRID, strict=True)
    ]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    T, p = np.exp(grid.reshape(-1, 2).T)
    counts = flash(mixture, T=T, p=p, z=[network.z]).values["n_phases"].reshape(_GRID)
    for free in LN_T, LN_P:
        along, places = np.moveaxis(counts, free, 0), np.moveaxis(grid, free, 0)
        for k, m in zip(*np.nonzero(np.diff(along, axis=0)), strict=True):
            ends = places[k : k + 2, m]
            # A flash that fails counts 0 phases, and a boundary may lie just short of that.
            needed = abs(along[k + 1, m] - along[k, m]) if along[k : k + 2, m].all() else 1
            if _crossings(network, free, ends) < needed:
                low, high = (_flash(network, at) for at in ends)
                _add_between(network, free, low, high, _BISECTIONS)


def vapor_fraction_lines(network: Network) -> None:
    """Fill a network whose fraction is that of the vapour."""
    pressures = np.geomspace(network.limits.p_min, network.limits.p_max, _PRESSURES)[:-1]
    for state in _with_fraction(network, network.fraction, pressures.tolist()):
        network.add(unknowns_of(network.eos, state), state.count)


def _with_fraction(network: Network, fraction: float, pressures: list[float]) -> Iterator[Split]:
    """The states with a vapour fraction at these pressures, and at the lowest temperature."""
    for at_T, given in [*((False, p) for p in pressures), (True, network.limits.T_min)]:
        for state in FractionSearch(network.eos, network.z, at_T, given, fraction).some():
            if network.limits.contain(state.temperature, state.p):
                yield state


def _crossings(network: Network, free: int, ends: Array) -> int:
    """How many known boundaries pass between two neighbours on the grid."""
    count = 0
    for line in network.lines:
        if not network.is_univariant(line.trace.family.phases):
            along, across = line.trace.points[:, free], line.trace.points[:, 1 - free]
            across = across - ends[0, 1 - free]
            k = np.flatnonzero(across[:-1] * across[1:] < 0)
            at = along[k] + (along[k + 1] - along[k]) * across[k] / (across[k] - across[k + 1])
            count += int(((ends[0, free] < at) & (at < ends[1, free])).sum())
    return count


def _flash(network: Network, at: Array) -> _Flashed:
    T, p = np.exp(at)
    return _Flashed(at, stable_state(network.eos, T, p, network.z))


def _count(flashed: _Flashed) -> int:
    return 0 if flashed.state is None else flashed.state.count


def _add_between(network: Network, free: int, low: _Flashed, high: _Flashed, steps: int) -> None:
    """Bisect for each change in the number of phases, and add the boundary there."""
    if _count(low) == _count(high):
        return
    if steps > (0 if _count(low) and _count(high) else _BISECTIONS // 2):
        middle = _flash(network, (low.at + high.at) / 2)
        _add_between(network, free, low, middle, steps - 1)
        _add_between(network, free, middle, high, steps - 1)
    elif low.state is not None and high.state is not None:
        state = max(low.state, high.state, key=lambda split: split.count)
        order = np.argsort(state.fraction[: state.count]).tolist()
        guess = reordered(unknowns_of(network.eos, state), state.count, order)
        guess[FRACTIONS] = 0.0
        fixed = (
            (Condition.PRESSURE, state.p)
            if free == LN_T
            else (Condition.TEMPERATURE, state.temperature)
        )
        solved = network.family(state.count).solve(guess, fixed)
        if solved and is_stable(network.eos, solved[0]):
            network.add(unknowns_of(network.eos, solved[0]), state.count)
