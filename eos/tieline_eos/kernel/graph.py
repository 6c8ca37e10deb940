"""Symbolic values, in which models are written.

A `Node` is a scalar, or an array over named axes as in index notation: `sigma[i] + sigma[j]` is
one value for each pair. Equal expressions are the same object, and constants are folded.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

import numpy as np

Item = TypeVar("Item", bound=Hashable)


class Axis(NamedTuple):
    """An index that runs over a domain, such as the components, whose size is set at run time."""

    domain: str
    letter: int


def axes_over(domain: str) -> tuple[Axis, Axis, Axis]:
    """Three independent indices: enough for a triple sum."""
    return Axis(domain, 0), Axis(domain, 1), Axis(domain, 2)


COMPONENTS = "components"
i, j, k = axes_over(COMPONENTS)


class Node:
    """One operation of an expression. Build nodes with operators and this module's functions."""

    __slots__ = ("__weakref__", "args", "axes", "data", "op", "variables")

    op: str
    args: tuple[Node, ...]
    data: Any
    axes: tuple[Axis, ...]
    variables: frozenset[Hashable]  # the names of those that it depends on

    def __add__(self, other: Value) -> Node:
        return _add(self, as_node(other))

    def __mul__(self, other: Value) -> Node:
        return _multiply(self, as_node(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Node:
        return self * -1.0

    def __sub__(self, other: Value) -> Node:
        return self + -other

    def __rsub__(self, other: float) -> Node:
        return -self + other

    def __truediv__(self, other: Value) -> Node:
        return self * _reciprocal(as_node(other))

    def __rtruediv__(self, other: float) -> Node:
        return _reciprocal(self) * other

    def __pow__(self, power: float) -> Node:
        if power != int(power):
            return exp(power * log(self))
        if power < 0:
            return (1 / self) ** -power
        if power < 2:
            return self if power else ONE
        return self ** (power // 2) * self ** (power - power // 2)

    def __abs__(self) -> Node:
        return if_less(self, 0, -self, self)

    def __getitem__(self, axes: Axis | tuple[Axis, ...]) -> Node:
        """The same array under other indices: `sigma[j]`, `s[i, k]`."""
        new = (axes,) if isinstance(axes, Axis) else axes
        return rename(self, dict(zip(self.axes, new, strict=True))) if self.axes else self

    def __bool__(self) -> bool:
        raise TypeError("a symbolic value is neither true nor false: use if_less")


Value = Node | float

_nodes: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


def make(
    op: str, args: tuple[Node, ...] = (), data: Any = None, axes: Iterable[Axis] | None = None
) -> Node:
    """The one node with this content. Unless given, its axes are those of its arguments."""
    if axes is None:
        axes = (axis for arg in args for axis in arg.axes)
    key = (op, args, data, tuple(sorted(set(axes))))
    node = _nodes.get(key)
    if node is None:
        node = _nodes[key] = Node()
        node.op, node.args, node.data, node.axes = key
        own = [data] if op == "variable" else []
        node.variables = frozenset(own).union(*(arg.variables for arg in args))
    return node


def as_node(value: Value) -> Node:
    return value if isinstance(value, Node) else make("constant", data=float(value))


ZERO, ONE = as_node(0), as_node(1)


def variable(name: Hashable, *axes: Axis) -> Node:
    """A value that differs from state to state."""
    return make("variable", data=name, axes=axes)


class _Ordered(str):
    """The name of a table whose [i, j] may differ from its [j, i]."""


def table(name: str, *axes: Axis, ordered: bool = False) -> Node:
    """A value that is fixed for a mixture. One over pairs must be symmetric unless `ordered`."""
    return make("table", data=_Ordered(name) if ordered else name, axes=axes)


def _commutative(op: str, left: Node, right: Node) -> Node:
    axes = tuple(sorted({*left.axes, *right.axes}))
    swapped = _nodes.get((op, (right, left), None, axes))
    return make(op, (left, right)) if swapped is None else swapped


def _add(left: Node, right: Node) -> Node:
    if left.op == right.op == "constant":
        return as_node(left.data + right.data)
    if left is ZERO or right is ZERO:
        return right if left is ZERO else left
    return 2 * left if left is right else _commutative("add", left, right)


def _coefficient(node: Node) -> tuple[float, Node]:
    if node.op == "constant":
        return node.data, ONE
    if node.op == "multiply" and node.args[0].op == "constant":
        return node.args[0].data, node.args[1]
    return 1.0, node


def _multiply(left: Node, right: Node) -> Node:
    if right.op == "constant":
        left, right = right, left
    if left.op != "constant":
        return _commutative("multiply", left, right)
    factor, rest = _coefficient(right)
    factor *= left.data
    if factor == 0 or rest is ONE:
        return as_node(factor)
    return rest if factor == 1 else make("multiply", (as_node(factor), rest))


def _reciprocal(node: Node) -> Node:
    """Constants and squares stay outside, so that 1/u, 1/(2 u) and 1/u² share one division."""
    factor, rest = _coefficient(node)
    if rest is not ONE and factor != 1:
        return _reciprocal(rest) * (1 / factor)
    if node.op == "multiply" and node.args[0] is node.args[1]:
        return _reciprocal(node.args[0]) ** 2
    return apply("reciprocal", node)


def apply(function: str, argument: Value) -> Node:
    """An elementary function, by its NumPy name."""
    node = as_node(argument)
    if node.op == "constant":
        with np.errstate(all="ignore"):
            return as_node(getattr(np, function)(node.data))
    return make(function, (node,))


def exp(value: Value) -> Node:
    return apply("exp", value)


def known_exp(exponent: Node, value: Node) -> Node:
    """exp(exponent), whose value is to be had more cheaply. Only the exponent is differentiated."""
    return make("known_exp", (exponent, value))


def expm1(value: Value) -> Node:
    return apply("expm1", value)


def log(value: Value) -> Node:
    return apply("log", value)


def log1p(value: Value) -> Node:
    return apply("log1p", value)


def sqrt(value: Value) -> Node:
    return apply("sqrt", value)


def if_less(left: Value, right: Value, then: Value, otherwise: Value) -> Node:
    """`then` where left < right, else `otherwise`.

    Both are evaluated, and both must have finite derivatives: guard a division's argument, not
    its result.
    """
    args = tuple(map(as_node, (left, right, then, otherwise)))
    return args[2] if args[2] is args[3] else make("if_less", args)


def maximum(left: Value, right: Value) -> Node:
    return if_less(left, right, right, left)


def minimum(left: Value, right: Value) -> Node:
    return if_less(right, left, right, left)


def polynomial(argument: Node, coefficients: Sequence[Value]) -> Node:
    """c0 + c1 x + c2 x² + ..., by Horner's rule."""
    result = ZERO
    for coefficient in reversed(coefficients):
        result = result * argument + coefficient
    return result


def factor_out(node: Node, axes: Iterable[Axis]) -> tuple[Node, Node]:
    """Split a product into the factors that are free of `axes` and the rest."""
    if set(axes).isdisjoint(node.axes):
        return node, ONE
    if node.op != "multiply":
        return ONE, node
    (free_left, left), (free_right, right) = (factor_out(arg, axes) for arg in node.args)
    return free_left * free_right, left * right


def _is_symmetric(matrix: Node) -> bool:
    """Whether it can be seen to be, from how it is built."""
    if len(matrix.axes) != 2 or matrix.axes[0].domain != matrix.axes[1].domain:
        return False
    swap = dict(zip(matrix.axes, reversed(matrix.axes), strict=True))

    @cache
    def mirrors(a: Node, b: Node) -> bool:
        if isinstance(a.data, _Ordered):
            return False
        if len(a.axes) < 2 or a.op == "table":
            return b is (a if len(a.axes) == 2 else rename(a, swap))
        if a.op != b.op or a.op in ("view", "total", "inverse", "variable", "solution"):
            return False
        orders = (b.args, b.args[::-1]) if a.op in ("add", "multiply") else (b.args,)
        return any(all(map(mirrors, a.args, args)) for args in orders)

    return mirrors(matrix, matrix)


def total(summand: Value, over: Axis | None = None) -> Node:
    """The sum over one index, or over all of them."""
    node = as_node(summand)
    if over is None:
        return total(total(node, node.axes[-1])) if node.axes else node
    free, rest = factor_out(node, [over])
    if rest.op == "multiply" and len(rest.axes) == 2 and over == rest.axes[0]:
        # A symmetric matrix times a vector is the same from either side: compute it only once.
        vector, matrix = sorted(rest.args, key=lambda arg: len(arg.axes))
        row, column = rest.axes
        if vector.axes == (row,) and _is_symmetric(matrix):
            return free * total(matrix * vector[column], over=column)[column]
    return free * make("total", (rest,), over, set(rest.axes) - {over})


def rename(node: Node, new: Mapping[Axis, Axis]) -> Node:
    """The same array with some of its indices replaced."""
    if node.op == "view":
        node, targets = node.args[0], tuple(new.get(axis, axis) for axis in node.data)
    else:
        targets = tuple(new.get(axis, axis) for axis in node.axes)
    if targets == node.axes:
        return node
    if len(set(targets)) != len(targets):
        raise ValueError("an array cannot take the same index twice")
    scale, array = factor_out(node, node.axes)
    if array.op == "view":
        return scale * rename(array, new)
    if array.op == "add" and _is_renamed(array):  # the renamings may cancel
        return scale * (rename(array.args[0], new) + rename(array.args[1], new))
    return scale * make("view", (array,), targets, targets)


def _is_renamed(node: Node) -> bool:
    """Whether it is a sum of multiples of renamed arrays."""
    array = factor_out(node, node.axes)[1]
    return array.op == "view" or (array.op == "add" and all(map(_is_renamed, array.args)))


def inverse(matrix: Node) -> Node:
    """The inverse of a square matrix that needs no pivoting."""
    return make("inverse", (matrix,))


def matrix_product(left: Node, right: Node, rows: Axis) -> Node:
    """The product of two matrices on the first two indices of the domain of `rows`."""
    a, b, c = axes_over(rows.domain)
    return total(rename(left, {b: c}) * rename(right, {a: c}), over=c)


def postorder(roots: Iterable[Item], children: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """All that `roots` lead to, children first. Graphs are too deep for recursion."""
    order: list[Item] = []
    seen: set[Item] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        item, expanded = stack.pop()
        if expanded:
            order.append(item)
        elif item not in seen:
            seen.add(item)
            stack.append((item, True))
            stack.extend((child, False) for child in reversed(list(children(item))))
    return order


def frontier(roots: Iterable[Node], is_known: Callable[[Node], bool]) -> list[Node]:
    """The largest sub-expressions that are known beforehand and worth keeping in memory."""

    def is_kept(node: Node) -> bool:
        storable = node.op not in ("constant", "view", "solve") and len(node.axes) <= 2
        return storable and is_known(node)

    reached = postorder(roots, lambda node: () if is_kept(node) else node.args)
    return [node for node in reached if is_kept(node)]
