"""Batches against the batch calls of feos, with PC-SAFT: time for each state."""

from collections.abc import Callable, Iterator

import feos
import numpy as np

import tieline
from benchmarks import peers
from benchmarks.harness import Bench, Job, Row, agree, faster, race, sized

BATCH = sized(5000)
AGREEMENT = 1e-5  # relative
GUESS = 1.05  # times the answer: feos needs a first pressure for each bubble or dew point


def rows(bench: Bench) -> Iterator[Row]:
    random = np.random.default_rng(0)
    pure = bench.local.mixture("pc-saft", ["propane"])
    T, p = random.uniform(200, 340, BATCH), random.uniform(5e6, 10e6, BATCH)
    yield _row("vapour pressure", lambda: pure.saturation(T=T).p, pure, "vapor_pressure", [T])

    def density() -> np.ndarray:
        return pure.properties("rho", T=T, p=p, phase="liquid").rho / 1000  # feos has kmol/m³

    yield _row("liquid density", density, pure, "liquid_density", [T, p])

    pair = bench.local.mixture("pc-saft", ["ethane", "butane"])
    cold, x = random.uniform(230, 290, BATCH), random.dirichlet([2, 2], BATCH)
    for work, name, ours in (
        ("bubble", "bubble_point_pressure", lambda: pair.bubble_point(T=cold, x=x).p),
        ("dew", "dew_point_pressure", lambda: pair.dew_point(T=cold, y=x).p),
    ):
        yield _row(
            f"{work} pressure of a binary", ours, pair, name, [cold, x[:, 0], GUESS * ours()]
        )


def _row(work: str, ours: Callable, mix: tieline.Mixture, name: str, columns: list) -> Row:
    """feos has each call twice: for any of its models, and for a few that it has specialised."""
    states, eos = np.column_stack(columns), peers.feos_model(mix)
    general, special = (getattr(feos.Property, name + end) for end in ("", "_derivatives"))
    model, parameters = feos.EquationOfStateAD.PcSaftNonAssoc, peers.feos_arrays(mix, BATCH)
    calls = {
        "feos": lambda: general(eos, states)[0],
        "its specialised model": lambda: special(model, [], parameters, states)[0],
    }
    for call in calls.values():
        agree(ours(), call(), rtol=AGREEMENT)
    times = race({one: Job(call, BATCH) for one, call in {"ours": ours, **calls}.items()})
    return faster(work, times.pop("ours"), times)
