"""Fill in the shipped component table, and the sets of the cubic models, from `chemicals`.

To add a substance, give it a row in components.csv with `component`, `cas` and `synonyms`, and
run this script. All other columns are overwritten.
"""

import csv
import math
from pathlib import Path

import chemicals
from chemicals import heat_capacity

DATA = Path(__file__).parents[1] / "db" / "tieline_db" / "data"
VIA = f"via chemicals {chemicals.__version__}"
CRC = "CRC Handbook of Chemistry and Physics, 95th ed. (2014)"
TRC = "Kabo and Roganov, Thermodynamics of Organic Compounds in the Gas State, vol. II (1994)"
POLING = "Poling, Prausnitz and O'Connell, The Properties of Gases and Liquids, 5th ed."
# The compilations that are accepted. Group-contribution estimates are left out.
SOURCES = {
    "HEOS": "Huber et al., Ind. Eng. Chem. Res. 61 (2022) 15449",
    "IUPAC": "Ambrose, Tsonopoulos et al., J. Chem. Eng. Data series on critical properties",
    "MATTHEWS": "Mathews, Chem. Rev. 72 (1972) 71",
    "PSRK": "Horstmann et al., Fluid Phase Equilib. 227 (2005) 157",
    "YAWS": "Yaws, Thermophysical Properties of Chemicals and Hydrocarbons, 2nd ed. (2014)",
    "CRC": CRC,
    "CRC_ORG": CRC,
    "CRC_INORG": CRC,
}
CONSTANTS = {
    "Tc_K": (chemicals.Tc, chemicals.Tc_methods),
    "pc_Pa": (chemicals.Pc, chemicals.Pc_methods),
    "omega": (chemicals.omega, chemicals.omega_methods),
    "Tb_K": (chemicals.Tb, chemicals.Tb_methods),
}
CUBIC = ("Tc_K", "pc_Pa", "omega")
MONATOMIC_RANGE = (1.0, 5000.0)  # K; cp = 5R/2 is listed with no range
ATMOSPHERE = 101325.0

Cells = dict[str, str]


def describe(row: Cells) -> Cells:
    cas = row["cas"]
    substance = chemicals.search_chemical(cas)
    cells = {name: row[name] for name in ("component", "cas", "synonyms")}
    cells["formula"] = substance.formula
    cells["molar_mass_g_mol"] = f"{substance.MW:.10g}"
    cells["molar_mass_g_mol_source"] = f"formula and standard atomic weights, {VIA}"
    sublimes = (chemicals.Pt(cas) or 0.0) > ATMOSPHERE
    for name, (value, methods) in CONSTANTS.items():
        method = next((method for method in methods(cas) if method in SOURCES), None)
        if method and not (name == "Tb_K" and sublimes):
            cells[name] = f"{value(cas, method=method):.10g}"
            cells[f"{name}_source"] = f"{SOURCES[method]}, {VIA}"
    return cells | ideal_gas(cas)


def ideal_gas(cas: str) -> Cells:
    for form, table, terms, source in (
        ("trc", heat_capacity.TRC_gas_data, 8, TRC),
        ("polynomial", heat_capacity.Cp_data_Poling, 5, POLING),
    ):
        if cas in table.index and not math.isnan((entry := table.loc[cas])["a0"]):
            low, high = MONATOMIC_RANGE if math.isnan(entry.Tmin) else (entry.Tmin, entry.Tmax)
            return {
                "cp_form": form,
                "cp_coefficients": " ".join(f"{entry[f'a{k}']:.10g}" for k in range(terms)),
                "cp_T_min_K": f"{low:g}",
                "cp_T_max_K": f"{high:g}",
                "cp_source": f"{source}, {VIA}",
            }
    return {}


def cubic_row(cells: Cells) -> Cells:
    sources = dict.fromkeys(cells[f"{name}_source"].removesuffix(f", {VIA}") for name in CUBIC)
    row = {name: cells[name] for name in ("component", "cas", *CUBIC)}
    return row | {"source": f"{'; '.join(sources)}, {VIA}"}


def write(name: str, rows: list[Cells]) -> None:
    with (DATA / name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(max(rows, key=len)), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    with (DATA / "components.csv").open(encoding="utf-8", newline="") as file:
        components = [describe(row) for row in csv.DictReader(file)]
    write("components.csv", components)
    cubic = [cubic_row(cells) for cells in components if cells.keys() >= set(CUBIC)]
    for model in ("pr", "srk"):
        write(f"{model}.standard.csv", cubic)


if __name__ == "__main__":
    main()
