"""The JSON files of feos, for PC-SAFT with or without its polar terms, and for SAFT-VR Mie."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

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
    "epsilon_k_ab": "epsilon_ab_k_K",
}
_OF_PAIRS = {"k_ij": "k_ij", "epsilon_k_ab": "epsilon_ab_ij_k_K"}
_PC_SAFT = _NAMES | {"kappa_ab": "kappa_ab"}, _OF_PAIRS | {"kappa_ab": "kappa_ab_ij"}
_OF_MODELS = {  # our names for those of components, and for those of pairs
    "pc-saft": _PC_SAFT,
    "pcp-saft": (_PC_SAFT[0] | _MOMENTS, _PC_SAFT[1]),
    "saft-vr-mie": (
        _NAMES | {"lr": "lambda_r", "la": "lambda_a", "rc_ab": "site_range"},
        _OF_PAIRS | {"gamma_ij": "gamma_ij"},
    ),
}
_SITE_IDS = ("id", "id1", "id2")
_TRANSPORT = ("viscosity", "diffusion", "thermal_conductivity")


class _UnusableError(Exception):
    """A record has a term that a set cannot hold."""


def read(documents: Mapping[Path, Any], model: str, contents: Contents) -> None:
    """All files at once, since a pair names its components as their own records do."""
    records = []
    for path, document in documents.items():
        if not isinstance(document, list):
            raise InvalidInputError(f"{path} is not a parameter file of feos, which is a list")
        if model not in _OF_MODELS:
            raise InvalidInputError(
                f"{path} is read as feos's PC-SAFT, whose polar terms are those of pcp-saft; "
                "give --model pcp-saft, or pc-saft if it has none, or else saft-vr-mie"
            )
        records += [(path, count, entry) for count, entry in enumerate(document, start=1)]
    variants = _variants(entry for _, _, entry in records)
    for path, count, entry in records:
        place = f"{path}, record {count}"
        try:
            flat = {**entry, **entry.get("model_record", {})}
            for key in flat.keys() & {"identifier", "id1", "id2"}:
                if flat[key].get("name") in variants:
                    flat[key] = {"name": flat[key]["name"]}
            _record(place, path.name, flat, model, contents)
        except _UnusableError as error:
            contents.faults.append(f"{place}: {error}")
        except (TypeError, KeyError, ValueError, AttributeError, OverflowError) as error:
            reason = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InvalidInputError(f"{place} is not a record of feos: {reason}") from None


def _variants(entries: Iterable[Any]) -> set[str]:
    """The names that share a substance, such as water_2B and water_4C. Each is a component."""
    names = defaultdict(set)
    for entry in entries:
        with suppress(TypeError, KeyError, AttributeError):  # it is reported in its turn
            known = entry["identifier"]
            names[known.get("cas") or known["iupac_name"]].add(known["name"])
    return {name for shared in names.values() if len(shared) > 1 for name in shared}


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
    names = _OF_MODELS[model][is_pair]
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
