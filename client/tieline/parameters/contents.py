"""What the readers of parameter files gather."""

import json
import re
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tieline.io.tables import Table
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1.catalog_pb2 import Component
from tieline_proto.v1.parameters_pb2 import ParameterRow
from tieline_proto.values import write_values

PURE_EXAMPLE = "{'component': 'mine', 'm': 1.0}"
BINARY_EXAMPLE = "{'pair': ['methane', 'propane'], 'k_ij': 0.01}"
GROUP_EXAMPLE = "{'group': 'CH3', 'R': 0.9}, {'pair': ['CH2', 'OH'], 'a_ij_K': 986.5}"

_REMARK = re.compile("(remark|note|comment)s?", re.IGNORECASE)


@dataclass
class Contents:
    components: list[Component] = field(default_factory=list)
    rows: list[ParameterRow] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # what cannot be held, each with its place
    notes: list[str] = field(default_factory=list)

    def define(self, name: str, **fields: Any) -> str:
        """Add a component, and return the surest way to name it."""
        self.components.append(Component(name=name, **fields))
        return fields.get("cas") or name

    def add(
        self,
        place: str,
        components: Sequence[str],
        numbers: Mapping[str, Any],
        source: str,
        notes: Mapping[str, str] | None = None,
        groups: Sequence[str] = (),
    ) -> None:
        row = ParameterRow(components=components, groups=groups, source=source, notes=notes)
        row.place = place
        write_values(numbers, row)
        self.rows.append(row)

    def fields(self) -> dict[str, Any]:
        return {"components": self.components, "rows": self.rows}


def records(table: Table, names: Sequence[str]) -> list[dict[str, str]]:
    """The filled cells of each row, under these names of the columns, but for remarks."""
    table.check_distinct(names)
    return [
        {n: cell for n, cell in zip(names, cells, strict=True) if cell and not _REMARK.fullmatch(n)}
        for cells in table.rows
    ]


def number(table: Table, row: int, column: str, cell: str) -> float:
    numeral = table.numeral(cell)
    try:
        return float(numeral)
    except ValueError:
        raise InvalidInputError(f"{table.where(row)}: {column} is {cell!r}, not a number") from None


def parameter(table: Table, row: int, column: str, cell: str) -> Any:
    """A number; or a list of terms or counts of groups, in JSON."""
    if cell[0] not in "[{":
        return number(table, row, column, cell)
    try:
        found = json.loads(cell)
        write_values({column: found}, ParameterRow())
    except (ValueError, TypeError, OverflowError, RecursionError):
        text = reprlib.repr(cell)
        raise InvalidInputError(f"{table.where(row)}: {column} is {text}, not valid JSON") from None
    return found
