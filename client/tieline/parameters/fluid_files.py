"""The files of reference equations: CoolProp's fluids and pairs, and Clapeyron.jl's pairs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tieline.io.substances import name_key
from tieline.io.tables import Table
from tieline.parameters import coolprop
from tieline.parameters.clapeyron import define, names_in, source_of
from tieline.parameters.contents import Contents, number, records
from tieline_proto.errors import InvalidInputError

MODELS = ("multifluid", "gerg-2008")
_REDUCING = ("beta_v", "gamma_v", "beta_T", "gamma_T")

Row = dict[str, Any]


def read(documents: Mapping[Path, Any], tables: Sequence[Table], contents: Contents) -> None:
    """A pair's departure function may be in another file than its reducing functions."""
    entries = [
        (path, f"{path}, record {count}", entry)
        for path, document in documents.items()
        for count, entry in enumerate(document if isinstance(document, list) else [document], 1)
    ]
    fluids: dict[str, Row] = {}
    functions: dict[str, Any] = {}
    for path, place, entry in entries:
        with _reading(place, contents):
            if "EOS" in entry:
                fluids |= _fluid(path, place, entry, contents)
            elif "CAS1" not in entry:
                functions |= dict.fromkeys([entry["Name"], *entry["aliases"]], entry)
    pairs = {}
    for path, place, entry in entries:
        with _reading(place, contents):
            if "EOS" not in entry and "CAS1" in entry:
                pairs[frozenset((entry["CAS1"], entry["CAS2"]))] = path, place, entry
    for path, place, entry in pairs.values():  # as in CoolProp, a later one replaces an earlier
        with _reading(place, contents):
            _pair(path, place, entry, fluids, functions, contents)
    _pairs_of_clapeyron(tables, contents)


@contextmanager
def _reading(place: str, contents: Contents) -> Iterator[None]:
    try:
        yield
    except coolprop.UnknownTermError as error:
        contents.faults.append(f"{place}: multifluid has no term of the type {error}")
    except InvalidInputError:
        raise
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InvalidInputError(f"{place} is not in CoolProp's format: {reason}") from None


def _fluid(path: Path, place: str, entry: Row, contents: Contents) -> dict[str, Row]:
    row, about = coolprop.fluid_row(entry), entry["INFO"]
    name = contents.define(about["NAME"], cas=about.get("CAS"))
    cited = entry["EOS"][0].get("BibTeX_EOS")
    contents.add(place, [name], row, f"{cited}, via {path.name}" if cited else path.name)
    return {name: row}


def _pair(
    path: Path, place: str, entry: Row, fluids: Row, functions: Row, contents: Contents
) -> None:
    label, members = f"{entry['Name1']} + {entry['Name2']}", [entry["CAS1"], entry["CAS2"]]
    if "xi" in entry and not fluids.keys() >= {*members}:
        contents.faults.append(f"{place}: {label} has xi and zeta; name the files of both too")
    elif entry["F"] and entry["function"] not in functions:
        contents.faults.append(f"{place}: {label} has a departure function; name its file too")
    else:
        row = coolprop.pair_row(entry, *(fluids.get(cas, {}) for cas in members))
        if entry["F"]:
            row |= {
                "F": entry["F"],
                "departure": coolprop.residual_terms([functions[entry["function"]]]),
            }
        for name, cas in zip((entry["Name1"], entry["Name2"]), members, strict=True):
            contents.define(name, cas=cas)
        contents.add(place, members, row, f"{entry['BibTeX']}, via {path.name}")


def _pairs_of_clapeyron(tables: Sequence[Table], contents: Contents) -> None:
    found: dict[frozenset[str], tuple[str, list[str], Row, str]] = {}
    for table in sorted(tables, key=lambda table: "parameters" in table.header):  # β has an order
        for row, cells in enumerate(records(table, table.header)):
            with _reading(place := table.where(row), contents):
                members = [cells["species1"], cells["species2"]]
                key = frozenset(name_key(names_in(cell)[0]) for cell in members)
                pair = [define(cell, contents) for cell in members]
                values = found.setdefault(key, (place, pair, {}, source_of(table, cells)))[2]
                names = ("F",) if "parameters" in cells else _REDUCING
                values |= {name: number(table, row, name, cells[name]) for name in names}
                if "parameters" in cells:
                    values["departure"] = coolprop.residual_terms(json.loads(cells["parameters"]))
    for entry in found.values():
        contents.add(*entry)
