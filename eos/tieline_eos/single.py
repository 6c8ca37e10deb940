"""Running a batch's compiled loop on one state, with all that it needs set aside beforehand."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture

Layout = Sequence[tuple[str, int | None]]
"""Each input, with its length unless it is one number."""

Shortcut = Callable[[Sequence[float]], dict[str, Any] | None]
"""From the numbers of one state to its values. None leaves the state to the batch's path."""

Arguments = Callable[[Eos, Sequence[Array]], tuple[tuple[Any, ...], NDArray[Any], Array]]
"""From a workspace and the three columns of inputs to a loop's arguments, status and output."""


def one_row(
    mixture: Mixture, loop: Callable[..., None], arguments: Arguments
) -> Callable[[Sequence[float]], Array | None]:
    """From two numbers and a composition to the loop's row of outputs, or to None if it fails.

    A pure fluid may leave its composition out. Each thread gets memory of its own.
    """
    idle: list[tuple[Any, ...]] = []

    def new_memory(count: int) -> tuple[Any, ...]:
        given = np.ones(2 + mixture.n)
        inputs = given[:1], given[1:2], given[None, 2:]
        for view in inputs:
            view.setflags(write=False)
        passed, status, out = arguments(mixture.new_workspace(), inputs)
        return given[:count], passed, status.data, out

    def solve(numbers: Sequence[float]) -> Array | None:
        try:
            memory = idle.pop()
        except IndexError:
            memory = new_memory(len(numbers))
        given, passed, status, out = memory
        given[:] = numbers
        loop(*passed)
        row: Array | None = out.copy()
        if status[0]:
            row, status[0] = None, 0
        idle.append(memory)
        return row

    return solve
