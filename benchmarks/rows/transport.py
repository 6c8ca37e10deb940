"""A batch of densities with viscosity and conductivity, against the same without: each state."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Bench, Job, Row, race, sized, within

BATCH = sized(20_000)
CASES = (  # with the ranges of T and p
    ("pc-saft", ["methane", "ethane", "propane"], (300, 400), (1e5, 1e7)),
    ("pc-saft", ["hexane", "toluene", "decane"], (280, 340), (1e5, 1e7)),
    ("multifluid", ["carbon dioxide"], (250, 450), (1e5, 2e7)),
    ("multifluid", ["water"], (280, 800), (1e5, 2e7)),
    ("tc-pr-unifac", ["acetone", "water"], (280, 320), (1e5, 1e6)),
    ("pr", ["methane", "ethane", "propane"], (300, 400), (1e5, 1e7)),
)


def rows(bench: Bench) -> Iterator[Row]:
    random = np.random.default_rng(0)
    for model, names, T, p in CASES:
        state = {"T": random.uniform(*T, BATCH), "p": random.uniform(*p, BATCH)}
        state["x"] = random.dirichlet([2] * len(names), BATCH)
        call = partial(bench.local.mixture(model, names).properties, **state)
        both = partial(call, ["rho", "viscosity", "thermal_conductivity"])
        assert not both().errors
        times = race({"both": Job(both, BATCH), "rho": Job(partial(call, "rho"), BATCH)})
        work = f"`{model}`, {' + '.join(names)}"
        yield within(work, times["both"], "the density alone", times["rho"])
