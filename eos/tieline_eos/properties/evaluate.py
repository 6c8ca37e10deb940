"""Properties of one phase, for a batch of states."""

import difflib
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import Batch, column, compositions, failures, in_pieces, part, row_count
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.properties.catalogue import PROPERTIES, Property
from tieline_eos.properties.density import Phase
from tieline_eos.properties.rows import AT_DENSITY
from tieline_eos.properties.state import State
from tieline_eos.status import Codes, Status

_PIECE = 65536  # numbers in a piece's largest array: it stays in the cache, and bounds the memory
_PHASES = {phase.name.lower(): int(phase) for phase in Phase}
_OF_T_AND_X = {"B", "C", "dB_dT", "dC_dT", "cp_ideal", "molar_mass"}


def properties(
    mixture: Mixture,
    names: Sequence[str],
    *,
    T: ArrayLike,
    x: ArrayLike,
    p: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    phase: str = "stable",
) -> Batch:
    """The named `PROPERTIES` at (T, p, x) in the given phase, or at (T, rho, x)."""
    wanted = _look_up(names)
    if phase not in _PHASES:
        raise EosError(f"phase must be one of {', '.join(_PHASES)}, not {phase!r}")
    if p is None and rho is None and _OF_T_AND_X.issuperset(names):
        rho = [0.0]
    if p is not None and rho is None:
        field, mode, given = "p", _PHASES[phase], column("p", p)
    elif rho is not None and p is None:
        field, mode, given = "rho", AT_DENSITY, column("rho", rho)
    else:
        raise EosError("give exactly one of p and rho")
    temperatures, amounts = column("T", T), compositions("x", x, mixture)
    count = row_count({"T": temperatures, field: given, "x": amounts})

    values = {w.name: np.empty((count, *[mixture.n] * w.rank)) for w in wanted}
    status = np.empty(count, np.int8)
    undefined: dict[str, None] = {}
    warnings: dict[str, None] = {}

    def evaluate(rows: slice) -> None:
        inputs = part(temperatures, rows), part(given, rows), part(amounts, rows)
        in_place = values["ln_phi"][rows] if "ln_phi" in values else None  # spares a copy
        state = State(mixture, rows.stop - rows.start, mode, *inputs, ln_phi=in_place)
        for name, array in values.items():
            array[rows] = PROPERTIES[name].formula(state)
        status[rows] = state.status
        for name, array in values.items():
            if _flag_undefined(array[rows], status[rows]):
                undefined[name] = None
        warnings.update(dict.fromkeys(state.warnings))

    size = max(8, _PIECE // mixture.n ** max(1, *(w.rank for w in wanted)) // 8 * 8)
    in_pieces(np.errstate(all="ignore")(evaluate), count, size)
    words = {"undefined": " or ".join(undefined), "least_p": "not negative"}
    failed = failures(mixture, status, values.values(), **words)
    return Batch(values, failed, tuple(warnings))


def _look_up(names: Sequence[str]) -> list[Property]:
    if not names:
        raise EosError("properties must name at least one property")
    for name in names:
        if name not in PROPERTIES:
            by_lower = {known.lower(): known for known in PROPERTIES}
            close = [by_lower[known] for known in difflib.get_close_matches(name.lower(), by_lower)]
            hint = f"did you mean {' or '.join(close)}?" if close else ", ".join(PROPERTIES)
            raise EosError(f"unknown property {name!r}; {'' if close else 'choose from '}{hint}")
    return [PROPERTIES[name] for name in names]


def _flag_undefined(values: Array, status: Codes) -> bool:
    """Fail the rows that are not finite and have no other fault, and tell whether there are any."""
    flat = values.ravel()
    if math.isfinite(np.add.reduce(flat)):
        return False
    rows = ~np.isfinite(flat).reshape(len(status), -1).all(axis=1) & (status == Status.OK)
    status[rows] = Status.UNDEFINED
    return bool(rows.any())
