"""Local stability: the softest way in which a phase's concentrations can fluctuate.

The matrix is M_ij = δ_ij + √(x_i x_j) ∂mu_i/∂n_j at fixed T and V, which is the identity for an
ideal gas. Its lowest eigenvalue is zero on the spinodal.
"""

from tieline_eos.equilibrium.linear import factor_symmetric, solve_symmetric
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, any_of, lane_array, splat, sqrt, where

SHIFT = 0.02  # inverse iteration needs a definite matrix, so this is the lowest eigenvalue seen


@compiled
def stability_matrix(eos: Eos, rho: Lanes, root_x: LaneArray, matrix: LaneArray) -> None:
    """M for each lane, whose composition must be set."""
    n = eos.n
    dn, dmu = lane_array(n), lane_array(n)
    for j in range(n):
        for i in range(n):
            dn[i] = root_x[j] if i == j else splat(0.0)
        calls.curvature(eos, rho, dn, dmu)
        for i in range(n):
            matrix[i * n + j] = root_x[i] * dmu[i] + (1.0 if i == j else 0.0)


@compiled
def softest_mode(n: int, matrix: LaneArray, mode: LaneArray, iterations: int) -> Lanes:
    """The lowest eigenvalue, or -SHIFT if it is lower still. Overwrites the matrix, and improves
    `mode` from a guess to the unit eigenvector, keeping its sense."""
    for i in range(n):
        matrix[i * n + i] = matrix[i * n + i] + SHIFT
    factor_symmetric(matrix, n)
    definite = matrix[0] > 0.0
    for i in range(1, n):
        definite &= matrix[i * n + i] > 0.0
    image, eigenvalue = lane_array(n), splat(0.0)
    for _ in range(iterations):
        for i in range(n):
            image[i] = mode[i]
        solve_symmetric(matrix, n, image)
        square = overlap = change = splat(0.0)
        for i in range(n):
            square += image[i] * image[i]
            overlap += image[i] * mode[i]
        scale = 1.0 / sqrt(square)
        eigenvalue = overlap * scale * scale - SHIFT
        for i in range(n):
            change += abs(image[i] * scale - mode[i])
            mode[i] = image[i] * scale
        if not any_of(definite & (change > where(eigenvalue < 0.2, 1e-13, 0.3))):
            break
    return where(definite, eigenvalue, -SHIFT)


@compiled
def criticality(
    eos: Eos, T: Lanes, rho: Lanes, x: LaneArray, mode: LaneArray, with_cubic: bool
) -> tuple[Lanes, Lanes]:
    """The lowest eigenvalue and the cubic form along its mode, which both vanish at a critical
    point (Heidemann and Khalil 1980). T and x must be set, and `mode` hold a guess."""
    n = eos.n
    dn, matrix = lane_array(n), lane_array(n * n)
    for i in range(n):
        dn[i] = sqrt(x[i])
    stability_matrix(eos, rho, dn, matrix)
    eigenvalue, cubic = softest_mode(n, matrix, mode, 60), splat(0.0)
    if with_cubic:
        for i in range(n):
            cubic -= mode[i] * mode[i] * (mode[i] / dn[i])
            dn[i] = dn[i] * mode[i]
        cubic += calls.cubic_form(eos, T, rho, x, dn)
    return eigenvalue, cubic


@compiled
def guess_mode(n: int, x: LaneArray, mode: LaneArray) -> None:
    """A vector with no symmetry that could make it orthogonal to the softest mode.

    A trace's share in that mode is in proportion to √x, and the cubic form needs it to be so.
    """
    for i in range(n):
        mode[i] = sqrt(x[i]) * (0.7 + 1.3 * ((0.618 * i) % 1.0) - 2.1 * (i % 2))
