"""Start-up time and memory, each in a new process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import IS_SMALL, ROUNDS, Bench, Row, duration

FIRST_ANSWER = """
import tieline
mix = tieline.local().mixture("pc-saft", ["methane", "ethane", "propane"])
mix.properties(["ln_phi"], T=200.0, p=3e6, x=[0.3, 0.3, 0.4])
"""

# Prints the growth of peak memory from before the inputs exist, and the inputs' and outputs' size.
ONE_BATCH = """
import sys, numpy as np, tieline
from benchmarks.harness import made_up
from benchmarks.rows.footprint import peak_memory
states, n = map(int, sys.argv[1:3])
mix = made_up(tieline.connect(sys.argv[3]) if sys.argv[3:] else tieline.local(), n)
mix.properties(["ln_phi"], T=[300.0] * 9, p=3e6, x=np.ones(n))
before = peak_memory("self", reset=True)
T, p, x = np.linspace(300, 340, states), np.full(states, 8e6), np.ones((states, n))
ln_phi = mix.properties(["ln_phi"], T=T, p=p, x=x)["ln_phi"]
print(peak_memory("self") - before, T.nbytes + p.nbytes + x.nbytes + ln_phi.nbytes)
"""
SIZES = {
    "a million states": (10**6, 3),
    "ten million states": (10**7, 3),
    "100,000 states of 100 components": (10**5, 100),
}


def rows(bench: Bench) -> Iterator[Row]:
    first, later = [], []
    for _ in range(min(ROUNDS, 3)):
        with tempfile.TemporaryDirectory() as home:
            fresh = {"HOME": home, "TIELINE_DATABASE": f"{home}/new.db", "XDG_CACHE_HOME": home}
            fresh |= {"NUMBA_CACHE_DIR": f"{home}/numba", "TIELINE_CACHE": f"{home}/kernels"}
            for times in first, later:
                start = time.perf_counter()
                _python(FIRST_ANSWER, env=os.environ | fresh)
                times.append(time.perf_counter() - start)
    yield Row("first answer, nothing cached", duration(first), "", "")
    yield Row("first answer, later", duration(later), "", "")

    sizes = [("a few states", (1000, 3))] if IS_SMALL else SIZES.items()
    for work, (states, n) in sizes if sys.platform == "linux" else ():
        yield _memory(f"{work}, `local()`", *_one_batch(states, n))
        _one_batch(10, n, bench.server.address)  # loads the kernels
        before = peak_memory(bench.server.pid, reset=True)
        used, size = _one_batch(states, n, bench.server.address)
        yield _memory(f"{work}, gRPC", used + peak_memory(bench.server.pid) - before, size)


def _one_batch(*arguments: object) -> list[int]:
    return list(map(int, _python(ONE_BATCH, *map(str, arguments)).split()))


def _python(code: str, *arguments: str, env: dict[str, str] | None = None) -> str:
    return subprocess.check_output([sys.executable, "-c", code, *arguments], env=env, text=True)


def _memory(work: str, used: int, size: int) -> Row:
    ours, against = f"{used / 1e6:.0f} MB", f"inputs and outputs {size / 1e6:.0f} MB"
    ratio = used / size
    return Row(work, ours, against, f"{ratio:.2f} ×")


def peak_memory(process: int | str, reset: bool = False) -> int:
    """The most resident memory, in bytes, that a Linux process has had since the last reset."""
    folder = Path("/proc", str(process))
    if reset:
        (folder / "clear_refs").write_text("5")
    return 1024 * int((folder / "status").read_text().partition("VmHWM:")[2].split()[0])
