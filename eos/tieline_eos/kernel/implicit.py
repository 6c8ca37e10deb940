"""Inner unknowns: solved in plain values, differentiated by the implicit function theorem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from tieline_eos.kernel.derivatives import gradients, tangents
from tieline_eos.kernel.graph import (
    ZERO,
    Axis,
    Node,
    axes_over,
    frontier,
    inverse,
    make,
    postorder,
    rename,
    total,
    variable,
)

# Newton's method squares the error, so after a relative step this small only rounding is left.
_LAST_STEP = 1e-8

Nodes = Sequence[Node]


@dataclass(frozen=True, eq=False)
class Equations:
    """The data of a `solve` node. Its arguments are the guesses and all that the loop reads."""

    unknowns: Nodes
    residuals: Nodes
    inverse_jacobian: Sequence[Nodes]  # one matrix node for an array of unknowns
    improved: Nodes
    error: Node  # converged where at most 1
    stationary: bool

    def solutions(self, solve: Node) -> list[Node]:
        return [make("solution", (solve,), n, u.axes) for n, u in enumerate(self.unknowns)]

    def solution_change(self, solve: Node, change: Mapping[Node, Node]) -> list[Node]:
        """du = -J⁻¹ dF, with dF the change of the residuals at fixed unknowns."""
        held = dict.fromkeys(self.solutions(solve), ZERO)
        residual_change = tangents(self._at_solution(solve, self.residuals), {**change, **held})
        matrix = [self._at_solution(solve, row) for row in self.inverse_jacobian]
        return [-step for step in _times(matrix, residual_change)]

    def argument_adjoints(self, solve: Node, adjoint: Mapping[Node, Node]) -> list[Node]:
        """The transpose of `solution_change`."""
        solutions = self.solutions(solve)
        matrix = [self._at_solution(solve, row) for row in self.inverse_jacobian]
        transposed = [[m[m.axes[::-1]] for m in column] for column in zip(*matrix, strict=True)]
        weights = _times(transposed, [adjoint[u] for u in solutions])
        frozen = [make("alias", (-weight,), data=object()) for weight in weights]
        residuals = self._at_solution(solve, self.residuals)
        work = sum((total(w * f) for w, f in zip(frozen, residuals, strict=True)), ZERO)
        arguments = list(dict.fromkeys(solve.args))
        shares = gradients(work, arguments, held={*solutions, *frozen})
        found = dict(zip(arguments, shares, strict=True))
        return [found.pop(arg, ZERO) for arg in solve.args]

    def _at_solution(self, solve: Node, expressions: Nodes) -> list[Node]:
        new = dict(zip(self.unknowns, self.solutions(solve), strict=True))
        for node in postorder(expressions, lambda node: () if node in solve.args else node.args):
            if node not in new and any(arg in new for arg in node.args):
                args = tuple(new.get(arg, arg) for arg in node.args)
                new[node] = make(node.op, args, node.data, node.axes)
        return [new.get(expression, expression) for expression in expressions]


def _times(matrix: Sequence[Nodes], vector: Nodes) -> list[Node]:
    if matrix[0][0].axes:
        a, b, _ = axes_over(matrix[0][0].axes[0].domain)
        return [total(matrix[0][0] * rename(vector[0], {a: b}), over=b)]
    return [sum((m * v for m, v in zip(row, vector, strict=True)), ZERO) for row in matrix]


def _solve(
    guesses: Nodes,
    unknowns: Nodes,
    residuals: Nodes,
    inverse_jacobian: Sequence[Nodes],
    bound: Callable[[Node, Node], Node],
    stationary: bool,
    last_step: float = _LAST_STEP,
) -> list[Node]:
    steps = _times(inverse_jacobian, residuals)
    improved = [bound(u, u - step) for u, step in zip(unknowns, steps, strict=True)]
    moves = [total((step / (last_step * u)) ** 2) for u, step in zip(unknowns, steps, strict=True)]
    error = sum(moves, ZERO)
    names = {u.data for u in unknowns}
    read = frontier([*improved, error], lambda node: names.isdisjoint(node.variables))
    equations = Equations(unknowns, residuals, inverse_jacobian, improved, error, stationary)
    return equations.solutions(make("solve", (*guesses, *read), equations, axes=()))


def solve_scalars(
    residuals: Callable[..., Nodes],
    guesses: Nodes,
    bound: Callable[[Node, Node], Node],
    last_step: float = _LAST_STEP,
) -> list[Node]:
    """One or two non-zero unknowns at which the residuals vanish, by Newton's method.

    `bound(old, proposed)` keeps each step in the domain. The relative error is about the square
    of `last_step`. Without convergence the result is NaN.
    """
    unknowns = [variable(object()) for _ in guesses]
    values = residuals(*unknowns)
    columns = [tangents(values, {u: 1}) for u in unknowns]
    if len(unknowns) == 1:
        matrix = [[1 / columns[0][0]]]
    else:
        (a, c), (b, d) = columns
        determinant = a * d - b * c
        matrix = [[d / determinant, -b / determinant], [-c / determinant, a / determinant]]
    return _solve(guesses, unknowns, values, matrix, bound, stationary=False, last_step=last_step)


def solve_array(
    equations: Callable[[Node], tuple[Node, Node]],
    guess: Node,
    over: Axis,
    bound: Callable[[Node, Node], Node],
    *,
    stationary: bool = False,
) -> Node:
    """An array of non-zero unknowns; `equations` gives their residuals and Jacobian matrix.

    `stationary` promises that the Helmholtz energy has an extremum in them, which spares its
    first derivatives from following them.
    """
    unknown = variable(object(), over)
    residual, jacobian = equations(unknown)
    matrix = [[inverse(jacobian)]]
    return _solve([guess], [unknown], [residual], matrix, bound, stationary)[0]


def stationary_unknowns(expression: Node) -> list[Node]:
    nodes = postorder([expression], lambda node: node.args)
    return [node for node in nodes if node.op == "solution" and node.args[0].data.stationary]
