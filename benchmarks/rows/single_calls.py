"""One state at a time through `local()`, and starting up: where a peer may be ahead."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import feos
import numpy as np
from si_units import KELVIN, PASCAL

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, agree, faster, race, sized
from benchmarks.rows.footprint import FIRST_ANSWER

CALLS = sized(100)
AGREEMENT = 1e-4  # relative; a peer's time counts only if it gives the same answer
P, RHO = 2e6, 17000.0
_random = np.random.default_rng(0)
T = _random.uniform(215.0, 225.0, CALLS).tolist()
X = _random.dirichlet([30, 30, 40], CALLS)

FEOS_FIRST_ANSWER = """
import feos, numpy
from si_units import KELVIN, PASCAL
record = feos.PureRecord(feos.Identifier(), 16.0, m=1.0, sigma=3.7, epsilon_k=150.0)
eos = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(record))
feos.State(eos, 200 * KELVIN, pressure=3e6 * PASCAL).ln_phi()
"""


def rows(bench: Bench) -> Iterator[Row]:
    mix, cubic = (bench.local.mixture(model, peers.ALKANES[:3]) for model in ("pc-saft", "pr"))
    pure = bench.local.mixture("pc-saft", ["propane"])
    phi = peers.teqp_model(mix).get_fugacity_coefficients
    eos, pure_eos = peers.feos_model(mix), peers.feos_model(pure)
    pack, pack_flash = peers.thermopack_model(cubic), peers.thermopack_flash(cubic)
    kelvins, densities = [one * KELVIN for one in T], RHO * X
    equilibrium = feos.PhaseEquilibrium
    yield _row(
        "ln φ at (T, ρ)",
        lambda i: mix.properties("ln_phi", T=T[i], rho=RHO, x=X[i]).ln_phi,
        teqp=lambda i: np.log(phi(T[i], densities[i])),
    )
    yield _row(
        "ln φ at (T, p) with `pr`",
        lambda i: cubic.properties("ln_phi", T=T[i], p=P, x=X[i], phase="liquid").ln_phi,
        thermopack=lambda i: pack.thermo(T[i], P, X[i], pack.LIQPH)[0],
    )
    yield _row(
        "a (T, p) flash with `pr`",
        lambda i: cubic.flash(T=T[i], p=P / 2, z=X[i]).fraction,
        thermopack=lambda i: pack_flash(T[i], P / 2, X[i])[0],
    )
    yield _row(
        "a vapour pressure",
        lambda i: pure.saturation(T=T[i]).p,
        feos=lambda i: equilibrium.pure(pure_eos, kelvins[i]).vapor.pressure() / PASCAL,
    )
    yield _row(
        "a bubble pressure",
        lambda i: mix.bubble_point(T=T[i], x=X[i]).p,
        feos=lambda i: equilibrium.bubble_point(eos, kelvins[i], X[i]).vapor.pressure() / PASCAL,
    )
    yield _row(
        "a mixture's critical point",
        lambda i: mix.critical_point(x=X[i]).T,
        feos=lambda i: feos.State.critical_point(eos, X[i]).temperature / KELVIN,
    )
    scripts = {"ours": FIRST_ANSWER, "feos": FEOS_FIRST_ANSWER}
    jobs = {name: Job(_process(script), 1) for name, script in scripts.items()}
    times = race(jobs, time.perf_counter)
    yield faster("a new process, to its first ln φ", times.pop("ours"), times)


def _process(script: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", script], check=True)


def _row(work: str, ours: Callable, **peer: Callable) -> Row:
    """Each call gets the number of its state."""
    calls = {"ours": ours, **peer}
    jobs = {k: Job(lambda f=f: [f(i) for i in range(CALLS)], CALLS) for k, f in calls.items()}
    agree(*(job.run() for job in jobs.values()), rtol=AGREEMENT, atol=1e-5)
    times = race(jobs)
    return faster(work, times.pop("ours"), times)
