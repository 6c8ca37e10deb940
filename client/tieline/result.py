"""What a calculation returns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline.display.arrays import Subject, failures, grids
from tieline.display.blocks import Block, Shown, counted
from tieline_proto.columns import Outcome
from tieline_proto.errors import Error, NotFoundError

PER_PHASE = ("fraction", "x", "rho")  # of a flash


class _NoSuchKeyError(NotFoundError, KeyError):
    __str__ = Exception.__str__  # without the quotes of a KeyError


class _NoSuchAttributeError(NotFoundError, AttributeError):
    pass


class NamedArrays(Shown, Mapping[str, Any]):
    """Arrays that are read as `arrays["rho"]` or `arrays.rho`."""

    __slots__ = ("_subject", "_values")

    _subject: Subject
    _values: dict[str, Any]

    @property
    def units(self) -> dict[str, str]:
        """For each name; "1" for a pure number."""
        return {name: self._subject.legend(name).unit for name in self._values}

    def __getitem__(self, name: str) -> Any:
        try:
            return self._values[name]
        except (KeyError, TypeError):
            raise _NoSuchKeyError(self._lacks(name)) from None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # such as `_values` itself, while being unpickled
            raise AttributeError(name)
        if name not in self._values:
            raise _NoSuchAttributeError(self._lacks(name))
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mapping)
            and self.keys() == other.keys()
            and all(np.array_equal(self[name], other[name], equal_nan=True) for name in self)
        )

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def _lacks(self, name: object) -> str:
        return f"this {type(self).__name__.lower()} has {', '.join(self._values)}, but no {name!r}"


class Result(NamedArrays):
    """Named results, read as `result["rho"]` or `result.rho`.

    Each has the shape of the states, followed by its own axes.

    Attributes:
        shape: The broadcast shape of the states; `()` for a single one.
        errors: For each state that failed, its error, under the index that selects it.
        warnings: Doubts that don't void the results.
    """

    __slots__ = ("_kind", "errors", "shape", "warnings")

    def __init__(
        self, outcome: Outcome, shape: tuple[int, ...], kind: str, subject: Subject
    ) -> None:
        columns, errors, self.warnings = outcome
        self.shape, self._kind, self._subject = shape, kind, subject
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

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        title = self._subject.title(self._kind)
        if self.shape:
            outer = "".join(f"{length:,} x " for length in self.shape[:-1])
            title += f": {outer}{counted(self.shape[-1], 'state')}"
        yield title
        yield from grids(self._subject, self._values, self.shape, is_brief)
        yield from failures(self.errors, "state")
        yield from (f"warning: {message}" for message in self.warnings)


def _drop_padding(values: dict[str, Any]) -> None:
    """A single state has just as many phases, or points, as it counts."""
    if count := values.get("n_phases"):
        for name in PER_PHASE:
            values[name] = values[name][:count]
        if count == 1:
            values["K"] = values["K"][:0]
    elif count := values.get("n_points"):
        values.update({name: v[:count] for name, v in values.items() if name.startswith("all_")})
