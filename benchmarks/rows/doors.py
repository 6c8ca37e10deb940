"""One state at a time through each door, against the fastest peer in process: wall time.

Client and server share one core, as a simulator's calls wait for each other anyway.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from benchmarks import peers
from benchmarks.harness import WALL_ROUNDS, Bench, Row, faster, race, sized
from benchmarks.rows import flash, fugacity

FLASHES = sized(100)


@contextmanager
def _on_one_core(server: int) -> Iterator[None]:
    threads, cores = (
        [0, *(one.id for one in psutil.Process(server).threads())],
        os.sched_getaffinity(0),
    )
    for thread in threads:
        os.sched_setaffinity(thread, [min(cores)])
    try:
        yield
    finally:
        for thread in [0, *(one.id for one in psutil.Process(server).threads())]:
            os.sched_setaffinity(thread, cores)


def rows(bench: Bench) -> Iterator[Row]:
    names = peers.ALKANES[:3]
    clients = {"`local()`": bench.local, "HTTP": bench.http, "gRPC": bench.remote}
    mixtures = {way: client.mixture("pc-saft", names) for way, client in clients.items()}
    liquids, feeds = fugacity.Case(bench, names), flash.Case(bench, "pc-saft", names, FLASHES)
    cases = {
        "ln φ at (T, p)": (liquids, {k: getattr(liquids, k)("liquid") for k in peers.FLASHES}),
        "a flash": (feeds, {k: feeds.peer(one(feeds.mix)) for k, one in peers.FLASHES.items()}),
    }
    with _on_one_core(bench.server.pid):
        for work, (case, others) in cases.items():
            jobs = {way: case.singly(mix) for way, mix in mixtures.items()}
            times = race(jobs | others, time.perf_counter, WALL_ROUNDS)
            for way in mixtures:
                yield faster(f"{work}, {way}", times[way], {k: times[k] for k in others})
