"""A user's set of many substances against one of few: CPU time for each call."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import count

import tieline
from benchmarks.harness import Bench, Job, Row, race, sized, within

FEW, MANY = 50, 50 + sized(5000)
PAIR = ["fluid 0", "fluid 1"]


def rows(bench: Bench) -> Iterator[Row]:
    steps = count(1)

    def edit(client: tieline.Client) -> None:
        client.parameters.edit("pr", "lab", binary=[{"pair": PAIR, "k_ij": next(steps) / 1000}])

    def describe(client: tieline.Client) -> None:
        binary = [{"pair": PAIR, "k_ij": next(steps) / 1000}]  # so that it is not cached
        client.mixture("pr", PAIR, parameter_set="lab", binary=binary)

    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        clients = {n: stack.enter_context(tieline.local(f"{folder}/{n}.db")) for n in (FEW, MANY)}
        for n, client in clients.items():
            pure = (
                {"component": f"fluid {k}", "Tc_K": 300.0 + k / n, "pc_Pa": 4e6, "omega": 0.1}
                for k in range(n)
            )
            client.parameters.edit("pr", "lab", pure=pure)
        for work, call in ("editing one k_ij", edit), ("describing a new mixture", describe):
            few, many = race({n: Job(partial(call, clients[n]), 1) for n in clients}).values()
            yield within(f"{work} among {MANY:,} substances", many, f"among {FEW}", few)
