"""Results as arrays with names and units."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tieline.display.arrays import failures, grids, title
from tieline.display.blocks import Block, Shown, counted
from tieline.metadata import ResultMetadata
from tieline_proto.errors import Error, NotFoundError

Flags = NDArray[np.bool_]
if TYPE_CHECKING:

    class Floats(NDArray[np.float64], float):  # type: ignore[misc]
        """A float for a single state, and an array for a batch."""

    class Counts(NDArray[np.int64], int):  # type: ignore[misc]
        """A whole number for a single state, and an array for a batch."""

else:
    Floats, Counts = NDArray[np.float64], NDArray[np.int64]


class _NoSuchKeyError(NotFoundError, KeyError):
    __str__ = Exception.__str__  # without the quotes of a KeyError


class _NoSuchAttributeError(NotFoundError, AttributeError):
    pass


class NamedArrays(Shown, Mapping[str, Any]):
    """Arrays that are read as `arrays["rho"]` or `arrays.rho`."""

    __slots__ = ("_metadata", "_values")

    _metadata: ResultMetadata
    _values: dict[str, Any]
    _noun = "result"

    @property
    def units(self) -> dict[str, str]:
        """For each name; "1" for a pure number."""
        return {name: self._metadata.info(name).unit for name in self._values}

    def __getitem__(self, name: str) -> Any:
        try:
            return self._values[name]
        except (KeyError, TypeError):
            raise _NoSuchKeyError(self._lacks(name)) from None

    def _attribute(self, name: str) -> Any:
        if name.startswith("_"):  # such as `_values` itself, while being unpickled
            raise AttributeError(name)
        if name not in self._values:
            raise _NoSuchAttributeError(self._lacks(name))
        return self._values[name]

    if not TYPE_CHECKING:  # or a type checker would accept any name
        __getattr__ = _attribute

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
        return f"this {self._noun} has {', '.join(self._values)}, but no {name!r}"


class Result(NamedArrays):
    """Named results, read as `result["rho"]` or `result.rho`.

    Each has the shape of the states, followed by its own axes. Every calculation returns a
    subclass from `tieline.results`, which lists its fields.

    Attributes:
        shape: The broadcast shape of the states; `()` for a single one.
        errors: For each state that failed, its error, under the index that selects it.
        warnings: What may make the results inaccurate.
    """

    __slots__ = ("_kind", "errors", "shape", "warnings")

    def __init__(
        self,
        outcome: tuple[dict[str, Any], dict[int, Error], tuple[str, ...]],
        shape: tuple[int, ...],
        kind: str,
        metadata: ResultMetadata,
    ) -> None:
        """The outcome has a column for each name, or for a single state the value itself."""
        columns, errors, self.warnings = outcome
        self.shape, self._kind, self._metadata = shape, kind, metadata
        self.errors: dict[Any, Error] = errors
        if not shape:
            self._values = columns
            if metadata.padded:
                self._drop_padding()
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

    def _drop_padding(self) -> None:
        """A single state has just as many phases, or points, as it counts."""
        values = self._values
        for name, info in self._metadata.padded:
            if name in values and info.counted_by:
                values[name] = values[name][: values[info.counted_by]]
            elif name in values and values["n_phases"] < info.min_phases:
                values[name] = values[name][:0]

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        heading = title(self._metadata, self._kind)
        if self.shape:
            outer = "".join(f"{length:,} x " for length in self.shape[:-1])
            heading += f": {outer}{counted(self.shape[-1], 'state')}"
        yield heading
        yield from grids(self._metadata, self._values, self.shape, is_brief)
        yield from failures(self.errors, "state")
        yield from (f"warning: {message}" for message in self.warnings)
