"""One state's simplest properties, by the batch's own compiled loop with nothing around it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties import loops
from tieline_eos.properties.evaluate import PHASES
from tieline_eos.single import Layout, Shortcut, one_row

_PLACES: dict[str, int | slice] = {"rho": 0, "p": 1, "a_res": 3, "ln_phi": slice(4, None)}
"""Among the loop's outputs."""


def shortcut(mixture: Mixture, options: Mapping[str, Any], layout: Layout) -> Shortcut | None:
    """None unless the loop itself gives all that is asked, from T, then p or rho, and then x."""
    names, n, inputs = options.get("names", ()), mixture.n, dict(layout)
    has_x = tuple(layout[2:]) == (("x", n),)
    is_simple = names and _PLACES.keys() >= set(names) and (has_x or n == len(layout) - 1 == 1)
    phase = PHASES.get(options.get("phase", "stable"))
    is_simple = is_simple and options.get("reference", "stable") in PHASES
    if not is_simple or phase is None or [*inputs][:2] not in (["T", "p"], ["T", "rho"]):
        return None
    mode, places = phase if "p" in inputs else loops.AT_DENSITY, [(k, _PLACES[k]) for k in names]

    def arguments(eos: Eos, inputs: Sequence[Array]) -> tuple[tuple[Any, ...], NDArray[Any], Array]:
        status, out = np.zeros(1, np.int8), np.empty(4 + n)
        return (eos, mode, *inputs, status, out[:4, None], out[None, 4:], False), status, out

    solve = one_row(mixture, loops.states, arguments)

    def one_state(numbers: Sequence[float]) -> dict[str, Any] | None:
        if (row := solve(numbers)) is None or not math.isfinite(sum(row.tolist())):
            return None
        return {name: row[place] for name, place in places}

    return one_state
