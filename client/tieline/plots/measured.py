"""Measured points to overlay on a plot."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tieline.io.files import FilePath, first_character, read_bytes
from tieline.io.headings import Column
from tieline.io.labels import in_order
from tieline.io.states import states_in
from tieline.io.tables import read_table
from tieline.measured import columns, thermoml
from tieline.plots.drawable import Drawable
from tieline_proto.errors import InvalidInputError

# A file often holds many isotherms or isobars. A point belongs to a diagram within these.
SAME_T = 0.5  # K
SAME_P = 0.01  # relative


def measured_points(result: Drawable, source: FilePath | Mapping[str, Any]) -> dict[str, Column]:
    """Those at the diagram's own T and p, if it has any. A composition is (points, components)."""
    if hasattr(source, "keys"):
        points = _arrays(in_order(source, result._substances), len(result.components))
    else:
        points = _from_file(result, source)
    for critical, name in (("Tc", "T"), ("pc", "p"), ("rho_c", "rho")):
        if critical in points and (name not in points or result.kind == "critical_line"):
            points[name] = points.pop(critical)
    kept = np.ones(len(next(iter(points.values()))), bool)
    for name, tolerances in (("T", {"atol": SAME_T, "rtol": 0.0}), ("p", {"rtol": SAME_P})):
        if name in points and isinstance(fixed := result.arguments.get(name), float):
            near = np.isclose(points[name], fixed, **tolerances)  # type: ignore[call-overload]
            if not (kept := kept & near).any():
                raise InvalidInputError(
                    f"measured: no point is near the diagram's {name}, {fixed:g}"
                )
    return {name: column[kept] for name, column in points.items()}


def _from_file(result: Drawable, path: FilePath) -> dict[str, Column]:
    """As in a file of states, a column that states no unit is in SI units."""
    substances = result._substances
    if first_character(data := read_bytes(path)) == b"<":
        return thermoml.read(path, data, substances)
    table = read_table(path)
    if result.kind == "table":
        return states_in(table, substances)
    return columns.read(table, substances, {"T": "K", "p": "Pa", "rho": "mol/m3"})


def _arrays(source: Any, n: int) -> dict[str, Column]:
    try:
        points = {name: np.array(source[name], float, ndmin=1) for name in source.keys()}  # noqa: SIM118
    except (TypeError, ValueError):
        raise InvalidInputError("measured: expected arrays of numbers") from None
    for name in points.keys() & {"x", "y", "z"}:
        if points[name].ndim == 1 and n == 2:
            points[name] = np.column_stack([points[name], 1 - points[name]])
        if points[name].shape[1:] != (n,):
            raise InvalidInputError(f"measured: each row of {name} needs {n} mole fractions")
    count = max(map(len, points.values()), default=0)
    if not count or {len(array) for array in points.values()} - {1, count}:
        raise InvalidInputError("measured: expected arrays of equal length, such as T, p and x")
    return {name: np.broadcast_to(a, (count, *a.shape[1:])) for name, a in points.items()}
