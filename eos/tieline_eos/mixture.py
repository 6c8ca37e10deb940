"""A model with the parameters of some components, ready to be evaluated."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from tieline_eos.errors import Cause, EosError
from tieline_eos.ideal_gas import IdealGas, ideal_gas_table
from tieline_eos.kernel.graph import COMPONENTS
from tieline_eos.kernel.jit import MAX_COMPONENTS, Array
from tieline_eos.kernel.library import library
from tieline_eos.kernel.workspace import Workspace
from tieline_eos.models import MODELS
from tieline_eos.models.model import Model, Numbers

Binary = Mapping[tuple[int, int], Mapping[str, float]]
Returned = TypeVar("Returned")


@dataclass(frozen=True)
class Component:
    name: str
    parameters: Mapping[str, float]  # those that the model does not declare are ignored
    molar_mass: float | None = None  # kg/mol
    ideal_gas: IdealGas | None = None
    segments: Sequence[Numbers] = ()  # of a heteronuclear chain; they override `parameters`


class Mixture:
    """Immutable, and safe to share between threads. `binary` is keyed by positions."""

    def __init__(
        self, model: str, components: Sequence[Component], binary: Binary = MappingProxyType({})
    ) -> None:
        if model not in MODELS:
            raise EosError(f"unknown model {model!r}; the models are {', '.join(MODELS)}")
        if not 1 <= len(components) <= MAX_COMPONENTS:
            raise EosError(f"components must number 1 to {MAX_COMPONENTS}, not {len(components)}")
        kind = MODELS[model]
        self.components = tuple(components)
        self.binary = {pair: dict(values) for pair, values in binary.items()}
        self.n = len(components)
        parameters = _pure_tables(kind, components) | _binary_tables(kind, components, binary)
        self.model = kind(parameters, [c.segments for c in components])
        self.warnings = self.model.doubts([c.name for c in components])
        self.molar_mass = np.array([c.molar_mass or np.nan for c in components])
        self.has_ideal_gas = all(c.ideal_gas for c in components)
        self._library = library(self.model, self.model.variant)
        self._tables = self.model.tables | {
            "molar_mass": self.molar_mass,
            "ideal_gas": ideal_gas_table([c.ideal_gas for c in components]),
        }
        self._idle: list[Workspace] = []

    def run(self, solver: Callable[..., Returned], *arguments: Any) -> Returned:
        """Call a solver with a workspace, its `Eos`, that no other thread has."""
        workspace = self._take()
        try:
            return solver(workspace, *arguments)
        finally:
            self._idle.append(workspace)

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """The same, for a series of calls."""
        workspace = self._take()
        try:
            yield workspace
        finally:
            self._idle.append(workspace)

    def _take(self) -> Workspace:
        try:
            return self._idle.pop()
        except IndexError:
            return Workspace(self._library, {COMPONENTS: self.n, **self.model.sizes}, self._tables)

    def require(self, attribute: str, what: str) -> None:
        """Refuse a calculation for which some component lacks data."""
        if lacking := [c.name for c in self.components if getattr(c, attribute) is None]:
            raise EosError(f"no {what} is known for {', '.join(lacking)}", Cause.MISSING_DATA)

    def ideal_gas_warnings(self, T: Array) -> list[str]:
        """Which heat capacities are used beyond their fits. Raises if one is missing."""
        self.require("ideal_gas", "ideal-gas heat capacity, which caloric properties need,")
        low, high = np.fmin.reduce(T, initial=np.inf), np.fmax.reduce(T, initial=-np.inf)
        return [
            f"the ideal-gas heat capacity of {c.name} is extrapolated "
            f"beyond its range, {gas.T_min:g} to {gas.T_max:g} K"
            for c in self.components
            if (gas := c.ideal_gas) and (low < gas.T_min or high > gas.T_max)
        ]


def _pure_tables(model: type[Model], components: Sequence[Component]) -> dict[str, Array]:
    tables = {parameter.name: np.empty(len(components)) for parameter in model.pure}
    for position, component in enumerate(components):
        numbers = completed(model, component.name, component.parameters, component.segments)
        for parameter in model.pure:
            value = numbers.get(parameter.name, parameter.default)
            if value is None:
                raise EosError(f"{model.id} needs {parameter.name} for {component.name}")
            tables[parameter.name][position] = value
    return tables


def completed(
    model: type[Model], name: str, given: Numbers, segments: Sequence[Numbers] = ()
) -> Numbers:
    """The parameters of a component, checked, and with those that follow from them."""
    if segments and not model.segment_parameters:
        raise EosError(f"{model.id} has no heteronuclear chains, but {name} has segments")
    for number, segment in enumerate(segments, start=1):
        label = f"segment {number} of {name}"
        if set(segment) != set(model.segment_parameters):
            needed, found = ", ".join(model.segment_parameters), ", ".join(sorted(segment))
            raise EosError(f"{label} must have exactly {needed}, not {found or 'nothing'}")
        _check(model, label, segment)
    _check(model, name, given)
    return model.complete(given, segments)


def _check(model: type[Model], owner: str, numbers: Numbers) -> None:
    for parameter in model.pure:
        value = numbers.get(parameter.name)
        if value is not None and (objection := parameter.objection(value)):
            raise EosError(f"{parameter.name} of {owner} {objection}")


def _binary_tables(
    model: type[Model], components: Sequence[Component], binary: Binary
) -> dict[str, Array]:
    n = len(components)
    declared = {parameter.name: parameter for parameter in model.binary}
    tables = {name: np.full((n, n), p.default, float) for name, p in declared.items()}
    for (first, one), (second, other) in combinations(enumerate(components), 2):
        for name, value in model.pair_rule(one.parameters, other.parameters).items():
            tables[name][first, second] = tables[name][second, first] = value
    for (first, second), values in binary.items():
        if first == second or not (0 <= first < n and 0 <= second < n):
            raise EosError("a binary pair must be two different components of the mixture")
        pair = f"{components[first].name} + {components[second].name}"
        for name, value in values.items():
            if name not in declared:
                known = ", ".join(declared)
                raise EosError(f"{model.id} has no binary parameter {name!r}; it has {known}")
            if objection := declared[name].objection(value):
                raise EosError(f"{name} of {pair} {objection}")
            tables[name][first, second] = tables[name][second, first] = value
    return tables
