"""Jobs as people write them down: in flags, in a TOML file or in the rows of a CSV file."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tieline import InvalidInputError
from tieline.declared import COMPOSITIONS
from tieline.io.files import read_text
from tieline.io.tables import Table, read_table, split_heading
from tieline.io.units import INPUT_UNITS, is_number

Entry = dict[str, Any]  # the keywords of `Client.mixture` and `Mixture.submit` together

_TEXTS = ("kind", "model", "parameter_set", "key", "rows", "data", "source", "smiles")
_WORDS = ("components", "names", "parameters")
_BY_LOWER = {name.lower(): name for name in INPUT_UNITS} | {"temperature": "T", "pressure": "p"}


def read_jobs(path: Path) -> list[tuple[str, Entry]]:
    """Each job, after the words that say where it stands."""
    jobs = list(_toml(path) if path.suffix.lower() == ".toml" else _csv(read_table(path)))
    for _, entry in jobs:
        for name in ("rows", "data"):
            if isinstance(entry.get(name), str):
                entry[name] = path.parent / entry[name]
    return jobs


def from_text(name: str, text: str) -> Any:
    """The value of a cell or a flag, of the type that its name or its spelling suggests."""
    if name in _TEXTS:
        return text
    if name in _WORDS:
        separators = r"\s*;\s*|\s+\+\s+|(?<=\w)\+(?=\w)" if name == "components" else r"[\s;,]+"
        return re.split(separators, text)
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    with suppress(ValueError):
        numbers = [float(word) for word in re.split(r"[\s;]+", text.strip())]
        if name == "priority" and numbers[0].is_integer():
            numbers[0] = int(numbers[0])
        return numbers if len(numbers) > 1 or name in COMPOSITIONS else numbers[0]
    return text


def merged(defaults: Mapping[str, Any], entry: Mapping[str, Any]) -> Entry:
    labels = [one.get("labels", {}) for one in (defaults, entry)]
    if not all(isinstance(one, dict) for one in labels):
        raise InvalidInputError('labels: expected a table, such as {study = "one"}')
    return {**defaults, **entry, "labels": labels[0] | labels[1]}


def _toml(path: Path) -> Iterator[tuple[str, Entry]]:
    try:
        document = tomllib.loads(re.sub(r"\r\n?", "\n", read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise InvalidInputError(f"{path} is not valid TOML: {error}") from None
    jobs = document.pop("job", None) or document.pop("jobs", [{}])
    if not (isinstance(jobs, list) and all(isinstance(job, dict) for job in jobs)):
        raise InvalidInputError(f"{path}: start each job with a line [[job]]")
    for number, job in enumerate(jobs, start=1):
        yield f"{path}, job {number}", merged(document, job)


def _csv(table: Table) -> Iterator[tuple[str, Entry]]:
    headings = [split_heading(heading) for heading in table.header]
    names = [_column_name(name) for name, _ in headings]
    table.check_distinct(names)
    for row, cells in enumerate(table.rows):
        entry: Entry = {"labels": {}}
        for name, (_, unit), cell in zip(names, headings, cells, strict=True):
            if cell and name.startswith("label."):
                entry["labels"][name.removeprefix("label.")] = cell
            elif cell:
                text = cell if name in _TEXTS + _WORDS else table.numeral(cell)
                if unit and name in INPUT_UNITS:
                    text = _in_unit(text, unit)
                entry[name] = from_text(name, text)
        if pair := {name: entry.pop(name) for name in list(entry) if name.endswith("_ij")}:
            entry["binary"] = [{"pair": entry.get("components"), **pair}]
        yield table.where(row), entry


def _column_name(heading: str) -> str:
    if heading.lower().startswith("label."):
        return f"label.{heading.partition('.')[2]}"
    name = re.sub(r"[\s-]+", "_", heading.lower())
    return _BY_LOWER.get(name, name)


def _in_unit(text: str, unit: str) -> str:
    """A cell's number, or the ends of its range, with the unit of its column."""
    parts = text.split(":")
    return ":".join([f"{one} {unit}" if is_number(one) else one for one in parts[:2]] + parts[2:])
