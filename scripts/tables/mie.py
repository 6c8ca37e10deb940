"""The set `dufal2015` of `saft-vr-mie`: water, and Lafitte's fluids that have no sites."""

from scripts.tables.files import DATA, read, write

WATER = {
    "component": "water",
    "m": 1.0,
    "sigma_angstrom": 3.0063,
    "epsilon_k_K": 266.68,
    "lambda_r": 17.02,
    "lambda_a": 6,
    "sites_a": 2,
    "sites_b": 2,
    "epsilon_ab_k_K": 1985.4,
    "bond_volume_angstrom3": 101.69,
    "source": "Dufal et al., Mol. Phys. 113 (2015) 948",
}


def main() -> None:
    inert = [row for row in read(DATA / "saft-vr-mie.lafitte2013.csv") if "sites_a" not in row]
    write("saft-vr-mie.dufal2015.csv", [*inert, WATER])
