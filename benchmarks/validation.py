"""The tables of docs/validation.md: deviations from the measurements in a folder, by the queue."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import tieline
from benchmarks.fluids import saturation_curve

NITROGEN = ["nitrogen+methane", "nitrogen+ethane", "nitrogen+pentane"]
BUBBLES = [
    ("soft-saft", "blas1998", ["methane+ethane", "methane+propane", "propane+butane"]),
    ("saft-vr-q", "zhao2006-rescaled", NITROGEN),
    ("saft-vr", "zhao2006-rescaled", NITROGEN),
    ("tpc-psaft", "recommended", ["nitrogen+methane", "carbon-dioxide+propane"]),
    ("saft-vrx", "sun2005", ["propane+butane", "butane+octane", "carbon-dioxide+propane"]),
]
CRITICAL = [
    ("saft-vrx", "sun2005", ["ethane+butane", "propane+hexane", "carbon-dioxide+butane"]),
    ("alkane-mf", "tc-scaled", ["ethane+butane", "propane+hexane"]),
    ("saft-vr-q", "zhao2006-rescaled", ["nitrogen+methane"]),
]
PURE = [
    ("soft-saft", "blas1998", ["propane", "octane", "methanol"]),
    ("saft-vr-q", "zhao2006", ["nitrogen"]),
    ("tpc-psaft", "recommended", ["carbon dioxide", "water"]),
    ("alkane-mf", "tc-scaled", ["hexane"]),
    ("saft-vrx", "sun2005", ["propane", "carbon dioxide"]),
]


def table(tl, cases, quantities, data):
    """Median deviations in per cent, and the points that have no answer."""
    print(f"\n| model | set | fluid | points | no answer | {' | '.join(quantities)} |")
    print("|---" * (5 + len(quantities)) + "|")
    for model, name, systems in cases:
        for system in systems:
            mix = tl.mixture(model, system.split("+"), parameter_set=name)
            scores = mix.submit("compare", data=data(mix, system)).result().values["deviations"]
            first = scores[quantities[0]]
            cells = [f"`{model}`", f"`{name}`", " + ".join(mix.components)]
            cells += [first["n_points"], first["n_failed"]]
            cells += [f"{100 * scores[quantity]['median']:.1f}" for quantity in quantities]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main(folder: Path) -> None:
    def saturated(mix, _):
        curve = saturation_curve(tl.components(mix.components)[0]["cas"])
        T = np.linspace(max(curve.T_min, 0.55 * curve.T_max), 0.98 * curve.T_max, 30)
        p, rho = np.transpose([curve.at(one) for one in T])
        return {"T": T, "p": p, "rho_liquid": rho}

    def bubbles(mix, system):
        return mix.read_measured(folder / f"vle.{system}.csv")

    def critical(mix, _):
        return mix.read_measured(folder / "critical.csv", points="critical")

    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db", workers=1) as tl:
        table(tl, PURE, ["vapor_pressure", "liquid_density"], saturated)
        table(tl, BUBBLES, ["bubble_pressure"], bubbles)
        table(tl, CRITICAL, ["critical_temperature", "critical_pressure"], critical)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
