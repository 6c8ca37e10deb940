"""Hold `saft-vrx` against CoolProp, and `alkane-mf` against its paper's Table I. A miss fails."""

import csv
import sys
import tempfile
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI

import tieline
from benchmarks import fluids
from benchmarks.accuracy import along, table

TABLE_1 = Path(__file__).with_name("alkane-mf.table1.csv")


def critical_region(tl: tieline.Client) -> bool:
    found = {}
    for fluid in tl.components(model="saft-vrx"):
        if name := fluids.coolprop_names().get(fluid["cas"]):
            mix = tl.mixture("saft-vrx", fluid["name"])
            ours = mix.critical_point()
            real = [PropsSI(key, name) for key in ("Tcrit", "pcrit", "rhomolar_critical")]
            curve = fluids.saturation_curve(fluid["cas"])
            found[fluid["name"]] = [
                *100 * (np.divide([ours.T, ours.p, ours.rho], real) - 1),
                *along(mix, curve, 0.55 * real[0], 0.99 * real[0]),
            ]
    table(
        "saft-vrx against CoolProp; saturation from 0.55 to 0.99 Tc",
        ["fluid", "Tc", "pc", "ρc", "p_sat", "ρ_liquid"],
        (
            [name, *"{:+z.2f} {:+z.1f} {:+z.1f} {:.1f} {:.1f}".format(*row).split()]
            for name, row in found.items()
        ),
    )
    return len(found) == 9 and bool((np.abs(list(found.values()))[:, :2] <= [0.2, 1.5]).all())


def table_1(tl: tieline.Client) -> bool:
    shipped = Path(__file__).parents[1] / "db/tieline_db/data/alkane-mf.tabulated.csv"
    smiles = {row["component"]: row["smiles"] for row in _rows(shipped)}
    printed = {(row["component_1"], row["component_2"]): row for row in _rows(TABLE_1)}
    jobs = tl.submit_many(
        {"kind": "alkane_from_smiles", "smiles": smiles[first], "partner": smiles[second]}
        for first, second in printed
    )
    columns = {"a": "a11_K_A3", "a_22": "a22_K_A3", "a_12": "a12_K_A3"}
    found = {}
    for (pair, row), job in zip(printed.items(), jobs, strict=True):
        values = job.result().values
        found[" + ".join(pair)] = [
            100 * (values[k] / float(row[v]) - 1) for k, v in columns.items()
        ]
    table(
        "alkane_from_smiles against Table I",
        ["pair", "a_11", "a_22", "a_12"],
        ([pair, *(f"{one:+z.2f}" for one in row)] for pair, row in found.items()),
    )
    return bool(np.abs(list(found.values())).max() <= 1.5)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, tieline.local(f"{folder}/claims.db") as client:
        missed = [check.__name__ for check in (critical_region, table_1) if not check(client)]
    sys.exit(f"Missed: {', '.join(missed)}" if missed else 0)
