"""Compositions from pandas, whose labels decide the order if they name the components."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline.io import headings
from tieline.io.substances import Substances
from tieline_proto.errors import InvalidInputError

COMPOSITIONS = ("x", "y", "z")


def in_order(arguments: Any, substances: Substances) -> dict[str, Any]:
    """The arguments, with each labelled composition as an array in the mixture's order."""
    return {
        name: ordered(name, value, substances) if name in COMPOSITIONS else value
        for name, value in arguments.items()
    }


def ordered(name: str, value: Any, substances: Substances) -> Any:
    """A Series, a DataFrame or a list of them by its labels. Anything else stays as it is."""
    if isinstance(value, list | tuple):
        if not (value and hasattr(value[0], "axes")):
            return value
        return [ordered(name, one, substances) for one in value]
    axes, n = getattr(value, "axes", ()), len(substances.names)
    for axis in reversed(range(len(axes))):
        if len(axes[axis]) == n and (order := _order(name, list(axes[axis]), substances)):
            return np.moveaxis(np.asarray(value), axis, -1)[..., order]
    return value


def _order(name: str, labels: Sequence[Any], substances: Substances) -> list[int] | None:
    """For each component, the place of its label. None if no label names any."""
    shares = [headings.fraction(label) if isinstance(label, str) else None for label in labels]
    first = 0 if any(share and share.component == "0" for share in shares) else 1
    places: dict[int, int] = {}
    for place, (label, share) in enumerate(zip(labels, shares, strict=True)):
        component = substances.position(label) if isinstance(label, str) else None
        if component is None and share and share.component:
            component = headings.component_of(share, substances, first)
        if component in places:
            raise InvalidInputError(f"{name}: two labels name {substances.names[component]}")
        if component is not None:
            places[component] = place
    unnamed = [place for place in range(len(labels)) if place not in places.values()]
    if len(unnamed) > 1 and any(component != place for component, place in places.items()):
        raise InvalidInputError(
            f"{name}: the labels are in another order than the components, and "
            f"{labels[unnamed[0]]!r} is none of {', '.join(substances.names)}"
        )
    order = [places[i] if i in places else unnamed.pop(0) for i in range(len(labels))]
    return order if places else None
