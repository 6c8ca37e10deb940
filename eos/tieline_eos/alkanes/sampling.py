"""The Monte Carlo integrals over one molecule, and over two.

Sample n takes its coordinates from the fractional parts of shift + n √p, with one prime p for each.
With a uniformly random shift the mean is unbiased, and it converges faster than with independent
samples. Its error follows from the scatter between shifts.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline_eos.alkanes.conformers import LATTICE, conformers
from tieline_eos.alkanes.sites import WELL, Sites
from tieline_eos.alkanes.skeleton import Skeleton
from tieline_eos.kernel.jit import Array, compiled, entry, floats

_STRIDES = np.sqrt([2.0, 3, 5, 7, 11, 13, 17, 19, 23]) % 1
DIMENSIONS = len(_STRIDES)
_FIRST, _SITE, _RADIUS, _HEIGHT, _BEARING, _SECOND, _TURN = range(7)  # a turn takes three
_INSIDE_MINIMUM = 5 * math.sqrt(2) / 9  # the part of `WELL` that lies beyond the minimum


class Body(NamedTuple):
    """The hard molecule at one temperature."""

    positions: NDArray[np.int8]
    cumulative: Array  # the weights of the conformers, summed
    d: Array

    @classmethod
    def of(cls, skeleton: Skeleton, T: float) -> "Body":
        found = conformers(skeleton)
        return cls(found.positions, np.cumsum(found.weights(T)), Sites.of(skeleton).diameters(T))


def volume(body: Body, shift: Array, count: int) -> float:
    """That of the union of the spheres, in Å³."""
    spheres = np.cumsum(math.pi / 6 * body.d**3)
    return float(spheres[-1] * _share_of_spheres(body, spheres, shift, count))


def second_virial(body: Body, shift: Array, count: int) -> float:
    """B2 between two copies of one conformer, in Å³."""
    d = np.add.outer(body.d, body.d) / 2
    pairs = np.cumsum(2 * math.pi / 3 * d**3)
    return float(pairs[-1] * _share_of_pairs(body, pairs, shift, count))


def attraction(first: Body, second: Body, pairs: Sites, shift: Array, count: int) -> float:
    """The constant a of MF2, in K Å³: the attraction between molecules that don't overlap."""
    d = np.add.outer(first.d, second.d) / 2
    wells = np.cumsum(2 * math.pi * pairs.epsilon * (WELL * pairs.sigma**3 - d**3 / 3))
    return float(wells[-1] * _share_apart(first, second, pairs.sigma, wells, shift, count))


@compiled
def _advance(u: Array) -> None:
    for axis in range(DIMENSIONS):
        moved = u[axis] + _STRIDES[axis]
        u[axis] = moved - int(moved)


@compiled
def _start(shift: Array, u: Array) -> None:
    for axis in range(DIMENSIONS):
        u[axis] = shift[axis]


@compiled
def _draw(cumulative: Array, uniform: float) -> int:
    target, low, size = uniform * cumulative[-1], 0, len(cumulative)
    while size > 1:
        half = size // 2
        low += half * (cumulative[low + half - 1] <= target)
        size -= half
    return low


@compiled
def _centre(body: Body, conformer: int, site: int, out: Array) -> None:
    """The positions of a conformer, with one site at the origin."""
    for other in range(len(body.d)):
        for axis in range(3):
            offset = body.positions[conformer, other, axis] - body.positions[conformer, site, axis]
            out[other, axis] = LATTICE * offset


@compiled
def _point(r: float, u: Array) -> tuple[float, float, float]:
    """Uniform on the sphere of radius r."""
    height, bearing = 2.0 * u[_HEIGHT] - 1.0, 2.0 * math.pi * u[_BEARING]
    across = r * math.sqrt(1.0 - height * height)
    return across * math.cos(bearing), across * math.sin(bearing), r * height


@compiled
def _overlaps(fixed: Array, d: Array, moved: Array, moved_d: Array, r: float, u: Array) -> int:
    """The pairs of sites that overlap, once `moved` is turned at random and carried off by r."""
    # The turn is a uniform unit quaternion, w + a i + b j + c k.
    low, high = math.sqrt(1.0 - u[_TURN]), math.sqrt(u[_TURN])
    one, other = 2.0 * math.pi * u[_TURN + 1], 2.0 * math.pi * u[_TURN + 2]
    w, a = low * math.cos(one), low * math.sin(one)
    b, c = high * math.cos(other), high * math.sin(other)
    x0, y0, z0 = _point(r, u)
    count = 0
    for site in range(len(moved_d)):
        x, y, z = moved[site, 0], moved[site, 1], moved[site, 2]
        tx, ty, tz = 2.0 * (b * z - c * y), 2.0 * (c * x - a * z), 2.0 * (a * y - b * x)
        x += x0 + w * tx + b * tz - c * ty
        y += y0 + w * ty + c * tx - a * tz
        z += z0 + w * tz + a * ty - b * tx
        count += _spheres_around(fixed, d, moved_d[site], x, y, z)
    return count


@compiled
def _spheres_around(sites: Array, d: Array, probe: float, x: float, y: float, z: float) -> int:
    """How many spheres a probe of this diameter overlaps."""
    count = 0
    for site in range(len(d)):
        dx, dy, dz = sites[site, 0] - x, sites[site, 1] - y, sites[site, 2] - z
        contact = 0.5 * (d[site] + probe)
        count += dx * dx + dy * dy + dz * dz < contact * contact
    return count


@entry
def _share_of_spheres(body: Body, spheres: Array, shift: Array, count: int) -> float:
    """The mean of 1/c over points in the spheres, with c the number of spheres that hold one."""
    u, sites, total = floats((DIMENSIONS,)), floats((len(body.d), 3)), 0.0
    _start(shift, u)
    for _ in range(count):
        _advance(u)
        site = _draw(spheres, u[_SITE])
        _centre(body, _draw(body.cumulative, u[_FIRST]), site, sites)
        x, y, z = _point(0.5 * body.d[site] * u[_RADIUS] ** (1 / 3), u)
        total += 1.0 / max(_spheres_around(sites, body.d, 0.0, x, y, z), 1)
    return total / count


@entry
def _share_of_pairs(body: Body, pairs: Array, shift: Array, count: int) -> float:
    """The mean of 1/c where a pair of sites overlaps, with c the number of pairs that do."""
    n, total = len(body.d), 0.0
    u, fixed, moved = floats((DIMENSIONS,)), floats((n, 3)), floats((n, 3))
    _start(shift, u)
    for _ in range(count):
        _advance(u)
        conformer, pair = _draw(body.cumulative, u[_FIRST]), _draw(pairs, u[_SITE])
        k, l = pair // n, pair % n
        _centre(body, conformer, k, fixed)
        _centre(body, conformer, l, moved)
        r = 0.5 * (body.d[k] + body.d[l]) * u[_RADIUS] ** (1 / 3)
        total += 1.0 / max(_overlaps(fixed, body.d, moved, body.d, r, u), 1)
    return total / count


@entry
def _share_apart(
    first: Body, second: Body, sigma: Array, wells: Array, shift: Array, count: int
) -> float:
    """The chance of no overlap, where a pair of sites is drawn by its attraction."""
    n, apart = len(second.d), 0
    u, fixed, moved = floats((DIMENSIONS,)), floats((len(first.d), 3)), floats((n, 3))
    _start(shift, u)
    for _ in range(count):
        _advance(u)
        pair = _draw(wells, u[_SITE])
        k, l = pair // n, pair % n
        _centre(first, _draw(first.cumulative, u[_FIRST]), k, fixed)
        _centre(second, _draw(second.cumulative, u[_SECOND]), l, moved)
        contact = 0.5 * (first.d[k] + second.d[l]) / sigma[k, l]
        beyond = (1.0 - u[_RADIUS]) * (WELL - contact**3 / 3.0)  # the attraction farther out
        if beyond > _INSIDE_MINIMUM:
            cube = 3.0 * (WELL - beyond)
        else:
            cube = 0.5 / math.sin(math.asin(9.0 / 8.0 * beyond) / 3.0)
        apart += _overlaps(fixed, first.d, moved, second.d, sigma[k, l] * cube ** (1 / 3), u) == 0
    return apart / count
