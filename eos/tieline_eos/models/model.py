"""What a model is: its parameters, its Helmholtz energy, and where it is valid."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from tieline_eos.kernel.graph import ZERO, Axis, Node, as_node, axes_over, i, j, k, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.program import Bounds, T, rho, x

Numbers = Mapping[str, float]

TERMS = {
    "hard_chain": "the hard cores and the bonds between them",
    "soft_chain": "the Lennard-Jones segments and the bonds between them",
    "dispersion": "dispersion",
    "association": "association",
    "polar": "permanent dipoles and quadrupoles",
    "induced": "induced dipoles",
    "crossover": "critical fluctuations, beyond their shift of the other terms' T and density",
}
"""The names that a model may give its terms. Users can ask for the contribution of each."""


def is_between(values: Array, low: float, high: float) -> bool:
    """Whether all are, but for NaN."""
    return not (np.count_nonzero(values < low) or np.count_nonzero(values > high))


@dataclass(frozen=True)
class Parameter:
    """A column of a parameter table. On a model it reads as that column's symbolic value."""

    name: str
    default: float | None = None
    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    axes: ClassVar[tuple[Axis, ...]] = (i,)

    def __get__(self, model: object, owner: type) -> Node:
        return table(self.name, *self.axes)

    def objection(self, value: float) -> str | None:
        """Why the parameter cannot have this value, if so."""
        for is_met, demand in (
            (math.isfinite(value), "finite"),
            (value > self.above, f"above {self.above:g}"),
            (value >= self.at_least, f"at least {self.at_least:g}"),
            (value < self.below, f"below {self.below:g}"),
        ):
            if not is_met:
                return f"must be {demand}, not {value:g}"
        return None


class BinaryParameter(Parameter):
    """A symmetric parameter of pairs. A component paired with itself has the default."""

    axes = (i, j)


class Subset:
    """A domain whose members each belong to a component, so that sums can skip all others."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.axes = axes_over(name)

    def pick(self, value: Node) -> Node:
        """A value of components, or of their pairs, as a value of members."""
        for component, member in zip((i, j, k), self.axes, strict=True):
            if component in value.axes:
                owner = table(self.name, i, self.axes[0])[component, member]
                value = total(owner * value, over=component)
        return value

    def tables(self, owners: np.ndarray, n_components: int) -> dict[str, Array]:
        """The table for members that belong to the components with these numbers."""
        return {self.name: np.eye(n_components)[:, owners]}

    def of_nonzero(self, values: Array) -> dict[str, Array]:
        """The table for one member on each component whose value is not zero."""
        return self.tables(np.flatnonzero(values), len(values))


class Model(ABC):
    """Subclasses declare their parameters as attributes and write `terms` and `packing`."""

    id: ClassVar[str]
    title: ClassVar[str]
    default_set: ClassVar[str]
    limits: ClassVar[str]  # completes "The model holds for ..."
    fitted_for: ClassVar[str] = ""  # completes "Its correlations were fitted for ...", if narrower

    pair_rule_source: ClassVar[str] = ""  # what users are told of `pair_rule`

    liquid_packing: ClassVar[float]  # on or near the liquid branch of every isotherm
    max_packing: ClassVar[float]
    subsets: ClassVar[tuple[Subset, ...]] = ()
    segment_parameters: ClassVar[tuple[str, ...]] = ()  # those that may vary along a chain

    pure: ClassVar[tuple[Parameter, ...]]
    binary: ClassVar[tuple[Parameter, ...]]

    def __init_subclass__(cls) -> None:
        attributes = {name: a for base in reversed(cls.__mro__) for name, a in vars(base).items()}
        declared = [a for a in attributes.values() if isinstance(a, Parameter)]
        cls.pure = tuple(p for p in declared if not isinstance(p, BinaryParameter))
        cls.binary = tuple(p for p in declared if isinstance(p, BinaryParameter))

    def __init__(
        self, parameters: Mapping[str, Array], segments: Sequence[Sequence[Numbers]]
    ) -> None:
        self.segments = segments  # of each component; empty unless its chain is heteronuclear
        self.tables = {**parameters, **self.derived_tables(parameters)}
        self.sizes = {subset.name: self.tables[subset.name].shape[1] for subset in self.subsets}

    @property
    def variant(self) -> str:
        """Names the equations in use. Terms over an empty subset are not compiled at all."""
        return "+".join([self.id, *(name for name, size in self.sizes.items() if size)])

    @cached_property
    def term_names(self) -> list[str]:
        return list(self.terms(T, rho, x))

    def has(self, subset: Subset) -> bool:
        return self.sizes[subset.name] > 0

    @classmethod
    def complete(cls, given: Numbers, segments: Sequence[Numbers]) -> Numbers:
        """A component's parameters, with those that follow from others or from its segments."""
        return given

    @classmethod
    def pair_rule(cls, first: Numbers, second: Numbers) -> Numbers:
        """Binary parameters that follow from two components, for where a pair has none."""
        return {}

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """Tables that are not plain parameters, such as those of `subsets`."""
        return {}

    @abstractmethod
    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        """The parts of the residual Helmholtz energy over nRT, by their names in `TERMS`."""

    @abstractmethod
    def packing(self, T: Node, x: Node) -> Node:
        """The model's packing fraction at a density of 1 mol/m³."""

    def lowest_temperature(self, x: Node) -> Node:
        return ZERO

    def is_extrapolated(self, T: Array, x: Array) -> bool:
        """Whether any state is outside `fitted_for`. T and x's rows broadcast, and may be NaN."""
        return False

    def doubts(self, names: Sequence[str]) -> list[str]:
        """What users should know of parameters that are valid, but beyond the model's fits."""
        return []

    def singular_point(self, x: Node) -> tuple[Node, Node]:
        """The T and density at which the energy is not analytic, or NaN if it always is.

        For a pure fluid that is the critical point, which no iteration could find exactly.
        """
        return as_node(math.nan), as_node(math.nan)

    def bounds(self, T: Node, x: Node) -> Bounds:
        full = 1 / self.packing(T, x)
        return Bounds(
            self.liquid_packing * full, self.max_packing * full, self.lowest_temperature(x)
        )
