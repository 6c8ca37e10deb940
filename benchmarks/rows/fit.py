"""k_ij of PC-SAFT from 200 bubble pressures of carbon dioxide + propane: time for the whole fit."""

from collections.abc import Iterator

import feos
import numpy as np
from scipy.optimize import least_squares
from si_units import KELVIN, PASCAL

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, race, within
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
    states = [(T[i] * KELVIN, x[i], p[i] * PASCAL) for i in range(POINTS)]
    pure = [
        peers.feos_record(row["component"], row["parameters"])
        for row in mixture(0).parameters["pure"]
    ]

    def residuals(u):
        parameters = feos.Parameters.new_binary(pure, k_ij=0.1 * (u[0] - 1))
        model = feos.EquationOfState.pcsaft(parameters)
        found = (feos.PhaseEquilibrium.bubble_point(model, *state) for state in states)
        return np.log([one.vapor.pressure() / PASCAL for one in found] / p)

    def by_feos():
        return 0.1 * (least_squares(residuals, [1.0], ftol=1e-7, xtol=1e-7).x[0] - 1)

    def ours():
        output = job_kinds()["fit_binary"].run(start, {"T": T, "p": p, "x": x, "loss": "squares"})
        return output.values["parameters"]["k_ij"]

    np.testing.assert_allclose(ours(), by_feos(), atol=1e-5)
    times = race({job.__name__: Job(job, 1) for job in (by_feos, ours)})
    yield within(f"{POINTS} points", times["ours"], "feos with scipy", times["by_feos"], 0.2)
