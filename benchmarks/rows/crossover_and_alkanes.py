"""SAFT-VRX's ln φ at (T, p) for each state of a batch, and an alkane from its SMILES string."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Bench, Job, Row, duration, race, sized, within
from tieline_eos.jobs import job_kinds

BATCH = sized(40_000)
COMPONENTS = ("ethane", "propane", "butane")
PRESSURES = {"dense liquid": (50e6, 60e6), "1 to 5 MPa": (1e6, 5e6), "gas": (1e4, 1e5)}


def rows(bench: Bench) -> Iterator[Row]:
    random = np.random.default_rng(0)
    T, x = random.uniform(300.0, 340.0, BATCH), random.dirichlet(np.full(3, 10.0), BATCH)

    def batch(model: str, p: np.ndarray) -> Job:
        mix = bench.local.mixture(model, COMPONENTS)
        assert mix.properties("ln_phi", T=T, p=p, x=x).ok.all()
        return Job(lambda: mix.properties("ln_phi", T=T, p=p, x=x), BATCH)

    for region, limits in PRESSURES.items():
        p = random.uniform(*limits, BATCH)
        times = race({model: batch(model, p) for model in ("saft-vrx", "pc-saft")})
        work = f"`saft-vrx`, {' + '.join(COMPONENTS)}, {region}"
        yield within(work, times["saft-vrx"], "`pc-saft`", times["pc-saft"])

    found = _hexane()
    error = max(found[f"{name}_error"] / found[name] for name in ("a", "volume", "alpha"))
    seconds = race({"hexane": Job(_hexane, 1)})["hexane"]
    work = f"hexane from SMILES, to a standard error of {100 * error:.2f} %"
    yield Row(work, duration(seconds), "", "")


def _hexane() -> dict:
    """All pieces of the job with its defaults, in this process, so that its CPU time counts."""
    kind, arguments = job_kinds()["alkane_from_smiles"], {"smiles": "CCCCCC"}
    outputs = [kind.run(None, piece) for piece in kind.plan(None, arguments)]
    return kind.join(None, arguments, outputs).values
