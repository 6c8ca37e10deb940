"""How to read named arrays: their units and their axes, as they were declared."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from tieline import declared


class ArrayInfo(NamedTuple):
    """The fields of a QuantityInfo that say how to read an array."""

    unit: str = "1"
    axes: tuple[str, ...] = ()  # after those of the states
    counted_by: str = ""
    min_phases: int = 0

    @classmethod
    def of(cls, message: Any) -> "ArrayInfo":
        """From a QuantityInfo or a Legend."""
        min_phases = getattr(message, "min_phases", 0)
        return cls(message.unit, tuple(message.axes), message.counted_by, min_phases)


INPUTS = {
    name: ArrayInfo(one["unit"], tuple(one.get("axes", ())))
    for name, one in declared.INPUTS.items()
}
_PURE_NUMBER = ArrayInfo()


class Element(NamedTuple):
    """One number of an array's row."""

    name: str
    counts: tuple[int, ...]  # its place along the axes that count points or phases
    members: tuple[int, ...]  # and along those of components


class ResultMetadata:
    """Which mixture some arrays belong to, and how to read each.

    Attributes:
        padded: The arrays of which a single state may fill only a part.
    """

    def __init__(
        self, components: Sequence[str], model: str = "", arrays: Mapping[str, ArrayInfo] = INPUTS
    ) -> None:
        self.components, self.model, self._arrays = components, model, arrays
        self.padded = [
            (name, one) for name, one in arrays.items() if one.counted_by or one.min_phases
        ]

    def info(self, name: str) -> ArrayInfo:
        return self._arrays.get(name) or INPUTS.get(name, _PURE_NUMBER)

    def heading(self, label: str) -> str:
        """A name, or an element's `label`, with its unit."""
        unit = self.info(label.partition("[")[0]).unit
        return label if unit == "1" else f"{label} [{unit}]"

    def elements(self, name: str, own_shape: tuple[int, ...]) -> Iterator[Element]:
        split = len(own_shape) - self.info(name).axes.count("component")
        indices = product(*map(range, own_shape))
        return (Element(name, index[:split], index[split:]) for index in indices)

    def label(self, element: Element, counts: Sequence[str] = ()) -> str:
        """Such as "x[methane]", with any words for the counts before the components."""
        words = [*counts, *(self.components[i] for i in element.members)]
        return f"{element.name}[{', '.join(words)}]" if words else element.name
