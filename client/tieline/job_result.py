"""What a job returns, and the files that it writes."""

import io
import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tieline.result import AccuracyWarning
from tieline.tables import FilePath, write_table
from tieline.transport import Record, record
from tieline_proto.arguments import plain
from tieline_proto.columns import read_error, unpack
from tieline_proto.errors import Error, InvalidInputError
from tieline_proto.v1 import jobs_pb2 as pb

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Curve(Mapping[str, NDArray[Any]]):
    """Named arrays whose first axis runs over the points, read as `curve["T"]` or `curve.T`.

    Attributes:
        kind: Such as "critical" or "three_phase". A table is one curve, of kind "table".
        start: Why it begins where it does.
        end: Why it ends.
    """

    def __init__(self, kind: str, arrays: dict[str, NDArray[Any]], start: str, end: str) -> None:
        self.kind, self._arrays, self.start, self.end = kind, arrays, start, end

    @property
    def n_points(self) -> int:
        return max(map(len, self._arrays.values()), default=0)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):  # such as `_arrays` itself, while being unpickled
            raise AttributeError(name)
        if name not in self._arrays:
            raise AttributeError(f"this curve has {', '.join(self._arrays)}, but no {name}")
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return (
            f"Curve({self.kind!r}, {self.n_points} points of {', '.join(self)}, end={self.end!r})"
        )


class JobResult:
    """The result of a job, in SI units.

    Attributes:
        curves: The lines of a diagram, or the one curve that holds a table's rows.
        values: Special points and other findings, as plain dictionaries, lists and numbers.
        errors: For each row of a table that has no answer, its error.
        warnings: Doubts that don't void the result.
        units: For each name of an array.
        parameters: The values that the job ran with and their sources.
        version: The release of tieline that ran it.
    """

    def __init__(self, response: pb.GetJobResultResponse) -> None:
        job, result = response.job, response.result
        self.id, self.kind, self.model, self.version = job.id, job.kind, job.model, job.version
        self.components: list[str] = job.components[:]
        self.arguments: Record = plain(job.arguments)
        self.parameters: Record = record(response.parameters)
        self.curves = [
            Curve(
                one.kind, {n: a.copy() for n, a in unpack(one.columns).items()}, one.start, one.end
            )
            for one in result.curves
        ]
        self.values: Record = json.loads(result.values)
        self.errors: dict[int, Error] = {one.row: read_error(one.error) for one in result.errors}
        self.warnings = (*response.parameters.warnings, *result.warnings)
        self.units = {name: result.legends[name].unit for name in sorted(result.legends)}
        self._component_axes = {name: one.component_axes for name, one in result.legends.items()}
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
            with _writing(path) as target:
                plots.save(figure, target)
        return figure

    def to_csv(self, path: FilePath | None = None) -> str:
        """A row for each point, or for each of `values` if there are no curves."""
        text = io.StringIO()
        if not self.curves:
            write_table(text, ["name", "value"], _flattened("", self.values))
        elif self.kind == "table":
            columns = self.columns(self.curves[0])
            errors = (str(self.errors.get(row, "")) for row in range(self.curves[0].n_points))
            rows = zip(*(column.tolist() for column in columns.values()), errors, strict=True)
            write_table(text, [*map(self._heading, columns), "error"], rows)
        else:
            curves = [self.columns(curve) for curve in self.curves]
            labels = list(dict.fromkeys(label for columns in curves for label in columns))
            points = (
                (number, curve.kind, *point)
                for number, (curve, columns) in enumerate(zip(self.curves, curves, strict=True))
                for point in zip(
                    *(columns[one].tolist() if one in columns else repeat(None) for one in labels),
                    strict=False,
                )
            )
            write_table(text, ["curve", "kind", *map(self._heading, labels)], points)
        return saved(text.getvalue(), path)

    def to_json(self, path: FilePath | None = None) -> str:
        """All of the result, with what it came from. NaN becomes null."""
        names = ("id", "kind", "version", "model", "components", "arguments", "parameters")
        document = {name: getattr(self, name) for name in (*names, "units", "values", "warnings")}
        document["errors"] = {row: str(error) for row, error in self.errors.items()}
        document["curves"] = [
            {"kind": curve.kind, "start": curve.start, "end": curve.end}
            | {name: np.where(np.isfinite(a), a, None).tolist() for name, a in curve.items()}  # type: ignore[call-overload]
            for curve in self.curves
        ]
        return saved(json.dumps(document, allow_nan=False) + "\n", path)

    def columns(self, curve: Curve) -> dict[str, NDArray[Any]]:
        """A curve as flat columns, such as "T" and "x[methane]"; phases count from 1."""
        columns = {}
        for name, array in curve.items():
            counted = array.ndim - 1 - self._component_axes[name]
            for index in np.ndindex(array.shape[1:]):
                words = [str(i + 1) for i in index[:counted]]
                words += [self.components[i] for i in index[counted:]]
                columns[f"{name}[{', '.join(words)}]" if index else name] = array[:, *index]
        return columns

    def _heading(self, label: str) -> str:
        unit = self.units[label.partition("[")[0]]
        return label if unit == "1" else f"{label} [{unit}]"

    def __repr__(self) -> str:
        return f"JobResult({self.kind!r}, curves={self.curves}, values={self.values})"


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, one in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(f"{name}.{key}" if name else str(key), one)
    else:
        yield name, value


def saved(text: str, path: FilePath | None) -> str:
    if path is not None:
        with _writing(path) as target:
            target.write_text(text, encoding="utf-8")
    return text


@contextmanager
def _writing(path: FilePath) -> Iterator[Path]:
    target = Path(path).expanduser()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield target
    except OSError as error:
        raise InvalidInputError(f"cannot write {path}: {error.strerror}") from None
