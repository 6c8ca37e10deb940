"""k_ij of PC-SAFT from 200 bubble pressures of carbon dioxide + propane: time for the whole fit."""

from collections.abc import Iterator
from functools import lru_cache

import feos
import numpy as np
from scipy.optimize import least_squares

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, agree, faster, race
from tieline_db import Catalog, open_database
from tieline_eos.jobs import job_kinds
from tieline_proto.v1 import catalog_pb2
from tieline_server.mixtures.resolve import resolve

NAMES = ["carbon dioxide", "propane"]
POINTS = 200


def rows(bench: Bench) -> Iterator[Row]:
    """A job's work with its report, without the queue. Both start at 0, with the same tolerances.

    feos is given each measured pressure as its guess, and tests no phase for stability.
    """

    def mixture(k_ij):
        return bench.local.mixture("pc-saft", NAMES, binary=[{"pair": NAMES, "k_ij": k_ij}])

    random = np.random.default_rng(0)
    T, x = random.uniform(250, 295, POINTS), random.dirichlet([2, 2], POINTS)
    p = mixture(0.11).bubble_point(T=T, x=x).p * random.lognormal(0, 0.01, POINTS)
    neutral = {"pair": NAMES, "parameters": {"k_ij": 0}}
    request = catalog_pb2.Mixture(model="pc-saft", components=NAMES, binary=[neutral])
    start = resolve(Catalog(open_database(None)), request).mixture
    states, parameters = np.c_[T, x[:, 0], p], peers.feos_arrays(mixture(0), POINTS)

    @lru_cache(1)
    def bubble_points(u):
        """The residuals and their derivatives, from one batch call."""
        parameters[:, -1] = 0.1 * (u - 1)
        found, slopes, _ = feos.Property.bubble_point_pressure_derivatives(
            feos.EquationOfStateAD.PcSaftNonAssoc, ["k_ij"], parameters, states
        )
        return np.log(found / p), 0.1 * slopes / found[:, None]

    def by_feos():
        residuals, jacobian = (lambda u, part=part: bubble_points(*u)[part] for part in (0, 1))
        return 0.1 * (least_squares(residuals, [1.0], jacobian, ftol=1e-7, xtol=1e-7).x[0] - 1)

    def ours():
        output = job_kinds()["fit_binary"].run(start, {"T": T, "p": p, "x": x, "loss": "squares"})
        return output.values["parameters"]["k_ij"]

    agree(ours(), by_feos(), atol=1e-5)
    times = race({job.__name__: Job(job, 1) for job in (by_feos, ours)})
    yield faster(f"k_ij from {POINTS} points", times["ours"], {"feos with scipy": times["by_feos"]})
