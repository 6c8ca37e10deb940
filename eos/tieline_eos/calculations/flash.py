"""The flash, with its bubble and dew points, and the stability test."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tieline_eos.batch import Batch, column, failures, part
from tieline_eos.calculations import loops
from tieline_eos.calculations.arguments import T_or_p, feed, run_rows
from tieline_eos.calculations.state_rows import (
    least_dense_phases,
    liquid_like,
    read_feed,
    state_columns,
    state_width,
    take_least_dense_as_vapor,
    write_state,
)
from tieline_eos.equilibrium.phases.problem import Condition
from tieline_eos.equilibrium.phases.split import MAX_PHASES
from tieline_eos.equilibrium.searches.critical import MAX_POINTS
from tieline_eos.equilibrium.searches.vapor_fraction import FractionSearch
from tieline_eos.errors import EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array, Integers
from tieline_eos.mixture import Mixture
from tieline_eos.single import Layout, Shortcut, one_row
from tieline_eos.status import Status

BRANCHES = ("any", "normal", "retrograde", "all")
_CONDITIONS = {
    "T": Condition.TEMPERATURE,
    "p": Condition.PRESSURE,
    "v": Condition.VOLUME,
    "u": Condition.ENERGY,
    "h": Condition.ENTHALPY,
    "s": Condition.ENTROPY,
}
_PAIRS = ("T p", "p h", "p s", "T v", "v u", "T vapor_fraction", "p vapor_fraction")
_BAD_VALUE = {
    "h": "h must be finite",
    "s": "s must be finite",
    "v": "v must be finite and above 0",
    "u": "u must be finite, and v finite and above 0",
}
_TWO_LIQUIDS = (
    "a {} lies between two liquid-like phases: even its 'vapour' is as dense as a liquid. "
    "The boundary with a true vapour may be of the other kind, dew or bubble; see the envelope"
)
_NO_START = np.empty((1, 0))
_NO_START.setflags(write=False)


class _Wanted(NamedTuple):
    """Which of the states with a vapour fraction."""

    name: str
    branch: str
    most_phases: int


def flash(
    mixture: Mixture,
    *,
    z: ArrayLike,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    h: ArrayLike | None = None,
    s: ArrayLike | None = None,
    v: ArrayLike | None = None,
    u: ArrayLike | None = None,
    vapor_fraction: ArrayLike | None = None,
    branch: str = "any",
    max_phases: int = MAX_PHASES,
    start: ArrayLike | None = None,
) -> Batch:
    """The stable phases of the feed z, at two specifications.

    A row of `start` is the T and p of a nearby state, and each phase's density and composition.
    """
    named = {"T": T, "p": p, "v": v, "u": u, "h": h, "s": s, "vapor_fraction": vapor_fraction}
    given = {name: column(name, values) for name, values in named.items() if values is not None}
    if " ".join(given) not in _PAIRS:
        pairs = ", ".join(f"({pair.replace(' ', ', ')})" for pair in _PAIRS)
        raise EosError(f"a flash takes one of {pairs}, not ({', '.join(given)})")
    if not 1 <= max_phases <= MAX_PHASES:
        raise EosError(f"max_phases must be 1 to {MAX_PHASES}, not {max_phases}")
    if branch != "any" and vapor_fraction is None:
        raise EosError("branch applies only to a flash at a vapor_fraction")
    if branch == "all":
        raise EosError("branch='all' applies only to a bubble_point or a dew_point")
    (first, a), (second, b) = given.items()
    feeds, shape = feed("z", z, mixture), (state_width(mixture.n),)
    is_caloric = second in ("h", "s", "u")
    if is_caloric:
        mixture.ideal_gas_warnings(np.empty(0))

    rest = {"z": feeds, "start": _starts(start, mixture.n), "cap": max_phases}
    warnings: tuple[str, ...] = ()
    if second == "p":
        status, out = run_rows(mixture, loops.isothermal, {**given, **rest}, shape)
    elif second == "vapor_fraction":
        wanted = _Wanted("state with this vapor_fraction", branch, max_phases)
        status, out, warnings = _at_fraction(mixture, first, a, b, ("z", feeds), wanted)
        take_least_dense_as_vapor(out)
        status[state_columns(out, mixture.n)["n_phases"] > max_phases] = Status.NO_SUCH_FRACTION
    else:
        pair = {
            "first": int(_CONDITIONS[first]),
            first: a,
            "second": int(_CONDITIONS[second]),
            second: b,
        }
        status, out = run_rows(mixture, loops.specified, {**pair, **rest}, shape)

    values = state_columns(out, mixture.n)
    if not mixture.has_ideal_gas:
        del values["u"], values["h"], values["s"]
    failed = failures(
        mixture,
        status,
        values.values(),
        x="z",
        given=first if vapor_fraction is not None else " and ".join(given),
        wanted=_on_branch("state with this vapor_fraction", branch),
        specification=_BAD_VALUE.get(second, ""),
    )
    if is_caloric:
        warnings += tuple(mixture.ideal_gas_warnings(values["T"]))
    return Batch(values, failed, warnings)


def flash_shortcut(mixture: Mixture, options: Mapping[str, Any], layout: Layout) -> Shortcut | None:
    """For one feed at T and p, by the batch's own compiled loop with nothing around it."""
    n, cap = mixture.n, options.get("max_phases", MAX_PHASES)
    is_plain = options.get("branch", "any") == "any" and 1 <= cap <= MAX_PHASES
    if not (is_plain and tuple(layout) == (("T", None), ("p", None), ("z", n))):
        return None
    if not mixture.has_ideal_gas:
        return None

    def arguments(eos: Eos, inputs: Sequence[Array]) -> tuple[tuple[Any, ...], Integers, Array]:
        status, out = np.zeros(1, np.int64), np.empty(state_width(n))
        return (eos, *inputs, _NO_START, cap, status, out[None]), status, out

    solve = one_row(mixture, loops.isothermal, arguments)
    return lambda numbers: None if (row := solve(numbers)) is None else state_columns(row, n)


def bubble_point(
    mixture: Mixture,
    *,
    x: ArrayLike,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    branch: str = "any",
) -> Batch:
    """Where the liquid x forms its first bubble, at a given T or p."""
    return _incipient(mixture, "x", x, T, p, branch)


def dew_point(
    mixture: Mixture,
    *,
    y: ArrayLike,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    branch: str = "any",
) -> Batch:
    """Where the vapour y forms its first drop, at a given T or p."""
    return _incipient(mixture, "y", y, T, p, branch)


def stability(mixture: Mixture, *, T: ArrayLike, p: ArrayLike, z: ArrayLike) -> Batch:
    """Whether z is stable as one phase, and where the tangent-plane distance is least."""
    arguments = {"T": column("T", T), "p": column("p", p), "z": feed("z", z, mixture)}
    status, out = run_rows(mixture, loops.stability, arguments, (2 + mixture.n,))
    values = {"stable": out[:, 0] == 0, "distance": out[:, 0], "rho": out[:, 1], "x": out[:, 2:]}
    return Batch(values, failures(mixture, status, values.values(), x="z"))


def _starts(start: ArrayLike | None, n: int) -> Array:
    if start is None:
        return _NO_START
    starts = np.array(start, np.float64, order="C")
    if starts.ndim != 2 or starts.shape[1] not in range(2, 3 + MAX_PHASES * (n + 1), n + 1):
        raise EosError(
            f"start must be T, p, and for up to {MAX_PHASES} phases rho and {n} mole fractions"
        )
    starts.setflags(write=False)
    return starts


def _on_branch(wanted: str, branch: str) -> str:
    return f"{wanted} on the {branch} branch" if branch in ("normal", "retrograde") else wanted


def _at_fraction(
    mixture: Mixture,
    name: str,
    given: Array,
    fractions: Array,
    feeds: tuple[str, Array],
    wanted: _Wanted,
) -> tuple[Integers, Array, tuple[str, ...]]:
    """The status and the state of each row, and the warnings.

    For the branch "all", each row goes on with `MAX_POINTS` further states.
    """
    if wanted.branch not in BRANCHES:
        raise EosError(f"branch must be one of {', '.join(BRANCHES)}, not {wanted.branch!r}")
    width, extra = state_width(mixture.n), MAX_POINTS * (wanted.branch == "all")
    ambiguous: list[list[float]] = []
    left = [Status.NOT_CONVERGED] + [Status.OK] * (wanted.branch not in ("any", "normal"))

    def loop(
        eos: Eos, given: Array, fractions: Array, amounts: Array, status: Integers, out: Array
    ) -> None:
        loops.fractional(eos, name == "T", given, fractions, amounts, status, out)
        for row in [row for row, code in enumerate(status.tolist()) if code in left]:
            one, z = slice(row, row + 1), np.empty(mixture.n)
            read_feed(eos, amounts, row, z)
            search = FractionSearch(
                eos, z, name == "T", part(given, one)[0], part(fractions, one)[0]
            )
            found = search.run(wanted.branch, wanted.most_phases)
            if isinstance(found, Status):
                status[row] = found
                continue
            states = out[row].reshape(-1, width)
            status[row] = write_state(eos, found.best, z, 0, MAX_PHASES, states[0])
            for peer, state in zip(found.peers, states[1:], strict=False):
                write_state(eos, peer, z, 0, MAX_PHASES, state)
            if found.is_ambiguous and not extra:
                ambiguous.append([search.free(peer) for peer in found.peers])

    arguments = {name: given, "vapor_fraction": fractions, feeds[0]: feeds[1]}
    status, out = run_rows(mixture, loop, arguments, ((1 + extra) * width,))
    warnings = [_several(wanted.name, name, min(ambiguous))] if ambiguous else []
    if liquid_like(out)[status == Status.OK].any():
        warnings.append(_TWO_LIQUIDS.format(wanted.name))
    return status, out, tuple(warnings)


def _several(what: str, given: str, values: list[float]) -> str:
    listed = ", ".join(f"{value:.6g}" for value in values) + (" Pa" if given == "T" else " K")
    return (
        f"there is more than one {what} on one branch, as at {listed}; "
        "a bubble_point or a dew_point with branch='all' returns them all"
    )


def _incipient(
    mixture: Mixture,
    known: str,
    amounts: ArrayLike,
    T: ArrayLike | None,
    p: ArrayLike | None,
    branch: str,
) -> Batch:
    name, given = T_or_p(T, p)
    fraction = column("", [0.0 if known == "x" else 1.0])
    wanted = _Wanted("bubble point" if known == "x" else "dew point", branch, 2)
    feeds = known, feed(known, amounts, mixture)
    status, out, warnings = _at_fraction(mixture, name, given, fraction, feeds, wanted)
    states = out.reshape(len(out), 1 + MAX_POINTS * (branch == "all"), state_width(mixture.n))
    values = _two_phases(states[:, 0], mixture.n)
    status[(status == Status.OK) & (values.pop("n_phases") > 2)] = Status.LIQUID_SPLITS
    if branch == "all":
        each = [_two_phases(states[:, k], mixture.n) for k in range(1, 1 + MAX_POINTS)]
        values |= {f"all_{key}": np.stack([one[key] for one in each], 1) for key in values}
        values["n_points"] = np.isfinite(values["all_T"]).sum(axis=1)
    words = {"x": known, "given": name, "wanted": _on_branch(wanted.name, branch)}
    return Batch(values, failures(mixture, status, values.values(), **words), warnings)


def _two_phases(out: Array, n: int) -> dict[str, NDArray[Any]]:
    state, every = state_columns(out, n), np.arange(len(out))
    vapor = least_dense_phases(out).clip(0, 1)
    return {name: state[name] for name in ("T", "p", "n_phases")} | {
        "x": state["x"][every, 1 - vapor],
        "y": state["x"][every, vapor],
        "rho_liquid": state["rho"][every, 1 - vapor],
        "rho_vapor": state["rho"][every, vapor],
        "K": state["K"],
        "residual": state["residual"],
    }
