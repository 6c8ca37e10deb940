"""Load the CSV tables that come with the package.

`components.csv` lists the substances. Every other file is `<model>.<set>.csv`, or beside it
`<model>.<set>.binary.csv` or `<model>.<set>.groups.csv`. A set named `<base>+<more>` has only a
file of pairs, which it adds to all rows of the set `<base>`.

What users have stored comes first: when a release ships a name or a substance that they have
already, theirs keeps its meaning and its values.
"""

import csv
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tieline_db import schema
from tieline_db.errors import DatabaseError
from tieline_db.rows import MAIN_GROUP, TABLES
from tieline_db.schema import name_key

DATA = Path(__file__).parent / "data"
CONSTANTS = ("molar_mass_g_mol", "Tc_K", "pc_Pa", "omega", "Tb_K", "Hf_J_mol", "Sf_J_mol_K")
SIGNED = ("omega", "Hf_J_mol", "Sf_J_mol_K")  # the others are above 0
# In every other column of a parameter table, a cell is a number, or a list or a table in JSON.
TEXT_COLUMNS = ("status", "smiles", MAIN_GROUP)
# Numbers that document a row, and that no model takes.
REMARKS = (
    "T_min_K",
    "T_max_K",
    "measured_Tc_K",
    "v00_ml_mol",
    "vp_ml_mol",
    "n_points",
    "deviation",
)
NAMESAKE = "{}@shipped"  # a set whose name a user has taken; no user's name can hold the @
_IDENTITY = ("cas", "formula", "smiles", "inchi", "skeleton", "family")
_FITTED_LATER = (
    "pcp-saft",
    "pc-psaft",
    "tpc-psaft",
    "soft-saft",
    "saft-vr",
    "saft-vr-q",
    "saft-vrx",
)

Cells = dict[str, str]


def may_be_displaced(model: str, name: str) -> bool:
    """Whether a set is one that came after release 0.1.0, to a model that was in it."""
    return name == "esper2023" or (name.endswith("+fitted") and model in _FITTED_LATER)


def is_loaded(connection: sa.Connection, data: Path) -> bool:
    """Whether the database holds the files in `data`. Refuses those of a later release."""
    stored = connection.execute(sa.select(schema.shipped_data)).first()
    if stored is None or stored.digest == digest(data):
        return stored is not None
    if stored.release and _numbers(stored.release) > _numbers(metadata.version("tieline")):
        raise DatabaseError(
            f"it has the parameters of the later release {stored.release}; "
            "upgrade tieline or name another database"
        )
    return False


def load(connection: sa.Connection, data: Path) -> None:
    """Replace the shipped data. Components keep their ids."""
    ids = _load_components(connection, _read(data / "components.csv"))
    sets = schema.parameter_set
    outdated = sa.select(sets.c.id).where(sets.c.shipped)
    for table in TABLES:  # nothing cascades during SQLite's upgrade
        connection.execute(table.delete().where(table.c.set_id.in_(outdated)))
    connection.execute(sets.delete().where(sets.c.shipped))
    set_ids: dict[tuple[str, str], int] = {}
    for model, name in sorted({tuple(path.name.split(".")[:2]) for path in data.glob("*.*.csv")}):
        base_id = set_ids.get((model, name.partition("+")[0]))
        set_ids[model, name] = _load_set(connection, data, model, name, ids, base_id)
    connection.execute(schema.shipped_data.delete())
    stamp = {"digest": digest(data), "release": metadata.version("tieline")}
    connection.execute(schema.shipped_data.insert(), stamp)


def restore(connection: sa.Connection, component_id: int, cas: str | None) -> bool:
    """Give a user's component its shipped data again. False if there are none."""
    rows = [row for row in _read(DATA / "components.csv") if row["cas"] == cas]
    if rows:
        component, alias = schema.component, schema.alias
        connection.execute(component.update().filter_by(id=component_id).values(shipped=True))
        connection.execute(alias.delete().filter_by(component_id=component_id))
        _load_components(connection, rows)
    return bool(rows)


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]


def digest(data: Path) -> str:
    total = hashlib.sha256()
    for path in sorted(data.glob("*.csv")):
        total.update(path.name.encode() + path.read_bytes())
    return total.hexdigest()


def _read(path: Path) -> list[Cells]:
    """The rows of a table, without their empty cells."""
    with path.open(encoding="utf-8", newline="") as file:
        return [{name: cell for name, cell in row.items() if cell} for row in csv.DictReader(file)]


def table_rows(path: Path) -> dict[str, dict[str, Any]]:
    """The parameters in a set's file, by component."""
    return {cells.pop("component"): _parameters(cells)["numbers"] for cells in _read(path)}


def _insert(connection: sa.Connection, table: sa.Table, rows: list[dict[str, Any]]) -> None:
    if rows:
        connection.execute(table.insert(), rows)


def _insert_missing(connection: sa.Connection, table: sa.Table, rows: list[dict[str, Any]]) -> None:
    """Leave out the rows whose keys users have."""
    key = table.primary_key.columns
    held = {tuple(row) for row in connection.execute(sa.select(*key))}
    _insert(connection, table, [r for r in rows if tuple(r[c.name] for c in key) not in held])


def _load_components(connection: sa.Connection, rows: list[Cells]) -> dict[str, int]:
    """Returns the id of each of the rows' names."""
    component, by_id = schema.component, _identify(connection, rows)
    ours = sa.select(component.c.id).where(component.c.shipped, component.c.id.in_(by_id))
    for table, entries in (schema.constant, _constants), (schema.heat_capacity, _heat_capacity):
        connection.execute(table.delete().where(table.c.component_id.in_(ours)))
        new = [{"component_id": id_, **one} for id_, row in by_id.items() for one in entries(row)]
        _insert_missing(connection, table, new)
    alias = schema.alias
    connection.execute(alias.delete().where(alias.c.shipped, alias.c.component_id.in_(by_id)))
    named = [(name, id_) for id_, row in by_id.items() for name in _names(row)]
    aliases = [{"key": name_key(name), "name": name, "component_id": id_} for name, id_ in named]
    _insert_missing(connection, alias, aliases)
    return {name_key(name): id_ for name, id_ in named}


def _identify(connection: sa.Connection, rows: list[Cells]) -> dict[int, Cells]:
    """Each row under the id of its substance, which is added if it is new."""
    table = schema.component
    stored = connection.execute(table.select()).all()
    by_cas = {one.cas: one for one in stored}
    by_name = {name_key(one.name): one for one in stored if one.shipped or not one.cas}
    taken = {name_key(one.name) for one in stored if not one.shipped}
    by_id: dict[int, Cells] = {}
    added: list[tuple[dict[str, Any], Cells]] = []
    for row in rows:
        name, cas = row["component"], row["cas"]
        known = by_cas.get(cas) or by_name.get(name_key(name))
        if known is not None and not known.shipped:
            by_id[known.id] = row
            continue
        name = f"{name} ({cas})" if name_key(name) in taken else name
        fields: dict[str, Any] = {"name": name, **{key: row.get(key) for key in _IDENTITY}}
        fields["read_only"] = "read_only" in row
        named = row if name == row["component"] else _with_synonym(row, name)
        if known is None:
            added.append((fields, named))
            continue
        if any(getattr(known, key) != value for key, value in fields.items()):
            connection.execute(table.update().where(table.c.id == known.id), fields)
        by_id[known.id] = named
    _insert(connection, table, [fields for fields, _ in added])
    ids = {one.name: one.id for one in connection.execute(sa.select(table.c.name, table.c.id))}
    return by_id | {ids[fields["name"]]: row for fields, row in added}


def _names(row: Cells) -> list[str]:
    return [row["component"], row["cas"], *filter(None, row.get("synonyms", "").split(";"))]


def _with_synonym(row: Cells, name: str) -> Cells:
    return row | {"synonyms": f"{name};{row.get('synonyms', '')}"}


def _constants(row: Cells) -> list[dict[str, Any]]:
    return [
        {"name": name, "value": float(row[name]), "source": row[f"{name}_source"]}
        | {"estimated": name in row.get("estimated", "").split()}
        for name in CONSTANTS
        if name in row
    ]


def _heat_capacity(row: Cells) -> list[dict[str, Any]]:
    if "cp_form" not in row:
        return []
    entry = {
        "form": row["cp_form"],
        "coefficients": [float(word) for word in row["cp_coefficients"].split()],
        "min_temperature": float(row["cp_T_min_K"]),
        "max_temperature": float(row["cp_T_max_K"]),
        "source": row["cp_source"],
        "estimated": "cp" in row.get("estimated", "").split(),
    }
    return [entry]


def _load_set(
    connection: sa.Connection,
    data: Path,
    model: str,
    name: str,
    ids: dict[str, int],
    base_id: int | None,
) -> int:
    """Returns its id."""
    sets, base = schema.parameter_set, name.partition("+")[0]
    namesakes = sets.select().where(sets.c.model == model, sa.func.lower(sets.c.name) == name)
    is_taken = connection.execute(namesakes).first() is not None
    fields = {"model": model, "name": NAMESAKE.format(name) if is_taken else name, "shipped": True}
    new = sets.insert().returning(sets.c.id)
    set_id: int = connection.execute(new, fields | {"base_id": base_id}).scalar_one()

    def of_component(cells: Cells) -> dict[str, Any]:
        return {"component_id": ids[name_key(cells.pop("component"))]}

    def of_pair(cells: Cells) -> dict[str, Any]:
        first, second = (ids[name_key(cells.pop(f"component_{n}"))] for n in (1, 2))
        return {"first_id": first, "second_id": second}

    def of_groups(cells: Cells) -> dict[str, Any]:
        return {"first": cells.pop("group"), "second": cells.pop("partner_group", "")}

    def rows(file: str, members: Callable[[Cells], dict[str, Any]]) -> Iterator[dict[str, Any]]:
        path = data / f"{model}.{file}.csv"
        for line, cells in enumerate(_read(path) if path.exists() else [], start=2):
            try:
                yield {"set_id": set_id, **members(cells), **_parameters(cells)}
            except (KeyError, ValueError) as error:
                reason = f"{error} is missing" if isinstance(error, KeyError) else error
                raise DatabaseError(f"{path.name}, line {line}: {reason}") from error

    pairs = list(rows(f"{base}.binary", of_pair))
    if base_id is None:
        _insert(connection, schema.pure_row, list(rows(base, of_component)))
        _insert(connection, schema.group_row, list(rows(f"{base}.groups", of_groups)))
    else:
        pairs = _joined(pairs, rows(f"{name}.binary", of_pair))
    _insert(connection, schema.binary_row, pairs)
    return set_id


def _joined(old: list[dict[str, Any]], new: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """A new row for a pair that has one adds its remarks and its source to that."""
    by_pair = {frozenset((row["first_id"], row["second_id"])): row for row in old}
    for row in new:
        if (
            kept := by_pair.setdefault(frozenset((row["first_id"], row["second_id"])), row)
        ) is not row:
            kept["numbers"] |= row["numbers"]
            kept["source"] += f"; {row['source']}"
    return list(by_pair.values())


def _parameters(cells: Cells) -> dict[str, Any]:
    cells.pop("cas", None)
    source = cells.pop("source")
    notes = {name: cells.pop(name) for name in TEXT_COLUMNS if name in cells}
    numbers = {name: (json.loads if c[0] in "[{" else float)(c) for name, c in cells.items()}
    return {"numbers": numbers, "notes": notes, "source": source}
