"""More cores, more states and more components, with PC-SAFT: time for each state."""

import os
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks import peers
from benchmarks.harness import WALL_ROUNDS, Bench, Job, Row, faster, made_up, race, sized, within


def _job(mix, states: int, threads: int = 1) -> Job:
    random, n, states = np.random.default_rng(0), len(mix.components), sized(states)
    T, x = random.uniform(300.0, 340.0, states), random.random((states, n)) + 0.5

    def run():
        with patch.dict(os.environ, TIELINE_THREADS=str(threads)):
            assert not mix.properties("ln_phi", T=T, p=3e7, x=x).errors

    return Job(run, states)


def _flashes(mix, states: int) -> Job:
    """Each with half of its feed as vapour."""
    states = sized(states)
    z = np.random.default_rng(0).random((states, len(mix.components))) + 0.5
    p = mix.flash(T=400.0, vapor_fraction=0.5, z=z).p
    assert (mix.flash(T=400.0, p=p, z=z).n_phases == 2).all()
    return Job(lambda: mix.flash(T=400.0, p=p, z=z), states)


def rows(bench: Bench) -> Iterator[Row]:
    mix = bench.local.mixture("pc-saft", peers.ALKANES[:3])
    jobs = {"one core": _job(mix, 10**6), "two": _job(mix, 10**6, 2)}
    times = race(jobs, time.perf_counter, WALL_ROUNDS)
    yield faster("a million states on two cores, wall time", times.pop("two"), times)

    times = race({"usual": _job(mix, 10**6), "more": _job(mix, 10**7)})
    yield within("ten million states", times["more"], "one million", times["usual"])

    few, many = made_up(bench.local, 10), made_up(bench.local, 100)
    for work, usual, more in (
        ("100 components", _job(few, 10**5), _job(many, 10**4)),
        ("a flash of 100 components", _flashes(few, 2000), _flashes(many, 40)),
    ):
        times = race({"usual": usual, "more": more})
        yield within(work, times["more"], "10 components", times["usual"])
