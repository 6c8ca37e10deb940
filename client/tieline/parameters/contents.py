"""What the readers of parameter files gather."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tieline.io.tables import Table
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1.catalog_pb2 import Component
from tieline_proto.v1.parameters_pb2 import ParameterRow

PURE_EXAMPLE = "{'component': 'mine', 'm': 1.0}"
BINARY_EXAMPLE = "{'pair': ['methane', 'propane'], 'k_ij': 0.01}"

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
        numbers: Mapping[str, float],
        source: str,
        notes: Mapping[str, str] | None = None,
    ) -> None:
        row = ParameterRow(components=components, parameters=numbers, source=source, notes=notes)
        row.place = place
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
