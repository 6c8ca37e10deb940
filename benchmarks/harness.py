"""Clients, timing and rows, shared by all benchmarks."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

import numpy as np

import tieline

IS_SMALL = bool(os.environ.get("BENCH_SMALL"))  # each row once on a few states, for the tests
ROUNDS = 1 if IS_SMALL else 9
WALL_ROUNDS = 1 if IS_SMALL else 21  # the host's other work disturbs wall time more

# Runs a module until its input closes, so that no server outlives a peer that crashes the run.
TETHERED = """
import os, runpy, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


class Process(NamedTuple):
    pid: int
    address: str
    http: str


class Bench(NamedTuple):
    local: tieline.Client
    remote: tieline.Client
    http: tieline.Client
    server: Process


class Row(NamedTuple):
    work: str
    ours: str
    against: str
    ratio: str


class Job(NamedTuple):
    """A call to time, and the number of states that it handles."""

    run: Callable[[], object]
    states: int


@contextmanager
def set_up() -> Iterator[Bench]:
    """Both kinds of client on a scratch database, with one thread for kernels in each."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TIELINE_DATABASE"] = f"{folder}/bench.db"
        os.environ["TIELINE_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"
        os.environ["OMP_NUM_THREADS"] = "1"
        os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"  # its handlers can abort PostgreSQL's start
        with (
            serving() as server,
            tieline.connect(server.address) as remote,
            tieline.connect(server.http) as http,
            tieline.local() as local,
        ):
            yield Bench(local, remote, http, server)


@contextmanager
def serving() -> Iterator[Process]:
    """Run a server with both doors."""
    doors = ["--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]
    command = [sys.executable, "-c", TETHERED, "tieline", "serve", "--log-level", "warning", *doors]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as server:
        yield Process(server.pid, *(server.stdout.readline().split()[-1] for _ in range(2)))


def sized(count: int) -> int:
    """How many states, calls or jobs to use."""
    return max(count // 100, 2) if IS_SMALL else count


def agree(ours: object, theirs: object, rtol: float = 0.0, atol: float = 0.0) -> None:
    """A peer's time counts only if it gives the same answers, none of which may be NaN."""
    np.testing.assert_allclose(theirs, ours, rtol=rtol, atol=atol, equal_nan=False)


def made_up(client: tieline.Client, n: int) -> tieline.Mixture:
    """No shipped PC-SAFT set has 100 substances without association, so these are invented."""
    rows = [
        {"m": 2 + k / n, "sigma_angstrom": 3.7, "epsilon_k_K": 220 + 30 * k / n} for k in range(n)
    ]
    pure = [{"component": f"fluid {k}", **row} for k, row in enumerate(rows)]
    return client.mixture("pc-saft", [row["component"] for row in pure], pure=pure)


def race(
    jobs: Mapping[str, Job], clock: Callable[[], float] = time.process_time, rounds: int = ROUNDS
) -> dict[str, np.ndarray]:
    """The seconds a state of each job, in each round. The jobs take turns within a round."""
    times = {name: np.empty(rounds) for name in jobs}
    for number in range(rounds):
        for name, job in jobs.items():
            start = clock()
            job.run()
            times[name][number] = (clock() - start) / job.states
    return times


def faster(work: str, ours: np.ndarray, peers: Mapping[str, np.ndarray]) -> Row:
    """The median over the rounds of the ratio to the fastest peer."""
    ratio = np.median(min(peers.values(), key=np.median) / ours)
    against = ", ".join(f"{name} {duration(seconds)}" for name, seconds in peers.items())
    verdict = f"{ratio:.3g} × as fast" if ratio >= 1 else f"**{1 / ratio:.3g} × as long**"
    return Row(work, duration(ours), against, verdict)


def within(work: str, ours: np.ndarray, name: str, theirs: np.ndarray) -> Row:
    """The median over the rounds of the ratio to something that is no rival."""
    ratio = f"{np.median(ours / theirs):.2f} × as long"
    return Row(work, duration(ours), f"{name} {duration(theirs)}", ratio)


def duration(rounds: np.ndarray | float) -> str:
    """Of the median round."""
    seconds = np.median(rounds)
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def hardware() -> str:
    from llvmlite.binding import get_host_cpu_features

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    vectors = "with" if get_host_cpu_features().get("avx512f") else "without"
    cpu = names[0] if names else platform.machine()
    return f"{cpu}, {vectors} AVX-512, {os.cpu_count()} cores, Python {platform.python_version()}"
