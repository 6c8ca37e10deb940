"""Load the CSV tables that come with the package.

`components.csv` lists the substances. Every other file is `<model>.<set>.csv`, or
`<model>.<set>.binary.csv` beside it. A set named `<base>+<more>` has only a file of pairs,
which it adds to all rows of the set `<base>`.
"""

import csv
import hashlib
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tieline_db import schema
from tieline_db.errors import DatabaseError
from tieline_db.schema import name_key

DATA = Path(__file__).parent / "data"
CONSTANTS = ("molar_mass_g_mol", "Tc_K", "pc_Pa", "omega", "Tb_K")
TEXT_COLUMNS = ("status", "smiles")  # every other column of a parameter table is a number
# Numbers that document a row, and that no model takes.
REMARKS = ("T_min_K", "T_max_K", "measured_Tc_K", "v00_ml_mol", "vp_ml_mol")

Cells = dict[str, str]


def is_loaded(connection: sa.Connection, data: Path) -> bool:
    """Whether the database holds the files in `data` as they are now."""
    return connection.scalar(sa.select(schema.shipped_data)) == _digest(data)


def load(connection: sa.Connection, data: Path) -> None:
    """Replace the shipped data. Components keep their ids, and users' own sets are left alone."""
    _load_components(connection, _read(data / "components.csv"))
    ids = {row.key: row.component_id for row in connection.execute(sa.select(schema.alias))}
    connection.execute(sa.delete(schema.parameter_set).where(schema.parameter_set.c.shipped))
    for path in sorted(data.glob("*.*.csv")):
        if not path.name.endswith(".binary.csv") or "+" in path.name:
            model, name, *_ = path.name.split(".")
            _load_set(connection, data, model, name, ids)
    connection.execute(sa.delete(schema.shipped_data))
    _insert(connection, schema.shipped_data, [{"digest": _digest(data)}])


def _digest(data: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(data.glob("*.csv")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _read(path: Path) -> list[Cells]:
    """The rows of a table, without their empty cells."""
    with path.open(encoding="utf-8", newline="") as file:
        return [{name: cell for name, cell in row.items() if cell} for row in csv.DictReader(file)]


def _insert(connection: sa.Connection, table: sa.Table, rows: list[dict[str, Any]]) -> None:
    if rows:
        connection.execute(sa.insert(table), rows)


def _load_components(connection: sa.Connection, rows: list[Cells]) -> None:
    table = schema.component
    stored_rows = connection.execute(sa.select(table)).all()
    known = {row.name: row.id for row in stored_rows}
    users = {row.cas: row.id for row in stored_rows if not row.shipped}  # now shipped, perhaps
    by_id = {}
    for row in rows:
        fields: dict[str, Any] = {
            "name": row["component"],
            "cas": row["cas"],
            "formula": row["formula"],
        }
        fields |= {"shipped": True}
        stored = known.get(row["component"], users.get(row["cas"]))
        write = table.insert() if stored is None else table.update().where(table.c.id == stored)
        by_id[connection.scalar(write.returning(table.c.id), fields)] = row
    for detail, entries in (
        (schema.alias, _aliases),
        (schema.constant, _constants),
        (schema.heat_capacity, _heat_capacity),
    ):
        new = [{"component_id": id_, **one} for id_, row in by_id.items() for one in entries(row)]
        outdated: Any = detail.c.component_id.in_(by_id)
        if detail is schema.alias:  # users' synonyms stay, unless they are now shipped names
            outdated = (outdated & detail.c.shipped) | detail.c.key.in_([one["key"] for one in new])
        connection.execute(sa.delete(detail).where(outdated))
        _insert(connection, detail, new)


def _aliases(row: Cells) -> list[dict[str, Any]]:
    names = [row["component"], row["cas"], *row.get("synonyms", "").split(";")]
    return [{"key": name_key(name), "name": name} for name in names if name]


def _constants(row: Cells) -> list[dict[str, Any]]:
    return [
        {"name": name, "value": float(row[name]), "source": row[f"{name}_source"]}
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
    }
    return [entry]


def _load_set(
    connection: sa.Connection, data: Path, model: str, name: str, ids: dict[str, int]
) -> None:
    sets, base = schema.parameter_set, name.partition("+")[0]
    namesake = (sets.c.model == model) & (sa.func.lower(sets.c.name) == name)  # a user's
    connection.execute(sets.update().where(namesake).values(name=f"{name}.own"))
    set_id = connection.scalar(
        sets.insert().returning(sets.c.id), {"model": model, "name": name, "shipped": True}
    )
    pairs = {"first_id": "component_1", "second_id": "component_2"}
    for table, file, members in (
        (schema.pure_row, data / f"{model}.{base}.csv", {"component_id": "component"}),
        *((schema.binary_row, data / f"{model}.{one}.binary.csv", pairs) for one in {base, name}),
    ):
        rows = []
        for line, cells in enumerate(_read(file) if file.exists() else [], start=2):
            try:
                keys = {key: ids[name_key(cells.pop(column))] for key, column in members.items()}
                rows.append({"set_id": set_id, **keys, **_parameters(cells)})
            except (KeyError, ValueError) as error:
                reason = f"{error} is missing" if isinstance(error, KeyError) else error
                raise DatabaseError(f"database: {file.name}, line {line}: {reason}") from error
        _insert(connection, table, rows)


def _parameters(cells: Cells) -> dict[str, Any]:
    cells.pop("cas", None)
    source = cells.pop("source")
    notes = {name: cells.pop(name) for name in TEXT_COLUMNS if name in cells}
    numbers = {name: float(cell) for name, cell in cells.items()}
    return {"numbers": numbers, "notes": notes, "source": source}
