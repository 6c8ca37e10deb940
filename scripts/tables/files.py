"""Read and write the shipped tables, and find the files of the packages that they come from."""

import csv
import json
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

DATA = Path(__file__).parents[2] / "db" / "tieline_db" / "data"

Cells = dict[str, Any]


def read(path: Path, delimiter: str = ",") -> list[Cells]:
    """The rows of a table, without their empty cells."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter=delimiter)
        return [{name: cell for name, cell in row.items() if cell} for row in rows]


def write(name: str, rows: Iterable[Mapping[str, Any]]) -> None:
    """Lists and dictionaries become JSON. Any `source` is the last column."""
    cells = [{key: _cell(value) for key, value in row.items()} for row in rows]
    header = sorted(dict.fromkeys(key for row in cells for key in row), key="source".__eq__)
    with (DATA / name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        writer.writerows(cells)
    print(f"{name}: {len(cells):,} rows")


def _cell(value: Any) -> Any:
    return json.dumps(value, separators=(",", ":")) if isinstance(value, list | dict) else value


def in_package(package: str, path: str) -> Path:
    """A file of an installed package, which need not be importable."""
    return Path(str(metadata.distribution(package).locate_file(path)))


def via(package: str) -> str:
    return f"via {package} {metadata.version(package)}"


def names_by_cas() -> dict[str, str]:
    return {row["cas"]: row["component"] for row in read(DATA / "components.csv")}
