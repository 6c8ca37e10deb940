"""A model with the parameters of some components, ready to be evaluated."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import wraps
from itertools import combinations
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tieline_eos.errors import Cause, EosError
from tieline_eos.ideal_gas import IdealGas, ideal_gas_table
from tieline_eos.kernel.graph import COMPONENTS
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array
from tieline_eos.kernel.library import Library, library
from tieline_eos.kernel.workspace import Workspace
from tieline_eos.models import MODELS, tables
from tieline_eos.models.checks import check_names, check_required, check_values, completed
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner, Values
from tieline_eos.models.shared_parameters import own_ideal_gas
from tieline_eos.models.tables import GroupRow, Pairs

Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Component:
    name: str
    parameters: Values  # those that the model does not declare are ignored
    molar_mass: float | None = None  # kg/mol
    ideal_gas: IdealGas | None = None
    segments: Sequence[Values] = ()  # of a heteronuclear chain; they override `parameters`
    transport: Values = field(default_factory=dict)  # shipped; `parameters` may override them
    is_hydrocarbon: bool = False  # whether it may be taken for one, where it has no such data


class FittedRange(NamedTuple):
    """The temperatures, in K, of the measurements to which a pair was fitted."""

    first: int
    second: int
    T_min: float
    T_max: float


class Mixture:
    """A model with its parameters. It is immutable, and safe to share between threads.

    Making one checks the parameters, and compiles nothing: its first calculation does.

    Attributes:
        binary: The rows of pairs, by the positions of their members in each row's own order.
        groups: The rows of the components' groups, and of the pairs of those.
        blends: If any were named: the mole fractions within each run of components that one name
            stands for. A composition may then have one amount for each name.
        R: Its gas constant, J/(mol K).
    """

    def __init__(
        self,
        model: str,
        components: Sequence[Component],
        binary: Pairs = MappingProxyType({}),
        groups: Sequence[GroupRow] = (),
        blends: Sequence[Sequence[float]] = (),
        fitted_ranges: Sequence[FittedRange] = (),
    ) -> None:
        if model not in MODELS:
            raise EosError(f"unknown model {model!r}; the models are {', '.join(MODELS)}")
        if not 1 <= len(components) <= MAX_COMPONENTS:
            raise EosError(f"components must number 1 to {MAX_COMPONENTS}, not {len(components)}")
        kind, self.n = MODELS[model], len(components)
        rows = [_component_row(kind, component) for component in components]
        self.components = tuple(
            replace(c, ideal_gas=own_ideal_gas(c.name, row) or c.ideal_gas)
            for c, row in zip(components, rows, strict=True)
        )
        self.blends = [list(shares) for shares in blends]
        self.fitted_ranges = [FittedRange(*one) for one in fitted_ranges]
        self.groups, self.R = tuple(groups), kind.gas_constant(rows)
        self._of_components = {
            "R": np.array(self.R),
            "has_inner_roots": np.array(kind.has_inner_roots, float),
            **tables.of_components(kind, rows),
            **tables.of_groups(kind, rows, groups),
        }
        self.molar_mass = np.array([c.molar_mass or np.nan for c in components])
        self.has_ideal_gas = all(c.ideal_gas for c in self.components)
        self.prepared: dict[object, Any] = {}  # by `once_per_mixture`
        self._set_pairs(kind, binary)

    def _set_pairs(self, kind: type[Model], binary: Pairs) -> None:
        self.binary = {pair: dict(values) for pair, values in binary.items()}
        of_pairs = tables.of_pairs(
            kind, Owner.PAIR, _pair_rows(kind, self.components, binary), self.n
        )
        self.model = kind(self._of_components | of_pairs, [c.segments for c in self.components])
        self.warnings = self.model.parameter_warnings([c.name for c in self.components])
        self._idle: list[Workspace] = []

    def with_pairs(self, binary: Pairs) -> "Mixture":
        """The same components, with other rows for their pairs."""
        other = copy(self)
        other.fitted_ranges = []
        other._set_pairs(type(self.model), binary)
        return other

    @property
    def is_one_fluid(self) -> bool:
        """Whether it is a pure fluid or a single blend, and so needs no composition."""
        return self.n == 1 or len(self.blends) == 1

    def unblended(self, amounts: Array) -> Array:
        """The amounts of the components, if these are those of the blends."""
        if not self.blends or amounts.shape[-1:] != (len(self.blends),):
            return amounts
        spread = np.repeat(amounts, [len(shares) for shares in self.blends], axis=-1)
        return spread * np.concatenate(self.blends)

    def compile(self) -> Library:
        """The model's kernels, which are compiled or loaded if this process lacks them."""
        return library(self.model, self.model.variant)

    def run(self, solver: Callable[..., Returned], *arguments: Any) -> Returned:
        """Call a solver with a workspace, its `Eos`, that no other thread has."""
        workspace = self._take()
        try:
            return solver(workspace, *arguments)
        finally:
            self._idle.append(workspace)

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """Lend a workspace that no other thread has."""
        workspace = self._take()
        try:
            yield workspace
        finally:
            self._idle.append(workspace)

    def _take(self) -> Workspace:
        try:
            return self._idle.pop()
        except IndexError:
            return self.new_workspace()

    def new_workspace(self) -> Workspace:
        arrays = self.model.tables | {
            "molar_mass": self.molar_mass,
            "ideal_gas": ideal_gas_table([c.ideal_gas for c in self.components]),
        }
        return Workspace(self.compile(), {COMPONENTS: self.n, **self.model.sizes}, arrays)

    def require(self, attribute: str, what: str) -> None:
        """Refuse a calculation for which some component lacks data."""
        if lacking := [c.name for c in self.components if getattr(c, attribute) is None]:
            raise EosError(f"no {what} is known for {', '.join(lacking)}", Cause.MISSING_DATA)

    def ideal_gas_warnings(self, T: Array) -> list[str]:
        """Which heat capacities are estimated or extrapolated. Raises if one is missing."""
        self.require("ideal_gas", "ideal-gas heat capacity, which caloric properties need,")
        low, high = np.fmin.reduce(T, initial=np.inf), np.fmax.reduce(T, initial=-np.inf)
        estimated = [c.name for c in self.components if c.ideal_gas and c.ideal_gas.is_estimate]
        return [f"the ideal-gas heat capacity of {name} is an estimate" for name in estimated] + [
            f"the ideal-gas heat capacity of {c.name} is extrapolated "
            f"beyond its range, {gas.T_min:g} to {gas.T_max:g} K"
            for c in self.components
            if (gas := c.ideal_gas) and (low < gas.T_min or high > gas.T_max)
        ]


def once_per_mixture(prepare: Callable[[Mixture], Returned]) -> Callable[[Mixture], Returned]:
    """Keep the result with the mixture. It must not depend on the values of pairs."""

    @wraps(prepare)
    def once(mixture: Mixture) -> Returned:
        if prepare not in mixture.prepared:
            mixture.prepared[prepare] = prepare(mixture)
        result: Returned = mixture.prepared[prepare]
        return result

    return once


def _component_row(model: type[Model], component: Component) -> Values:
    row = completed(model, component.name, component.parameters, component.segments)
    check_required(model, Owner.COMPONENT, component.name, row)
    return row


def _pair_rows(model: type[Model], components: Sequence[Component], binary: Pairs) -> Pairs:
    """The values that were given, over those of the model's rule for pairs."""
    n, rows = len(components), {}
    for (i, j), row in binary.items():
        if i == j or not (0 <= i < n and 0 <= j < n):
            raise EosError("a binary pair must be two different components of the mixture")
        label = f"{components[i].name} + {components[j].name}"
        check_names(model, Owner.PAIR, label, row)
        check_values(model, Owner.PAIR, label, row)
    for i, j in combinations(range(n), 2):
        i, j = (j, i) if (j, i) in binary else (i, j)
        by_rule = model.pair_rule(components[i].parameters, components[j].parameters)
        if row := {**by_rule, **binary.get((i, j), {})}:
            rows[i, j] = row
    return rows
