"""Batches with the reference equations and GERG-2008: time for each state."""

from collections.abc import Iterator

import numpy as np
import pyaga8
from CoolProp import CoolProp

from benchmarks.harness import Bench, Job, Row, agree, faster, race, sized

BATCH, FOR_PEERS = sized(20_000), sized(500)
AGREEMENT = 1e-6  # relative
RANGES = {"water": ((280, 900), (1e4, 5e7)), "CO2": ((230, 600), (1e5, 5e7))}  # of T and p
GAS = {  # by its names in pyaga8, with typical mole fractions
    "methane": 0.85,
    "nitrogen": 0.03,
    "carbon_dioxide": 0.02,
    "ethane": 0.06,
    "propane": 0.02,
    "isobutane": 5e-3,
    "n_butane": 7e-3,
    "isopentane": 3e-3,
    "n_pentane": 3e-3,
    "hexane": 2e-3,
}


def rows(bench: Bench) -> Iterator[Row]:
    for fluid in RANGES:
        yield from _pure(bench, fluid)
    yield _gas(bench)
    yield _flash(bench)


def _raced(work: str, ours, name: str, theirs, count: int = BATCH, rtol: float = AGREEMENT) -> Row:
    expected = theirs()
    agree(ours()[: len(expected)], expected, rtol=rtol)
    times = race({"ours": Job(ours, count), name: Job(theirs, len(expected))})
    return faster(work, times.pop("ours"), times)


def _looped(peer, inputs: int, first: np.ndarray, second: np.ndarray, read, count: int = FOR_PEERS):
    pairs = list(zip(first[:count].tolist(), second[:count].tolist(), strict=True))
    return lambda: [peer.update(inputs, a, b) or read() for a, b in pairs]


def _pure(bench: Bench, fluid: str) -> Iterator[Row]:
    random, (T_range, p_range) = np.random.default_rng(0), RANGES[fluid]
    T, p = random.uniform(*T_range, BATCH), np.exp(random.uniform(*np.log(p_range), BATCH))
    mix, peer = bench.local.mixture("multifluid", [fluid]), CoolProp.AbstractState("HEOS", fluid)
    theirs = _looped(peer, CoolProp.PT_INPUTS, p, T, peer.rhomolar)
    yield _raced(
        f"{fluid}, density at (T, p)",
        lambda: mix.properties("rho", T=T, p=p).rho,
        "CoolProp",
        theirs,
    )

    h = mix.properties("h", T=T, p=p).h
    peer.update(CoolProp.PT_INPUTS, p[0], T[0])
    theirs = _looped(peer, CoolProp.HmolarP_INPUTS, h - h[0] + peer.hmolar(), p, peer.T)
    yield _raced(f"{fluid}, flash at (p, h)", lambda: mix.flash(p=p, h=h).T, "CoolProp", theirs)


def _gas(bench: Bench) -> Row:
    """pyaga8 keeps what it can for as long as the composition stays, and seeks only a gas."""
    random = np.random.default_rng(0)
    T, p = random.uniform(300, 350, BATCH), random.uniform(1e6, 1.2e7, BATCH)
    mix, composition, peer = (
        bench.local.mixture("gerg-2008", GAS),
        pyaga8.Composition(),
        pyaga8.Gerg2008(),
    )
    for name, share in GAS.items():
        setattr(composition, name, share)
    peer.set_composition(composition)
    states = list(zip(T[:FOR_PEERS].tolist(), (p[:FOR_PEERS] / 1000).tolist(), strict=True))

    def theirs() -> list[float]:
        found = []
        for peer.temperature, peer.pressure in states:
            peer.calc_density(0)
            found.append(1000 * peer.d)
        return found

    def ours() -> np.ndarray:
        return mix.properties("rho", T=T, p=p, x=[*GAS.values()], phase="vapor").rho

    return _raced("`gerg-2008`, 10 components, density of the gas", ours, "pyaga8", theirs)


def _flash(bench: Bench) -> Row:
    random, names, z = np.random.default_rng(0), ["methane", "ethane", "propane"], [0.5, 0.3, 0.2]
    T, p = random.uniform(210, 250, BATCH // 10), random.uniform(1.5e6, 3.5e6, BATCH // 10)
    mix, peer = (
        bench.local.mixture("multifluid", names),
        CoolProp.AbstractState("HEOS", "&".join(names)),
    )
    peer.set_mole_fractions(z)
    theirs = _looped(peer, CoolProp.PT_INPUTS, p, T, peer.Q, max(FOR_PEERS // 25, 2))

    def ours() -> np.ndarray:
        return mix.flash(T=T, p=p, z=z).vapor_fraction

    return _raced("three alkanes, (T, p) flash, all split", ours, "CoolProp", theirs, len(T), 1e-4)
