"""The calculations on rows of states: `f(mixture, *, columns, options) -> Batch`."""

from collections.abc import Callable

import tieline_eos as eos

# By the name of their field in the message Calculation, whose fields are their keywords.
CALCULATIONS: dict[str, Callable[..., eos.Batch]] = {
    "properties": eos.properties,
    "flash": eos.flash,
    "stability": eos.stability,
    "bubble_point": eos.bubble_point,
    "dew_point": eos.dew_point,
    "saturation": eos.saturation,
    "critical_point": eos.critical_point,
    "azeotrope": eos.azeotrope,
    "three_phase": eos.three_phase,
    "partition": eos.partition,
}
COMPOSITIONS = ("x", "y", "z")  # a pure fluid may leave these out
