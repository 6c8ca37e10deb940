"""The sets `standard` of `tc-pr`, `tc-pr-unifac` and `psrk`, with their tables of groups."""

import numpy as np
from rdkit import Chem

from scripts.tables import eppr78, twu, unifac
from scripts.tables.files import DATA, Cells, read, write
from scripts.tables.identities import SPIN_ISOMERS, bell
from tieline_eos.models.tc_pr import TranslatedPengRobinson
from tieline_eos.models.unifac import Psrk

BELL = "Bell et al., J. Chem. Eng. Data 63 (2018) 2402"


def peng_robinson(cells: Cells) -> Cells:
    """Bell's α goes with his own critical constants."""
    fluid, model = twu.fluids().get(cells["component"]), TranslatedPengRobinson
    if theirs := "inchi" in cells and bell().get(Chem.InchiToInchiKey(cells["inchi"])):
        numbers = (float(theirs[name]) for name in ("Tc", "Pc", "c0", "c1", "c2"))
        return dict(zip(("Tc_K", "pc_Pa", *twu.TWU), numbers, strict=True)) | {"source": BELL}
    Tc, pc = float(cells["Tc_K"]), float(cells["pc_Pa"])
    row = {"Tc_K": Tc, "pc_Pa": pc}
    row["status"] = "estimated" * ("Tc_K" in cells.get("estimated", "").split())
    if fluid is None:
        general = model.complete({"omega": float(cells["omega"])}, ())
        source = f"{cells['Tc_K_source']}; α estimated by Le Guennec et al. (2016)"
        return row | {name: round(general[name], 5) for name in twu.TWU} | {"source": source}
    Tr = twu.reduced_temperatures(Tc, fluid.lowest_T)
    row |= twu.fitted(model, Tc, Tr, np.log(fluid.saturated(Tr * Tc)["p"] / pc))
    return row | {"source": f"{cells['Tc_K_source']}; α ours, fitted to {fluid.name}"}


def redlich_kwong(row: Cells) -> Cells:
    """With the vapour pressures of a row for Peng-Robinson."""
    Tr = twu.reduced_temperatures(row["Tc_K"])
    ln_pr = twu.ln_reduced_p(TranslatedPengRobinson, [row[name] for name in twu.TWU], Tr)
    source = f"{row['source']}; α ours, fitted to that"
    return row | twu.fitted(Psrk, row["Tc_K"], Tr, ln_pr) | {"source": source}


def finished(model: type, cells: Cells, row: Cells) -> Cells:
    c, origin = twu.shift(model, row, twu.fluids().get(cells["component"]))
    source = f"{row['source']}; {origin}"
    return {"component": cells["component"], **row, "shift_m3_mol": c, "source": source}


def main() -> None:
    tables: dict[str, list[Cells]] = {"tc-pr": [], "tc-pr-unifac": [], "psrk": []}
    for cells in read(DATA / "components.csv"):
        smiles, row = cells.get("smiles") or SPIN_ISOMERS[cells["cas"][:-1]], peng_robinson(cells)
        shifted = finished(TranslatedPengRobinson, cells, row)
        groups = eppr78.groups(cells["cas"], smiles)
        tables["tc-pr"].append(shifted | ({"groups": groups} if groups else {}))
        if groups := unifac.DORTMUND.groups(smiles):
            tables["tc-pr-unifac"].append(shifted | {"groups": groups})
        if groups := unifac.PSRK.groups(smiles):
            tables["psrk"].append(finished(Psrk, cells, redlich_kwong(row)) | {"groups": groups})
    for model, rows in tables.items():
        write(f"{model}.standard.csv", rows)
    write("tc-pr.standard.groups.csv", eppr78.rows())
    write("tc-pr-unifac.standard.groups.csv", unifac.DORTMUND.rows())
    write("psrk.standard.groups.csv", unifac.PSRK.rows())
