"""Refit the shipped sets that are ours: `make refit`.

`pcp-saft.recommended` is fitted to CoolProp's reference equations. The pairs of the sets named
`+fitted` are fitted to the files `vle.<first>+<second>.csv` in the folder that is given.
"""

import csv
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from chemicals import dipole_moment
from CoolProp import CoolProp

import tieline
from tieline.io.tables import write_table
from tieline_db.shipped import DATA

BASES = {"pc-saft": "gross2001", "pr": "standard", "srk": "standard"}
OURS = "Fitted by this project"
LEAST_POINTS = 3

SEGMENTS = ["molar_mass_g_mol", "m", "sigma_angstrom", "epsilon_k_K"]
MOMENTS = ["dipole_debye", "quadrupole_debye_angstrom"]
QUADRUPOLAR = ("nitrogen", "carbon dioxide", "ethylene")
LEAST_DIPOLE = 0.9  # debye; below it the term changes next to nothing
REDUCED = np.linspace(0, 1, 30)

Cells = dict[str, Any]


def read(name: str) -> list[Cells]:
    with (DATA / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write(name: str, header: list[str], rows: list[Cells]) -> None:
    with (DATA / name).open("w", encoding="utf-8", newline="") as file:
        write_table(file, header, ([row.get(column) for column in header] for row in rows))


def fit_polar(tl: tieline.Client) -> None:
    """The hydrocarbons of gross2001, and its polar fluids that have a reference equation."""
    fluids = {CoolProp.get_fluid_param_string(f, "CAS"): f for f in CoolProp.FluidsList()}
    quadrupoles = {row["component"]: row for row in read("pc-psaft.karakatsani2006.csv")}
    rows = []
    for row in read("pc-saft.gross2001.csv"):
        name, fluid = row["component"], fluids.get(row["cas"])
        dipole = dipole_moment(row["cas"]) or 0
        if name in QUADRUPOLAR:
            moment = {MOMENTS[1]: float(quadrupoles[name][MOMENTS[1]])}
            origin = "quadrupole from Karakatsani and Economou, J. Phys. Chem. B 110 (2006) 9252"
        elif fluid and dipole >= LEAST_DIPOLE and not float(row["sites_a"]):
            moment, origin = {MOMENTS[0]: dipole}, "dipole from the tables of chemicals 1.5.2"
        else:
            if not set(tl.components(name)[0]["formula"]) - set("CH0123456789"):
                rows.append(row)
            continue
        Tc = CoolProp.PropsSI("Tcrit", fluid)
        low = max(CoolProp.PropsSI("Ttriple", fluid), 0.45 * Tc)
        T = low + REDUCED * (0.98 * Tc - low)
        p, rho = (CoolProp.PropsSI(output, "T", T, "Q", 0, fluid) for output in ("P", "Dmolar"))
        start = {"component": name, **{key: float(row[key]) for key in SEGMENTS}, **moment}
        job = tl.mixture("pcp-saft", [name], pure=[start]).submit(
            "fit_pure", T=T, p=p, rho_liquid=rho
        )
        values = job.result().values
        scores = [
            100 * values["deviations"][q]["mean"] for q in ("vapor_pressure", "liquid_density")
        ]
        source = (
            f"{OURS} to the reference equation in CoolProp, {T[0]:.0f} to {T[-1]:.0f} K, within "
            f"{scores[0]:.1f} % in vapour pressure and {scores[1]:.1f} % in liquid density; "
            f"{origin}"
        )
        fitted = {key: f"{value:.6g}" for key, value in values["parameters"].items()}
        rows.append(row | fitted | moment | {"source": source})
        print(name, source)
    write("pcp-saft.recommended.csv", ["component", "cas", *SEGMENTS, *MOMENTS, "source"], rows)


def fit_pairs(tl: tieline.Client, folder: Path, model: str) -> None:
    rows = []
    for path in sorted(folder.glob("vle.*+*.csv")):
        mix = tl.mixture(model, path.name.split(".")[1].split("+"), parameter_set=BASES[model])
        if not mix.unfitted_pairs:
            continue
        data = mix.read_measured(path)
        values = mix.submit("fit_binary", data=data).result().values
        used = np.delete(data["T"], values["failed"])
        scores = {name: one for name, one in values["deviations"].items() if "pressure" in name}
        quantity = max(scores, key=lambda name: scores[name]["n_points"] - scores[name]["n_failed"])
        k, error = values["parameters"]["k_ij"], values["standard_errors"]["k_ij"]
        source = (
            f"{OURS} to {len(used)} of {data.n_points} points, "
            f"{used.min():.0f} to {used.max():.0f} K, "
            f"standard error {error:.1g}, median deviation in pressure "
            f"{100 * scores[quantity]['median']:.1f} %. Measurements: {data.source}"
        )
        print(model, *mix.components, f"{k:.4f}", source.partition(". Meas")[0], flush=True)
        if len(used) >= LEAST_POINTS:
            rows.append(dict(zip(("component_1", "component_2"), mix.components, strict=True)))
            rows[-1] |= {"k_ij": round(k, 4), "source": source}
    header = ["component_1", "component_2", "k_ij", "source"]
    write(f"{model}.{BASES[model]}+fitted.binary.csv", header, rows)


if __name__ == "__main__":
    folder, *models = sys.argv[1:]
    if not any(Path(folder).glob("vle.*+*.csv")):
        sys.exit(f"{folder} holds no files vle.<first>+<second>.csv")
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db", workers=1) as tl:
        for model in models or [*BASES, "pcp-saft"]:
            if model == "pcp-saft":
                fit_polar(tl)
            else:
                fit_pairs(tl, Path(folder), model)
