"""What a plot needs of a job's result."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol

from tieline.io.substances import Substances


class DrawableCurve(Protocol):
    """A `tieline.Curve`."""

    kind: str
    start: str
    end: str

    @property
    def n_points(self) -> int: ...

    def columns(self) -> Mapping[str, Any]: ...

    def items(self) -> Iterable[tuple[str, Any]]: ...

    @property
    def get(self) -> Callable[..., Any]: ...

    def __getitem__(self, name: str) -> Any: ...

    def __contains__(self, name: object) -> bool: ...

    def __iter__(self) -> Iterator[str]: ...


class Drawable(Protocol):
    """A `tieline.JobResult`."""

    kind: str
    model: str
    parameter_set: str
    components: list[str]
    arguments: dict[str, Any]
    parameters: dict[str, Any]
    values: dict[str, Any]
    units: dict[str, str]
    _substances: Substances

    @property
    def curves(self) -> Sequence[DrawableCurve]: ...
