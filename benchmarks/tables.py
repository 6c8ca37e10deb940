"""Tables of figures: printed, and written into the page of the docs that shows them."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def publish(page: str, name: str, table: str, write: bool) -> None:
    """Print a table. With `write`, it also replaces the one below `<!-- table: NAME -->`."""
    print(f"\n{table}", flush=True)
    if write:
        path, marker = DOCS / page, f"<!-- table: {name} -->\n"
        pattern = re.escape(marker) + r"(?:\|.*\n)*"
        text, found = re.subn(pattern, lambda _: f"{marker}{table}\n", path.read_text("utf-8"))
        if found != 1:
            raise SystemExit(f"{path} must have one line {marker.strip()}")
        path.write_text(text, "utf-8")
