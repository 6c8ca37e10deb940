"""Results as aligned text for a terminal, and as HTML for a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from numbers import Real
from typing import Any, NamedTuple

GAP = "..."  # stands for what is left out
MOST_ROWS = 20  # of a list, in a repr
WIDEST_CELL = 60  # characters, in a repr as text
DIGITS = 6


class Grid(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def numeric(self) -> list[bool]:
        """For each column, whether it is aligned on the right."""
        columns = ([row[i] for row in self.rows] for i in range(len(self.header)))
        return [any(isinstance(value, Real) for value in column) for column in columns]


Block = str | Grid  # a line of text, or a table


class Shown:
    """An object that prints as the blocks that it gives."""

    __slots__ = ()

    def _blocks(self, is_brief: bool) -> Iterable[Block]:
        """If brief, their size must not grow with the object's."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._blocks(True))

    def _repr_html_(self) -> str:
        return as_html(self._blocks(True))


def ends(count: int, most: int | None) -> list[int | None]:
    """The positions to show: all, or the first and the last with None between them."""
    if most is None or count <= most:
        return list(range(count))
    return [*range(most - most // 2), None, *range(count - most // 2, count)]


def grid_of(items: Sequence[Any], row: Any, most: int | None) -> Grid:
    """`row` gives an item's cells by their headings. There must be an item."""
    header = list(row(items[0]))
    gap = [GAP] + [None] * (len(header) - 1)
    rows = [gap if i is None else list(row(items[i]).values()) for i in ends(len(items), most)]
    return Grid(header, rows)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def joined(names: Sequence[str]) -> str:
    return " + ".join(names) if len(names) <= 5 else counted(len(names), "component")


def cell(value: Any, digits: int = DIGITS) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if isinstance(value, list | tuple):
        parts = (cell(one, digits) for one in value)
        is_nested = any(isinstance(one, list | Mapping) for one in value)
        return ", ".join(f"[{part}]" if is_nested else part for part in parts)
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={cell(one, digits)}" for name, one in sorted(value.items()))
    return "" if value is None else " ".join(str(value).split())


def as_text(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    is_below_grid = False
    for block in blocks:
        if isinstance(block, Grid):
            lines += [""] * is_below_grid + _aligned(block)
        else:
            lines.append(block)
        is_below_grid = isinstance(block, Grid)
    return "\n".join(lines)


def as_html(blocks: Iterable[Block]) -> str:
    return "\n".join(
        _table(block) if isinstance(block, Grid) else f"<p>{escape(block)}</p>" for block in blocks
    )


def _aligned(grid: Grid) -> list[str]:
    texts = [[_shortened(cell(value)) for value in row] for row in (grid.header, *grid.rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    pads = [str.rjust if is_numeric else str.ljust for is_numeric in grid.numeric()]
    return [
        "  ".join(pad(text, n) for pad, text, n in zip(pads, row, widths, strict=True)).rstrip()
        for row in texts
    ]


def _shortened(text: str) -> str:
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - len(GAP)] + GAP


def _table(grid: Grid) -> str:
    sides = ["right" if is_numeric else "left" for is_numeric in grid.numeric()]

    def line(tag: str, row: Sequence[Any]) -> str:
        cells = (
            f'<{tag} style="text-align:{side}">{escape(cell(value))}</{tag}>'
            for side, value in zip(sides, row, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(line("td", row) for row in grid.rows)
    return f"<table><thead>{line('th', grid.header)}</thead><tbody>{body}</tbody></table>"
