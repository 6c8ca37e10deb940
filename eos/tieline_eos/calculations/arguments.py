"""What all equilibrium calculations share: their arguments, and running a loop over the rows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import column, compositions, in_pieces, part, row_count
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array, Integers
from tieline_eos.mixture import Mixture

_PIECE = 256  # rows: a few milliseconds of work


def T_or_p(T: ArrayLike | None, p: ArrayLike | None) -> tuple[str, Array]:
    """The name and the column of whichever of T and p is given. Raises unless just one is."""
    if T is not None and p is None:
        return "T", column("T", T)
    if p is not None and T is None:
        return "p", column("p", p)
    raise EosError("give exactly one of T and p")


def feed(name: str, amounts: ArrayLike | None, mixture: Mixture) -> Array:
    """The column of compositions of this name. A pure fluid or a blend may leave it out."""
    if amounts is None and not mixture.is_one_fluid:
        raise EosError(f"{name} is required")
    return compositions(name, [[1.0]] if amounts is None else amounts, mixture)


def run_rows(
    mixture: Mixture,
    loop: Callable[..., None],
    arguments: Mapping[str, Any],
    shape: tuple[int, ...],
) -> tuple[Integers, Array]:
    """Call `loop(eos, *arguments, status, out)` on pieces of the arguments that are arrays.

    Each row of `out` has this shape, and is NaN until written.
    """
    count = row_count({name: a for name, a in arguments.items() if isinstance(a, np.ndarray)})
    status, out = np.zeros(count, np.int64), np.full((count, *shape), np.nan)

    def solve(rows: slice) -> None:
        pieces = [part(a, rows) if isinstance(a, np.ndarray) else a for a in arguments.values()]
        mixture.run(loop, *pieces, status[rows], out[rows])

    in_pieces(solve, count, _PIECE, first=2)
    return status, out
