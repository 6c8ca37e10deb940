"""The table of components. To add a substance or a name, put it in names.csv."""

import chemicals
from rdkit.Chem.Descriptors import MolWt

from scripts.tables import coolprop, critical, ideal_gases
from scripts.tables.families import family
from scripts.tables.files import Cells, via, write
from scripts.tables.identities import Substance, substances
from tieline_db.structures import skeleton


def describe(one: Substance) -> Cells:
    formula, mass = one.formula, MolWt(one.molecule)
    weights = f"formula and standard atomic weights, {via('rdkit')}"
    if one.is_released:
        known = chemicals.search_chemical(one.cas)
        formula, mass = known.formula, known.MW
        weights = f"formula and standard atomic weights, {via('chemicals')}"
    elif fluid := coolprop.fluids().get(one.cas):
        mass = 1000 * fluid["EOS"][0]["molar_mass"]
        weights = coolprop.citation(fluid["EOS"][0]["BibTeX_EOS"])
    values = {"molar_mass_g_mol": critical.Value(mass, weights)}
    values |= critical.constants(one) | ideal_gases.formation(one)
    cp = ideal_gases.tabulated_heat_capacity(one)
    estimated = [name for name, value in values.items() if value.is_estimate]
    if not cp and (cp := ideal_gases.estimated_heat_capacity(one)):
        estimated.append("cp")
    cells = {"component": one.name, "cas": one.cas, "formula": formula}
    cells["synonyms"] = ";".join(one.sure_names + one.other_names)
    if one.cas[-1].isdigit():  # a spin isomer has the structure of the normal substance
        cells |= {"smiles": one.smiles, "inchi": one.inchi, "skeleton": skeleton(one.smiles)}
    for name, value in values.items():
        cells |= {name: f"{value.number:.10g}", f"{name}_source": value.source}
    cells["family"] = family(one)
    cells["read_only"] = "yes" * one.is_released
    return cells | cp | {"estimated": " ".join(estimated)}


def main() -> None:
    write("components.csv", map(describe, substances()))
