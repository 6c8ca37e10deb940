"""What a diagram holds, and how traced unknowns become its named arrays."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_eos.equilibrium.phases.problem import LN_P, LN_T
from tieline_eos.equilibrium.phases.split import NEGLIGIBLE, Split
from tieline_eos.equilibrium.tracing.continuation import End
from tieline_eos.equilibrium.tracing.curves import (
    Family,
    Trace,
    ln_concentrations,
    reordered,
    unknowns_of,
)
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.status import Status

REASONS = {
    End.LOW_TEMPERATURE: "the limit T_min",
    End.HIGH_TEMPERATURE: "the limit T_max",
    End.LOW_PRESSURE: "the limit p_min",
    End.HIGH_PRESSURE: "the limit p_max",
    End.COMPONENT_GONE: "a component vanishes",
    End.PHASES_MERGED: "a critical point",
    End.CLOSED: "the curve closes",
    End.MODEL_RANGE: "the limit of the model's range",
    End.STALLED: "no convergence beyond this point",
    End.TOO_LONG: "the limit on the number of points",
    End.PHASE_GONE: "a phase vanishes",
}
THREE_PHASES = "a third phase appears"


class Curve(NamedTuple):
    """One line of a diagram, as named arrays in SI units."""

    kind: str
    arrays: dict[str, NDArray[Any]]  # the first axis runs over the points
    start: str  # why it begins and ends there, in words
    end: str


class Diagram(NamedTuple):
    """The curves of a diagram, and its special points."""

    curves: list[Curve]
    values: dict[str, Any]  # plain numbers, lists and dictionaries


class Tip(NamedTuple):
    """One end of a curve: why it is there, and its exact state if the trace stops short of it."""

    reason: str
    point: Array | None = None


class Path(NamedTuple):
    """The converged points of a curve, as the unknowns of Newton's method."""

    family: Family
    points: Array
    stable: NDArray[np.bool_]
    start: str
    end: str

    @classmethod
    def of(cls, trace: Trace, start: Tip, end: Tip, kept: slice = slice(None)) -> "Path":
        """Part of a trace between two tips, which are as stable as their neighbours."""
        points, stable = trace.points[kept], trace.stable[kept]
        if start.point is not None:
            points, stable = np.vstack([start.point, points]), np.r_[stable[:1].all(), stable]
        if end.point is not None:
            points, stable = np.vstack([points, end.point]), np.r_[stable, stable[-1:].all()]
        return cls(trace.family, points, stable, start.reason, end.reason)

    def ordered(self, order: Sequence[int]) -> "Path":
        """With the phases in another order."""
        phases = self.family.phases
        return self._replace(points=np.array([reordered(p, phases, order) for p in self.points]))

    def curve(self, kind: str, names: Mapping[str, tuple[str, int]]) -> Curve:
        """The path as named arrays. `names` gives the quantity, "x" or "rho", and phase of each."""
        rho, x = densities_and_fractions(self.points, self.family.phases)
        arrays = {"T": np.exp(self.points[:, LN_T]), "p": np.exp(self.points[:, LN_P])}
        arrays |= {name: {"x": x, "rho": rho}[what][:, k] for name, (what, k) in names.items()}
        return Curve(kind, {**arrays, "stable": self.stable}, self.start, self.end)


def densities_and_fractions(unknowns: Array, phases: int) -> tuple[Array, Array]:
    """Each phase's molar density in mol/m³, and its mole fractions."""
    c = np.exp(ln_concentrations(unknowns, phases))
    rho = c.sum(axis=-1)
    x = c / rho[..., None]
    return rho, np.where(x.max(axis=-2, keepdims=True) < NEGLIGIBLE, 0.0, x)


def point(eos: Eos, split: Split, phases: int | Sequence[int] = 0) -> dict[str, Any]:
    """A state with one of its phases, or with a list of them."""
    rho, x = densities_and_fractions(unknowns_of(eos, split), split.count)
    which = phases if isinstance(phases, int) else list(phases)
    T, p = float(split.temperature), float(split.p)
    return {"T": T, "p": p, "rho": rho[which].tolist(), "x": x[which].tolist()}


def states_of(found: list[Split] | Status) -> list[Split]:
    """The states that a search has found, or none if it has failed."""
    return [] if isinstance(found, Status) else found


def by_reduced_density(split: Split) -> list[int]:
    """The phases from the highest reduced density to the lowest."""
    return np.argsort(-split.reduced_density[: split.count]).tolist()
