"""More cores, more states and more components: ln φ at (T, p) with PC-SAFT, for each state."""

import os
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, faster, race, within


def _job(mix, states: int, threads: int = 1) -> Job:
    random, n = np.random.default_rng(0), len(mix.components)
    T, x = random.uniform(300.0, 340.0, states), random.random((states, n)) + 0.5

    def run():
        with patch.dict(os.environ, TIELINE_THREADS=str(threads)):
            assert not mix.properties("ln_phi", T=T, p=3e7, x=x).errors

    return Job(run, states)


def rows(bench: Bench) -> Iterator[Row]:
    mix = bench.local.mixture("pc-saft", peers.ALKANES[:3])
    times = race({"one core": _job(mix, 10**6), "two": _job(mix, 10**6, 2)}, time.perf_counter)
    yield faster("a million states on two cores, wall time", times.pop("two"), times, 1.8)

    times = race({"usual": _job(mix, 10**6), "more": _job(mix, 10**7)})
    yield within("ten million states", times["more"], "one million", times["usual"], 1.2)

    # No shipped PC-SAFT set has 100 substances without association, so these are made up.
    def made_up(n: int):
        rows = [
            {"m": 2 + k / n, "sigma_angstrom": 3.7, "epsilon_k_K": 220 + 30 * k / n}
            for k in range(n)
        ]
        pure = [{"component": f"fluid {k}", **row} for k, row in enumerate(rows)]
        return bench.local.mixture("pc-saft", [row["component"] for row in pure], pure=pure)

    times = race({"usual": _job(made_up(10), 10**5), "more": _job(made_up(100), 10**4)})
    yield within(
        "100 components, with 100 times the pairs", times["more"], "10", times["usual"], 100
    )
