"""Curves of solutions, as Python sees them: tracing one, and finding points on it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from tieline_eos.equilibrium.newton.equations import linearise
from tieline_eos.equilibrium.newton.solve import FAILED, THOROUGH, solve
from tieline_eos.equilibrium.phases.problem import (
    FRACTIONS,
    LN_P,
    LN_T,
    Condition,
    pose,
    to_unknowns,
)
from tieline_eos.equilibrium.phases.split import (
    LIQUID_LIKE,
    LN_NEGLIGIBLE,
    Split,
    least_phase_difference,
    new_split,
)
from tieline_eos.equilibrium.phases.tolerances import ACCEPTABLE
from tieline_eos.equilibrium.stability.verify import (
    EIGENVALUE,
    REDUCED_DENSITIES,
    VAPOR_PHASE,
    VERDICT,
    Verdict,
    examine_points,
)
from tieline_eos.equilibrium.tracing.continuation import (
    LN_T_WEIGHT,
    ON_LIMIT,
    End,
    follow,
    molecular_sizes,
    new_trace_options,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array

Conditions = Sequence[tuple[Condition, float]]

_MAX_POINTS = 3000  # of a curve; a long one has some 400 at a resolution of 1
_T_AND_P_WEIGHTS = LN_T_WEIGHT, 1.0  # of their logarithms, in a distance from a curve
_ON_CURVE = 2e-3  # such a distance, well above the error of interpolation

_SETTLING_STEPS = 4  # from an interpolated state, whose residual is small already
_INTERPOLATED = 1e-4  # the largest residual of such a state
_NEARLY_SINGULAR, _SINGULAR = 1e-7, 1e-15  # relative singular values left out of a step; a tangent
_DISTINCT = 1e-6  # the least `phase_difference` of a settled state
_ON_SEGMENT = 1e-9  # the rounding error of a place at a segment's end


@dataclass(frozen=True)
class Limits:
    """The range of T in K and p in Pa within which a curve is traced."""

    T_min: float = 1.0
    T_max: float = 5000.0
    p_min: float = 1e-100
    p_max: float = 1e9

    def contain(self, T: float, p: float) -> bool:
        slack = 1 + ON_LIMIT
        return (
            self.T_min / slack <= T <= self.T_max * slack
            and self.p_min / slack <= p <= self.p_max * slack
        )


def unknowns_of(eos: Eos, split: Split) -> Array:
    """A split as a new vector of unknowns."""
    unknowns = np.empty(FRACTIONS + split.count * (1 + eos.n))
    to_unknowns(eos, split, unknowns)
    return unknowns


def sizes_at(eos: Eos, point: Array) -> Array:
    """Each component's molar volume as a dense liquid, in m³/mol."""
    molecular_sizes(eos, math.exp(point[LN_T]), sizes := np.empty(eos.n))
    return sizes


def shares(eos: Eos, point: Array, phases: int) -> Array:
    """Each component's share of each phase, by moles or by volume, whichever is larger."""
    c = np.exp(ln_concentrations(point, phases))
    volumes = c * sizes_at(eos, point)
    return np.maximum(c / c.sum(1, keepdims=True), volumes / volumes.sum(1, keepdims=True))


def unit(like: Array, unknown: int, sign: float = 1.0) -> Array:
    """The unit vector along one unknown."""
    vector = np.zeros(len(like))
    vector[unknown] = sign
    return vector


def ln_concentrations(unknowns: Array, phases: int) -> Array:
    """A view of the unknowns' ln concentrations, by phase and by component."""
    concentrations = unknowns[..., FRACTIONS + phases :]
    return concentrations.reshape(*unknowns.shape[:-1], phases, concentrations.shape[-1] // phases)


def reordered(unknowns: Array, phases: int, order: Sequence[int]) -> Array:
    """The unknowns of some of the phases, in another order."""
    fractions, ln_c = unknowns[FRACTIONS:][order], ln_concentrations(unknowns, phases)[order]
    return np.concatenate([unknowns[:FRACTIONS], fractions, ln_c.ravel()])


def like(neighbor: Array, state: Array, phases: int) -> Array:
    """A state's unknowns with the phases of a neighbouring point: each is the nearest of its own.

    So a critical phase is taken twice, and a phase that the curve doesn't have is left out. The
    amounts of the phases are the neighbour's.
    """
    theirs = ln_concentrations(neighbor, phases)
    own = (len(state) - FRACTIONS) // (theirs.shape[1] + 1)
    ours = ln_concentrations(state, own)
    is_present = ours.max(axis=0) - ours.max() > LN_NEGLIGIBLE
    gaps = np.abs(theirs[:, None] - ours)[..., is_present].sum(axis=2)
    result = reordered(state, own, gaps.argmin(axis=1).tolist())
    result[FRACTIONS : FRACTIONS + phases] = neighbor[FRACTIONS : FRACTIONS + phases]
    return result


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

    def settle(self, guess: Array, last: tuple[Condition, float]) -> tuple[Split, Array] | None:
        """Like `solve`, for an interpolated state that is all but critical.

        There the equations hardly feel the distance between the phases, and the interpolation
        knows it better. So the steps leave out the directions that are nearly singular.
        """
        problem, split = pose(self.phases, [*self.conditions, last], self.z), new_split()
        size, unknowns = len(guess), guess.copy()
        system = np.empty((size, size + 2))
        for _ in range(_SETTLING_STEPS):
            split.residual = linearise(self.eos, problem, unknowns, split, system)
            if not split.residual < _INTERPOLATED:
                return None
            unknowns -= np.linalg.lstsq(system[:, :size], system[:, size], _NEARLY_SINGULAR)[0]
        if split.residual > ACCEPTABLE or least_phase_difference(self.eos, split) < _DISTINCT:
            return None
        return split, np.linalg.lstsq(system[:, :size], system[:, -1], _SINGULAR)[0].astype(float)

    def solve_across(self, guess: Array, normal: Array) -> tuple[Split, Array] | None:
        """The state in the plane through the guess."""
        return self.solve(guess, (Condition.LINEAR, float(normal @ guess)), normal)

    def direction(self, point: Array) -> Array:
        """The tangent at a solution, in either sense."""
        problem = pose(self.phases, [*self.conditions, (Condition.LINEAR, 0.0)], self.z)
        system = np.empty((len(point), len(point) + 2))
        linearise(self.eos, problem, point, new_split(), system)
        return np.linalg.svd(system[:-1, :-2])[2][-1]

    def trace_both_ways(
        self, start: Array, limits: Limits, stride: float, rising: int = LN_P
    ) -> "Trace":
        """The whole curve through a solution, in the sense in which one unknown rises there."""
        sense = self.direction(start)
        sense *= np.copysign(1, sense[rising])
        onward = self.trace(start, sense, limits, stride)
        if onward.end == End.CLOSED:
            return replace(onward, beginning=End.CLOSED)
        back = self.trace(start, -sense, limits, stride)
        points = np.concatenate([back.points[:0:-1], onward.points])
        tangents = np.concatenate([-back.tangents[:0:-1], onward.tangents])
        return Trace(self, points, tangents, onward.end, back.end)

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
        options = new_trace_options()
        options.T_min, options.T_max = limits.T_min, limits.T_max
        options.p_min, options.p_max = limits.p_min, limits.p_max
        options.stride, options.through_critical = stride, through_critical
        options.volume[: self.eos.n] = sizes_at(self.eos, start)
        points, tangents = np.empty((2, _MAX_POINTS, len(start)))
        points[0], tangents[0] = start, sense
        count, end = follow(self.eos, problem, options, points, tangents)
        return Trace(self, points[:count].copy(), tangents[:count].copy(), End(end))


@dataclass(frozen=True)
class Trace:
    """The converged points of a curve, with their tangents."""

    family: Family
    points: Array
    tangents: Array
    end: End
    beginning: End = End.STALLED  # if it was traced in that direction too

    @property
    def T(self) -> Array:
        return np.exp(self.points[:, LN_T])

    @property
    def p(self) -> Array:
        return np.exp(self.points[:, LN_P])

    @cached_property
    def _examined(self) -> Array:
        results = np.empty((len(self.points), REDUCED_DENSITIES + self.family.phases))
        family, is_critical = self.family, (Condition.CRITICAL, 0.0) in self.family.conditions
        examine_points(family.eos, family.phases, is_critical, self.points, results)
        return results

    @property
    def verdicts(self) -> Array:
        return self._examined[:, VERDICT]

    @property
    def stable(self) -> NDArray[np.bool_]:
        return self.verdicts == Verdict.STABLE

    @property
    def lowest_eigenvalue(self) -> Array:
        """The lowest eigenvalue of any phase at each point; see `modes`."""
        return self._examined[:, EIGENVALUE]

    @property
    def vapor(self) -> NDArray[np.int64]:
        """Which phase is the vapour at each point, or -1."""
        return self._examined[:, VAPOR_PHASE].astype(np.int64)

    @property
    def has_vapor(self) -> NDArray[np.bool_]:
        """Whether the least dense phase is a vapour, or at least far from a liquid's density."""
        return (self.vapor >= 0) | (self.reduced_density.min(axis=1) < LIQUID_LIKE)

    @property
    def reduced_density(self) -> Array:
        return self._examined[:, REDUCED_DENSITIES:]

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

    def between(self, place: float) -> tuple[Array, Array]:
        """The interpolated unknowns and their direction, at a place counted in points."""
        if len(self.points) == 1:
            return self.points[0], self.tangents[0]
        segment = min(max(int(place), 0), len(self.points) - 2)
        cubic, share = self._cubics[:, segment], place - segment
        return share ** np.arange(4) @ cubic, np.array([0, 1, 2 * share, 3 * share**2]) @ cubic

    def state(self, place: float) -> tuple[Split, Array] | None:
        """The converged state at a place, and its tangent."""
        return self.family.solve_across(*self.between(place))

    def crossings(self, weights: Array, level: float, slack: float = 0.0) -> Iterator[float]:
        """The places at which a linear form of the unknowns has a level.

        With `slack`, also both sides of a turning point that misses the level by less.
        """
        cubics = self._cubics @ weights
        cubics[0] -= level
        reach = np.abs(cubics[1:]).sum(axis=0) + slack
        for segment in np.flatnonzero(np.abs(cubics[0]) <= reach).tolist():
            cubic = np.polynomial.Polynomial(cubics[:, segment])
            for root in cubic.roots().astype(complex).tolist():
                is_near = root.imag == 0 or abs(cubic(root.real)) < slack
                if is_near and -_ON_SEGMENT <= root.real <= 1 + _ON_SEGMENT:
                    yield segment + root.real + root.imag

    def passes(self, point: Array) -> bool:
        """Whether a solution lies on this curve, with its phases in any order.

        If the curve fixes the fraction of its first phase, that one keeps its place.
        """
        phases = self.family.phases
        if len(self.points) < 2 or len(point) != self.points.shape[1]:
            return False
        fixed = int(self.family.z is not None)
        roots = np.sqrt(shares(self.family.eos, point, phases))
        for rest in permutations(range(fixed, phases)):
            order = [*range(fixed), *rest]
            ordered = reordered(point, phases, order)
            weights = np.concatenate([_T_AND_P_WEIGHTS, np.zeros(phases), roots[order].ravel()])
            distances = np.linalg.norm((self.points - ordered) * weights, axis=1)
            if distances.min() > 1:
                continue
            normal = self.tangents[distances.argmin()] * weights**2
            places = [0, len(distances) - 1, *self.crossings(normal, normal @ ordered)]
            misses = (np.linalg.norm((self.between(s)[0] - ordered) * weights) for s in places)
            if any(miss < _ON_CURVE for miss in misses):
                return True
        return False

    def repeats(self, known: Iterable["Trace"]) -> bool:
        """Whether this is one of the known curves again.

        Its seed may not have shown that, by lying in the gap where a trace stops short of its end.
        """
        if len(self.points) < 2:
            return False
        middle = self.between((len(self.points) - 1) / 2)[0]
        return any(other.passes(middle) for other in known)

    def part(self, count: int) -> "Trace":
        """The trace of its first points."""
        return replace(self, points=self.points[:count], tangents=self.tangents[:count])

    def reversed(self) -> "Trace":
        return Trace(
            self.family, self.points[::-1].copy(), -self.tangents[::-1], self.beginning, self.end
        )

    def followed_by(self, other: "Trace") -> "Trace":
        points, tangents = np.r_[self.points, other.points], np.r_[self.tangents, other.tangents]
        return Trace(self.family, points, tangents, other.end, self.beginning)
