"""Print tables for people and JSON for scripts."""

import json
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from tieline import Result

UNWRAPPED = 10_000  # columns; a table that goes to a file or a pipe keeps each row on one line


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        table.add_column(title, overflow="fold")
    for row in rows:
        table.add_row(*map(_cell, row))
    width = None if sys.stdout.isatty() else UNWRAPPED
    Console(width=width, markup=False, emoji=False, highlight=False).print(table)


def print_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def print_result(
    result: Result,
    inputs: Mapping[str, Any],
    components: Sequence[str],
    units: Mapping[str, str],
    as_json: bool,
    per_phase: Collection[str] = (),
) -> int:
    """Print one state or a list of states, with the inputs that were given. Returns the status.

    The first axis of each result in `per_phase` runs over phases.
    """
    given = {name: value for name, value in inputs.items() if value is not None}
    values = {name: np.broadcast_to(value, result.shape) for name, value in given.items()}
    values.update({name: np.asarray(value) for name, value in result.items()})
    errors = {row: str(error) for row, error in result.errors.items()}
    if as_json:
        numbers = {name: np.where(np.isfinite(v), v, None).tolist() for name, v in values.items()}  # type: ignore[call-overload]
        extras = {"units": {name: units.get(name, "") for name in values}, "errors": errors}
        print_json({"components": components, **numbers, **extras, "warnings": result.warnings})
    else:
        if np.all(values.get("n_points", 1) <= 1):
            values = {name: v for name, v in values.items() if not name.startswith("all_")}
        print_table(
            [
                "",
                "unit",
                *([f"state {i}" for i in range(*result.shape)] if result.shape else ["value"]),
            ],
            (
                [label, units.get(name.removeprefix("all_"), ""), *column]
                for name, value in values.items()
                for label, column in _entries(
                    name, value if result.shape else value[None], components, per_phase
                )
            ),
        )
    print_warnings(result.warnings)
    for row, message in errors.items():
        print(f"error: state {row}: {message}", file=sys.stderr)
    return 1 if errors else 0


def _entries(
    name: str, value: Any, components: Sequence[str], per_phase: Collection[str]
) -> Iterable[tuple[str, Any]]:
    """Each element of a result, labelled by its indices, with its values in all states."""
    counted = ["point"] * name.startswith("all_") + ["phase"] * (
        name.removeprefix("all_") in per_phase
    )
    for index in np.ndindex(value.shape[1:]):
        column = value[:, *index]
        if counted and np.isnan(column).all():
            continue  # padding
        labels = [f"{what} {number + 1}" for what, number in zip(counted, index, strict=False)]
        labels += [components[i] for i in index[len(counted) :]]
        yield f"{name}[{', '.join(labels)}]" if index else name, column.tolist()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, dict):
        return ", ".join(f"{name}={_cell(one)}" for name, one in sorted(value.items()))
    return "" if value is None else str(value)
