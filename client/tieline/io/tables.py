"""Read and write the tables of users. Each goes through `read_table` or `write_table`."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import IO, Any, NamedTuple

from tieline.io.files import MAX_FILE_BYTES, FilePath, decode, read_bytes
from tieline_proto.errors import InvalidInputError

MAX_CELLS = 20_000_000  # of a sheet, which can claim empty ones at no cost

Lines = list[tuple[int, list[str]]]  # each row of cells, after its number in the file

_HEADING = re.compile(r"(.+?)\s*(?:\[([^[]*)\]|\((.*)\)|/(.*))?", re.DOTALL)
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@＝＋－＠])")
_CELL_START = re.compile(r"(?<=[;\t\r\n])")  # where the delimiter is another, a cell starts here
_COMMENT = re.compile(r'\s*"?#(?!N/A|[A-Z/0]+[!?]|##)|sep=.$|```')  # not a spreadsheet's #DIV/0!
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_UNIT = re.compile(r"[\[(/ ]*(K|°?[CF]|deg ?[CF]|[kMG]?Pa|bara?|atm|psia?|\w+/[\w³^ ]+|%|-)[\])]?")
_TAIL = r"\d+([eE][-+]?\d+)?([\s:;°%].*|[A-Za-z]{1,4})?"  # a unit, or more numbers
_GROUPED = {  # by the decimal mark, a number whose thousands are marked
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d+)?")
    for mark, other in ((".", ","), (",", "."))
}
_SAMPLE = 100  # lines from which the delimiter and the header are told


class Format(NamedTuple):
    """What a file may leave in doubt."""

    sheet: str | None = None  # of a workbook that has several
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    numbers_only: bool = False  # then words in an unknown code page do no harm


AS_FOUND = Format()


class Table(NamedTuple):
    """Trimmed text, without blank rows and columns."""

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]  # of the rows, in the file
    decimal: str | None  # None if a comma could mark decimals or thousands
    title: str  # what stands above the header

    def where(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def numeral(self, cell: str) -> str:
        """A cell that holds numbers, spelled as Python spells them."""
        if not cell.isascii():
            cell = re.sub(r"(?<=\d)[\xa0\u202f\u2009’](?=\d{3})", "", cell)
            cell = re.sub("^–|−", "-", unicodedata.normalize("NFKC", cell))
        if self.decimal in _GROUPED and _GROUPED[self.decimal].fullmatch(cell):
            return cell.replace("." if self.decimal == "," else ",", "").replace(",", ".")
        if not re.search(r"\d,\d|^[-+]?,\d", cell):
            return cell
        if self.decimal != ",":
            raise InvalidInputError(
                f"{self.name}: the comma in {cell!r} may mark decimals or thousands; write a "
                "decimal point and no separators, or for measured data give --decimal"
            )
        return cell.replace(",", ".")

    def check_distinct(self, names: Sequence[str]) -> None:
        """`names` are those that a reader gives the columns."""
        if twice := {name for name in names if names.count(name) > 1}:
            raise InvalidInputError(f"{self.name}: the column {min(twice)} stands twice")

    def only(self, rows: Sequence[int]) -> "Table":
        return self._replace(rows=[self.rows[i] for i in rows], lines=[self.lines[i] for i in rows])


def read_table(path: FilePath, format: Format = AS_FOUND, may_be_empty: bool = False) -> Table:
    """A workbook, or text with commas, semicolons or tabs. Titles may stand above its header."""
    if format.decimal not in (None, ".", ","):
        raise InvalidInputError(f"decimal: expected '.' or ',', not {format.decimal!r}")
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InvalidInputError(f"{path} is an old or a locked workbook; save it as xlsx or CSV")
    if zipfile.is_zipfile(io.BytesIO(data)):
        delimiter, found = "", _sheet(path, data, format.sheet)
    else:
        delimiter, found = _delimited(
            path, decode(path, data, format.encoding, format.numbers_only)
        )
    first = _header_row([cells for _, cells in found[:_SAMPLE]])
    if len(found) < first + (1 if may_be_empty else 2):
        raise InvalidInputError(f"{path} needs a header and at least one row")
    (_, header), *body = found[first:]
    body = [(line, cells) for line, cells in body if cells != header]
    if body and next(filter(None, body[-1][1])).lower() in ("total", "sum"):
        body.pop()
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InvalidInputError(f"{path}, line {line}: more cells than the header has")
        cells += [""] * (len(header) - len(cells))
    if len(body) > 1 and all(map(_UNIT.fullmatch, filter(None, body[0][1]))):
        units = [unit.strip("[]()/ ") for unit in body.pop(0)[1]]
        header = [f"{a} [{b}]" if a and b else a for a, b in zip(header, units, strict=False)]
    kept = [i for i, heading in enumerate(header) if heading]
    rows = [[cells[i] for i in kept] for _, cells in body]
    return Table(
        str(path),
        [header[i] for i in kept],
        rows,
        [line for line, _ in body],
        format.decimal or _decimal_mark(delimiter, rows),
        " ".join(cell for _, cells in found[:first] for cell in cells if cell),
    )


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


def unguarded(cell: str) -> str:
    """The text that `write_table` was given for a cell."""
    parts = _CELL_START.split(cell)
    return "".join(part.removeprefix("'") if _FORMULA.match(part) else part for part in parts)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        parts = _CELL_START.split(value)
        return "".join(f"'{part}" if _FORMULA.match(part) else part for part in parts)
    return None if value != value else value


def _filled(rows: Iterable[tuple[int, Iterable[str]]]) -> Lines:
    trimmed = ((line, [cell.strip().strip("\u200b\ufeff") for cell in row]) for line, row in rows)
    return [(line, cells) for line, cells in trimmed if set(cells) - {"", "-"}]


def _sheet(path: FilePath, data: bytes, name: str | None) -> Lines:
    import openpyxl  # slow to load

    try:
        if (
            sum(one.file_size for one in zipfile.ZipFile(io.BytesIO(data)).filelist)
            > MAX_FILE_BYTES
        ):
            raise InvalidInputError(f"{path} unpacks to over {MAX_FILE_BYTES >> 20} MiB; split it")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            chosen = [one for one in book if name is None or one.title.lower() == name.lower()]
            sheets = [rows for one in chosen if (rows := _filled(_sheet_rows(path, one)))]
    except InvalidInputError:
        raise
    except Exception as error:  # openpyxl passes on those of zip, XML and its own checks
        raise InvalidInputError(f"{path} is not an xlsx workbook: {error}") from None
    with_numbers = [rows for rows in sheets if any(any(map(_NUMBER.fullmatch, r[1])) for r in rows)]
    sheets = with_numbers or sheets  # the others hold notes
    if len(sheets) > 1 or not chosen:
        raise InvalidInputError(
            f"{path} has the sheets {', '.join(book.sheetnames)}; keep one, or for measured data "
            "choose one with --sheet"
        )
    return [row for rows in sheets for row in rows if not _COMMENT.match(row[1][0])]


def _sheet_rows(path: FilePath, sheet: Any) -> Iterable[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs save wrong ones
    cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if (cells := cells + 1 + len(row)) > MAX_CELLS:
            raise InvalidInputError(f"{path} has over {MAX_CELLS:,} cells; split it")
        yield line, ["" if value is None else str(value) for value in row]


def _delimited(path: FilePath, text: str) -> tuple[str, Lines]:
    lines = io.StringIO(text, newline=None).readlines()
    lines = ["\n" if _COMMENT.match(line) else line for line in lines]
    try:
        delimiter = max("\t;,|", key=lambda one: _fit(lines, one))
        found = _split(lines, delimiter)
    except csv.Error as error:
        raise InvalidInputError(f"{path} is not a CSV file: {error}") from None
    if found and "\n" in found[-1][1][-1] and text.count('"') % 2:
        raise InvalidInputError(f"{path}: a quotation mark is never closed")
    return delimiter, found


def _split(lines: Iterable[str], delimiter: str) -> Lines:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return _filled((reader.line_num, cells) for cells in reader)


def _fit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many lines this delimiter cuts into the same number of cells, and into how many."""
    widths = Counter(len(cells) for _, cells in _split(lines[:_SAMPLE], delimiter))
    return max(((count, n) for n, count in widths.items() if n > 1), default=(0, 0))


def _header_row(rows: list[list[str]]) -> int:
    """The first of the fullest rows that hold no number. A title is shorter."""
    words = [0 if any(map(_NUMBER.fullmatch, cells)) else sum(map(bool, cells)) for cells in rows]
    if max(words, default=0) > 1:
        return words.index(max(words))
    return next((i for i, cells in enumerate(rows) if sum(map(bool, cells)) > 1), 0)


def _decimal_mark(delimiter: str, rows: list[list[str]]) -> str | None:
    cells = {cell for row in rows for cell in row if "," in cell}
    commas = [cell for cell in cells if re.fullmatch(rf"[-+−–]?[\d.\xa0\u202f]*,{_TAIL}", cell)]
    if not commas:
        return "."
    has_points = any(re.fullmatch(rf"[-+−–]?\d*\.{_TAIL}", cell) for row in rows for cell in row)
    may_be_thousands = all(re.fullmatch(r"[-+−]?[1-9]\d{0,2}(,\d{3})+", cell) for cell in commas)
    return None if has_points or (may_be_thousands and delimiter != ";") else ","
