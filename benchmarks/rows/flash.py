"""(T, p) flash with stability analysis: time for each flash."""

from collections.abc import Iterator

import numpy as np

from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, duration, faster, race, sized

BATCH = sized(5000)
AGREEMENT = 1e-4  # in the vapour fraction; a peer's time counts only if it gives the same answers
STATES = {3: (220.0, 250.0), 10: (320.0, 350.0)}  # K, at 1 to 3 MPa: mostly two phases


class Case:
    """Random feeds of some components, and each library's way to their vapour fraction."""

    def __init__(self, bench: Bench, model: str, names: list[str], sample: int = 0) -> None:
        self.mix = bench.local.mixture(model, names)
        random, n = np.random.default_rng(len(names)), len(names)
        self.T = random.uniform(*STATES[3 if n == 3 else 10], BATCH)
        self.p = random.uniform(1e6, 3e6, BATCH)
        self.z = random.dirichlet(np.full(n, 5.0) * np.r_[max(n / 5, 1), np.ones(n - 1)], BATCH)
        self.answer = self.mix.flash(T=self.T, p=self.p, z=self.z)
        assert self.answer.ok.all()
        self.split = f"{np.mean(self.answer.n_phases > 1):.0%} split"
        self.sample = list(zip(self.T[:sample].tolist(), self.p.tolist(), self.z, strict=False))

    def batch(self, count: int = BATCH) -> Job:
        return Job(
            lambda: self.mix.flash(T=self.T[:count], p=self.p[:count], z=self.z[:count]), count
        )

    def singly(self, mix) -> Job:
        return Job(lambda: [mix.flash(T=T, p=p, z=z) for T, p, z in self.sample], len(self.sample))

    def peer(self, flash) -> Job:
        def run():
            return [flash(*state) for state in self.sample]

        for row, phases in enumerate(run()):
            ours = self.answer.fraction[row]
            assert abs(min(phases[0]) - np.nanmin(ours)) < AGREEMENT, (row, phases, ours)
        return Job(run, len(self.sample))


def rows(bench: Bench) -> Iterator[Row]:
    for n, sample in (3, sized(200)), (10, sized(40)):
        case = Case(bench, "pc-saft", peers.ALKANES[:n], sample)
        others = {name: case.peer(flash(case.mix)) for name, flash in peers.FLASHES.items()}
        times = race({"batch": case.batch(), "one": case.singly(case.mix), **others})
        batch, one = times.pop("batch"), times.pop("one")
        yield faster(f"`pc-saft`, {n} components, {case.split}, batch", batch, times)
        yield faster(f"`pc-saft`, {n} components, one flash", one, times)

        case = Case(bench, "pr", peers.ALKANES[:n], sized(200))
        times = race(
            {"ours": case.batch(), "thermopack": case.peer(peers.thermopack_flash(case.mix))}
        )
        yield faster(f"`pr`, {n} components, {case.split}, batch", times.pop("ours"), times)

    rows = bench.local.components(model="pc-saft")
    for n in 3, 10, 20, 30, 50:
        case = Case(bench, "pc-saft", [row["name"] for row in rows[:n]])
        seconds = race({"ours": case.batch(BATCH * 3 // n)})["ours"]
        work = f"`pc-saft`, the first {n} hydrocarbons, {case.split}, batch"
        yield Row(work, duration(seconds), "", f"{duration(seconds / n**2)} × n²")
