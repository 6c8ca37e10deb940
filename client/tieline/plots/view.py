"""How much of a diagram's pressure axis to show.

Every curve that ends of its own accord is in view. One that only ends at the default `p_max` may be
cut off, where it would otherwise flatten all the rest.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tieline.job_result import Curve, JobResult
from tieline.plots import style

_AT_THE_LIMIT = "the limit p_max"
_STEEP = 4.0  # how far a curve may rise above all else before the view cuts it off
_HEADROOM = {"pxy": 1.6, "envelope": 1.4}  # the top of such a view, over the highest of all else
_USUAL_HEADROOM = 3.0


class View(NamedTuple):
    top: float | None = None  # Pa; None shows all
    is_log: bool = False


def pressure_view(
    result: JobResult, special: Mapping[str, list[dict[str, Any]]], measured: Mapping[str, Any]
) -> View:
    curves = [curve for curve in result.curves if curve.n_points]
    marks = [at["p"] for found in special.values() for at in found if "p" in at]
    features = style.largest(*marks, measured.get("p", 0.0), *map(_features, curves))
    if (crest := result.values.get("cricondenbar")) and features > _STEEP * crest["p"]:
        return View(is_log=True)  # the cold end would flatten the envelope itself
    highest = style.largest(*(curve["p"] for curve in curves))
    if "p_max" in result.arguments or not 0 < _STEEP * features < highest:
        return View()
    return View(features * _HEADROOM.get(result.kind, _USUAL_HEADROOM))


def _features(curve: Curve) -> Any:
    """The pressures of a curve that belong in view."""
    p = curve["p"]
    if _AT_THE_LIMIT not in (curve.start, curve.end) or curve.kind in ("vapor_liquid", "inversion"):
        return p
    crests = p[1:-1][(p[1:-1] > p[:-2]) & (p[1:-1] > p[2:])]
    ends = zip(p[[0, -1]], (curve.start, curve.end), strict=True)
    return np.r_[crests, [end for end, why in ends if not why.startswith("the limit")]]
