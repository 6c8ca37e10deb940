"""Print tables for people and JSON for scripts."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import tieline
from tieline.display.blocks import Block, Grid, cell

DIGITS = 8
UNWRAPPED = 10_000  # columns; a table that goes to a file or a pipe keeps each row on one line


def show(found: Any, as_json: bool) -> None:
    """Print the whole of a listing or a report."""
    if as_json:
        print_json(found)
    else:
        print_blocks(found._blocks(is_brief=False))


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_blocks(blocks: Iterable[Block]) -> None:
    for position, block in enumerate(blocks):
        if position:
            print()
        if isinstance(block, Grid):
            _print_grid(block)
        else:
            print(block)


def print_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def print_error(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)


def print_result(result: tieline.Result, inputs: Mapping[str, Any], as_json: bool) -> int:
    """Print one state or a list of states, with the inputs that were given. Returns the status."""
    import numpy as np

    from tieline.display.arrays import grids
    from tieline.jobs.result import with_nulls

    metadata = result._metadata
    given = {name: np.broadcast_to(value, result.shape) for name, value in inputs.items()}
    values = given | {name: value for name, value in result.items() if name not in given}
    errors = {row: str(error) for row, error in result.errors.items()}
    if as_json:
        numbers = {name: with_nulls(value) for name, value in values.items()}
        extras = {"units": {name: metadata.info(name).unit for name in values}, "errors": errors}
        print_json(
            {"components": metadata.components, **numbers, **extras, "warnings": result.warnings}
        )
    else:
        print_blocks(grids(metadata, values, result.shape, is_brief=False))
    print_warnings(result.warnings)
    for row, message in errors.items():
        print_error(f"state {row}: {message}")
    return 1 if errors else 0


def _print_grid(grid: Grid) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title, is_numeric in zip(grid.header, grid.numeric(), strict=True):
        table.add_column(title, overflow="fold", justify="right" if is_numeric else "left")
    for row in grid.rows:
        table.add_row(*(cell(value, DIGITS) for value in row))
    width = None if sys.stdout.isatty() else UNWRAPPED
    Console(width=width, markup=False, emoji=False, highlight=False).print(table)
