"""A whole process that flashes one feed, against the same with release 0.1.0: wall time."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.harness import Job, Row, race, within
from benchmarks.released import environments
from benchmarks.tables import markdown, publish

FLASH = "flash pc-saft methane ethane propane -T 220 -p 10bar -z 0.3 0.3 0.4"
COLD_ROUNDS = 3


def run(environment: dict[str, str], is_cold: bool) -> None:
    with tempfile.TemporaryDirectory() as empty:
        own = {"TIELINE_CACHE": empty, "TIELINE_DATABASE": f"{empty}/db"} if is_cold else {}
        command = [sys.executable, "-m", "tieline", *FLASH.split()]
        subprocess.run(command, env=environment | own, check=True, capture_output=True)


def row(work: str, both: dict[str, dict[str, str]], is_cold: bool, rounds: int) -> Row:
    jobs = {name: Job(partial(run, one, is_cold), 1) for name, one in both.items()}
    times = race(jobs, time.perf_counter, rounds)
    return within(work, times["ours"], "0.1.0", times["0.1.0"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        both = environments(Path(folder))
        for one in both.values():
            run(one, is_cold=False)
        rows = [row("`tieline flash`", both, False, 9)]
        rows += [row("the same with nothing cached", both, True, COLD_ROUNDS)]
    table = markdown(["work", "tieline", "against", "ratio"], rows)
    publish("performance.md", "start_up", table, "--write" in sys.argv)
