"""Read and write the CSV files of users. Every table goes through `read_table` or `write_table`."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import IO, Any, NamedTuple

from tieline_proto.errors import InvalidInputError

MAX_FILE_BYTES = 64 << 20

FilePath = str | PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEADING = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|/(.*))?", re.DOTALL)
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_COMMENT = re.compile(r'\s*"?#(?!N/A|[A-Z/0]+[!?]|##)|sep=.$')  # not a spreadsheet's #DIV/0!
_SAMPLE = 100  # lines from which the delimiter and the header are told


class Table(NamedTuple):
    """Trimmed text, without blank rows and columns."""

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]  # of the rows, in the file
    has_decimal_commas: bool

    def where(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def numeral(self, cell: str) -> str:
        """A cell that holds numbers, spelled as Python spells them."""
        cell = cell.replace("−", "-")
        return cell.replace(",", ".") if self.has_decimal_commas else cell


def read_text(path: FilePath) -> str:
    """A file in UTF-8, in UTF-16 or UTF-32 with its mark, or in Windows' Western code page."""
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InvalidInputError(f"{path} is larger than {MAX_FILE_BYTES >> 20} MiB; split it")
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    has_utf8 = not data.decode(errors="ignore").isascii()  # then a stray byte is damage
    with suppress(UnicodeDecodeError):
        text = data.decode(marked[0] if marked else "utf-8-sig" if has_utf8 else "cp1252")
        if "\0" not in text:
            return text
    raise InvalidInputError(f"{path} is not a text file that tieline knows; save it as UTF-8")


def read_table(path: FilePath) -> Table:
    """A table with commas, semicolons or tabs. Titles and comments may stand above its header."""
    lines = io.StringIO(read_text(path), newline=None).readlines()
    lines = ["\n" if _COMMENT.match(line) else line for line in lines]
    try:
        delimiter = max("\t;,", key=lambda one: _fit(lines, one))
        found = _split(lines, delimiter)
    except csv.Error as error:
        raise InvalidInputError(f"{path} is not a CSV file: {error}") from None
    filled = [sum(map(bool, cells)) for _, cells in found[:_SAMPLE]]
    first = next((i for i, count in enumerate(filled) if count > 1), 0)  # a title is one cell
    if len(found) < first + 2:
        raise InvalidInputError(f"{path} needs a header and at least one row")
    (_, header), *body = found[first:]
    kept = [i for i, title in enumerate(header) if title]
    body = [(line, cells) for line, cells in body if cells != header]
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InvalidInputError(f"{path}, line {line}: more cells than the header has")
        cells += [""] * (len(header) - len(cells))
    rows = [[cells[i] for i in kept] for _, cells in body]
    commas = _has_decimal_commas(str(path), delimiter, rows)
    return Table(str(path), [header[i] for i in kept], rows, [line for line, _ in body], commas)


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in "T [K]", "T (K)" or "T/K"."""
    match = _HEADING.fullmatch(heading)
    assert match is not None
    return match[1], (match[2] or match[3] or match[4] or "").strip()


def write_table(file: IO[str], header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Numbers in full, NaN as an empty cell, and no text that a spreadsheet takes for a formula."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # Where the semicolon is the delimiter, a spreadsheet starts a new cell after each.
        parts = re.split(r"(?<=[;\t\r\n])", value)
        return "".join(f"'{part}" if _FORMULA.match(part) else part for part in parts)
    return None if value != value else value


def _split(lines: Iterable[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """The rows that aren't blank, each with the number of its line."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
    return [(line, cells) for line, cells in rows if set(cells) - {"", "-"}]


def _fit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many lines this delimiter cuts into the same number of cells, and into how many."""
    widths = Counter(len(cells) for _, cells in _split(lines[:_SAMPLE], delimiter))
    return max(((count, n) for n, count in widths.items() if n > 1), default=(0, 0))


def _has_decimal_commas(name: str, delimiter: str, rows: list[list[str]]) -> bool:
    commas = [cell for row in rows for cell in row if re.match(r"[-+−]?\d*,\d", cell)]
    if not commas:
        return False
    has_points = any(re.match(r"[-+−]?\d*\.\d", cell) for row in rows for cell in row)
    may_be_thousands = all(re.fullmatch(r"[-+−]?[1-9]\d{0,2}(,\d{3})+", cell) for cell in commas)
    if has_points or (may_be_thousands and delimiter != ";"):
        raise InvalidInputError(
            f"{name}: the comma in {commas[0]!r} may mark decimals or thousands; "
            "write all numbers with a decimal point and no separators"
        )
    return True
