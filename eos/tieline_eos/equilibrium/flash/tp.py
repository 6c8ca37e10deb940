"""The flash at given T and p: add the phase that the stability test finds, until it finds none."""

import math

from tieline_eos.equilibrium.flash.gibbs import minimize_gibbs
from tieline_eos.equilibrium.phases.split import (
    ABSENT,
    MAX_PHASES,
    Split,
    copy_split,
    evaluate_phases,
    new_split,
    phase_difference,
)
from tieline_eos.equilibrium.stability.tpd import MARGINAL, Trial, new_trial
from tieline_eos.equilibrium.stability.trial_phases import (
    Search,
    find_lowest_tpd,
    seed_rows,
    start_trial_phases,
)
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, compiled, entry
from tieline_eos.kernel.lanes import lane_array, splat
from tieline_eos.status import Status

_MAX_ROUNDS = 12  # each adds or exchanges a phase, so this is three for each
_CLOSE = 0.3  # a `phase_difference` of two phases near their critical point


@entry
def add_phase(eos: Eos, split: Split, trial: Trial) -> None:
    """Add a trial phase to a split, with no amount yet."""
    k = split.count
    split.count += 1
    split.fraction[k], split.rho[k], split.reduced_density[k] = (
        0.0,
        trial.rho,
        trial.reduced_density,
    )
    for i in range(eos.n):
        split.x[k, i], split.ln_volatility[k, i] = trial.x[i], trial.ln_volatility[i]
        split.ln_f[k, i] = split.ln_f[0, i]


@compiled
def _mirror(eos: Eos, split: Split) -> bool:
    """If the newest phase is close to another, make the two equal halves of that other."""
    new = split.count - 1
    for k in range(new):
        if phase_difference(eos, split, k, split, new) < _CLOSE:
            split.fraction[k] = split.fraction[new] = 0.5 * split.fraction[k]
            split.reduced_density[k] *= split.rho[k] / split.rho[new]
            split.rho[k] *= split.rho[k] / split.rho[new]
            for i in range(eos.n):
                split.x[k, i] = 2.0 * split.x[k, i] - split.x[new, i]
            evaluate_phases(eos, split, False)
            return True
    return False


@compiled
def _improve(eos: Eos, z: Array, split: Split, trial: Trial, better: Split) -> bool:
    """Whether the trial phase leads to a better split.

    Near a critical point, a little of it gains less than the rounding error of the Gibbs energy,
    and may slide back. The second attempt therefore starts with a lot.
    """
    for attempt in range(2):
        copy_split(eos, split, better)
        add_phase(eos, better, trial)
        if attempt == 1 and not _mirror(eos, better):
            return False
        if minimize_gibbs(eos, z, better):
            is_lower = better.gibbs < split.gibbs and trial.tpd < -MARGINAL
            if better.count > split.count or is_lower:
                return True
        trial.left_range |= better.too_dense
    return False


@compiled
def _destabilises_feed(eos: Eos, split: Split, feed: Split) -> bool:
    """Whether the stability test of the feed would count one of the split's phases."""
    lowest = 0.0
    for k in range(split.count):
        tpd = 0.0
        for i in range(eos.n):
            tpd += split.x[k, i] * (split.ln_f[k, i] - feed.ln_f[0, i])
        lowest = min(lowest, tpd)
    return split.count > 1 and split.gibbs < feed.gibbs and lowest < -MARGINAL


@compiled
def _status_if_stable(trial: Trial) -> Status:
    """A test that finds no phase is passed only if each trial phase was followed to its end."""
    if trial.left_range:
        return Status.PHASE_OUT_OF_RANGE
    return Status.OK if trial.settled else Status.NOT_CONVERGED


@entry
def flash_at(eos: Eos, T: float, p: float, z: Array, max_phases: int, split: Split) -> Status:
    """The stable state of the feed z, which is normalised and has no zeros.

    If `split` holds several phases on entry, they are the first guess. If the stable state has more
    than `max_phases`, it holds the best state found with no more, and that is the status.
    """
    if split.count > 1:
        split.temperature, split.p = T, p
        calls.set_temperature(eos, splat(T))
        evaluate_phases(eos, split, True)
    return flash_from(eos, T, p, z, max_phases, split)


@compiled
def flash_from(eos: Eos, T: float, p: float, z: Array, max_phases: int, split: Split) -> Status:
    """As `flash_at`, from a first guess that is already evaluated at this T and p."""
    seeds, trial, other = lane_array(seed_rows(eos.n)), new_trial(), new_split()
    is_warm = split.count > 1
    if is_warm:
        copy_split(eos, split, other)
    status = start_trial_phases(eos, T, p, z, seeds, split)
    if status != Status.OK:
        return status
    if is_warm:
        other.temperature, other.p = T, p
        other.gibbs = other.residual = math.inf  # its amounts may be those of another feed
        if (
            minimize_gibbs(eos, z, other)
            and other.count <= max_phases
            and _destabilises_feed(eos, other, split)
        ):
            copy_split(eos, other, split)

    search = Search.FIRST_NEGATIVE
    for _ in range(_MAX_ROUNDS):
        find_lowest_tpd(eos, split, seeds, search, trial)
        is_progress = trial.tpd < 0.0 and _improve(eos, z, split, trial, other)
        if is_progress and other.count <= min(max_phases, MAX_PHASES):
            copy_split(eos, other, split)
        elif trial.tpd > -MARGINAL:
            return Status.TOO_COLD if split.T_min > T else _status_if_stable(trial)
        elif search == Search.FIRST_NEGATIVE:
            search = Search.THOROUGH
        elif is_progress:
            return Status.TOO_MANY_PHASES
        else:
            break
    return Status.PHASE_OUT_OF_RANGE if trial.left_range else Status.NOT_CONVERGED


def stable_state(eos: Eos, T: float, p: float, z: Array) -> Split | None:
    """`flash_at` for searches in Python, to which a flash that fails is only a gap."""
    split = new_split()
    return split if flash_at(eos, T, p, z.clip(ABSENT), MAX_PHASES, split) == Status.OK else None


@entry
def examine_feed(eos: Eos, T: float, p: float, z: Array, feed: Split, trial: Trial) -> Status:
    """Evaluate the feed as one phase, and find the trial phase with the least TPD."""
    seeds = lane_array(seed_rows(eos.n))
    status = start_trial_phases(eos, T, p, z, seeds, feed)
    if status != Status.OK:
        return status
    find_lowest_tpd(eos, feed, seeds, Search.THOROUGH, trial)
    if -MARGINAL < trial.tpd < 0.0 and not _improve(eos, z, feed, trial, new_split()):
        trial.tpd = 0.0  # as the flash judges it
    return _status_if_stable(trial) if trial.tpd == 0.0 else Status.OK
