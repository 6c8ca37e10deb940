"""Ideal-gas heat capacities, and enthalpies and entropies of formation at 298.15 K and 1 bar."""

import math
from functools import cache

import numpy as np
from chemicals import elements, heat_capacity
from thermo.group_contribution.joback import Joback

from scripts.tables import coolprop
from scripts.tables.critical import Value
from scripts.tables.files import Cells, in_package, read, via
from scripts.tables.identities import Substance
from tieline.parameters.coolprop import ideal_gas_terms
from tieline_eos.constants import T_REFERENCE, R
from tieline_eos.models.shared_parameters import own_ideal_gas

TRC = "Kabo and Roganov, Thermodynamics of Organic Compounds in the Gas State, vol. II (1994)"
POLING = "Poling, Prausnitz and O'Connell, The Properties of Gases and Liquids, 5th ed."
ATCT = "Ruscic et al., Active Thermochemical Tables, version 1.112"
JOBACK = "estimated by the groups of Joback and Reid, Chem. Eng. Commun. 57 (1987) 233"
LASTOVKA = "estimated from the formula by Lastovka and Shaw, Fluid Phase Equilib. 356 (2013) 338"
_MONATOMIC_RANGE = (1.0, 5000.0)  # K; cp = 5R/2 is listed with no range
_MISPRINTED, _SMALL = 0.35, 6  # off Joback's; the atoms below which that may be the one at fault
_ESTIMATED_RANGE = (250.0, 1000.0)  # K

# H(298.15 K) - H(0) of the elements in J for a mole of atoms (CODATA key values, 1989).
_HEAT_CONTENT = {"C": 1050, "H": 4234, "O": 4340, "N": 4335, "S": 4412, "F": 4412.5}
_HEAT_CONTENT |= {"Cl": 4590.5, "Br": 12260, "I": 6598, "Si": 3217}
_DIATOMIC = ("H", "N", "O", "F", "Cl", "Br", "I")


def _cells(form: str, coefficients: object, span: object, source: str) -> Cells:
    low, high = span
    return {
        "cp_form": form,
        "cp_coefficients": " ".join(f"{value:.10g}" for value in coefficients),
        "cp_T_min_K": f"{low:g}",
        "cp_T_max_K": f"{high:g}",
        "cp_source": source,
    }


def _has_sound_trc(one: Substance) -> bool:
    """A few of its rows are misprinted, and far from any estimate."""
    if one.cas not in heat_capacity.TRC_gas_data.index:
        return False
    if one.is_released or not (groups := _joback(one.smiles)) or not Joback.Cpig_coeffs(groups):
        return True
    entry, T = heat_capacity.TRC_gas_data.loc[one.cas], np.array([300.0, 500.0, 900.0])
    cp = np.array([heat_capacity.TRCCp(at, *(entry[f"a{k}"] for k in range(8))) for at in T])
    ratios = cp / np.polynomial.polynomial.polyval(T, Joback.Cpig_coeffs(groups))
    return bool(abs(ratios - 1).max() < _MISPRINTED or one.molecule.GetNumHeavyAtoms() < _SMALL)


def tabulated_heat_capacity(one: Substance) -> Cells:
    tables = [("trc", heat_capacity.TRC_gas_data, 8, TRC)] * _has_sound_trc(one)
    tables += [("polynomial", heat_capacity.Cp_data_Poling, 5, POLING)] * one.is_released
    fluid = None if one.is_released else coolprop.fluids().get(one.cas)
    for form, table, terms, source in () if fluid else tables:
        if one.cas in table.index and not math.isnan((entry := table.loc[one.cas])["a0"]):
            span = _MONATOMIC_RANGE if math.isnan(entry.Tmin) else (entry.Tmin, entry.Tmax)
            coefficients = [entry[f"a{k}"] for k in range(terms)]
            return _cells(form, coefficients, span, f"{source}, {via('chemicals')}")
    if not fluid:
        return {}
    equation, gas = fluid["EOS"][0], own_ideal_gas("", ideal_gas_terms(fluid))
    source = coolprop.citation(equation["BibTeX_CP0"] or equation["BibTeX_EOS"])
    return _cells("terms", gas.coefficients, (equation["Ttriple"], equation["T_max"]), source)


def estimated_heat_capacity(one: Substance) -> Cells:
    if (groups := _joback(one.smiles)) and (series := Joback.Cpig_coeffs(groups)):
        return _cells("polynomial", np.array(series) / R, _ESTIMATED_RANGE, JOBACK)
    atoms = elements.simple_formula_parser(one.formula)
    if not atoms.keys() >= {"C", "H"}:  # it was fitted to organic molecules
        return {}
    mass, T = elements.molecular_weight(atoms), np.linspace(*_ESTIMATED_RANGE, 30)
    similarity = elements.similarity_variable(atoms, mass)
    cp = [heat_capacity.Lastovka_Shaw(at, similarity, MW=mass) / R for at in T]
    return _cells(
        "polynomial", np.polynomial.polynomial.polyfit(T, cp, 4), _ESTIMATED_RANGE, LASTOVKA
    )


def formation(one: Substance) -> dict[str, Value]:
    """Later sources replace earlier ones."""
    atoms, found = elements.simple_formula_parser(one.formula), {}
    if groups := _joback(one.smiles):
        enthalpy, gibbs = Joback.Hf(groups), Joback.Gf(groups)
        if enthalpy is not None and gibbs is not None:
            found["Hf_J_mol"] = Value(round(enthalpy, -2), JOBACK, True)
            found["Sf_J_mol_K"] = Value(round((enthalpy - gibbs) / T_REFERENCE), JOBACK, True)
    if _has_sound_trc(one) and atoms.keys() <= _HEAT_CONTENT.keys():
        found |= _of_trc(heat_capacity.TRC_gas_data.loc[one.cas], atoms)
    if row := _atct().get(one.cas):
        found["Hf_J_mol"] = Value(float(row["Hfg"]), f"{ATCT}, {via('chemicals')}")
    if len(atoms) == 1 and one.formula in (
        "H2",
        "N2",
        "O2",
        "F2",
        "Cl2",
        "He",
        "Ne",
        "Ar",
        "Kr",
        "Xe",
    ):
        zero = Value(0.0, "zero for an element in its standard state")
        found = dict.fromkeys(("Hf_J_mol", "Sf_J_mol_K"), zero) if one.cas[-1].isdigit() else {}
    return found


def _of_trc(entry: object, atoms: dict[str, int]) -> dict[str, Value]:
    """Its enthalpy of formation is at 0 K. That of a row which starts at 298 K is often wrong."""
    a, source, found = [entry[f"a{k}"] for k in range(8)], f"{TRC}, {via('chemicals')}", {}
    if entry.Tmin < 298 and not math.isnan(entry.Hfg + entry.I):
        content = heat_capacity.TRCCp_integral(T_REFERENCE, *a, entry.I)
        of_elements = sum(count * _HEAT_CONTENT[atom] for atom, count in atoms.items())
        found["Hf_J_mol"] = Value(round(entry.Hfg + content - of_elements, -1), source)
    if entry.Tmin <= T_REFERENCE and not math.isnan(entry.J):
        entropy = heat_capacity.TRCCp_integral_over_T(T_REFERENCE, *a, entry.J)
        of_elements = sum(
            count * elements.periodic_table[atom].S0 / (2 if atom in _DIATOMIC else 1)
            for atom, count in atoms.items()
        )
        found["Sf_J_mol_K"] = Value(round(entropy - of_elements, 1), source)
    return found


@cache
def _atct() -> dict[str, Cells]:
    path = in_package("chemicals", "chemicals/Reactions/ATcT 1.112 (g).tsv")
    return {row["CAS"]: row for row in read(path, "\t") if "Hfg" in row}


@cache
def _joback(smiles: str) -> dict[int, int] | None:
    """The counts of its groups, if they cover the molecule and it has carbon."""
    method = Joback(smiles)
    has_carbon = any(atom.GetSymbol() == "C" for atom in method.rdkitmol.GetAtoms())
    return method.counts if method.status == "OK" and has_carbon else None
