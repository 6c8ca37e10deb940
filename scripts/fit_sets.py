"""`make refit`: fit the polar fluids of `pcp-saft.recommended` to the reference equations."""

import csv
import tempfile
from typing import Any

import numpy as np
from chemicals import dipole_moment
from CoolProp import CoolProp

import tieline
from tieline.io.tables import write_table
from tieline_db.shipped import DATA

OURS = "Fitted by this project"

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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db", workers=1) as tl:
        fit_polar(tl)
