"""Exact derivatives of symbolic values: forward mode, and reverse mode for gradients."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

from tieline_eos.kernel.graph import (
    ONE,
    ZERO,
    Node,
    Value,
    as_node,
    if_less,
    make,
    matrix_product,
    postorder,
    rename,
    total,
)
from tieline_eos.kernel.indexing import collect, take

# The derivative of y = f(u), from y and u.
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "alias": lambda y, u: ONE,
    "reciprocal": lambda y, u: -(y * y),
    "exp": lambda y, u: y,
    "known_exp": lambda y, u: y,
    "expm1": lambda y, u: y + 1,
    "log": lambda y, u: 1 / u,
    "log1p": lambda y, u: 1 / (1 + u),
    "sqrt": lambda y, u: 0.5 / y,
}


def curve(function: Callable[..., Node], *at: Node) -> Node:
    """function(*at), where the function reads only parameters beside its scalar arguments.

    Its derivatives in any direction are then those by the arguments, times scalars. That keeps high
    derivatives small, above all of an array, whose loop computes one for each order.
    """
    arguments = [make("alias", (value,), data=number) for number, value in enumerate(at)]
    return make("curve", (function(*arguments), *arguments))


def slope_of_curve(node: Node, position: int = 0) -> Node:
    value, *arguments = node.args
    slope = tangent(value, {argument: n == position for n, argument in enumerate(arguments)})
    return make("curve", (slope, *arguments)) if slope.variables else slope


def _sources(node: Node) -> Sequence[Node]:
    """The arguments through which a change reaches a node."""
    if node.op in ("take", "collect", "known_exp"):
        return node.args[:1]
    return node.args[1:] if node.op == "curve" else node.args


def _through(node: Node, position: int, change: Node) -> Node:
    """A change times the derivative of an element-wise operation by one of its arguments."""
    if change is ZERO or node.op == "add":
        return change
    if node.op == "multiply":
        return change * node.args[1 - position]
    if node.op == "curve":
        return change * slope_of_curve(node, position)
    if node.op == "if_less":
        branches = [change if position == branch else ZERO for branch in (2, 3)]
        return if_less(node.args[0], node.args[1], *branches)
    return change * _SLOPES[node.op](node, node.args[0])


def tangents(outputs: Sequence[Node], seeds: Mapping[Node, Value]) -> list[Node]:
    """The change of each output when the nodes in `seeds` change by the given amounts.

    A seed of 0 holds its node fixed.
    """
    change = {node: as_node(seed) for node, seed in seeds.items()}
    moving = [node.variables for node, seed in change.items() if seed is not ZERO]
    for node in postorder(outputs, lambda node: () if node in seeds else _sources(node)):
        if node in change:
            continue
        changes = [change[arg] for arg in _sources(node)]
        if all(arg is ZERO for arg in changes) or not any(v <= node.variables for v in moving):
            change[node] = ZERO
        else:
            change[node] = _tangent(node, changes, change)
    return [change[output] for output in outputs]


def _tangent(node: Node, changes: list[Node], change: Mapping[Node, Node]) -> Node:
    if node.op == "total":
        return total(changes[0], over=node.data)
    if node.op == "view":
        return rename(changes[0], dict(zip(node.args[0].axes, node.data, strict=True)))
    if node.op == "take":
        return take(changes[0], node.args[1])
    if node.op == "collect":
        return collect(changes[0], node.args[1], node.axes[0])
    if node.op == "inverse":
        rows = node.axes[0]
        return -matrix_product(node, matrix_product(changes[0], node, rows), rows)
    if node.op == "solve":
        return ONE  # it has no value of its own; this only marks that its solutions move
    if node.op == "solution":
        solve = node.args[0]
        return solve.data.solution_change(solve, {arg: change[arg] for arg in solve.args})[
            node.data
        ]
    if node.op == "if_less":
        return if_less(node.args[0], node.args[1], changes[2], changes[3])
    return sum((_through(node, *argument) for argument in enumerate(changes)), ZERO)


def tangent(output: Node, seeds: Mapping[Node, Value]) -> Node:
    return tangents([output], seeds)[0]


def taylor(function: Callable[[Node], Node], at: Value, order: int) -> list[Node]:
    """A function's value and its derivatives up to `order`, for use inside a model."""
    argument = make("alias", (as_node(at),), data=object())  # distinct from other uses of `at`
    series = [function(argument)]
    for _ in range(order):
        series.append(tangent(series[-1], {argument: 1}))
    return series


def with_slopes(
    function: Callable[[Node], Sequence[Node]], at: Value
) -> tuple[Sequence[Node], Sequence[Node]]:
    """The several values of a function, and their first derivatives."""
    argument = make("alias", (as_node(at),), data=object())
    values = function(argument)
    return values, tangents(values, {argument: 1})


def gradients(output: Node, inputs: Sequence[Node], held: Collection[Node] = ()) -> list[Node]:
    """The derivatives of a scalar by every element of the inputs, in one backward sweep."""
    order = postorder(
        [output], lambda node: () if node in inputs or node in held else _sources(node)
    )
    moving = set(inputs)
    for node in order:
        if node not in held and not moving.isdisjoint(_sources(node)):
            moving.add(node)

    adjoint: dict[Node, Node] = defaultdict(lambda: ZERO, {output: ONE})
    for node in reversed(order):
        if node not in moving or node in inputs or node.op == "solution":
            continue
        if node.op == "solve":
            shares = node.data.argument_adjoints(node, adjoint)
        else:
            shares = [
                _adjoint(node, position, adjoint[node]) for position in range(len(_sources(node)))
            ]
        for arg, share in zip(_sources(node), shares, strict=True):
            if arg in moving:
                adjoint[arg] += share
    return [adjoint[node] for node in inputs]


def _adjoint(node: Node, position: int, weight: Node) -> Node:
    arg = _sources(node)[position]
    if node.op == "total":
        return weight if node.data in arg.axes else total(weight, over=node.data)
    if node.op == "view":
        return rename(weight, dict(zip(node.data, arg.axes, strict=True)))
    if node.op == "take":
        return collect(weight, node.args[1], arg.axes[0])
    if node.op == "collect":
        return take(weight, node.args[1])
    if node.op == "inverse":
        rows, columns = node.axes
        transposed = node[columns, rows]
        return -matrix_product(transposed, matrix_product(weight, transposed, rows), rows)
    share = _through(node, position, weight)
    for axis in reversed(node.axes):
        if axis not in arg.axes:
            share = total(share, over=axis)
    return share
