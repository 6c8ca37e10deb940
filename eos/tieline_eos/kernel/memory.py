"""Where a kernel's values live, and the table through which it finds them.

Every kernel takes a pointer to one table of 64-bit words: a header, the size of each domain, and
the address of each slot of the workspace.
"""

from collections.abc import Callable, Hashable, Mapping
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
        self._emitted: dict[Hashable, ir.Value] = {}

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

    def _once(self, key: Hashable, emit: Callable[[], ir.Value]) -> ir.Value:
        """LLVM would merge the repeats itself, but they would be half of all that it reads."""
        key = self._builder.block, key
        if key not in self._emitted:
            self._emitted[key] = emit()
        return self._emitted[key]

    def _word(self, word: int, kind: ir.Type = INDEX) -> ir.Value:
        builder = self._builder

        def emit() -> ir.Value:
            load = builder.load(builder.gep(self._table, [INDEX(word)]))
            load.set_metadata("invariant.load", builder.module.add_metadata([]))
            return load if kind is INDEX else builder.inttoptr(load, kind.as_pointer())

        return self._once(word, emit)

    def _position(self, axes: tuple[Axis, ...], indices: Mapping[Axis, ir.Value]) -> ir.Value:
        builder, (*outer, last) = self._builder, axes
        if not outer:
            return indices[last]
        row, size = self._position(tuple(outer), indices), self.size(last)
        key = row, size, indices[last]
        return self._once(key, lambda: builder.add(builder.mul(row, size), indices[last]))

    def _address(self, place: Place, indices: Mapping[Axis, ir.Value]) -> ir.Value:
        if place.slot is None:
            start = self._arguments[place.argument]
        else:
            start = self._word(place.slot, VECTOR if place.has_lanes else DOUBLE)
        position = self._position(place.axes, indices) if place.axes else INDEX(place.offset)
        return self._once((start, position), lambda: self._builder.gep(start, [position]))
