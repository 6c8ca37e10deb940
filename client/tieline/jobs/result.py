"""What a job returns, and the files that it writes."""

import base64
import io
import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tieline.choices import Record
from tieline.display.arrays import failures, grids, title
from tieline.display.blocks import MOST_ROWS, Block, Shown, as_text, counted, grid_of
from tieline.display.job_values import findings, flattened
from tieline.display.listings import MixtureParameters
from tieline.io.files import FilePath, saved, writing
from tieline.io.substances import Substances
from tieline.io.tables import write_table
from tieline.metadata import ArrayInfo, ResultMetadata
from tieline.named_arrays import NamedArrays
from tieline.transport.base import rows_record
from tieline_proto.arguments import plain
from tieline_proto.columns import read_error, unpack
from tieline_proto.errors import AccuracyWarning, Error, InvalidInputError
from tieline_proto.v1 import jobs_pb2 as pb

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Curve(NamedArrays):
    """Named arrays whose first axis runs over the points, read as `curve["T"]` or `curve.T`.

    Attributes:
        kind: Such as "critical" or "three_phase". A table is one curve, of kind "table".
        start: Why it begins where it does.
        end: Why it ends.
    """

    __slots__ = ("end", "kind", "start")
    _noun = "curve"

    def __init__(self, message: pb.Curve, metadata: ResultMetadata) -> None:
        self.kind, self.start, self.end = message.kind, message.start, message.end
        self._values = {name: array.copy() for name, array in unpack(message.columns).items()}
        self._metadata = metadata

    if TYPE_CHECKING:  # which arrays it has depends on its kind

        def __getattr__(self, name: str) -> Any: ...

    @property
    def n_points(self) -> int:
        return max(map(len, self._values.values()), default=0)

    def columns(self) -> dict[str, NDArray[Any]]:
        """As flat columns, such as "T" and "x[methane]"; phases count from 1."""
        columns = {}
        for name, array in self._values.items():
            for one in self._metadata.elements(name, array.shape[1:]):
                label = self._metadata.label(one, [str(i + 1) for i in one.counts])
                columns[label] = array[:, *one.counts, *one.members]
        return columns

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        yield f"{self.kind}: {counted(self.n_points, 'point')}{self._course()}"
        yield from grids(self._metadata, self._values, (self.n_points,), is_brief)

    def _course(self) -> str:
        return f"; start: {self.start}; end: {self.end}" if self.start or self.end else ""

    def __str__(self) -> str:
        return as_text(self._blocks(True))

    def __repr__(self) -> str:
        """One line, since curves come in lists."""
        headings = ", ".join(map(self._metadata.heading, self._values))
        return f"<Curve {self.kind}: {counted(self.n_points, 'point')} of {headings}>"


class JobResult(Shown):
    """The result of a job, in SI units.

    Attributes:
        id: That of the job. Likewise `kind`, `model`, `parameter_set`, `components`, `arguments`.
        curves: The lines of a diagram, or the one curve that holds a table's rows.
        values: Special points and other findings, as plain dictionaries, lists and numbers.
        errors: For each row of a table that has no answer, its error.
        warnings: What may make the result inaccurate.
        units: For each name of an array.
        parameters: The values that the job ran with and their sources.
        version: The release of tieline that ran it.
    """

    def __init__(self, response: pb.GetJobResultResponse) -> None:
        job, result = response.job, response.result
        self.id, self.kind, self.model, self.version = job.id, job.kind, job.model, job.version
        self.parameter_set: str = job.parameter_set
        self.components: list[str] = job.components[:]
        self.arguments: Record = plain(job.arguments)
        self.parameters: Record = MixtureParameters(rows_record(response.parameters))
        self._substances = Substances.of(response.parameters)
        legends = {**result.value_legends, **result.legends}
        arrays = {name: ArrayInfo.of(one) for name, one in legends.items()}
        self._metadata = ResultMetadata(self.components, self.model, arrays)
        self.curves = [Curve(one, self._metadata) for one in result.curves]
        self.values: Record = json.loads(result.values)
        self.errors: dict[int, Error] = {one.row: read_error(one.error) for one in result.errors}
        self.warnings = (*response.parameters.warnings, *result.warnings)
        self.units = {name: result.legends[name].unit for name in sorted(result.legends)}
        for message in self.warnings:
            warnings.warn(message, AccuracyWarning, stacklevel=3)

    def plot(
        self,
        path: FilePath | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        measured: FilePath | Mapping[str, Any] | None = None,
        log: bool | None = None,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Draw the result, and save it if given a path, whose ending sets the format.

        Args:
            path: Such as "line.png" or "line.pdf".
            x: What to draw across in place of the usual: "T", "p", "rho" or "x" (the first
                component's mole fraction); for a table, any of its columns.
            y: What to draw upwards.
            measured: Points to overlay: a CSV file, or arrays under "T", "p", "rho", "x", "y".
            log: Whether the upright axis is logarithmic.
            ax: Axes of matplotlib to draw on, in place of a new figure.
        """
        from tieline import plots  # matplotlib is slow to load

        figure = plots.draw(self, x, y, measured, log, ax)
        if path is not None:
            with writing(path) as target:
                plots.save(figure, target)
        return figure

    def to_csv(self, path: FilePath | None = None) -> str:
        """A row for each point, or for each of `values` if there are no curves."""
        text = io.StringIO()
        if not self.curves:
            write_table(text, ["name", "value"], flattened("", self.values))
        elif self.kind == "table":
            columns = self.curves[0].columns()
            errors = (str(self.errors.get(row, "")) for row in range(self.curves[0].n_points))
            rows = zip(*(column.tolist() for column in columns.values()), errors, strict=True)
            write_table(text, [*map(self._metadata.heading, columns), "error"], rows)
        else:
            curves = [curve.columns() for curve in self.curves]
            labels = list(dict.fromkeys(label for columns in curves for label in columns))
            points = (
                (number, curve.kind, *point)
                for number, (curve, columns) in enumerate(zip(self.curves, curves, strict=True))
                for point in zip(
                    *(columns[one].tolist() if one in columns else repeat(None) for one in labels),
                    strict=False,
                )
            )
            write_table(text, ["curve", "kind", *map(self._metadata.heading, labels)], points)
        return saved(text.getvalue(), path)

    def to_json(self, path: FilePath | None = None) -> str:
        """All of the result, with what it came from. NaN becomes null."""
        names = ("id", "kind", "version", "model", "parameter_set", "components", "arguments")
        found = ("parameters", "units", "values", "warnings")
        document = {name: getattr(self, name) for name in (*names, *found)}
        document["errors"] = {row: str(error) for row, error in self.errors.items()}
        document["curves"] = [
            {"kind": curve.kind, "start": curve.start, "end": curve.end}
            | {name: with_nulls(array) for name, array in curve.items()}
            for curve in self.curves
        ]
        return saved(json.dumps(document, allow_nan=False) + "\n", path)

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        most = MOST_ROWS if is_brief else None
        fixed = (n for n in "Tp" if isinstance(self.arguments.get(n), float))
        state = "".join(
            f", {n} = {self.arguments[n]:g} {self._metadata.info(n).unit}" for n in fixed
        )
        yield title(self._metadata, self.kind) + state
        if self.kind == "table":
            yield from self.curves[0]._blocks(is_brief)
        else:
            if self.curves and "deviations" not in self.values:
                yield grid_of(self.curves, self._curve_row, most)
            yield from findings(self._metadata, self.values, most)
        yield from failures(self.errors, "row")
        yield from (f"warning: {message}" for message in self.warnings)

    def _curve_row(self, curve: Curve) -> Record:
        spans = {
            self._metadata.heading(name): f"{curve[name].min():.5g} to {curve[name].max():.5g}"
            if name in curve and curve.n_points
            else None
            for name in "Tp"
        }
        return {"curve": curve.kind, "points": curve.n_points, **spans, "end": curve.end}

    def _repr_html_(self) -> str:
        """A diagram or a fit shows its plot. For a table, only the user knows what to draw."""
        image = ""
        if self.curves and self.kind != "table":
            with suppress(InvalidInputError):  # a kind that has none
                png = base64.b64encode(self.plot()._repr_png_()).decode()  # type: ignore[attr-defined]
                image = f'<img src="data:image/png;base64,{png}" alt="The plot of the result">\n'
        return image + super()._repr_html_()


def with_nulls(array: Any) -> Any:
    """As JSON holds it: lists, with None for what is not finite."""
    return np.where(np.isfinite(array), array, np.array(None)).tolist()
