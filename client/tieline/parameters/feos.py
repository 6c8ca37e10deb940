"""The JSON files of feos, for PC-SAFT with or without its polar terms."""

import json
from pathlib import Path
from typing import Any

from tieline.io.files import read_text
from tieline.parameters.contents import Contents
from tieline_proto.errors import InvalidInputError

_MOMENTS = {"mu": "dipole_debye", "q": "quadrupole_debye_angstrom"}
_NAMES = {
    "molarweight": "molar_mass_g_mol",
    "m": "m",
    "sigma": "sigma_angstrom",
    "epsilon_k": "epsilon_k_K",
    "na": "sites_a",
    "nb": "sites_b",
    "kappa_ab": "kappa_ab",
    "epsilon_k_ab": "epsilon_ab_k_K",
}
_OF_PAIRS = {"k_ij": "k_ij", "kappa_ab": "kappa_ab_ij", "epsilon_k_ab": "epsilon_ab_ij_k_K"}
_SITE_IDS = ("id", "id1", "id2")
_TRANSPORT = ("viscosity", "diffusion", "thermal_conductivity")


class _UnusableError(Exception):
    """A record has a term that a set cannot hold."""


def read(path: Path, model: str, contents: Contents) -> None:
    try:
        document = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InvalidInputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(document, list):
        raise InvalidInputError(f"{path} is not a parameter file of feos, which is a list")
    if model not in ("pc-saft", "pcp-saft"):
        raise InvalidInputError(
            f"{path} is read as feos's PC-SAFT, whose polar terms are those of pcp-saft; "
            "give --model pcp-saft, or pc-saft if it has none"
        )
    for count, entry in enumerate(document, start=1):
        place = f"{path}, record {count}"
        try:
            _record(place, path.name, {**entry, **entry.get("model_record", {})}, model, contents)
        except _UnusableError as error:
            contents.faults.append(f"{place}: {error}")
        except (TypeError, KeyError, ValueError, AttributeError, OverflowError) as error:
            reason = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InvalidInputError(f"{place} is not a record of feos: {reason}") from None


def _record(place: str, file: str, entry: dict[str, Any], model: str, contents: Contents) -> None:
    is_pair = "id1" in entry
    members = [entry.pop(key) for key in (("id1", "id2") if is_pair else ("identifier",))]
    label = " + ".join(_names(member)[0] for member in members)
    entry.pop("model_record", None)
    if any(map(entry.get, _TRANSPORT)):
        contents.notes.append(f"{file}: transport coefficients are not kept")
    sites = entry.pop("association_sites", None) or []
    if len(sites) > 1:
        raise _UnusableError(f"{label} has several kinds of site, which {model} lacks")
    entry |= {key: value for site in sites for key, value in site.items() if key not in _SITE_IDS}
    entry = {
        key: value for key, value in entry.items() if value is not None and key not in _TRANSPORT
    }
    if model == "pc-saft" and any(map(entry.get, _MOMENTS)):
        raise _UnusableError(f"{label} has a dipole or a quadrupole; use --model pcp-saft")
    names = _OF_PAIRS if is_pair else _NAMES | (_MOMENTS if model == "pcp-saft" else {})
    if unknown := [key for key, value in entry.items() if value and key not in names]:
        raise _UnusableError(f"{label} has {', '.join(unknown)}, which {model} lacks")
    if entry.get("kappa_ab") and not (is_pair or entry.keys() & {"na", "nb"}):
        raise _UnusableError(f"{label} has kappa_ab, but no numbers of sites na and nb")
    numbers = {names[key]: float(value) for key, value in entry.items() if key in names}
    smiles = None if is_pair else members[0].get("smiles")
    components = [_define(member, contents) for member in members]
    contents.add(place, components, numbers, f"{file} of feos", smiles and {"smiles": smiles})


def _names(identifier: dict[str, Any]) -> list[str]:
    names = [name for key in ("name", "iupac_name") if (name := identifier.get(key))]
    return names or [identifier.get("cas") or identifier.get("smiles") or identifier["name"]]


def _define(identifier: dict[str, Any], contents: Contents) -> str:
    name, *synonyms = _names(identifier)
    cas, formula = identifier.get("cas"), identifier.get("formula")
    return contents.define(name, synonyms=synonyms, cas=cas, formula=formula)
