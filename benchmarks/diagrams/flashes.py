"""Checks of a diagram against a grid of flashes. Each yields the faults that it finds."""

from collections.abc import Iterator, Sequence

import numpy as np

import tieline
from benchmarks.diagrams.cases import Case, limits, molar_masses
from benchmarks.diagrams.geometry import Level, changes, grid, on_lines

Curves = Sequence[tieline.Curve]

T_SCALE = 5.0  # of ln T beside ln p
INSIDE = 1e-3  # of each range: how far the outermost flashes are from the limits
_CRITICAL_GAP = 0.02  # in ln rho: two phases this alike are on the way to a critical point
_WALK_STEPS, _SHORTEST_STEP = 150, 1e-6


def plane(T: np.ndarray, p: np.ndarray) -> np.ndarray:
    return np.column_stack([T_SCALE * np.log(T), np.log(p)])


def _state(at: np.ndarray) -> dict[str, np.ndarray]:
    return {"T": np.exp(at[:, 0] / T_SCALE), "p": np.exp(at[:, 1])}


def _inside(low: float, high: float, count: int) -> np.ndarray:
    return low + (high - low) * np.linspace(INSIDE, 1 - INSIDE, count)


def _window(case: Case, hottest: float, counts: tuple[int, int] = (41, 29)) -> np.ndarray:
    T_min, T_max, p_min, p_max = limits(case)
    T_max = min(T_max, max(hottest, 1.05 * T_min))
    corners = plane(np.array([T_min, T_max]), np.array([p_min, p_max])).T
    return grid(*(_inside(*ends, count) for ends, count in zip(corners, counts, strict=True)))


def _phases(flash: tieline.Result) -> np.ndarray:
    return np.where(flash.ok, flash.n_phases, np.nan)


def _off(
    what: str, level: Level, nodes: np.ndarray, lines: list[np.ndarray], show=None
) -> Iterator[str]:
    found = changes(level, nodes)
    if len(off := found[~on_lines(found, lines)]):
        where = np.column_stack([*_state(off).values()]) if show is None else show(off)
        yield f"{what} changes off the curves at {len(off)} places, such as {where[0].tolist()}"


def envelope(case: Case, curves: Curves) -> Iterator[str]:
    def flash(at: np.ndarray) -> tieline.Result:
        return case.mix.flash(z=case.arguments["z"], **_state(at))

    nodes = _window(case, 1.3 * case.Tc.max())
    lines = [plane(one.T, one.p) for one in curves if one.kind != "vapor_fraction"]
    yield from _off("the number of phases", lambda at: _phases(flash(at)), nodes, lines)
    for fraction in case.arguments.get("vapor_fraction", ()):

        def side(at: np.ndarray, fraction: float = fraction) -> np.ndarray:
            found = flash(at).vapor_fraction
            return np.where((found > 0) & (found < 1), found > fraction, np.nan)

        inner = [one for one in curves if one.kind == "vapor_fraction"]
        # The vapour fraction may also jump, where one phase takes another's place.
        yield from _off(
            "the vapour fraction", side, nodes, lines + [plane(c.T, c.p) for c in inner]
        )
        for one in (one for one in inner if one.n_points > 4):
            found = flash(plane(one.T, one.p)[2:-2])
            is_two_sided = np.ptp(np.nan_to_num(found.x[:, :2]), axis=1).max(axis=1) > 1e-3
            is_area = len(case.Tc) > 2 or not any(c.kind == "three_phase" for c in curves)
            if is_area and (abs(found.vapor_fraction - fraction) > 1e-4)[is_two_sided].any():
                yield "a line of constant vapour fraction has another"


def binary_section(case: Case, curves: Curves) -> Iterator[str]:
    """In the mass fraction, which serves for polymers too, and in ln p or ln T."""
    masses, (T_min, T_max, p_min, p_max) = molar_masses(case.mix), limits(case)
    free, scale = ("p", 1.0) if case.kind == "pxy" else ("T", T_SCALE)
    ends = (max(p_min, min(1e2, p_max / 10)), p_max) if free == "p" else (T_min, T_max)

    def level(at: np.ndarray) -> np.ndarray:
        z = np.column_stack([at[:, 0], 1 - at[:, 0]]) / masses
        fixed = {name: case.arguments[name] for name in "Tp" if name != free}
        return _phases(case.mix.flash(z=z, **fixed, **{free: np.exp(at[:, 1] / scale)}))

    lines = [
        np.column_stack([one[x][:, 0] * masses[0] / (one[x] @ masses), scale * np.log(one[free])])
        for one in curves
        for x in "xy"
    ]
    nodes = grid(_inside(0, 1, 27), _inside(*scale * np.log(ends), 47))
    yield from _off(
        "the number of phases",
        level,
        nodes,
        lines,
        lambda at: np.c_[at[:, 0], np.exp(at[:, 1] / scale)],
    )


def ternary(case: Case, curves: Curves, triangles: Sequence[dict]) -> Iterator[str]:
    def level(at: np.ndarray) -> np.ndarray:
        z = np.column_stack([at, 1 - at.sum(axis=1)])
        return _phases(case.mix.flash(T=case.arguments["T"], p=case.arguments["p"], z=z))

    lines = [one[x][:, :2] for one in curves for x in "xy"]
    lines += [np.array(one["x"])[[0, 1, 2, 0], :2] for one in triangles]
    shares = np.linspace(0.004, 0.99, 37)
    yield from _off("the number of phases", level, grid(shares, shares), lines, lambda at: at)


def coexistence(case: Case, curves: Curves) -> Iterator[str]:
    def level(at: np.ndarray) -> np.ndarray:
        state = _state(at)
        return np.where(state["T"] < case.Tc[0], case.mix.flash(**state).vapor_fraction, np.nan)

    lines = [plane(one.T, one.p) for one in curves]
    yield from _off("the phase", level, _window(case, case.Tc[0]), lines)


def inversion(case: Case, curves: Curves) -> Iterator[str]:
    """Above the critical temperatures, where the density has one root."""

    def level(at: np.ndarray) -> np.ndarray:
        state = _state(at)
        of = case.mix.properties(["dp_dT", "dp_drho", "rho"], x=case.arguments["z"], **state)
        cools = np.sign(state["T"] * of.dp_dT - of.rho * of.dp_drho)
        T_scale = case.Tc @ case.arguments["z"]
        return np.where((state["T"] > 1.3 * T_scale) & (state["T"] < 8 * T_scale), cools, np.nan)

    lines = [plane(one.T, one.p) for one in curves]
    yield from _off("the Joule-Thomson effect", level, _window(case, 8 * case.Tc.max()), lines)


def projection(case: Case, curves: Curves) -> Iterator[str]:
    """Follow each tie line of a grid along its isotherm. Where it ends, there must be a curve."""
    nodes, shares = _window(case, case.Tc.max(), (9, 7)), np.array([0.1, 0.5, 0.9])
    at = np.repeat(nodes.reshape(-1, 2), len(shares), axis=0)
    z = np.tile(np.column_stack([shares, 1 - shares]), (len(at) // len(shares), 1))
    start = case.mix.flash(z=z, **_state(at))
    splits = start.n_phases == 2
    at, phases = np.tile(at[splits], (2, 1)), np.tile(_tie_lines(start)[splits], (2, 1, 1))
    step = np.repeat([0.3, -0.3], splits.sum())
    lowest, highest = nodes[0, [0, -1], 1]
    is_lost = np.zeros(len(at), bool)
    for _ in range(_WALK_STEPS):
        if not len(rows := np.flatnonzero((abs(step) > _SHORTEST_STEP) & ~is_lost)):
            break
        ahead = at[rows] + np.column_stack([0 * step[rows], step[rows]])
        middle = phases[rows, :, 0].mean(axis=1)
        found = case.mix.flash(z=np.column_stack([middle, 1 - middle]), **_state(ahead))
        new = _tie_lines(found)
        goes_on = (found.n_phases == 2) & (abs(new - phases[rows]).max(axis=(1, 2)) < 0.3)
        at[rows[goes_on]], phases[rows[goes_on]] = ahead[goes_on], new[goes_on]
        step[rows] = (step[rows] * np.where(goes_on, 1.5, 0.3)).clip(-0.3, 0.3)
        is_lost[rows] = ~found.ok | (at[rows, 1] < lowest) | (at[rows, 1] > highest)
    has_ended = (abs(step) <= _SHORTEST_STEP) & ~is_lost
    if case.kind == "critical_line":
        has_ended &= np.ptp(phases, axis=1).max(axis=1) < _CRITICAL_GAP
    ends = at[has_ended]
    if len(off := ends[~on_lines(ends, [plane(one.T, one.p) for one in curves])]):
        where = np.column_stack([*_state(off).values()])[0].tolist()
        yield f"a two-phase region ends off the curves, at {where}"


def _tie_lines(flash: tieline.Result) -> np.ndarray:
    """The first mole fraction and ln rho of two phases, in the order of that fraction."""
    phases = np.stack([flash.x[:, :2, 0], np.log(flash.rho[:, :2])], axis=-1)
    return np.take_along_axis(phases, np.argsort(phases[..., :1], axis=1), axis=1)
