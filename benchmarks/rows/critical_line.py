"""The critical line of methane + propane with PC-SAFT: time for the whole line."""

from collections.abc import Iterator

import numpy as np

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, faster, race
from tieline_db import Catalog, open_database
from tieline_eos.diagrams import DIAGRAMS
from tieline_eos.diagrams.scope import Scope
from tieline_eos.equilibrium.searches.critical_lines import from_pure
from tieline_proto.v1 import catalog_pb2
from tieline_server.mixtures.resolve import resolve

NAMES = ["methane", "propane"]


def rows(bench: Bench) -> Iterator[Row]:
    """A job's work, without the queue. Both tracers are given the pure critical point."""
    request = catalog_pb2.Mixture(model="pc-saft", components=NAMES)
    mixture = resolve(Catalog(open_database(None)), request).mixture
    scope = Scope(mixture, {"resolution": 0.25})
    limits, pure = scope.limits(), scope.pure
    model = peers.teqp_model(bench.local.mixture("pc-saft", NAMES))

    def by_teqp():
        return model.trace_critical_arclength_binary(pure.T[0], pure.rho[0] * np.eye(2)[0], "")

    def ours():
        return mixture.run(from_pure, pure, 0, limits, scope.stride).trace.points

    def everything():
        return DIAGRAMS["critical_line"](mixture).curves[0].arrays["T"]

    assert len(ours()) >= len(by_teqp())
    times = race({job.__name__: Job(job, 1) for job in (by_teqp, ours, everything)})
    work = f"{len(ours())} points, each tested for stability"
    theirs = {f"teqp ({len(by_teqp())} points)": times["by_teqp"]}
    yield faster(work, times["ours"], theirs)
    work = f"the default job: {len(everything())} points, and the search for other branches"
    yield faster(work, times["everything"], theirs)
