"""The set `standard` of `gerg-2008`. The tests hold it to NIST's AGA8 program, and to teqp."""

import yaml

from scripts.tables.coolprop import fluids
from scripts.tables.files import DATA, Cells, in_package, read, via, write
from scripts.tables.ranges import working_range
from tieline.parameters.coolprop import fluid_row, residual_terms
from tieline_db import name_key

SOURCE = "Kunz and Wagner, J. Chem. Eng. Data 57 (2012) 3032"
LOWEST_T, HIGHEST_T, HIGHEST_P = 60.0, 700.0, 70e6  # its extended range


def _pure(given: Cells, R: float, cas: str) -> Cells:
    ideal, coldest = given["ideal"], fluids()[cas]["EOS"][0]["STATES"]["sat_min_liquid"]
    reducing = {"T": given["critical_temperature"], "rhomolar": given["critical_density"]}
    equation = {
        "molar_mass": given["molar_mass"],
        "gas_constant": R,
        "Ttriple": coldest["T"],
        "T_max": HIGHEST_T,
        "p_max": HIGHEST_P,
        "STATES": {"reducing": reducing, "sat_min_liquid": coldest},
        "alphar": [{"type": "Power", **{name: given[name] for name in "ntdl"}}],
        "alpha0": [
            {"type": "LogTau", "a": ideal["n0"][3]},
            {"type": "IdealGasClapeyronJLGerg2008", "n": ideal["n0"][4:], "v": ideal["theta0"][4:]},
            {"type": "IdealGasClapeyronJLR0", "R0": ideal["source_gas_constant"]},
        ],
    }
    row = fluid_row({"EOS": [equation]})
    return row | working_range(row) | {"valid_T_min_K": LOWEST_T}


def main() -> None:
    path = in_package("torch-flash", "torch_flash/data/models/multiparameter/gerg-2008.yaml")
    table = yaml.safe_load(path.read_text())["parameters"]
    source = {"source": f"{SOURCE}, {via('torch-flash')}"}
    known = {
        name_key(name): row
        for row in read(DATA / "components.csv")
        for name in (row["component"], *row.get("synonyms", "").split(";"))
    }
    ours, pure, pairs = {name: known[name_key(name)] for name in table["components"]}, [], []
    for name, given in table["components"].items():
        row = _pure(given, table["gas_constant"], ours[name]["cas"])
        pure.append({"component": ours[name]["component"]} | row | source)
    for pair in table["pairs"].values():
        row = {
            f"component_{n}": ours[pair[key]]["component"]
            for n, key in ((1, "first"), (2, "second"))
        }
        for letter, word in ("T", "temperature"), ("v", "volume"):
            row |= {f"{kind}_{letter}": pair[f"{kind}_{word}"] for kind in ("gamma", "beta")}
        if pair["departure_scale"]:
            terms = residual_terms([pair["departure"] | {"type": "GERG2008"}])
            row |= {"F": pair["departure_scale"], "departure": terms}
        pairs.append(row | source)
    write("gerg-2008.standard.csv", pure)
    write("gerg-2008.standard.binary.csv", pairs)
