"""The checks on a state that Newton's method found, which knows nothing of stability."""

from enum import IntEnum

from tieline_eos.equilibrium.phases.modes import criticality, guess_mode
from tieline_eos.equilibrium.phases.problem import from_unknowns
from tieline_eos.equilibrium.phases.split import (
    EMPTY,
    LIQUID_LIKE,
    MIDDLE,
    VERY_COLD,
    Split,
    evaluate_phases_at,
    new_split,
    set_phases,
    spread,
)
from tieline_eos.equilibrium.stability.tpd import Trial, new_trial
from tieline_eos.equilibrium.stability.trial_phases import (
    Search,
    find_lowest_tpd,
    seed_rows,
    start_trial_phases,
)
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry, floats
from tieline_eos.kernel.lanes import LaneArray, any_of, lane_array, splat, sqrt, where
from tieline_eos.properties.density import EXACT, follow_branch

_SAME_ROOT = 2e-3  # at a critical point a root is only known to about 1e-4
_SAME_COMPOSITION = 1e-7  # summed over the mole fractions
_SOFT = 0.3  # a lowest eigenvalue, above which no critical point is near
_CRITICAL = 1e-4  # an eigenvalue that is zero, as far as the stability test works it out
_TYPICAL_CRITICAL = 0.33  # the reduced density of most critical points

# Reduced densities beyond which a phase needs no closer look:
_SURELY_VAPOR = 0.15  # under half of a critical point's
_SURELY_LIQUID_ALONE, _SURELY_LIQUID = 0.75, 1.0  # as the only phase, and beside others
_RESIDUAL_MARGIN = 10.0  # times Newton's residual, which the tangent plane may be off by
_NUDGE = 1e-6  # along the softest mode, to see whether the reduced density rises

VERDICT, EIGENVALUE, VAPOR_PHASE, REDUCED_DENSITIES = range(4)  # the columns of `examine_points`


class Verdict(IntEnum):
    """The outcome of the checks on a state."""

    STABLE = 0
    UNSTABLE = 1  # the trial phase shows why
    SPURIOUS = 2  # a phase lies between the spinodals or on a false loop, or has a negative amount
    OUT_OF_RANGE = 3
    UNDECIDED = 4


@compiled
def _on_outer_branches(eos: Eos, split: Split) -> bool:
    x, rho = lane_array(eos.n), spread(split.rho, split.count)
    calls.set_temperature(eos, splat(split.temperature))
    bounds, P = set_phases(eos, split, x), splat(split.p / (eos.R * split.temperature))
    start, doubted = where(rho < MIDDLE * bounds.rho_liquid, 0.0, bounds.rho_liquid), rho > 0.0
    for _ in range(2):
        root = follow_branch(eos, P, start, bounds, doubted, splat(EXACT))
        doubted &= ~(root.found & (abs(root.rho - rho) < _SAME_ROOT * rho))
        start = bounds.rho_liquid - start
    return not any_of(doubted)


@compiled
def _has_twin_liquids(eos: Eos, split: Split) -> bool:
    """Whether two very cold liquids have one composition, as on a false loop at high density."""
    for k in range(split.count):
        for m in range(k):
            unlike = 0.0
            for i in range(eos.n):
                unlike += abs(split.x[k, i] - split.x[m, i])
            if (
                unlike < _SAME_COMPOSITION
                and min(split.reduced_density[k], split.reduced_density[m]) > VERY_COLD
            ):
                return True
    return False


@compiled
def _verdict(eos: Eos, split: Split, search: Search, trial: Trial) -> Verdict:
    seeds, feed, z = lane_array(seed_rows(eos.n)), new_split(), floats((eos.n,))
    if split.T_min > split.temperature or split.too_dense:
        return Verdict.OUT_OF_RANGE
    for k in range(split.count):
        if split.fraction[k] < -EMPTY:
            return Verdict.SPURIOUS
    if _has_twin_liquids(eos, split) or not _on_outer_branches(eos, split):
        return Verdict.SPURIOUS
    for i in range(eos.n):
        z[i] = 0.0
        for k in range(split.count):
            z[i] += split.x[k, i] / split.count
    start_trial_phases(eos, split.temperature, split.p, z, seeds, feed)
    find_lowest_tpd(eos, split, seeds, search, trial)
    if trial.tpd < -_RESIDUAL_MARGIN * split.residual:
        return Verdict.UNSTABLE
    if trial.left_range:
        return Verdict.OUT_OF_RANGE
    return Verdict.STABLE if trial.settled else Verdict.UNDECIDED


@entry
def verify(eos: Eos, split: Split, trial: Trial) -> Verdict:
    """Whether a converged split is the stable state at its T and p."""
    return _verdict(eos, split, Search.THOROUGH, trial)


@entry
def verify_any(eos: Eos, split: Split, trial: Trial) -> Verdict:
    """As `verify`, where the first phase may be critical, so that trial phases creep towards it."""
    verdict = _verdict(eos, split, Search.THOROUGH, trial)
    if verdict == Verdict.UNDECIDED and trial.lowest_eigenvalue < _CRITICAL:
        return _verdict(eos, split, Search.CRITICAL, trial)
    return verdict


@entry
def examine_points(eos: Eos, phases: int, is_critical: bool, points: Array, out: Array) -> None:
    """For each point of a curve: its `Verdict`, lowest eigenvalue, vapour and reduced densities."""
    split, trial, x = new_split(), new_trial(), lane_array(eos.n)
    search = Search.CRITICAL if is_critical else Search.THOROUGH
    for row in range(len(points)):
        from_unknowns(eos, phases, points[row], split)
        calls.set_temperature(eos, splat(split.temperature))
        evaluate_phases_at(eos, split, x, set_phases(eos, split, x), spread(split.rho, phases))
        trial.lowest_eigenvalue = -1.0
        out[row, VERDICT] = _verdict(eos, split, search, trial).value
        out[row, EIGENVALUE] = trial.lowest_eigenvalue
        out[row, VAPOR_PHASE] = vapor_phase(eos, split) if phases > 1 else -1
        for k in range(phases):
            out[row, REDUCED_DENSITIES + k] = split.reduced_density[k]


@compiled
def _is_on_vapor_side(eos: Eos, split: Split, x: LaneArray) -> bool:
    """Whether a lone phase, which is set, is thinner than the critical state nearest to it.

    If it has a soft mode, that is so when the cubic form is negative towards a higher density.
    """
    mode, rho, amount = lane_array(eos.n), splat(split.rho[0]), splat(0.0)
    guess_mode(eos.n, x, mode)
    eigenvalue, cubic = criticality(eos, splat(split.temperature), rho, x, mode, True)
    if eigenvalue[0] > _SOFT:
        return bool(split.reduced_density[0] < _TYPICAL_CRITICAL)
    for i in range(eos.n):
        mode[i] = x[i] + _NUDGE * sqrt(x[i]) * mode[i]
        amount += mode[i]
    for i in range(eos.n):
        mode[i] = mode[i] / amount
    reduced_density = rho * amount / calls.set_composition(eos, mode).rho_liquid
    return bool(cubic[0] * (reduced_density[0] - split.reduced_density[0]) < 0.0)


@entry
def vapor_phase(eos: Eos, split: Split) -> int:
    """Which phase is the vapour, or -1.

    It is the one of least reduced density, unless that lies on a liquid branch beyond a loop of its
    isotherm. A phase on its own must also be on the vapour's side of the critical point.
    """
    least = least_dense(split)
    if split.reduced_density[least] < _SURELY_VAPOR:
        return least
    if split.reduced_density[least] > (
        _SURELY_LIQUID_ALONE if split.count == 1 else _SURELY_LIQUID
    ):
        return -1
    x, rho = lane_array(eos.n), spread(split.rho, split.count)
    calls.set_temperature(eos, splat(split.temperature))
    bounds, P = set_phases(eos, split, x), splat(split.p / (eos.R * split.temperature))
    root = follow_branch(eos, P, splat(0.0), bounds, rho == rho[least], splat(EXACT))
    if not (root.found[least] and root.rho[least] > (1 - _SAME_ROOT) * rho[least]):
        return -1
    return least if split.count > 1 or _is_on_vapor_side(eos, split, x) else -1


@entry
def is_liquid_like(split: Split, vapor: int) -> bool:
    """Whether even the least dense phase is a liquid, or as dense as one. See `vapor_phase`."""
    return vapor < 0 or split.reduced_density[vapor] > LIQUID_LIKE


@entry
def least_dense(split: Split) -> int:
    """The phase with the lowest reduced density."""
    least = 0
    for k in range(split.count):
        if split.reduced_density[k] < split.reduced_density[least]:
            least = k
    return least
