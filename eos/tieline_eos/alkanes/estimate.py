"""From replicas of the Monte Carlo integrals to a molecule's constants and their errors.

A replica depends only on the request and its own number, so any worker may compute it.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from tieline_eos.alkanes.conformers import conformers
from tieline_eos.alkanes.sampling import DIMENSIONS, Body, attraction, second_virial, volume
from tieline_eos.alkanes.sites import Sites, uniform_attraction
from tieline_eos.alkanes.skeleton import Skeleton
from tieline_eos.kernel.jit import Array
from tieline_eos.models.alkane_mf import (
    ALPHA,
    COLDEST,
    HOTTEST,
    T_REFERENCE,
    VOLUME,
    attraction_for,
)

REPLICAS = 32

_FIT_TEMPERATURES = np.geomspace(COLDEST, HOTTEST, 9)
_FIT_POINTS = np.log(_FIT_TEMPERATURES / T_REFERENCE)
_FIT_SHARE = 1 / 8  # of the samples: the fit needs only differences, whose noise mostly cancels

Replicas = dict[str, Array]  # the first axis runs over the replicas


class Request(NamedTuple):
    molecule: Skeleton
    T: float = T_REFERENCE
    partner: Skeleton | None = None  # for the cross constant
    samples: int = 1_000_000  # of each integral, in all replicas together
    seed: int = 0


def replicate(request: Request, numbers: Iterable[int]) -> Replicas:
    molecule, count = request.molecule, math.ceil(request.samples / REPLICAS)
    few = math.ceil(count * _FIT_SHARE)
    body, *others = (Body.of(molecule, T) for T in (request.T, *_FIT_TEMPERATURES))
    pairs = {"a": (body, body, Sites.of(molecule).paired_with(Sites.of(molecule)))}
    if request.partner:
        partner, sites = Body.of(request.partner, request.T), Sites.of(request.partner)
        pairs["a_12"] = body, partner, Sites.of(molecule).paired_with(sites)
        pairs["a_22"] = partner, partner, sites.paired_with(sites)

    def shape(body: Body, shifts: Array, count: int) -> Array:
        """The volume and B2."""
        return np.array([volume(body, shifts[0], count), second_virial(body, shifts[1], count)])

    def one(number: int) -> dict[str, Any]:
        shifts = np.random.default_rng([request.seed, number]).random((5, DIMENSIONS))
        precise, rough = shape(body, shifts, count), shape(body, shifts, few)
        return {
            "shape": precise,
            "shapes": [shape(other, shifts, few) - rough + precise for other in others],
            **{
                name: attraction(*pair, shift, count)
                for (name, pair), shift in zip(pairs.items(), shifts[2:], strict=False)
            },
        }

    found = [one(number) for number in numbers]
    return {name: np.array([replica[name] for replica in found]) for name in found[0]}


def _alpha(shape: Array) -> Array:
    """The non-sphericity of the convex body with this volume and B2."""
    return (shape[..., 1] / shape[..., 0] - 1) / 3


def _standard_error(values: Array) -> Array:
    return values.std(axis=0, ddof=1) / math.sqrt(len(values))


def constants(request: Request, replicas: Replicas) -> dict[str, float]:
    """Each estimate, and its standard error as `<name>_error`.

    A `<name>_fit_error` is the largest standard error of a cubic of `parameters`, over its range.
    """
    molecule, shape = request.molecule, replicas["shape"]
    scattered = {"a": replicas["a"], "volume": shape[:, 0], "alpha": _alpha(shape)}
    exact = {"a_mf1": uniform_attraction(molecule, molecule)}
    if request.partner:
        scattered |= {name: replicas[name] for name in ("a_12", "a_22")}
        scattered["k_ij"] = 1 - replicas["a_12"] / np.sqrt(replicas["a"] * replicas["a_22"])
        exact["a_12_mf1"] = uniform_attraction(molecule, request.partner)
    estimates = {}
    for name, values in scattered.items():
        estimates[name] = float(values.mean())
        estimates[f"{name}_error"] = float(_standard_error(values))
    for name, values in (
        ("volume", replicas["shapes"][..., 0]),
        ("alpha", _alpha(replicas["shapes"])),
    ):
        fitted = polyval(_FIT_POINTS, polyfit(_FIT_POINTS, values.T, 3)).astype(float)
        estimates[f"{name}_fit_error"] = float(_standard_error(fitted).max())
    return estimates | exact


def count_conformers(request: Request) -> int:
    return len(conformers(request.molecule).energy)


def parameters(request: Request, replicas: Replicas, Tc: float | None = None) -> dict[str, float]:
    """A row for `alkane-mf`. With a critical temperature, its a is scaled to that."""
    shapes = replicas["shapes"].mean(axis=0)
    cubics = [*polyfit(_FIT_POINTS, shapes[:, 0], 3), *polyfit(_FIT_POINTS, _alpha(shapes), 3)]
    row = dict(zip((*VOLUME, *ALPHA), map(float, cubics), strict=True))
    a = attraction_for(Tc, row) if Tc else float(replicas["a"].mean())
    return {"molar_mass_g_mol": request.molecule.molar_mass, "a_K_A3": a, **row}
