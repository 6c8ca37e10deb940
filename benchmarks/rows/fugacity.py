"""ln φ with PC-SAFT: time for each state."""

import time
from collections.abc import Iterator

import feos
import numpy as np
from si_units import KELVIN, PASCAL

from benchmarks import peers
from benchmarks.harness import (
    Bench,
    Job,
    Row,
    agree,
    faster,
    race,
    sized,
)

BATCH = sized(100_000)
SAMPLE = sized(500)  # states for whatever is called one state at a time
AGREEMENT = 1e-5  # in ln φ; a peer's time counts only if it gives the same answers


class Case:
    """Random compressed liquids, and each library's way to their ln φ."""

    def __init__(self, bench: Bench, names: list[str], coldest: float = 200.0) -> None:
        self.local = bench.local.mixture("pc-saft", names)
        self.remote = bench.remote.mixture("pc-saft", names)
        random, n = np.random.default_rng(len(names)), len(names)
        self.T = random.uniform(coldest, coldest + 40.0, BATCH)
        self.p = random.uniform(5e6, 10e6, BATCH)
        self.x = random.dirichlet(np.full(n, 10.0), BATCH)
        liquid = self.local.properties(["rho", "ln_phi"], T=self.T, p=self.p, x=self.x)
        self.rho, self.ln_phi = liquid.rho, liquid.ln_phi
        self.sample = list(zip(self.T[:SAMPLE].tolist(), self.p.tolist(), self.x, strict=False))

    def batch(self, mix, **state) -> Job:
        return self._checked(lambda: mix.properties(["ln_phi"], T=self.T, x=self.x, **state).ln_phi)

    def singly(self, mix) -> Job:
        return self._checked(
            lambda: [
                mix.properties(["ln_phi"], T=T, p=p, x=x, phase="liquid")["ln_phi"]
                for T, p, x in self.sample
            ]
        )

    def teqp(self) -> Job:
        phi = peers.teqp_model(self.local).get_fugacity_coefficients
        states = [(T, rho * x) for (T, _, x), rho in zip(self.sample, self.rho, strict=False)]
        return self._checked(lambda: np.log([phi(T, densities) for T, densities in states]))

    def feos(self, phase: str) -> Job:
        eos, start = peers.feos_model(self.local), {"liquid": "liquid", "stable": None}[phase]
        with_units = [(T * KELVIN, p * PASCAL, x) for T, p, x in self.sample]
        return self._checked(
            lambda: [
                feos.State(eos, T, pressure=p, composition=x, density_initialization=start).ln_phi()
                for T, p, x in with_units
            ]
        )

    def thermopack(self, phase: str) -> Job:
        model = peers.thermopack_model(self.local)
        # thermopack 2.2.3 crashes on the stable root unless it may also report which one it took.
        root, report = (model.LIQPH, None) if phase == "liquid" else (model.MINGIBBSPH, True)
        return self._checked(
            lambda: [model.thermo(T, p, x, root, ophase=report)[0] for T, p, x in self.sample]
        )

    def _checked(self, run) -> Job:
        answers = run()
        agree(self.ln_phi[: len(answers)], answers, atol=AGREEMENT)
        return Job(run, len(answers))


def rows(bench: Bench) -> Iterator[Row]:
    for n in (3, 10):
        for row in _rows(Case(bench, peers.ALKANES[:n])):
            yield row._replace(work=f"{n} components, {row.work}")
    yield _associating(bench)


def _associating(bench: Bench) -> Row:
    """Only feos takes part: thermopack's sites are not set from tieline's parameters."""
    case = Case(bench, ["water", "ethanol", "hexane"], coldest=300.0)
    times = race(
        {"ours": case.batch(case.local, p=case.p, phase="liquid"), "feos": case.feos("liquid")}
    )
    work = "water + ethanol + hexane, (T, p), liquid root, batch, `local()`"
    return faster(work, times.pop("ours"), times)


def _rows(case: Case) -> Iterator[Row]:
    times = race({"ours": case.batch(case.local, rho=case.rho), "teqp": case.teqp()})
    yield faster("(T, ρ), batch, `local()`", times.pop("ours"), times)

    for phase in ("stable", "liquid"):
        others = {"feos": case.feos(phase), "thermopack": case.thermopack(phase)}
        times = race({"ours": case.batch(case.local, p=case.p, phase=phase), **others})
        yield faster(f"(T, p), {phase} root, batch, `local()`", times.pop("ours"), times)

    ours = case.batch(case.remote, p=case.p, phase="liquid")
    times = race({"ours": ours, **others}, time.perf_counter)
    yield faster("(T, p), liquid root, batch, gRPC", times.pop("ours"), times)
