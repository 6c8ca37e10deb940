"""States from which the lines of a feed set out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline_eos.calculations.flash import flash
from tieline_eos.diagrams.network import Network
from tieline_eos.equilibrium.flash.tp import stable_state
from tieline_eos.equilibrium.phases.problem import FRACTIONS, LN_P, LN_T, Condition
from tieline_eos.equilibrium.phases.split import Split
from tieline_eos.equilibrium.searches.vapor_fraction import FractionSearch
from tieline_eos.equilibrium.stability.verify import vapor_phase
from tieline_eos.equilibrium.tracing.curves import Limits, reordered, unknowns_of
from tieline_eos.equilibrium.tracing.junctions import is_stable
from tieline_eos.kernel.jit import Array, Integers
from tieline_eos.mixture import Mixture

_GRID = 80, 24  # temperatures and pressures
_INSIDE = 1e-4  # in ln T and ln p: how far the outermost flashes are from the limits
_STEEP, _REFINEMENTS = 0.15, 8  # a step in vapour fraction that is halved, and how often
_BISECTIONS = 24  # of a change on the grid, to about 1e-8
_N_PHASES, _VAPOR_FRACTION, _COLUMNS = range(2, 5)  # of a flash, after its ln T and ln p


class FlashGrid(NamedTuple):
    """Pairs of neighbouring flashes on a grid of T and p. One that has failed has no phases.

    The grid is finer along an isobar wherever the feed boils quickly: all the boundaries of a gas
    that is nearly pure can lie within a kelvin.
    """

    at: Array  # ln T and ln p of each end
    n_phases: Integers
    vapor_fraction: Array

    @classmethod
    def of(cls, mixture: Mixture, z: Array, limits: Limits) -> "FlashGrid":
        def flashed(at: Array) -> Array:
            """With the number of phases and the vapour fraction after each ln T and ln p."""
            T, p = np.exp(at.reshape(-1, 2).T)
            found = flash(mixture, T=T, p=p, z=[z]).values
            results = np.column_stack([found["n_phases"], found["vapor_fraction"]])
            return np.concatenate([at, results.reshape(at.shape)], axis=-1)

        low, high = np.log([[limits.T_min, limits.p_min], [limits.T_max, limits.p_max]])
        axes = map(np.linspace, low + _INSIDE, high - _INSIDE, _GRID)
        nodes = flashed(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1))
        pairs = np.stack([nodes[:-1], nodes[1:]], axis=2).reshape(-1, 2, _COLUMNS)
        for _ in range(_REFINEMENTS):
            is_steep = abs(pairs[:, 0, _VAPOR_FRACTION] - pairs[:, 1, _VAPOR_FRACTION]) > _STEEP
            first, second = pairs[is_steep].swapaxes(0, 1)
            middle = flashed((first + second)[:, :2] / 2)
            halves = np.stack([first, middle], axis=1), np.stack([middle, second], axis=1)
            pairs = np.concatenate([pairs[~is_steep], *halves])
        isothermal = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2)
        pairs = np.r_[pairs, isothermal.reshape(-1, 2, _COLUMNS)]
        return cls(
            pairs[..., :2], pairs[..., _N_PHASES].astype(np.int64), pairs[..., _VAPOR_FRACTION]
        )


class _Flashed(NamedTuple):
    at: Array
    state: Split | None
    level: int


def fill(network: Network, flash_grid: FlashGrid) -> None:
    """Add all lines to a network.

    They are seeded from the states with its fraction at the lowest pressure, and then from each
    change on the grid that no line accounts for.
    """
    for fraction in [network.fraction] if network.fraction else [1.0, 0.0]:
        for state in _with_fraction(network, fraction):
            point = unknowns_of(network.eos, state)
            if fraction < 1:
                network.add(point, state.count)
            elif state.count == 2:  # a dew point, whose liquid is the incipient phase
                network.add(reordered(point, 2, [1, 0]), 2)
    levels = _level(network, flash_grid.n_phases, flash_grid.vapor_fraction)
    differs = levels[:, 0] != levels[:, 1]
    for ends, pair in zip(flash_grid.at[differs], levels[differs], strict=True):
        free = LN_T if ends[0, LN_P] == ends[1, LN_P] else LN_P
        # A line may also lie just short of where the flashes begin to fail.
        if _crossings(network, free, ends) < (np.ptp(pair) if pair.all() else 1):
            low, high = (_flash(network, at) for at in ends)
            _add_between(network, free, low, high, _BISECTIONS)


def _level(network: Network, n_phases: Integers, vapor_fraction: Array) -> Integers:
    """A number that changes by one across each line of the network, and is 0 without a state."""
    if network.fraction == 0:
        return n_phases
    return np.where(n_phases > 0, 1 + (vapor_fraction > network.fraction), 0)


def _with_fraction(network: Network, fraction: float) -> Iterator[Split]:
    """The states with a vapour fraction at the lowest pressure, and at the lowest temperature."""
    for at_T, given in (False, network.limits.p_min), (True, network.limits.T_min):
        for state in FractionSearch(network.eos, network.z, at_T, given, fraction).some():
            if network.limits.contain(state.temperature, state.p):
                yield state


def _crossings(network: Network, free: int, ends: Array) -> int:
    """How many known lines pass between two neighbours on the grid."""
    count = 0
    for line in network.lines:
        if network.fraction or not network.is_univariant(line.trace.family.phases):
            along, across = line.trace.points[:, free], line.trace.points[:, 1 - free]
            across = across - ends[0, 1 - free]
            k = np.flatnonzero(across[:-1] * across[1:] < 0)
            at = along[k] + (along[k + 1] - along[k]) * across[k] / (across[k] - across[k + 1])
            count += int(((ends[0, free] < at) & (at < ends[1, free])).sum())
    return count


def _flash(network: Network, at: Array) -> _Flashed:
    T, p = np.exp(at)
    if (state := stable_state(network.eos, T, p, network.z)) is None:
        return _Flashed(at, None, 0)
    vapor = vapor_phase(network.eos, state) if network.fraction else -1
    fraction = state.fraction[vapor] if vapor >= 0 else 0.0
    return _Flashed(at, state, int(_level(network, np.array(state.count), np.array(fraction))))


def _add_between(network: Network, free: int, low: _Flashed, high: _Flashed, steps: int) -> None:
    """Bisect for each change of level, and add the line there."""
    if low.level == high.level:
        return
    if steps > (0 if low.level and high.level else _BISECTIONS // 2):
        middle = _flash(network, (low.at + high.at) / 2)
        _add_between(network, free, low, middle, steps - 1)
        _add_between(network, free, middle, high, steps - 1)
        return
    state = max(low, high, key=lambda one: one.level).state
    if not (low.level and high.level) or state is None or state.count == 1:
        return
    count = state.count
    order = np.argsort(
        state.reduced_density[:count] if network.fraction else state.fraction[:count]
    )
    guess = reordered(unknowns_of(network.eos, state), count, order.tolist())
    guess[FRACTIONS] = network.fraction
    at_p, at_T = (Condition.PRESSURE, state.p), (Condition.TEMPERATURE, state.temperature)
    solved = network.family(count).solve(guess, at_p if free == LN_T else at_T)
    if solved and is_stable(network.eos, solved[0]):
        network.add(unknowns_of(network.eos, solved[0]), count)
