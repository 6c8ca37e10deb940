"""Our own tables of parameters and of components, as shipped and as exported."""

import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tieline.io.tables import Table, unguarded, write_table
from tieline.parameters.contents import Contents, number, parameter, records
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1.catalog_pb2 import Component
from tieline_proto.v1.parameters_pb2 import ParameterRow
from tieline_proto.values import read_values

_NOTES = ("smiles", "status", "main_group")
_GROUPS = ("group", "partner_group")
_TEXTS = ("component", "partner", "cas", "formula", "synonyms", "source", *_NOTES, *_GROUPS)
_ALIASES = {"component_1": "component", "component_2": "partner", "name": "component"}
_CONSTANTS = ("molar_mass_g_mol", "Tc_K", "pc_Pa", "omega", "Tb_K", "Hf_J_mol", "Sf_J_mol_K")
_CP = ("cp_form", "cp_coefficients", "cp_T_min_K", "cp_T_max_K", "cp_source")
_OF_COMPONENTS = [*_CP, *(f"{name}_source" for name in _CONSTANTS)]


def read(table: Table, contents: Contents, known: Sequence[str]) -> None:
    """`known` are the names of the model's parameters, which a heading may write in any case."""
    spellings = {name.lower(): name for name in (*_TEXTS, *_CONSTANTS, *_OF_COMPONENTS, *known)}
    joined = (re.sub(r"\s+", "_", heading) for heading in table.header)
    names = [(spellings | _ALIASES).get(name.lower(), name) for name in joined]
    if "component" not in names and "group" not in names:
        raise InvalidInputError(
            f"{table.name} has no column 'component' or 'component_1', nor Clapeyron.jl's "
            f"'species'; its header reads {', '.join(table.header)}"
        )
    for row, guarded in enumerate(records(table, names)):
        cells = {name: unguarded(cell) for name, cell in guarded.items()}
        source = cells.pop("source", Path(table.name).name)
        if "group" in cells and "component" not in cells:
            groups = [cells.pop(name) for name in _GROUPS if name in cells]
            _add_row(table, row, cells, source, contents, groups=groups)
            continue
        if "component" not in cells:
            raise InvalidInputError(f"{table.where(row)} names no component")
        members = [cells.pop(name) for name in ("component", "partner") if name in cells]
        identity: dict[str, Any] = {name: cells.pop(name, None) for name in ("cas", "formula")}
        identity["synonyms"] = [one for one in cells.pop("synonyms", "").split(";") if one.strip()]
        if not known or {*names} & {*_OF_COMPONENTS}:
            contents.define(members[0], **identity, **_data(table, row, cells, source))
            continue
        if len(members) == 1:
            members = [contents.define(members[0], **identity)]
        _add_row(table, row, cells, source, contents, components=members)


def _add_row(
    table: Table,
    row: int,
    cells: dict[str, str],
    source: str,
    contents: Contents,
    components: Sequence[str] = (),
    groups: Sequence[str] = (),
) -> None:
    notes = {name: cells.pop(name) for name in _NOTES if name in cells}
    values = {name: parameter(table, row, name, cell) for name, cell in cells.items()}
    contents.add(table.where(row), components, values, source, notes, groups)


def _data(table: Table, row: int, cells: dict[str, str], source: str) -> dict[str, Any]:
    """A component's constants and heat capacity."""
    if unknown := cells.keys() - {*_CONSTANTS, *_OF_COMPONENTS}:
        raise InvalidInputError(
            f"{table.name}: {min(unknown)} is no constant of a component; for parameters, name "
            "the model and the set with --model and --set"
        )
    values = {name: number(table, row, name, cells[name]) for name in _CONSTANTS if name in cells}
    data: dict[str, Any] = {
        "constants": {
            name: {"value": value, "source": cells.get(f"{name}_source", source)}
            for name, value in values.items()
        }
    }
    if cells.keys() & _CP:
        words = cells.get("cp_coefficients", "").split()
        low, high = (number(table, row, name, cells.get(name, "")) for name in _CP[2:4])
        data["heat_capacity"] = {
            "form": cells.get("cp_form", "").lower(),
            "coefficients": [number(table, row, "cp_coefficients", word) for word in words],
            "min_temperature": low,
            "max_temperature": high,
            "source": cells.get("cp_source", source),
        }
    return data


def write_rows(rows: Sequence[ParameterRow], cas: Mapping[str, str]) -> str:
    """Components, then pairs, whose second member is the `partner`, and then groups."""
    names = dict.fromkeys(n for row in rows for n in sorted([*row.parameters, *row.structured]))
    notes = [name for name in _NOTES if any(name in row.notes for row in rows)]
    groups = _GROUPS if any(row.groups for row in rows) else ()
    entries = [
        dict(zip(("component", "partner"), row.components, strict=False))
        | dict(zip(_GROUPS, row.groups, strict=False))
        | ({"cas": cas.get(row.components[0])} if len(row.components) == 1 else {})
        | {n: v if isinstance(v, float) else json.dumps(v) for n, v in read_values(row).items()}
        | {**row.notes, "source": row.source}
        for row in rows
    ]
    return _text(["component", "partner", *groups, "cas", *names, *notes, "source"], entries)


def write_components(components: Iterable[Component]) -> str:
    entries = []
    for one in components:
        entry: dict[str, Any] = {"component": one.name, "cas": one.cas, "formula": one.formula}
        entry["synonyms"] = ";".join(one.synonyms)
        for name, constant in one.constants.items():
            entry |= {name: constant.value, f"{name}_source": constant.source}
        if (cp := one.heat_capacity).form:
            coefficients = " ".join(map(repr, cp.coefficients))
            cells = (cp.form, coefficients, cp.min_temperature, cp.max_temperature, cp.source)
            entry |= dict(zip(_CP, cells, strict=True))
        entries.append(entry)
    constants = [column for name in _CONSTANTS for column in (name, f"{name}_source")]
    return _text(["component", "cas", "synonyms", "formula", *constants, *_CP], entries)


def _text(header: Sequence[str], entries: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    write_table(text, header, ([entry.get(name) for name in header] for entry in entries))
    return text.getvalue()
