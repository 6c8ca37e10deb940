"""The sets `standard` of `tc-pr`, `tc-pr-unifac` and `psrk`, with their tables of groups."""

from functools import cache

import numpy as np
from rdkit import Chem

from scripts.tables import archive, eppr78, twu, unifac
from scripts.tables.files import DATA, Cells, read, write
from scripts.tables.identities import SPIN_ISOMERS, bell
from scripts.tables.increments import Increments
from tieline_eos.models.tc_pr import TranslatedPengRobinson
from tieline_eos.models.unifac import Psrk

BELL = "Bell et al., J. Chem. Eng. Data 63 (2018) 2402"
GOOD_ENOUGH = 0.015  # a median deviation from measured vapour pressures
LEAST_POINTS = 3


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


def corrected(cells: Cells, row: Cells) -> Cells:
    """With α fitted again, if the archive's vapour pressures are at odds with it."""
    T, p = archive.vapor_pressures(cells.get("inchi", ""))
    Tr, model = T / row["Tc_K"], TranslatedPengRobinson
    inside, fluid = (Tr > twu.COLDEST) & (Tr < 1), twu.fluids().get(cells["component"])
    Tr, ln_pr = Tr[inside], np.log(p[inside] / row["pc_Pa"])
    least = 1 if row.get("status") else LEAST_POINTS
    if len(Tr) < least or (fluid and fluid.mixture.model.id == "multifluid"):
        return row
    old = [row[name] for name in twu.TWU]
    if np.median(abs(twu.ln_reduced_p(model, old, Tr) - ln_pr)) < GOOD_ENOUGH:
        return row
    ours = f"α ours, fitted to {len(Tr)} points of {archive.CITATION}"
    source = f"{row['source'].partition('; α')[0]}; {ours}"
    return row | twu.refitted(model, old, Tr, ln_pr) | {"source": source}


def redlich_kwong(row: Cells) -> Cells:
    """With the vapour pressures of a row for Peng-Robinson."""
    Tr = twu.reduced_temperatures(row["Tc_K"])
    ln_pr = twu.ln_reduced_p(TranslatedPengRobinson, [row[name] for name in twu.TWU], Tr)
    source = f"{row['source']}; α ours, fitted to that"
    return row | twu.fitted(Psrk, row["Tc_K"], Tr, ln_pr) | {"source": source}


def _measured_volume(cells: Cells) -> tuple[float, float] | None:
    found = archive.liquid_density(cells.get("inchi", ""), twu.ROOM_T)
    return found and (found[0], float(cells["molar_mass_g_mol"]) / 1000 / found[1])


@cache
def _volumes() -> Increments:
    measured = {one.get("smiles"): _measured_volume(one) for one in read(DATA / "components.csv")}
    return Increments(
        {smiles: at[1] for smiles, at in measured.items() if at and at[0] == twu.ROOM_T}
    )


def liquids(cells: Cells, Tc: float) -> list[twu.Liquid]:
    """What is known of its liquid, the best first."""
    found, fluid = [], twu.fluids().get(cells["component"])
    if (measured := _measured_volume(cells)) and measured[0] < twu.MATCHED[1] * Tc:
        found.append(twu.Liquid(*measured, archive.CITATION))
    if fluid:
        T = max(np.clip(twu.ROOM_T, 0.35 * Tc, twu.MATCHED[1] * Tc), fluid.lowest_T)
        own = twu.Liquid(T, 1 / fluid.saturated([T])["rho_liquid"][0], fluid.name)
        found.insert(0 if fluid.mixture.model.id == "multifluid" else len(found), own)
    if twu.MATCHED[0] * Tc > twu.ROOM_T and (volume := _volumes()(cells.get("smiles", "O"))):
        found.append(twu.Liquid(twu.ROOM_T, volume, "an estimate by increments"))
    return found


def finished(model: type, cells: Cells, row: Cells) -> Cells:
    c, origin = twu.shift(model, row, liquids(cells, row["Tc_K"]))
    source = f"{row['source']}; {origin}"
    return {"component": cells["component"], **row, "shift_m3_mol": c, "source": source}


def main() -> None:
    tables: dict[str, list[Cells]] = {"tc-pr": [], "tc-pr-unifac": [], "psrk": []}
    print(f"volumes by increments: {100 * _volumes().typical_error:.1f} % off in the median")
    for cells in read(DATA / "components.csv"):
        smiles = cells.get("smiles") or SPIN_ISOMERS[cells["cas"][:-1]]
        row = corrected(cells, peng_robinson(cells))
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
