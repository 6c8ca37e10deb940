"""Critical constants, acentric factors and boiling points."""

import json
import math
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import chemicals
import feos
import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq
from si_units import KELVIN, PASCAL
from thermo.eos import PRTranslatedTwu
from thermo.group_contribution.wilson_jasperson import Wilson_Jasperson

from scripts.tables import archive, coolprop
from scripts.tables.files import Cells, in_package, read, via
from scripts.tables.identities import Substance, bell, esper
from scripts.tables.increments import Increments

ATMOSPHERE = 101325.0
ACENTRIC_T = 0.7  # of Tc
BELL = "Bell et al., J. Chem. Eng. Data 63 (2018), doi:10.1021/acs.jced.7b00967"
ESPER = "Esper et al., Ind. Eng. Chem. Res. 62 (2023), doi:10.1021/acs.iecr.3c02255"
_CRC = "CRC Handbook of Chemistry and Physics, 95th ed. (2014)"
_OF_RELEASED = {  # the compilations from which release 0.1.0 chose
    "HEOS": "Huber et al., Ind. Eng. Chem. Res. 61 (2022) 15449",
    "IUPAC": "Ambrose, Tsonopoulos et al., J. Chem. Eng. Data series on critical properties",
    "MATTHEWS": "Mathews, Chem. Rev. 72 (1972) 71",
    "PSRK": "Horstmann et al., Fluid Phase Equilib. 227 (2005) 157",
    "YAWS": "Yaws, Thermophysical Properties of Chemicals and Hydrocarbons, 2nd ed. (2014)",
    **dict.fromkeys(["CRC", "CRC_ORG", "CRC_INORG"], _CRC),
}
_LOOK_UPS = {
    "Tc_K": (chemicals.Tc, chemicals.Tc_methods),
    "pc_Pa": (chemicals.Pc, chemicals.Pc_methods),
    "omega": (chemicals.omega, chemicals.omega_methods),
    "Tb_K": (chemicals.Tb, chemicals.Tb_methods),
}
_ADDITIVE_TB = 2.5  # the power of the boiling point that grows evenly along a chain
_HIGHEST_TB = 850.0  # K
_SAME_TC = 0.02  # relative; sources that differ by more don't share a vapour-pressure curve


class Value(NamedTuple):
    number: float
    source: str
    is_estimate: bool = False


def constants(one: Substance) -> dict[str, Value]:
    """From the best source that has the substance."""
    if one.is_released:
        return _released(one.cas)
    if fluid := coolprop.fluids().get(one.cas):
        return _of_reference_equation(fluid)
    if row := bell().get(one.inchi_key):
        return _of_bell(row, _iupac().get(one.cas, {}))
    return _of_pcp_saft(esper()[one.cas]) if one.cas in esper() else _estimated(one)


@cache
def _boiling_points() -> Increments:
    rows = [row for row in esper().values() if row["inchi"] and "mard_psat" in row]
    known = {row["isomeric_smiles"]: _of_pcp_saft(row).get("Tb_K") for row in rows}
    return Increments({smiles: Tb.number for smiles, Tb in known.items() if Tb}, _ADDITIVE_TB)


def _estimated(one: Substance) -> dict[str, Value]:
    """From a boiling point: that of measured vapour pressures, or else of our increments."""

    def from_boiling(Tb: float) -> tuple[float, float, float]:
        Tc, pc, *_ = Wilson_Jasperson(one.molecule, Tb)
        return Tc, pc, chemicals.LK_omega(Tb, Tc, pc)

    def excess(Tb: float) -> float:
        constants = from_boiling(Tb)
        return np.median(np.log([chemicals.Lee_Kesler(at, *constants) for at in T]) - np.log(p))

    T, p = archive.vapor_pressures(one.inchi)
    Tb, origin = min(_boiling_points()(one.smiles), _HIGHEST_TB), "our increments"
    with suppress(ValueError):
        if len(T):
            Tb, origin = brentq(excess, 0.7 * Tb, 1.3 * Tb), archive.CITATION
    Tc, pc, omega = from_boiling(Tb)
    found = {
        "Tc_K": round(Tc, 1),
        "pc_Pa": round(pc, -3),
        "omega": round(omega, 4),
        "Tb_K": round(Tb, 1),
    }
    source = f"estimated by Wilson and Jasperson (1996), with a boiling point from {origin}"
    return {name: Value(value, source, True) for name, value in found.items()}


def _released(cas: str) -> dict[str, Value]:
    found, sublimes = {}, (chemicals.Pt(cas) or 0.0) > ATMOSPHERE
    for name, (value, methods) in _LOOK_UPS.items():
        method = next((method for method in methods(cas) if method in _OF_RELEASED), None)
        if method and not (name == "Tb_K" and sublimes):
            source = f"{_OF_RELEASED[method]}, {via('chemicals')}"
            found[name] = Value(value(cas, method=method), source)
    return found


def _of_reference_equation(fluid: coolprop.Fluid) -> dict[str, Value]:
    name, source = fluid["INFO"]["NAME"], coolprop.citation(fluid["EOS"][0]["BibTeX_EOS"])
    keys = {"Tc_K": "Tcrit", "pc_Pa": "pcrit", "omega": "acentric"}
    found = {ours: PropsSI(theirs, name) for ours, theirs in keys.items()}
    if PropsSI("ptriple", name) < ATMOSPHERE < found["pc_Pa"]:
        found["Tb_K"] = PropsSI("T", "P", ATMOSPHERE, "Q", 0, name)
    return {key: Value(value, source) for key, value in found.items()}


@cache
def _iupac() -> dict[str, Cells]:
    path = in_package("chemicals", "chemicals/Critical Properties/IUPACOrganicCriticalProps.tsv")
    return {row["CAS"]: row for row in read(path, "\t") if "Tc" in row and "Pc" in row}


def _of_bell(row: Cells, better: Cells) -> dict[str, Value]:
    """The acentric factor and the boiling point follow from its α function."""
    Tc, pc, *alpha = (float(row[name]) for name in ("Tc", "Pc", "c0", "c1", "c2"))
    cubic = PRTranslatedTwu(Tc, pc, 0.0, alpha_coeffs=tuple(alpha), c=0.0, T=Tc, P=pc / 2)
    source, curve = f"{BELL}, {via('chemicals')}", f"the vapour pressures of {BELL}"
    if better and abs(float(better["Tc"]) / Tc - 1) < _SAME_TC:
        Tc, pc = float(better["Tc"]), float(better["Pc"])
        source = f"{_OF_RELEASED['IUPAC']}, {via('chemicals')}"
    omega = -1 - math.log10(cubic.Psat(ACENTRIC_T * Tc) / pc)
    found = {
        "Tc_K": Value(Tc, source),
        "pc_Pa": Value(pc, source),
        "omega": Value(round(omega, 4), curve),
    }
    with suppress(ValueError):  # it may have no boiling point below its critical one
        Tb = brentq(lambda T: cubic.Psat(T) - ATMOSPHERE, 0.4 * Tc, 0.97 * Tc)
        found["Tb_K"] = Value(round(Tb, 1), curve)
    return found


def _of_pcp_saft(row: Cells) -> dict[str, Value]:
    """The model overshoots a critical point by a few per cent."""
    record = {
        key: float(row[key])
        for key in ("molarweight", "m", "sigma", "epsilon_k", "mu")
        if key in row
    }
    if "kappa_ab" in row:
        sites = {key: float(row[key]) for key in ("na", "nb", "kappa_ab", "epsilon_k_ab")}
        record |= {"association_sites": [sites]}
    pure = feos.PureRecord.from_json_str(json.dumps({"identifier": {}, **record}))
    model = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(pure))
    critical = feos.State.critical_point(model)
    boiling = feos.PhaseEquilibrium.pure(model, ACENTRIC_T * critical.temperature).vapor
    found = {
        "Tc_K": round(critical.temperature / KELVIN, 1),
        "pc_Pa": round(critical.pressure() / PASCAL, -3),
        "omega": round(-1 - math.log10(boiling.pressure() / critical.pressure()), 4),
    }
    with suppress(RuntimeError):
        Tb = feos.PhaseEquilibrium.pure(model, ATMOSPHERE * PASCAL).vapor.temperature / KELVIN
        found["Tb_K"] = round(Tb, 1)
    source = f"estimated with PCP-SAFT and the parameters of {ESPER}"
    return {name: Value(value, source, True) for name, value in found.items()}
