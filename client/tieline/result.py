"""What a calculation returns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline_proto.columns import Outcome
from tieline_proto.errors import Error

PER_PHASE = ("fraction", "x", "rho")  # of a flash


def _drop_padding(values: dict[str, Any]) -> None:
    """A single state has just as many phases, or points, as it counts."""
    if count := values.get("n_phases"):
        for name in PER_PHASE:
            values[name] = values[name][:count]
        if count == 1:
            values["K"] = values["K"][:0]
    elif count := values.get("n_points"):
        values.update({name: v[:count] for name, v in values.items() if name.startswith("all_")})


class AccuracyWarning(UserWarning):
    """An answer rests on doubtful parameters or on an extrapolation."""


class Result(Mapping[str, Any]):
    """Named results, read as `result["rho"]` or `result.rho`.

    Each has the shape of the states, followed by its own axes.

    Attributes:
        shape: The broadcast shape of the states; `()` for a single one.
        errors: For each state that failed, its error, under the index that selects it.
        warnings: Doubts that don't void the results.
    """

    __slots__ = ("_values", "errors", "shape", "warnings")

    def __init__(self, outcome: Outcome, shape: tuple[int, ...]) -> None:
        columns, errors, self.warnings = outcome
        self.shape = shape
        self.errors: dict[Any, Error] = errors
        if not shape:
            self._values = {name: column[0] for name, column in columns.items()}
            _drop_padding(self._values)
            return
        self._values = {
            name: column.reshape(shape + column.shape[1:]) for name, column in columns.items()
        }
        if len(shape) > 1 and errors:
            indices = np.transpose(np.unravel_index(list(errors), shape)).tolist()
            self.errors = dict(zip(map(tuple, indices), errors.values(), strict=True))

    @property
    def ok(self) -> NDArray[np.bool_]:
        """For each state, whether it has an answer."""
        ok = np.ones(self.shape, dtype=bool)
        for index in self.errors:
            ok[index] = False
        return ok[()]

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # such as `_values` itself, while being unpickled
            raise AttributeError(name)
        if name not in self._values:
            raise AttributeError(f"this result has {', '.join(self._values)}, but no {name}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        entries = [
            f"{name}={np.array2string(np.asarray(value), separator=', ', threshold=20)}"
            for name, value in self._values.items()
        ]
        if self.errors:
            entries.append(f"failed={len(self.errors)}")
        return f"Result({', '.join(entries)})"
