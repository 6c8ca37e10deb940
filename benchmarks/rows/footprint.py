"""Start-up time and memory, each in a new process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Bench, Row, duration

FIRST_ANSWER = """
import tieline
mix = tieline.local().mixture("pc-saft", ["methane", "ethane", "propane"])
mix.properties(["ln_phi"], T=200.0, p=3e6, x=[0.3, 0.3, 0.4])
"""

# Prints the growth of peak memory from before the inputs exist, and the inputs' and outputs' size.
MILLION_STATES = """
import sys, numpy as np, tieline
from benchmarks.rows.footprint import peak_memory
client = tieline.connect(sys.argv[1]) if sys.argv[1:] else tieline.local()
mix = client.mixture("pc-saft", ["methane", "ethane", "propane"])
mix.properties(["ln_phi"], T=[200.0] * 9, p=3e6, x=[0.3, 0.3, 0.4])
before = peak_memory("self", reset=True)
T, p, x = np.linspace(200, 240, 10**6), np.full(10**6, 8e6), np.full((10**6, 3), 1 / 3)
ln_phi = mix.properties(["ln_phi"], T=T, p=p, x=x)["ln_phi"]
print(peak_memory("self") - before, T.nbytes + p.nbytes + x.nbytes + ln_phi.nbytes)
"""


def rows(bench: Bench) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as home:
        fresh = {"HOME": home, "TIELINE_DATABASE": f"{home}/new.db", "XDG_CACHE_HOME": home}
        fresh |= {"NUMBA_CACHE_DIR": f"{home}/numba", "TIELINE_CACHE": f"{home}/kernels"}
        for work, limit in (("first answer, nothing cached", 60), ("first answer, later", 3)):
            start = time.perf_counter()
            _python(FIRST_ANSWER, env=os.environ | fresh)
            seconds = time.perf_counter() - start
            yield Row(work, duration(seconds), "", "", f"≤ {limit} s", seconds <= limit)

    if sys.platform == "linux":
        yield _memory("`local()`", *map(int, _python(MILLION_STATES).split()))
        _python(MILLION_STATES.replace("10**6", "10"), bench.server.address)  # loads the kernels
        before = peak_memory(bench.server.pid, reset=True)
        used, size = map(int, _python(MILLION_STATES, bench.server.address).split())
        used += peak_memory(bench.server.pid) - before
        yield _memory("gRPC, client and server together", used, size)


def _python(code: str, *arguments: str, env: dict[str, str] | None = None) -> str:
    return subprocess.check_output([sys.executable, "-c", code, *arguments], env=env, text=True)


def _memory(how: str, used: int, size: int) -> Row:
    ours, against = f"{used / 1e6:.0f} MB", f"inputs and outputs {size / 1e6:.0f} MB"
    ratio = used / size
    return Row(f"a million states, {how}", ours, against, f"{ratio:.2f} ×", "≤ 4", ratio <= 4)


def peak_memory(process: int | str, reset: bool = False) -> int:
    """The most resident memory, in bytes, that a Linux process has had since the last reset."""
    folder = Path("/proc", str(process))
    if reset:
        (folder / "clear_refs").write_text("5")
    return 1024 * int((folder / "status").read_text().partition("VmHWM:")[2].split()[0])
