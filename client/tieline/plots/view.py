"""How much of a diagram's pressure axis to show.

Every curve that ends of its own accord is in view. One that only ends at the default `p_max` may be
cut off, where it would otherwise flatten all the rest. If a finite curve would do that, the axis is
logarithmic.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tieline.plots import style
from tieline.plots.drawable import Drawable, DrawableCurve

PURE_END = "the critical point of"  # how a line gives a component's critical point as its end
_TOP, _BOTTOM = "the limit p_max", "the limit p_min"
_STEEP = 4.0  # how far a curve may rise above all else before the view cuts it off
_FLAT = 8.0  # how far a finite curve may rise above the main ones on a linear axis
_HEADROOM = 1.5  # the top of a view, over the highest of all that is finite
_OPEN_HEADROOM = 10.0  # the same where a main curve is cut, so that its course still shows
_DECADES = 4  # that a logarithmic axis shows of a curve which falls to `p_min`


class View(NamedTuple):
    top: float | None = None  # Pa; None shows all
    bottom: float | None = None  # of a logarithmic axis
    is_log: bool = False


def pressure_view(
    result: Drawable, special: Mapping[str, list[dict[str, Any]]], measured: Mapping[str, Any]
) -> View:
    curves = [curve for curve in result.curves if curve.n_points]
    marks = [at["p"] for found in special.values() for at in found if "p" in at]
    features = style.largest(*marks, measured.get("p", 0.0), *map(_features, curves))
    main = _main_pressure(result)
    bottom = _bottom(result, main) if result.kind == "pxy" and main else None
    if 0 < _FLAT * main < features:
        return View(None, bottom, is_log=True)
    highest, is_open = style.largest(*(curve["p"] for curve in curves)), _is_open(result)
    top = features * (_OPEN_HEADROOM if is_open else _HEADROOM)
    is_all = "p_max" in result.arguments or (is_open and result.kind == "critical_line")
    return View(top if not is_all and 0 < max(top, _STEEP * features) < highest else None, bottom)


def _main_pressure(result: Drawable) -> float:
    """The top of the vapour-liquid region, or 0 if the diagram has no such thing."""
    if crest := result.values.get("cricondenbar"):
        return float(crest["p"])
    return style.largest(*(one["p"] for one in result.curves if one.kind == "vapor_liquid"))


def _bottom(result: Drawable, main: float) -> float | None:
    falls = [_BOTTOM in (one.start, one.end) for one in result.curves]
    if not any(falls) or "p_min" in result.arguments:
        return None
    others = (
        one["p"].min() for one, is_cut in zip(result.curves, falls, strict=True) if not is_cut
    )
    return min([main / 10**_DECADES, *(0.5 * p for p in others)])


def _is_open(result: Drawable) -> bool:
    """Whether what runs to the limit is the line between gas and liquid, not a split of liquids."""
    if result.kind == "envelope":
        return result.values.get("cricondenbar") is None
    return any(one.start.startswith(PURE_END) and one.end == _TOP for one in result.curves)


def _features(curve: DrawableCurve) -> Any:
    """The pressures of a curve that belong in view."""
    p = curve["p"]
    if _TOP not in (curve.start, curve.end) or curve.kind in ("vapor_liquid", "inversion"):
        return p
    crests = p[1:-1][(p[1:-1] > p[:-2]) & (p[1:-1] > p[2:])]
    ends = zip(p[[0, -1]], (curve.start, curve.end), strict=True)
    return np.r_[crests, [end for end, why in ends if not why.startswith("the limit")]]
