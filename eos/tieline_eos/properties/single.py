"""One state's simplest properties, by the batch's own compiled loop with nothing around it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tieline_eos.kernel.workspace import Workspace
from tieline_eos.mixture import Mixture
from tieline_eos.properties import loops
from tieline_eos.properties.evaluate import PHASES

Shortcut = Callable[[Sequence[float]], dict[str, Any] | None]
"""From the numbers of one state to its values. None leaves the state to the batch's path."""

_PLACES = {"rho": 0, "p": 1, "a_res": 3, "ln_phi": slice(4, None)}  # among the loop's outputs


def shortcut(
    mixture: Mixture, options: Mapping[str, Any], layout: Sequence[tuple[str, int | None]]
) -> Shortcut | None:
    """None unless the loop itself gives all that is asked, from T, then p or rho, and then x."""
    names, n, inputs = options.get("names", ()), mixture.n, dict(layout)
    has_x = tuple(layout[2:]) == (("x", n),)
    is_simple = names and _PLACES.keys() >= set(names) and (has_x or n == len(layout) - 1 == 1)
    phase = PHASES.get(options.get("phase", "stable"))
    if not is_simple or phase is None or [*inputs][:2] not in (["T", "p"], ["T", "rho"]):
        return None
    mode, places = phase if "p" in inputs else loops.AT_DENSITY, [(k, _PLACES[k]) for k in names]
    idle: list[tuple[Any, ...]] = []

    def one_state(numbers: Sequence[float]) -> dict[str, Any] | None:
        try:
            memory = idle.pop()
        except IndexError:
            memory = _memory(mixture.new_workspace(), mode, len(numbers))
        given, arguments, status, out = memory
        given[:] = numbers
        loops.states(*arguments)
        row, has_failed = out.copy(), status[0]
        if has_failed:
            status[0] = 0
        idle.append(memory)
        if has_failed or not math.isfinite(sum(row.tolist())):
            return None
        return {name: row[place] for name, place in places}

    return one_state


def _memory(eos: Workspace, mode: int, count: int) -> tuple[Any, ...]:
    """One thread's: where the inputs go, the loop's arguments, and where its results are."""
    given, status, out = np.ones(2 + eos.n), np.zeros(1, np.int8), np.empty(4 + eos.n)
    inputs = given[:1], given[1:2], given[None, 2:]
    for view in inputs:
        view.setflags(write=False)
    arguments = eos, mode, *inputs, status, out[:4, None], out[None, 4:], False
    return given[:count], arguments, status.data, out
