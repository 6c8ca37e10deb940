"""Turns symbolic values into the body of one LLVM function, with run-time loops over domains.

Work goes in rounds. Each round emits all that can be computed so far, and then one fused loop for
each axis. A value that a later loop turns out to need is stored by the loop that computed it.
"""

import math
from collections import ChainMap, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from llvmlite import ir
from numba.core import cgutils

from tieline_eos.kernel.graph import Axis, Node, axes_over, postorder
from tieline_eos.kernel.memory import Layout, Memory, Place
from tieline_eos.kernel.vectors import INDEX, MASK, VECTOR, Vector, any_lane

_MAX_NEWTON_STEPS = 100
_WHOLE_ARRAYS = ("inverse", "solution", "collect")  # these are not computed element by element


class Task(NamedTuple):
    """To compute a node, and to write all its elements to a place if one is given."""

    node: Node
    place: Place | None = None


class _Computed(NamedTuple):
    """An element of an array, as it stood in a loop that has ended."""

    value: Vector
    block: ir.Block
    indices: Mapping[Axis, ir.Value]


class Emitter:
    def __init__(self, builder: ir.IRBuilder, layout: Layout, known: Mapping[Node, Place]) -> None:
        self._builder = builder
        self._layout = layout
        self._memory = Memory(builder, layout)
        self._places = dict(known)
        self._values: ChainMap[Node, Vector] = ChainMap()
        self._indices: dict[Axis, ir.Value] = {}  # of the loops that are open
        self._unstored: dict[Node, _Computed] = {}
        self._written: set[Task] = set()

    def run(self, tasks: Sequence[Task]) -> None:
        while loops := self._round(tasks):
            for axis, group in loops.items():
                self._loop(axis, group)

    # What to do, and in which order

    def _round(self, tasks: Sequence[Task]) -> dict[Axis, list[Task]]:
        """Finish what needs no loop, and return the loops that can start."""
        needs: dict[Task, list[Task]] = {}

        def unfinished_needs(task: Task) -> list[Task]:
            return needs.setdefault(task, [t for t in self._needs(task) if not self._is_done(t)])

        waiting: set[Task] = set()
        loops = defaultdict(list)
        for task in postorder([t for t in tasks if not self._is_done(t)], unfinished_needs):
            if not waiting.isdisjoint(needs[task]):
                waiting.add(task)
            elif axis := self._loop_axis(task):
                waiting.add(task)
                loops[axis].append(task)
            elif not self._is_done(task):
                self._finish(task)
        return loops

    def _at_home(self, node: Node) -> Task:
        return Task(node, self._layout.home(node))

    def _is_home(self, task: Task) -> bool:
        return task.place is not None and self._layout.is_home(task.node, task.place)

    def _is_stored(self, node: Node) -> bool:
        if node.op == "table":
            self._places[node] = self._layout.home(node)
        elif computed := self._unstored.pop(node, None):
            self._places[node] = self._layout.home(node)
            with self._builder.goto_block(computed.block):
                self._memory.store(computed.value, self._places[node], computed.indices)
        return node in self._places

    def _is_done(self, task: Task) -> bool:
        node = task.node
        if task.place is None:
            return node.op == "constant" or node in self._values or self._is_stored(node)
        return task in self._written or (self._is_stored(node) and self._places[node] == task.place)

    def _loop_axis(self, task: Task) -> Axis | None:
        if task.place is None:
            return task.node.data if task.node.op == "total" else None
        if task.node.op in _WHOLE_ARRAYS and self._is_home(task):
            return task.node.data if task.node.op == "collect" else None
        return next((axis for axis in task.place.axes if axis not in self._indices), None)

    def _needs(self, task: Task) -> list[Task]:
        node = task.node
        if axis := self._loop_axis(task):
            return self._needs_before_loop(task, axis)
        if task.place is not None:
            if node.op == "inverse" and self._is_home(task):
                return [Task(node.args[0], task.place)]
            return [Task(node.args[0] if node.op == "solution" and node.axes else node)]
        if node.op == "view":
            return self._in_memory(node.args[0])
        if node.op == "take":
            return [*self._in_memory(node.args[0]), Task(node.args[1])]
        if node.op == "solve":
            return [t for a in node.args for t in (self._in_memory(a) if a.axes else [Task(a)])]
        return [Task(arg) for arg in node.args]

    def _in_memory(self, node: Node) -> list[Task]:
        return [] if self._is_stored(node) else [self._at_home(node)]

    def _needs_before_loop(self, task: Task, axis: Axis) -> list[Task]:
        """What the loop would otherwise repeat, and the arrays that it reads out of order."""
        needs = []

        def inside_loop(node: Node) -> Sequence[Node]:
            is_whole = node.op in _WHOLE_ARRAYS or (node.op == "total" and len(node.axes) == 2)
            is_repeated = not self._indices and axis not in node.axes and len(node.axes) <= 2
            if self._is_done(Task(node)):
                return ()
            if set(node.axes) <= self._indices.keys():
                needs.append(Task(node))
            elif node.op == "view":
                needs.extend(self._in_memory(node.args[0]))
            elif (is_whole or is_repeated) and not (node is task.node and self._is_home(task)):
                needs.append(self._at_home(node))
            elif node.op == "take":
                needs.extend(self._in_memory(node.args[0]))
            else:
                return node.args
            return ()

        postorder(task.node.args if task.place is None else [task.node], inside_loop)
        return needs

    # The instructions

    def _finish(self, task: Task) -> None:
        node = task.node
        if task.place is None:
            self._values[node] = self._compute(node)
            return
        if node.op == "inverse" and self._is_home(task):
            self._invert(task.place)
        else:
            self._memory.store(self._value(node), task.place, self._indices)
        self._written.add(task)
        if self._is_home(task):
            self._places.setdefault(node, task.place)  # an input stays where it is whole

    def _value(self, node: Node) -> Vector:
        if node.op == "constant":
            return Vector.splat(self._builder, node.data)
        if node in self._values:
            return self._values[node]
        self._is_stored(node)  # a table has its place from its first use
        return self._memory.load(self._places[node], self._indices)

    def _compute(self, node: Node) -> Vector:
        if node.op == "view":
            return self._memory.load(
                self._places[node.args[0]]._replace(axes=node.data), self._indices
            )
        if node.op == "take":
            array = node.args[0]
            return self._memory.load(self._places[array], {array.axes[0]: self._index(node)})
        if node.op == "solve":
            self._iterate(node)
            return Vector.splat(self._builder, math.nan)
        first, *others = map(self._value, node.args)
        if node.op == "add":
            return first + others[0]
        if node.op == "multiply":
            return first * others[0]
        if node.op == "known_exp":
            return others[0]
        if node.op == "if_less":
            return others[2].unless(first.compare("<", others[0]), others[1])
        result: Vector = first if node.op in ("alias", "curve") else getattr(first, node.op)()
        return result

    def _index(self, node: Node) -> ir.Value:
        """The present element of the table of places of a `take` or a `collect`."""
        place = self._builder.extract_element(self._value(node.args[1]).value, INDEX(0))
        return self._builder.fptosi(place, INDEX)

    @contextmanager
    def _each(self, axis: Axis) -> Iterator[ir.Value]:
        with cgutils.for_range(self._builder, self._memory.size(axis)) as loop:
            yield loop.index

    def _variable(self, initial: ir.Value) -> ir.Value:
        return cgutils.alloca_once_value(self._builder, initial)

    def _loop(self, axis: Axis, tasks: Sequence[Task]) -> None:
        builder = self._builder
        zero = ir.Constant(VECTOR, None)
        sums = {task.node: self._variable(zero) for task in tasks if task.place is None}
        collected = {
            t.node: t.place
            for t in tasks
            if t.node.op == "collect" and t.place and self._is_home(t)
        }
        for node, place in collected.items():
            with self._each(node.axes[0]) as index:
                self._memory.store(Vector(builder, zero), place, {node.axes[0]: index})
        with self._each(axis) as self._indices[axis]:
            self._values = self._values.new_child()
            self.run(
                [
                    Task(t.node.args[0])
                    if t.place is None or collected.get(t.node) == t.place
                    else t
                    for t in tasks
                ]
            )
            for node, place in collected.items():
                at = {node.axes[0]: self._index(node)}
                self._memory.store(
                    self._memory.load(place, at) + self._value(node.args[0]), place, at
                )
            for node, running in sums.items():
                so_far = Vector(builder, builder.load(running))
                builder.store((so_far + self._value(node.args[0])).value, running)
            for node, value in self._values.maps[0].items():
                covered = len(node.axes) <= 2 and set(node.axes) == self._indices.keys()
                if covered and node.op != "view" and node not in self._places:
                    self._unstored[node] = _Computed(value, builder.block, dict(self._indices))
            self._values = self._values.parents
        del self._indices[axis]
        self._places.update(collected)
        self._values.update({node: Vector(builder, builder.load(s)) for node, s in sums.items()})

    def _iterate(self, solve: Node) -> None:
        """Newton's method. A lane stops when it has converged, so no lane affects another."""
        builder, equations = self._builder, solve.data
        solutions = equations.solutions(solve)
        homes = [self._layout.home(solution) for solution in solutions]
        self.run([Task(guess, home) for guess, home in zip(solve.args, homes, strict=False)])
        self._places.update(zip(equations.unknowns, homes, strict=True))
        self._places.update(zip(solutions, homes, strict=True))
        moving = self._variable(ir.Constant(MASK, [1] * MASK.count))
        with cgutils.for_range(builder, INDEX(_MAX_NEWTON_STEPS)) as loop:
            self._values = self._values.new_child()
            self.run([Task(equations.error), *map(self._at_home, equations.improved)])
            was_moving = builder.load(moving)
            for home, improved in zip(homes, equations.improved, strict=True):
                self._overwrite(home, was_moving, self._places[improved])
            is_moving = builder.and_(was_moving, self._value(equations.error).compare(">", 1.0))
            builder.store(is_moving, moving)
            with builder.if_then(builder.not_(any_lane(builder, is_moving))):
                loop.do_break()
            self._values = self._values.parents
        for home in homes:
            self._overwrite(home, builder.load(moving), None)

    def _overwrite(self, place: Place, lanes: ir.Value, source: Place | None) -> None:
        """In some lanes, replace a scalar or a vector by another one, or by NaN."""

        def element(indices: Mapping[Axis, ir.Value]) -> None:
            new = math.nan if source is None else self._memory.load(source, indices)
            self._memory.store(self._memory.load(place, indices).unless(lanes, new), place, indices)

        if not place.axes:
            element({})
            return
        with self._each(place.axes[0]) as index:
            element({place.axes[0]: index})

    def _invert(self, matrix: Place) -> None:
        """Gauss-Jordan elimination in place."""
        builder = self._builder
        rows, columns, _ = axes_over(matrix.axes[0].domain)

        def get(row: ir.Value, column: ir.Value) -> Vector:
            return self._memory.load(matrix, {rows: row, columns: column})

        def put(row: ir.Value, column: ir.Value, value: Vector) -> None:
            self._memory.store(value, matrix, {rows: row, columns: column})

        with self._each(rows) as pivot:
            scale = get(pivot, pivot).reciprocal()
            put(pivot, pivot, Vector.splat(builder, 1.0))
            with self._each(columns) as column:
                put(pivot, column, get(pivot, column) * scale)
            with self._each(rows) as row, builder.if_then(builder.icmp_signed("!=", row, pivot)):
                factor = get(row, pivot)
                put(row, pivot, Vector.splat(builder, 0.0))
                with self._each(columns) as column:
                    put(row, column, get(row, column) - factor * get(pivot, column))
