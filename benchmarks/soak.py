"""`python -m benchmarks.soak [SECONDS]`: 64 clients at once on each of some servers, on loopback.

Each has its own connection and asks without pause. Every answer must equal, bit for bit, the one
that a lone client got beforehand.
"""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import cyclopts
import numpy as np
import psutil

import tieline
from benchmarks.released import environments
from benchmarks.tables import markdown, publish

CLIENTS, PROCESSES, CASES = 64, 2, 200
KINDS = ["ln φ, one state"] * 7 + ["flash, one state"] * 2 + ["ln φ, 1,000 states"]
SERVERS = {
    "0.1.0, gRPC": ("0.1.0", []),
    "gRPC": ("ours", []),
    "HTTP": ("ours", ["--http", "127.0.0.1:0"]),
    "HTTP, `--processes 2`": ("ours", ["--http", "127.0.0.1:0", "--processes", "2"]),
}
COMPONENTS = ["methane", "ethane", "propane"]


class Soak(NamedTuple):
    seconds: dict[str, list[float]]  # of each call, by its kind
    memory: list[int]  # the server's resident bytes, at even times


@cache
def state(case: int) -> tuple:
    random, kind = np.random.default_rng(case), KINDS[case % len(KINDS)]
    T = random.uniform(200, 350, 1000 if "1,000" in kind else None)
    return "flash" in kind, T, random.uniform(1e5, 5e6), random.random(3)


def ask(mix: tieline.Mixture, case: int) -> bytes:
    is_flash, T, p, x = state(case)
    result = mix.flash(T=T, p=p, z=x) if is_flash else mix.properties("ln_phi", T=T, p=p, x=x)
    return b"".join([result[name].tobytes() for name in sorted(result)])


def clients(address: str, numbers: range, expected: list[bytes], seconds: float) -> list:
    def client(case: int) -> list[tuple[str, float]]:
        times = []
        with tieline.connect(address, retries=0) as tl:
            mix = tl.mixture("pc-saft", COMPONENTS)
            end = time.perf_counter() + seconds
            while (start := time.perf_counter()) < end:
                answer = ask(mix, case := (case + 1) % CASES)
                times.append((KINDS[case % len(KINDS)], time.perf_counter() - start))
                if answer != expected[case]:
                    raise AssertionError(f"case {case} differs from its serial answer")
        return times

    with ThreadPoolExecutor(len(numbers)) as threads:
        return [call for times in threads.map(client, numbers) for call in times]


def soak(address: str, server: psutil.Process, seconds: float) -> Soak:
    with tieline.connect(address) as tl:
        mix = tl.mixture("pc-saft", COMPONENTS)
        expected = [ask(mix, case) for case in range(CASES)]
    found = Soak({kind: [] for kind in KINDS}, [])
    with ProcessPoolExecutor(PROCESSES, get_context("spawn")) as processes:
        groups = [
            processes.submit(clients, address, range(first, CLIENTS, PROCESSES), expected, seconds)
            for first in range(PROCESSES)
        ]
        while not all(group.done() for group in groups):
            found.memory.append(server.memory_info().rss)
            time.sleep(seconds / 50)
        for group in groups:
            for kind, took in group.result():
                found.seconds[kind].append(took)
    return found


def one_server(seconds: float, options: list[str]) -> list[str]:
    """The cells of its row. The clients use the HTTP door if it has one."""
    serve = ["serve", "--listen", "127.0.0.1:0", "--log-level", "warning", *options]
    with psutil.Popen(
        [sys.executable, "-m", "tieline", *serve], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            lines = [server.stdout.readline() for _ in range(1 + ("--http" in options))]
            found = soak(lines[-1].split()[-1], server, seconds)
        finally:
            server.terminate()
    singles = [
        took for kind in found.seconds if "one state" in kind for took in found.seconds[kind]
    ]
    early, late = (max(part) / 2**20 for part in np.array_split(found.memory, 2))
    times = (f"{1000 * one:.1f}" for one in np.percentile(singles, [50, 99]))
    return [f"{len(singles) / seconds:.0f}", *times, f"{early:.0f}, {late:.0f}"]


def main(seconds: float = 30.0, *, write: bool = False, only: str | None = None) -> None:
    """`only` soaks one server with these options, and prints its cells."""
    if only is not None:
        print(json.dumps(one_server(seconds, json.loads(only))))
        return
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        releases = environments(Path(folder))
        for title, (release, options) in SERVERS.items():
            command = [
                sys.executable,
                "-m",
                __spec__.name,
                str(seconds),
                "--only",
                json.dumps(options),
            ]
            rate, *rest = json.loads(subprocess.check_output(command, env=releases[release]))
            rows.append(
                [title, rate, f"{int(rate) / int(rows[0][1] if rows else rate):.1f}", *rest]
            )
    header = [
        "server",
        "single calls a second",
        "× 0.1.0's",
        "p50, ms",
        "p99, ms",
        "MiB in each half",
    ]
    publish("operating.md", "soak", markdown(header, rows), write)


if __name__ == "__main__":
    cyclopts.run(main)
