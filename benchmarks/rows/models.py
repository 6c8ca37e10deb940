"""ln φ at (T, ρ) with each model, 3 components, in a `local()` batch: time for each state."""

from collections.abc import Iterator

import numpy as np
import teqp

import tieline
from benchmarks.harness import Bench, Job, Row, agree, faster, race, sized, within

BATCH = sized(100_000)
SAMPLE = sized(500)  # states for teqp, which takes one at a time

ALKANES = ("methane", "ethane", "propane")
QUADRUPOLAR = ("carbon dioxide", "nitrogen", "ethylene")
AQUEOUS = ("water", "carbon dioxide", "nitrogen")
# Between them these use every term. PC-SAFT is timed on the same components.
CASES = [
    ("pr", ALKANES),
    ("srk", ALKANES),
    ("soft-saft", ALKANES),
    ("soft-saft", ("methanol", "ethanol", "propane")),
    ("saft-vr", ALKANES),
    ("saft-vr", ("water", "methane", "ethane")),
    ("saft-vr-q", ("nitrogen", "methane", "ethane")),
    ("alkane-mf", ("ethane", "propane", "butane")),
    ("pcp-saft", QUADRUPOLAR),
    ("pc-psaft", QUADRUPOLAR),
    ("pc-psaft", AQUEOUS),
    ("tpc-psaft", QUADRUPOLAR),
    ("tpc-psaft", AQUEOUS),
]

_random = np.random.default_rng(0)
T = _random.uniform(300.0, 340.0, BATCH)
P = _random.uniform(50e6, 60e6, BATCH)  # dense fluids, for each model at its own density
X = _random.dirichlet(np.full(3, 10.0), BATCH)


def rows(bench: Bench) -> Iterator[Row]:
    for model, names in CASES:
        times = race({one: _batch(bench.local.mixture(one, names)) for one in (model, "pc-saft")})
        work = f"`{model}`, {' + '.join(names)}"
        yield within(work, times[model], "`pc-saft`", times["pc-saft"])

    mix = bench.local.mixture("soft-saft", ["ethylene", "propylene", "1-butene"])  # ξ = η = 1
    ours, theirs = _batch(mix), _teqp_soft_saft(mix)
    agree(ours.run()[:SAMPLE], theirs.run(), atol=1e-8)
    times = race({"ours": ours, "teqp": theirs})
    yield faster(f"`soft-saft`, {' + '.join(mix.components)}", times.pop("ours"), times)


def _density(mix: tieline.Mixture) -> np.ndarray:
    states = mix.properties("rho", T=T, p=P, x=X)
    assert states.ok.all()
    return states.rho


def _batch(mix: tieline.Mixture) -> Job:
    rho = _density(mix)
    return Job(lambda: mix.properties("ln_phi", T=T, rho=rho, x=X).ln_phi, BATCH)


def _teqp_soft_saft(mix: tieline.Mixture) -> Job:
    pure = [row["parameters"] for row in mix.parameters["pure"]]
    model = {
        "m": [row["m"] for row in pure],
        "epsilon/kB / K": [row["epsilon_k_K"] for row in pure],
        "sigma / m": [row["sigma_angstrom"] * 1e-10 for row in pure],
    }
    phi = teqp.make_model({"kind": "SoftSAFT", "model": model}).get_fugacity_coefficients
    states = list(zip(T[:SAMPLE].tolist(), _density(mix)[:, None] * X, strict=False))
    return Job(lambda: np.log([phi(*state) for state in states]), SAMPLE)
