"""Dense linear algebra without the heap. Matrices are flat and row-major.

The symmetric routines take an array of floats, or a `LaneArray` for eight matrices at once.
"""

from typing import Any

from tieline_eos.kernel.jit import Array, compiled

_PIVOT_FLOOR = 1e-15  # relative, added to each pivot so that a matrix is never exactly singular


@compiled
def factor_symmetric(matrix: Any, size: int) -> None:
    """L D Lᵀ of the lower triangle, in place, with D on the diagonal.

    The factors use |D|, so a solution is a direction of descent even if the matrix is indefinite;
    the signs of D tell whether it is.
    """
    for row in range(size):
        at = row * size
        pivot = original = matrix[at + row]
        for column in range(row):
            value = matrix[at + column]
            for inner in range(column):
                value -= matrix[inner * size + row] * matrix[column * size + inner]
            matrix[column * size + row] = value  # L D, kept in the upper triangle
            matrix[at + column] = value / abs(matrix[column * size + column])
            pivot -= value * matrix[at + column]
        matrix[at + row] = pivot + _PIVOT_FLOOR * abs(original)


@compiled
def solve_symmetric(factors: Any, size: int, vector: Any) -> None:
    """Solve a linear system from the factors of `factor_symmetric`."""
    for row in range(size):
        value = vector[row]
        for column in range(row):
            value -= factors[row * size + column] * vector[column]
        vector[row] = value
    for row in range(size - 1, -1, -1):
        value = vector[row] / abs(factors[row * size + row])
        for column in range(row + 1, size):
            value -= factors[column * size + row] * vector[column]
        vector[row] = value


@compiled
def eliminate(system: Array) -> None:
    """Gaussian elimination with row pivoting. The columns beyond the square become solutions."""
    size, width = system.shape
    for step in range(size):
        best = step
        for row in range(step + 1, size):
            if abs(system[row, step]) > abs(system[best, step]):
                best = row
        for column in range(step, width):
            system[step, column], system[best, column] = system[best, column], system[step, column]
        for row in range(step + 1, size):
            factor = system[row, step] / system[step, step]
            if factor != 0.0:
                for column in range(step + 1, width):
                    system[row, column] -= factor * system[step, column]
    for solution in range(size, width):
        for row in range(size - 1, -1, -1):
            value = system[row, solution]
            for column in range(row + 1, size):
                value -= system[row, column] * system[column, solution]
            system[row, solution] = value / system[row, row]
