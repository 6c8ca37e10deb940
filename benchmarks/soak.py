"""`python -m benchmarks.soak [SECONDS]`: 64 clients at once on a server of its own, on loopback.

Each has its own connection and asks without pause. Every answer must equal, bit for bit, the one
that a lone client got beforehand.
"""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import cyclopts
import numpy as np
import psutil

import tieline
from benchmarks.tables import markdown, publish

CLIENTS, PROCESSES, CASES = 64, 2, 200
KINDS = ["ln φ, one state"] * 7 + ["flash, one state"] * 2 + ["ln φ, 1,000 states"]
COMPONENTS = ["methane", "ethane", "propane"]


class Soak(NamedTuple):
    seconds: dict[str, list[float]]  # of each call, by its kind
    memory: list[int]  # the server's resident bytes, at even times


def ask(mix: tieline.Mixture, case: int) -> bytes:
    random, kind = np.random.default_rng(case), KINDS[case % len(KINDS)]
    T = random.uniform(200, 350, 1000 if "1,000" in kind else None)
    p, x = random.uniform(1e5, 5e6), random.random(3)
    result = (
        mix.flash(T=T, p=p, z=x) if "flash" in kind else mix.properties("ln_phi", T=T, p=p, x=x)
    )
    return b"".join(np.asarray(result[name]).tobytes() for name in sorted(result))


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


def main(seconds: float = 120.0, *, write: bool = False) -> None:
    with tempfile.TemporaryDirectory() as folder:
        serve = ["serve", "--listen", "127.0.0.1:0", "--database", f"{folder}/db"]
        command = [sys.executable, "-m", "tieline", *serve, "--log-level", "warning"]
        with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                found = soak(server.stdout.readline().split()[-1], server, seconds)
                busy = sum(server.cpu_times()[:2])
            finally:
                server.terminate()
    every, rows = [took for times in found.seconds.values() for took in times], []
    for kind, times in (found.seconds | {"all": every}).items():
        p50, p99 = 1000 * np.percentile(times, [50, 99])
        rows.append([kind, f"{len(times) / seconds:,.0f}", f"{p50:.0f}", f"{p99:.0f}"])
    header = ["call, with PC-SAFT and 3 components", "calls a second", "p50, ms", "p99, ms"]
    publish("operating.md", "soak", markdown(header, rows), write)
    quarters = [f"{max(part) / 2**20:.0f}" for part in np.array_split(found.memory, 4)]
    print(f"\n{len(every):,} calls, none failed or different; the server used {busy:.0f} s of CPU")
    print(f"its memory at most, in each quarter of the run: {', '.join(quarters)} MiB")


if __name__ == "__main__":
    cyclopts.run(main)
