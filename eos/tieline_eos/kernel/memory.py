"""Where a kernel's values live, and the table through which it finds them.

Every kernel takes a pointer to one table of 64-bit words: a header, the size of each domain, and
the address of each slot of the workspace.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from llvmlite import ir

from tieline_eos.kernel.graph import Axis, Node
from tieline_eos.kernel.vectors import DOUBLE, INDEX, VECTOR, Vector

HEADER_WORDS = 24  # left to `kernel.calls`


class Slot(NamedTuple):
    """An array of the workspace."""

    domains: tuple[str, ...]
    has_lanes: bool  # false for what is fixed for the mixture, which is stored once
    table: str | None  # the table that fills it, if any


class Place(NamedTuple):
    """An array in memory: a slot of the workspace, or a part of a kernel's argument."""

    axes: tuple[Axis, ...]
    has_lanes: bool = True
    slot: int | None = None
    argument: int = 0
    offset: int = 0


class Layout:
    """The words of the table that follow the header, which all kernels of a model share."""

    def __init__(self) -> None:
        self.words: list[Slot | str] = []  # a slot's address, or a domain's size
        self.lasting: set[Node] = set()  # what the current kernel shares with others
        self._word_of: dict[Hashable, int] = {}

    def _word(self, key: Hashable, content: Slot | str) -> int:
        if key not in self._word_of:
            self._word_of[key] = HEADER_WORDS + len(self.words)
            self.words.append(content)
        return self._word_of[key]

    def _key(self, node: Node) -> Hashable:
        """A kernel's scratch copy of a value must not overwrite the one that a stage has kept."""
        return node, node in self.lasting or node.op == "table"

    def size_word(self, domain: str) -> int:
        return self._word(domain, domain)

    def home(self, node: Node) -> Place:
        """The node's own slot."""
        domains = tuple(axis.domain for axis in node.axes)
        slot = Slot(domains, bool(node.variables), node.data if node.op == "table" else None)
        return Place(node.axes, slot.has_lanes, self._word(self._key(node), slot))

    def is_home(self, node: Node, place: Place) -> bool:
        return self._word_of.get(self._key(node), -1) == place.slot


class Memory:
    """Emits the loads and stores of one kernel."""

    def __init__(self, builder: ir.IRBuilder, layout: Layout) -> None:
        self._builder = builder
        self._layout = layout
        self._table, *self._arguments = builder.function.args

    def size(self, axis: Axis) -> ir.Value:
        return self._word(self._layout.size_word(axis.domain))

    def load(self, place: Place, indices: Mapping[Axis, ir.Value]) -> Vector:
        value = self._builder.load(self._address(place, indices))
        return (
            Vector(self._builder, value) if place.has_lanes else Vector.splat(self._builder, value)
        )

    def store(self, vector: Vector, place: Place, indices: Mapping[Axis, ir.Value]) -> None:
        builder = self._builder
        value = vector.value if place.has_lanes else builder.extract_element(vector.value, INDEX(0))
        builder.store(value, self._address(place, indices))

    def _word(self, word: int) -> ir.Value:
        load = self._builder.load(self._builder.gep(self._table, [INDEX(word)]))
        load.set_metadata("invariant.load", self._builder.module.add_metadata([]))
        return load

    def _address(self, place: Place, indices: Mapping[Axis, ir.Value]) -> ir.Value:
        builder = self._builder
        if place.slot is None:
            start = self._arguments[place.argument]
        else:
            element = VECTOR if place.has_lanes else DOUBLE
            start = builder.inttoptr(self._word(place.slot), element.as_pointer())
        position = INDEX(place.offset)
        for axis in place.axes:
            position = builder.add(builder.mul(position, self.size(axis)), indices[axis])
        return builder.gep(start, [position])
