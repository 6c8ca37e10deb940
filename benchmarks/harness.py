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

import tieline

ROUNDS = 7
WALL_ROUNDS = 21  # for a close race in wall time, which the host's other work disturbs more

# Runs a module until its input closes, so that no server outlives a peer that crashes the run.
TETHERED = """
import os, runpy, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


class Process(NamedTuple):
    pid: int
    address: str


class Bench(NamedTuple):
    local: tieline.Client
    remote: tieline.Client
    server: Process


class Row(NamedTuple):
    work: str
    ours: str
    against: str
    ratio: str
    goal: str
    met: bool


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
            listening(
                "tieline", "serve", "--log-level", "warning", "--listen", "127.0.0.1:0"
            ) as server,
            tieline.connect(server.address) as remote,
            tieline.local() as local,
        ):
            yield Bench(local, remote, server)


@contextmanager
def listening(module: str, *arguments: str) -> Iterator[Process]:
    """Run a server that ends its first line with its address."""
    command = [sys.executable, "-c", TETHERED, module, *arguments]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as server:
        yield Process(server.pid, server.stdout.readline().split()[-1])


def made_up(client: tieline.Client, n: int) -> tieline.Mixture:
    """No shipped PC-SAFT set has 100 substances without association, so these are invented."""
    rows = [
        {"m": 2 + k / n, "sigma_angstrom": 3.7, "epsilon_k_K": 220 + 30 * k / n} for k in range(n)
    ]
    pure = [{"component": f"fluid {k}", **row} for k, row in enumerate(rows)]
    return client.mixture("pc-saft", [row["component"] for row in pure], pure=pure)


def race(
    jobs: Mapping[str, Job], clock: Callable[[], float] = time.process_time, rounds: int = ROUNDS
) -> dict[str, float]:
    """Seconds a state for each job: the best of several rounds, in which they take turns."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            start = clock()
            job.run()
            best[name] = min(best[name], (clock() - start) / job.states)
    return best


def faster(work: str, ours: float, peers: Mapping[str, float], goal: float) -> Row:
    """A row on which tieline should be `goal` times as fast as the fastest peer."""
    ratio = min(peers.values()) / ours
    against = ", ".join(f"{name} {duration(seconds)}" for name, seconds in peers.items())
    return Row(work, duration(ours), against, f"{ratio:.3g} × as fast", f"≥ {goal}", ratio >= goal)


def within(work: str, ours: float, name: str, theirs: float, goal: float) -> Row:
    """A row on which tieline should take at most `goal` times as long as something else."""
    ratio = ours / theirs
    against = f"{name} {duration(theirs)}"
    return Row(work, duration(ours), against, f"{ratio:.2f} × as long", f"≤ {goal}", ratio <= goal)


def duration(seconds: float) -> str:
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
