"""One state at a time through `local()`, and starting up: where a peer may be ahead."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import feos
import numpy as np
from si_units import KELVIN, PASCAL

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, duration, race
from benchmarks.rows.footprint import FIRST_ANSWER

CALLS = 100
AGREEMENT = 1e-4  # relative; a peer's time counts only if it gives the same answer
T, P, RHO, X = 220.0, 2e6, 17000.0, np.array([0.3, 0.3, 0.4])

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
    kelvins, densities = T * KELVIN, RHO * X
    yield _row(
        "ln φ at (T, ρ)",
        lambda: mix.properties("ln_phi", T=T, rho=RHO, x=X).ln_phi,
        teqp=lambda: np.log(phi(T, densities)),
    )
    yield _row(
        "ln φ at (T, p) with `pr`",
        lambda: cubic.properties("ln_phi", T=T, p=P, x=X, phase="liquid").ln_phi,
        thermopack=lambda: pack.thermo(T, P, X, pack.LIQPH)[0],
    )
    yield _row(
        "a (T, p) flash with `pr`",
        lambda: cubic.flash(T=T, p=P, z=X).fraction,
        thermopack=lambda: pack_flash(T, P, X)[0],
    )
    yield _row(
        "a vapour pressure",
        lambda: pure.saturation(T=T).p,
        feos=lambda: feos.PhaseEquilibrium.pure(pure_eos, kelvins).vapor.pressure() / PASCAL,
    )
    yield _row(
        "a bubble pressure",
        lambda: mix.bubble_point(T=T, x=X).p,
        feos=lambda: feos.PhaseEquilibrium.bubble_point(eos, kelvins, X).vapor.pressure() / PASCAL,
    )
    yield _row(
        "a mixture's critical point",
        lambda: mix.critical_point(x=X).T,
        feos=lambda: feos.State.critical_point(eos, X).temperature / KELVIN,
    )
    scripts = {"ours": FIRST_ANSWER, "feos": FEOS_FIRST_ANSWER}
    jobs = {name: Job(_process(script), 1) for name, script in scripts.items()}
    yield _compare("a new process, to its first ln φ", race(jobs, time.perf_counter))


def _process(script: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", script], check=True)


def _row(work: str, ours: Callable, **peer: Callable) -> Row:
    calls = {"ours": ours, **peer}
    np.testing.assert_allclose(*(call() for call in calls.values()), rtol=AGREEMENT)
    jobs = {k: Job(lambda f=f: [f() for _ in range(CALLS)], CALLS) for k, f in calls.items()}
    return _compare(work, race(jobs))


def _compare(work: str, times: dict[str, float]) -> Row:
    (_, ours), (peer, theirs) = times.items()
    ratio = (
        f"{theirs / ours:.3g} × as fast" if ours < theirs else f"**{ours / theirs:.3g} × as long**"
    )
    return Row(work, duration(ours), f"{peer} {duration(theirs)}", ratio, "", True)
