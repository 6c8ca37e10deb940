"""What a model is: its parameters, its Helmholtz energy, and where it is valid."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from tieline_eos.constants import R
from tieline_eos.kernel.graph import ZERO, Node, as_node
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.program import Bounds, T, rho, x
from tieline_eos.models.domains import GROUPS, Subset
from tieline_eos.models.parameters import (
    SOME_SPAN,
    WIDE_SPAN,
    Declaration,
    GroupCounts,
    Number,
    Owner,
    PairFit,
    PairNumber,
    Role,
    TermList,
    Values,
    VaryingParameter,
)
from tieline_eos.models.shared_parameters import GAS_CONSTANT, SHARED

_ABOVE_SPINODALS = 3000.0  # K, for any small molecule
_COOLING_RATIO = 1.3  # tuned on the flash campaign


def is_between(values: Array, low: float, high: float) -> bool:
    """Whether all values that are not NaN lie within a range."""
    return not (np.count_nonzero(values < low) or np.count_nonzero(values > high))


class Model(ABC):
    """Subclasses declare their parameters as attributes and write `terms` and `packing`."""

    id: ClassVar[str]
    title: ClassVar[str]
    default_set: ClassVar[str]
    limits: ClassVar[str]  # completes "The model holds for ..."
    fitted_for: str = ""  # completes "Its correlations were fitted for ...", if narrower

    pair_rule_source: ClassVar[str] = ""  # what users are told of `pair_rule`
    has_combining_rule: ClassVar[bool] = True  # whether like molecules need no values as a pair
    predicts: ClassVar[str] = ""  # the method by which it fills `predicted`

    liquid_packing: ClassVar[float]  # on or near the liquid branch of every isotherm
    max_packing: ClassVar[float]  # unless it has its own `bounds`
    has_inner_roots: ClassVar[bool] = False  # false ones between the spinodals, at usual T
    contributions: ClassVar[Mapping[str, str]]  # each name that `terms` may use, and its cause
    subsets: ClassVar[tuple[Subset, ...]] = ()
    segment_parameters: ClassVar[tuple[str, ...]] = ()  # those that may vary along a chain
    declared: ClassVar[dict[Owner, dict[str, Declaration]]]  # the entries of each kind of row

    def __init_subclass__(cls) -> None:
        attributes = {name: a for base in reversed(cls.__mro__) for name, a in vars(base).items()}
        own = [e for a in attributes.values() if isinstance(a, Declaration) for e in a.entries()]
        own.sort(key=lambda entry: entry.optional)
        cls.declared = {
            owner: {one.name: one for one in (*own, *SHARED) if one.owner == owner}
            for owner in Owner
        }

    def __init__(self, tables: Mapping[str, Array], segments: Sequence[Sequence[Values]]) -> None:
        """`tables` come from `models.tables`. Only a heteronuclear chain has segments."""
        self.segments = segments
        self.predicted = np.zeros((len(segments),) * 2, bool)  # pairs that follow from their groups
        self.tables = {**tables, **self.derived_tables(tables)}
        self.sizes = {subset.name: self.tables[subset.name].shape[1] for subset in self.subsets}
        self.varying: list[str] = []  # the names of the pairs' parameters that depend on T
        for one in self.own(Owner.COMPONENT) + self.own(Owner.PAIR):
            if isinstance(one, TermList):
                self.sizes[one.domain.name] = tables[one.domain.name].shape[1]
            elif isinstance(one, GroupCounts):
                self.sizes[GROUPS] = tables[one.name].shape[1]
            elif isinstance(one, VaryingParameter):
                self.varying += [one.name] * any(tables[c].any() for c in one.coefficients)

    @classmethod
    def own(cls, owner: Owner) -> list[Declaration]:
        """The entries of a row that its equations use, without those that any model may have."""
        return [one for one in cls.declared[owner].values() if one not in SHARED]

    @property
    def variant(self) -> str:
        """The name of the equations in use. Terms over an empty domain are not compiled at all."""
        domains = (name for name, size in self.sizes.items() if size)
        return "+".join([self.id, *domains, *(f"{name}(T)" for name in self.varying)])

    @cached_property
    def term_names(self) -> list[str]:
        return list(self.terms(T, rho, x))

    def has(self, members: Subset | TermList) -> bool:
        """Whether this mixture has any member of a subset, or any term of a list."""
        return self.sizes[(members.domain if isinstance(members, TermList) else members).name] > 0

    @classmethod
    def gas_constant(cls, rows: Sequence[Values]) -> float:
        """The mixture's, in J/(mol K): that of its components if they agree, or else the SI's."""
        own = {row.get(GAS_CONSTANT.name, R) for row in rows}
        return float(own.pop()) if len(own) == 1 else R

    @classmethod
    def is_ordered(cls, owner: Owner) -> bool:
        """Whether the order of a pair's members matters to its row."""
        return any(isinstance(one, PairNumber) and one.reverse for one in cls.own(owner))

    @classmethod
    def reversed_row(cls, owner: Owner, row: Values) -> Values:
        """A pair's checked row, for its members in the other order."""
        entries = ((cls.declared[owner].get(name), name, value) for name, value in row.items())
        return dict(
            one.reversed_entry(value) if isinstance(one, PairNumber) else (name, value)
            for one, name, value in entries
        )

    @classmethod
    def rules_of(cls, owner: Owner, row: Values) -> dict[str, str]:
        """The rules that a row has parameters of, each with the name of one."""
        return {one.rule: one.name for one in cls.own(owner) if one.rule and one.name in row}

    @classmethod
    def overridden(cls, owner: Owner, old: Values, new: Values) -> Values:
        """A row with new values. If they belong to another rule, they replace the old rule's."""
        kept = {"", *(cls.rules_of(owner, new) or cls.rules_of(owner, old))}
        dropped = {one.name for one in cls.own(owner) if one.rule not in kept}
        return {name: value for name, value in old.items() if name not in dropped} | {**new}

    @classmethod
    def having(cls, role: Role, row: Values) -> list[str]:
        """The names of a component's parameters that have a role, and are not 0."""
        return [
            one.name for one in cls.own(Owner.COMPONENT) if role in one.role and row.get(one.name)
        ]

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        """What a fit of a pure fluid varies: the required numbers, and those of its bonds."""
        required = [one for one in cls.own(Owner.COMPONENT) if one.is_required]
        numbers = [
            n.name for n in required if isinstance(n, Number) and Role.CROSSOVER not in n.role
        ]
        return numbers + cls.having(Role.BOND, row)

    def pair_fits(self) -> list[PairFit]:
        """What a fit of a binary may vary, from the simplest choice on."""
        own = self.own(Owner.PAIR)
        first = [one.name for one in own[:1]]
        choices = [PairFit(dict.fromkeys(first))] * bool(own)
        if own and isinstance(own[0], VaryingParameter):
            rising, falling = own[0].coefficients
            choices.append(PairFit(dict.fromkeys([*first, falling]), SOME_SPAN))
            choices.append(PairFit(dict.fromkeys([*first, falling, rising]), WIDE_SPAN))
        for bond in (one for one in own if Role.BOND in one.role and self._can_cross_bond()):
            assert isinstance(bond, Number)
            choices.append(PairFit({first[0]: None, bond.name: bond.typical}, needs_both_ends=True))
        return choices

    def _can_cross_bond(self) -> bool:
        a, b, energy = (self.tables[name] for name in ("sites_a", "sites_b", "epsilon_ab_k_K"))
        return bool(a @ b[::-1] and energy.any())

    @classmethod
    def complete(cls, given: Values, segments: Sequence[Values]) -> Values:
        """A component's parameters, with those that follow from others or from its segments."""
        return given

    @classmethod
    def pair_rule(cls, first: Values, second: Values) -> Values:
        """Binary parameters that follow from two components, for where a pair has none."""
        return {}

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """Tables that are not plain parameters, such as those of `subsets`."""
        return {}

    @abstractmethod
    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        """The parts of the residual Helmholtz energy over nRT, named as in `contributions`."""

    @abstractmethod
    def packing(self, T: Node, x: Node) -> Node:
        """The model's packing fraction at a density of 1 mol/m³."""

    def lowest_temperature(self, x: Node) -> Node:
        return ZERO

    def is_extrapolated(self, T: Array, x: Array, p: Array) -> bool:
        """Whether any state is outside `fitted_for`. T, p and x's rows broadcast; NaN is not."""
        return False

    def parameter_warnings(self, names: Sequence[str]) -> list[str]:
        """What users should know of parameters that are valid, but beyond the model's fits."""
        return []

    def singular_point(self, x: Node) -> tuple[Node, Node]:
        """The T and density at which the energy is not analytic, or NaN if it always is.

        For a pure fluid that is the critical point, which no iteration could find exactly.
        """
        return as_node(math.nan), as_node(math.nan)

    def cooling(self) -> tuple[Node | float, Node | float]:
        """A T above every spinodal, in K, and the largest ratio by which to cool towards one."""
        return _ABOVE_SPINODALS, _COOLING_RATIO

    def bounds(self, T: Node, x: Node) -> Bounds:
        full = 1 / self.packing(T, x)
        return Bounds(
            self.liquid_packing * full, self.max_packing * full, self.lowest_temperature(x)
        )
