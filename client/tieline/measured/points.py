"""What the readers of measurements share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from textwrap import shorten

from tieline.display.arrays import grids
from tieline.display.blocks import Block, Shown, counted
from tieline.io.headings import Column
from tieline.metadata import ResultMetadata


class Measured(Shown, dict[str, Column]):
    """Columns in SI units, with NaN for what wasn't measured.

    Attributes:
        source: The citations in the file, or else its name.
        places: Where each point stands in the file.
        passed_over: The columns or properties that weren't read.
    """

    def __init__(
        self,
        columns: Mapping[str, Column],
        components: Sequence[str],
        source: str,
        places: Sequence[str],
        passed_over: Iterable[str],
    ) -> None:
        super().__init__(columns)
        self._metadata = ResultMetadata(components)
        self.source, self.places, self.passed_over = source, list(places), list(passed_over)

    @property
    def n_points(self) -> int:
        return len(self.places)

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        yield f"{counted(self.n_points, 'point')} from {shorten(self.source, 200)}"
        yield from grids(self._metadata, self, (self.n_points,), is_brief)
        if self.passed_over:
            yield f"not read: {'; '.join(self.passed_over)}"
