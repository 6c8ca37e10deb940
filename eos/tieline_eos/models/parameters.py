"""The shapes that a model's parameters can have.

A model declares each parameter as a class attribute, which in its equations reads as a symbolic
value. The declaration is all that checking, storing, importing, describing and fitting need.

| shape | belongs to | its value in a row |
|---|---|---|
| `Parameter` | a component | a number |
| `BinaryParameter` | a pair, in either order unless it has a `reverse` | a number |
| `VaryingParameter` | a pair | up to three numbers, of a function of T |
| `TermList`, `PairTermList` | a component; a pair | a list of terms, each with named numbers |
| `GroupCounts` | a component | how many of each group its molecule has |
| `GroupParameter`, `GroupPairParameter` | a group; a pair of groups | a number |
"""

import math
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Flag, StrEnum, auto
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, NamedTuple

import numpy as np

from tieline_eos.kernel.graph import Axis, Node, i, j, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.models.domains import Subset, g, h

Values = Mapping[str, Any]
"""One row of parameters, by name."""

MAX_TERMS = 200  # of one list; the longest reference equation has 56
_TYPICAL_T = 300.0  # K


class Owner(StrEnum):
    """What a row of parameters belongs to."""

    COMPONENT = "component"
    PAIR = "pair"
    GROUP = "group"
    GROUP_PAIR = "group_pair"


class Role(Flag):
    """What a parameter stands for, by which fits and warnings choose among them."""

    NONE = 0
    ENERGY = auto()  # the critical temperature rises with it
    SIZE = auto()  # it sets the critical pressure and density
    BOND = auto()  # the energy or volume of a hydrogen bond
    POLAR = auto()  # unless it is 0, the molecule has sites or a moment
    CROSSOVER = auto()  # it shapes the critical region


class PairFit(NamedTuple):
    """Some parameters of a pair that are fitted together, if the data support that."""

    starts: Mapping[str, float | None]  # by name; a value for any that the pair may lack
    least_span: float = 0.0  # K, of the data
    needs_both_ends: bool = False  # whether data on one side would leave the other to chance


SOME_SPAN, WIDE_SPAN = 25.0, 150.0  # K, that tell a slope with T, and a bend


@dataclass(frozen=True)
class Declaration:
    """What all shapes of parameter share.

    Attributes:
        name: In tables and requests. It ends in its unit.
        default: For a row that lacks it. With none, it is required unless it is `optional`.
        optional: Whether it is left out of reports where it was not given. If it also has no
            default, its table holds NaN there.
        rule: The name of the equations that use it, where a model has a choice of them. One row
            cannot have parameters of two rules.
    """

    name: str
    default: float | None = None
    optional: bool = False
    role: Role = Role.NONE
    rule: str = ""
    owner: ClassVar[Owner] = Owner.COMPONENT
    shape: ClassVar[str]

    @property
    def is_required(self) -> bool:
        return self.default is None and not self.optional

    def entries(self) -> Iterator["Declaration"]:
        """The entries that it has in a row: itself, and any that come with it."""
        yield self

    def objection(self, value: Any) -> str | None:
        """Why it cannot have this value, as words that follow its name; or None."""
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Declaration):
    """A parameter that is one number within limits. A fit steps by a tenth of `typical`."""

    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    typical: float = 1.0
    shape = "number"

    def objection(self, value: Any) -> str | None:
        if not isinstance(value, Real):
            return f"must be a number, not {reprlib.repr(value)}"
        number = float(value)
        for is_met, demand in (
            (math.isfinite(number), "finite"),
            (number > self.above, f"above {self.above:g}"),
            (number >= self.at_least, f"at least {self.at_least:g}"),
            (number < self.below, f"below {self.below:g}"),
        ):
            if not is_met:
                return f"must be {demand}, not {number:g}"
        return None


def has_any(tables: Mapping[str, Array], declared: Sequence[Declaration]) -> np.ndarray:
    """Which pairs were given a value for any of these parameters."""
    return np.asarray(np.any([tables[f"{one.name}.given"] for one in declared], axis=0))


class Parameter(Number):
    """A number for each component."""

    axes: ClassVar[tuple[Axis, ...]] = (i,)

    def __get__(self, model: object, owner: type) -> Node:
        return table(self.name, *self.axes)


class GroupParameter(Parameter):
    """A number for each group."""

    owner, axes = Owner.GROUP, (g,)


@dataclass(frozen=True)
class PairNumber(Number):
    """A number for each pair. A member paired with itself has the default.

    Attributes:
        reverse: What the pair has in the other order, if that differs: the name of a second entry,
            as "A_ji" is for "A_ij", or a function of the value, such as its reciprocal.
    """

    reverse: str | Callable[[float], float] | None = None
    owner = Owner.PAIR

    def entries(self) -> Iterator[Declaration]:
        yield self
        if isinstance(self.reverse, str):
            yield replace(self, name=self.reverse, reverse=self.name)

    def reversed_entry(self, value: float) -> tuple[str, float]:
        """Its name and value once the pair's members are exchanged."""
        if callable(self.reverse):
            return self.name, self.reverse(value)
        return self.reverse or self.name, value


class BinaryParameter(PairNumber):
    """A number for each pair of components."""

    axes: ClassVar[tuple[Axis, ...]] = (i, j)

    def __get__(self, model: object, owner: type) -> Node:
        return table(self.name, *self.axes, ordered=self.reverse is not None)


class GroupPairParameter(BinaryParameter):
    """A number for each pair of main groups. Within a main group it is the default, or 0."""

    owner, axes = Owner.GROUP_PAIR, (g, h)


class VaryingParameter(PairNumber):
    """A symmetric parameter of pairs that may depend on T, as k + k_per_K T + k_K/T.

    It reads as a function of T. A mixture with none of the last two entries keeps the cheaper
    kernels of a constant.
    """

    @property
    def coefficients(self) -> tuple[str, str]:
        return f"{self.name}_per_K", f"{self.name}_K"

    def entries(self) -> Iterator[Declaration]:
        yield self
        for name, typical in zip(self.coefficients, (1 / _TYPICAL_T, _TYPICAL_T), strict=True):
            yield PairNumber(name, default=0, optional=True, typical=typical, rule=self.rule)

    def __get__(self, model: Any, owner: type) -> Callable[[Node], Node]:
        def at(T: Node) -> Node:
            if self.name not in model.varying:
                return table(self.name, i, j)
            rising, falling = (table(name, i, j) for name in self.coefficients)
            return table(self.name, i, j) + rising * T + falling / T

        return at


@dataclass(frozen=True)
class TermList(Declaration):
    """A list of terms for each component. Sums run over all terms of the mixture.

    `terms["n"]` is a column, and `terms.pick(x)` each term's own component's value of x.
    """

    optional: bool = True
    columns: Sequence[Number] = ()
    shape = "terms"

    @cached_property
    def domain(self) -> Subset:
        return Subset(f"terms.{self.name}")

    def __getitem__(self, column: str) -> Node:
        return table(f"{self.name}.{column}", self.domain.axes[0])

    def pick(self, value: Node) -> Node:
        return self.domain.pick(value)

    def objection(self, value: Any) -> str | None:
        names = [column.name for column in self.columns]
        if not (isinstance(value, list | tuple) and all(isinstance(t, Mapping) for t in value)):
            return f"must be a list of terms with {', '.join(names)}, not {reprlib.repr(value)}"
        if len(value) > MAX_TERMS:
            return f"has {len(value)} terms, but may have {MAX_TERMS}"
        for number, term in enumerate(value, start=1):
            if unknown := term.keys() - names:
                return f"has {min(unknown)!r} in term {number}; a term has {', '.join(names)}"
            for column in self.columns:
                if column.name not in term and column.is_required:
                    return f"needs {column.name} in term {number}"
                if column.name in term and (objection := column.objection(term[column.name])):
                    return f"has a term {number} whose {column.name} {objection}"
        return None


class PairTermList(TermList):
    """A list of terms for each pair, the same in either order."""

    owner = Owner.PAIR

    def pick(self, value: Node) -> Node:
        """Each term's own pair's value. That of a value of components is the product of both."""
        first = self.domain.pick
        second = table(f"{self.name}.second", i, self.domain.axes[0])
        if len(value.axes) < 2:
            return first(value) * total(second * value, over=i)
        return first(total(second[j, self.domain.axes[0]] * value, over=j))


class GroupCounts(Declaration):
    """How many of each group a molecule has. It reads as a table over components and groups."""

    shape = "counts"

    def __get__(self, model: object, owner: type) -> Node:
        return table(self.name, i, g)

    def objection(self, value: Any) -> str | None:
        if not (isinstance(value, Mapping) and value):
            return f"must give groups with their counts, not {reprlib.repr(value)}"
        for group, count in value.items():
            if objection := Number(group, above=0).objection(count):
                return f"has a count of {group} that {objection}"
        return None
