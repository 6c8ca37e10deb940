"""The set `esper2023` of `pcp-saft`, from the paper's supplementary table."""

from scripts.tables.critical import ESPER
from scripts.tables.files import DATA, names_by_cas, read, write
from scripts.tables.identities import esper

RECOMMENDED = "pcp-saft.recommended.csv"  # it takes the substances that it lacks
NAMES = {  # their molar masses are left out, being those of the commonest isotopes
    "m": "m",
    "sigma": "sigma_angstrom",
    "epsilon_k": "epsilon_k_K",
    "mu": "dipole_debye",
    "na": "sites_a",
    "nb": "sites_b",
    "kappa_ab": "kappa_ab",
    "epsilon_k_ab": "epsilon_ab_k_K",
    "t_min_psat": "T_min_K",
    "t_max_psat": "T_max_K",
}


def main() -> None:
    names, rows = names_by_cas(), []
    for cas, row in esper().items():
        numbers = {ours: row[theirs] for theirs, ours in NAMES.items() if float(row.get(theirs, 0))}
        fits = (
            f"{row[f'mard_{key}']} % in {what}"
            for key, what in (("psat", "p"), ("density", "density"))
            if f"mard_{key}" in row
        )
        rows.append(
            {"component": names[cas], **numbers, "source": f"{ESPER}; fitted to {', '.join(fits)}"}
        )
    write("pcp-saft.esper2023.csv", rows)
    own = [row for row in read(DATA / RECOMMENDED) if not row["source"].startswith(ESPER)]
    taken = {row["component"] for row in own}
    write(RECOMMENDED, [*own, *(row for row in rows if row["component"] not in taken)])
