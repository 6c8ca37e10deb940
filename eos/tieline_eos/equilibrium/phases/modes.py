"""Local stability: the lowest eigenvalue of the stability matrix, and its eigenvector or mode.

The matrix is M_ij = δ_ij + √(x_i x_j) ∂mu_i/∂n_j at fixed T and V, which is the identity for an
ideal gas. Its lowest eigenvalue is zero on the spinodal.
"""

import math

from tieline_eos.equilibrium.phases.linear import factor_symmetric, solve_symmetric
from tieline_eos.kernel import calls
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, Mask, any_of, lane_array, splat, sqrt, where

SHIFT = 0.02  # inverse iteration needs a definite matrix, so this is the lowest eigenvalue seen

CUBIC_WEIGHT = 0.01  # of the cubic form in a residual: it is about 100 times as steep
_MAX_ITERATIONS = 60  # of inverse iteration, which near the spinodal gains a digit in each
_EXACT_MODE = 1e-13  # the change in a mode at which only rounding is left
_FAR_FROM_SPINODAL, _ROUGH_MODE = 0.2, 0.1  # above that eigenvalue, this change will do
# A first guess at a mode: an offset, an irrational ramp and an alternation. Any such numbers serve.
_OFFSET, _RAMP, _IRRATIONAL, _ALTERNATION = 1.5, 1.3, 0.618, 2.1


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
def is_above(n: int, matrix: LaneArray, level: Lanes) -> Mask:
    """Whether all eigenvalues exceed a level. Leaves the factors of the matrix less that level."""
    for i in range(n):
        matrix[i * n + i] = matrix[i * n + i] - level
    factor_symmetric(matrix, n)
    definite = matrix[0] > 0.0
    for i in range(1, n):
        definite &= matrix[i * n + i] > 0.0
    return definite


@compiled
def softest_mode(
    n: int, factors: LaneArray, mode: LaneArray, wanted: Mask, tolerance: float
) -> Lanes:
    """The lowest eigenvalue, from the factors for the level -SHIFT, by inverse iteration.

    `mode` goes from a guess to the unit eigenvector, and keeps its sense.
    """
    image, eigenvalue = lane_array(n), splat(0.0)
    for iteration in range(_MAX_ITERATIONS):
        for i in range(n):
            image[i] = mode[i]
        solve_symmetric(factors, n, image)
        square = overlap = change = splat(0.0)
        for i in range(n):
            square += image[i] * image[i]
            overlap += image[i] * mode[i]
        scale = 1.0 / sqrt(square)
        eigenvalue = overlap * scale * scale - SHIFT
        for i in range(n):
            change += abs(image[i] * scale - mode[i])
            mode[i] = image[i] * scale
        # Far from the spinodal it converges slowly, but there a rough value will do.
        if iteration >= 2 and not any_of(
            wanted & (change > where(eigenvalue < _FAR_FROM_SPINODAL, tolerance, _ROUGH_MODE))
        ):
            break
    return eigenvalue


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
    definite, cubic = is_above(n, matrix, splat(-SHIFT)), splat(0.0)
    eigenvalue = where(definite, softest_mode(n, matrix, mode, definite, _EXACT_MODE), -SHIFT)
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
        ramp = _IRRATIONAL * i - math.floor(_IRRATIONAL * i)
        mode[i] = sqrt(x[i]) * (_OFFSET + _RAMP * ramp - _ALTERNATION * (i % 2))
