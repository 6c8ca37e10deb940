"""A gas plant's cold end, solved unit by unit over a server's stream.

    feed ─► mixer ─► compressor ─► cooler ─► valve ─► drum ─► gas
              ▲                                        ├────► liquid
              └───────────── recycle ◄─────────────────┘ (some of the gas)

`python examples/flowsheet.py HOST:PORT` sends every single state over one stream that the client
keeps open. With no address, it calculates in this process.
"""

import sys
from typing import NamedTuple

import numpy as np

import tieline

COMPONENTS = ["methane", "ethane", "propane", "butane"]
FEED = np.array([70.0, 15.0, 10.0, 5.0])  # mol/s
FEED_T, LOW_P, HIGH_P, COOLED_T = 300.0, 1.5e6, 8e6, 265.0
EFFICIENCY = 0.78  # isentropic
RECYCLED = 0.4  # of the drum's gas
TOLERANCE = 1e-11  # of the recycle's flows and enthalpy, relative to the feed's


class Stream(NamedTuple):
    flows: np.ndarray  # mol/s
    state: tieline.Result

    @property
    def enthalpy(self) -> float:
        """W"""
        return self.flows.sum() * self.state.h


class Solution(NamedTuple):
    streams: dict[str, Stream]
    work: float  # W into the compressor
    heat: float  # W into the cooler
    passes: int


def solve(mix: tieline.Mixture) -> Solution:
    def at(flows: np.ndarray, **specification: float) -> Stream:
        return Stream(flows, mix.flash(z=flows, **specification))

    feed = at(FEED, T=FEED_T, p=LOW_P)
    recycle, recycled_enthalpy = np.zeros_like(FEED), 0.0
    for passes in range(1, 200):
        flows = feed.flows + recycle
        mixed = at(flows, p=LOW_P, h=(feed.enthalpy + recycled_enthalpy) / flows.sum())
        ideal = at(flows, p=HIGH_P, s=mixed.state.s)
        rise = (ideal.state.h - mixed.state.h) / EFFICIENCY
        compressed = at(flows, p=HIGH_P, h=mixed.state.h + rise)
        cooled = at(flows, T=COOLED_T, p=HIGH_P)
        drum = at(flows, p=LOW_P, h=cooled.state.h).state
        vapor, liquid = flows.sum() * drum.fraction[:, None] * drum.x

        back = at(RECYCLED * vapor, T=drum.T, p=LOW_P)
        change = max(
            np.abs(back.flows - recycle).max() / FEED.sum(),
            abs((back.enthalpy - recycled_enthalpy) / feed.enthalpy),
        )
        recycle, recycled_enthalpy = back.flows, back.enthalpy
        if change < TOLERANCE:
            streams = {"feed": feed, "mixed": mixed, "compressed": compressed, "cooled": cooled}
            streams["recycle"] = back
            streams["gas"] = at(vapor - recycle, T=drum.T, p=LOW_P)
            streams["liquid"] = at(liquid, T=drum.T, p=LOW_P)
            return Solution(
                streams, rise * flows.sum(), cooled.enthalpy - compressed.enthalpy, passes
            )
    raise RuntimeError("the recycle did not converge")


def report(solution: Solution) -> None:
    streams, work, heat, passes = solution
    print(f"{'':12}{'T / K':>8}{'p / bar':>9}", *(f"{name:>9}" for name in COMPONENTS), "(mol/s)")
    for name, (flows, state) in streams.items():
        print(f"{name:12}{state.T:8.2f}{state.p / 1e5:9.1f}", *(f"{flow:9.3f}" for flow in flows))
    feed, gas, liquid = (streams[name] for name in ("feed", "gas", "liquid"))
    print(f"\n{passes} passes; compressor {work / 1e3:.1f} kW, cooler {heat / 1e3:.1f} kW")
    print(f"mass balance: {np.abs(feed.flows - gas.flows - liquid.flows).max():.1e} mol/s")
    print(f"energy balance: {feed.enthalpy + work + heat - gas.enthalpy - liquid.enthalpy:.1e} W")


if __name__ == "__main__":
    with tieline.connect(sys.argv[1]) if sys.argv[1:] else tieline.local() as tl:
        report(solve(tl.mixture("pc-saft", COMPONENTS)))
