"""Curves of solutions, as Python sees them: tracing one, and finding points on it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tieline_eos.equilibrium.continuation import End, follow, new_course
from tieline_eos.equilibrium.newton import FAILED, THOROUGH, solve
from tieline_eos.equilibrium.problem import FRACTIONS, LN_P, LN_T, Condition, pose, to_unknowns
from tieline_eos.equilibrium.split import Split, new_split
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

Conditions = Sequence[tuple[Condition, float]]

_MAX_POINTS = 3000


@dataclass(frozen=True)
class Limits:
    T_min: float = 1.0
    T_max: float = 5000.0
    p_min: float = 1e-100
    p_max: float = 1e9


def unknowns_of(eos: Eos, split: Split) -> Array:
    unknowns = np.empty(FRACTIONS + split.count * (1 + eos.n))
    to_unknowns(eos, split, unknowns)
    return unknowns


def unit(like: Array, unknown: int, sign: float = 1.0) -> Array:
    vector = np.zeros(len(like))
    vector[unknown] = sign
    return vector


@dataclass(frozen=True)
class Family:
    """A problem that lacks one condition, so that its solutions form curves."""

    eos: Eos
    phases: int
    conditions: Conditions
    z: Array | None = None

    def solve(
        self, guess: Array, last: tuple[Condition, float], weights: Array | None = None
    ) -> tuple[Split, Array] | None:
        """The state that also meets a last condition, and the tangent by that condition's value."""
        problem, split = pose(self.phases, [*self.conditions, last], self.z), new_split()
        if weights is not None:
            problem.weights[: len(weights)] = weights
        tangent = np.empty(len(guess))
        steps = solve(self.eos, problem, guess.copy(), THOROUGH, split, tangent)
        return None if steps == FAILED else (split, tangent)

    def solve_across(self, guess: Array, normal: Array) -> tuple[Split, Array] | None:
        """The state in the plane through the guess."""
        return self.solve(guess, (Condition.LINEAR, float(normal @ guess)), normal)

    def trace(
        self,
        start: Array,
        sense: Array,
        limits: Limits,
        stride: float,
        *,
        through_critical: bool = False,
    ) -> "Trace":
        """The curve from near `start`, leaving it so that `sense` times the unknowns rises."""
        problem = pose(self.phases, [*self.conditions, (Condition.LINEAR, 0.0)], self.z)
        course = new_course()
        course.T_min, course.T_max = limits.T_min, limits.T_max
        course.p_min, course.p_max = limits.p_min, limits.p_max
        course.stride, course.through_critical = stride, through_critical
        points, tangents = np.empty((2, _MAX_POINTS, len(start)))
        points[0], tangents[0] = start, sense
        count, end = follow(self.eos, problem, course, points, tangents)
        return Trace(self, points[:count].copy(), tangents[:count].copy(), End(end))


@dataclass(frozen=True)
class Trace:
    family: Family
    points: Array
    tangents: Array
    end: End

    @property
    def T(self) -> Array:
        return np.exp(self.points[:, LN_T])

    @property
    def p(self) -> Array:
        return np.exp(self.points[:, LN_P])

    @cached_property
    def _cubics(self) -> Array:
        """Hermite's cubic between each two points, as coefficients of rising powers of 0 to 1."""
        chords, out, into = np.diff(self.points, axis=0), self.tangents[:-1], self.tangents[1:]
        out, into = (
            t * (np.linalg.norm(chords, axis=1) / np.linalg.norm(t, axis=1))[:, None]
            for t in (out, into)
        )
        return np.array(
            [self.points[:-1], out, 3 * chords - 2 * out - into, out + into - 2 * chords]
        )

    def between(self, segment: int, share: float) -> tuple[Array, Array]:
        """The interpolated unknowns within a segment, and their direction."""
        cubic = self._cubics[:, segment]
        return share ** np.arange(4) @ cubic, np.array([0, 1, 2 * share, 3 * share**2]) @ cubic

    def crossings(
        self, weights: Array, level: float, slack: float = 0.0
    ) -> Iterator[tuple[int, float]]:
        """The segments and shares at which a linear form of the unknowns has a level.

        With `slack`, also both sides of a turning point that misses the level by less.
        """
        cubics = self._cubics @ weights
        cubics[0] -= level
        reach = np.abs(cubics[1:]).sum(axis=0) + slack
        for segment in np.flatnonzero(np.abs(cubics[0]) <= reach):
            cubic = np.polynomial.Polynomial(cubics[:, segment])
            for root in cubic.roots().astype(complex).tolist():
                is_near = root.imag == 0 or abs(cubic(root.real)) < slack
                if is_near and -1e-9 <= root.real <= 1 + 1e-9:
                    yield int(segment), float(root.real + root.imag)

    def locate(self, segment: int, test: Callable[[Split, Array], float]) -> Split | None:
        """The state in a segment where `test(state, tangent)` changes sign."""
        from scipy.optimize import brentq

        def state(share: float) -> tuple[Split, Array]:
            found = self.family.solve_across(*self.between(segment, share))
            if found is None:
                raise ValueError
            return found

        try:
            return state(brentq(lambda share: test(*state(share)), 0, 1, xtol=1e-11))[0]
        except ValueError:
            return None
