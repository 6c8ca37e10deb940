"""Properties of one phase, for a batch of states."""

import difflib
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.batch import Batch, column, compositions, failures, in_pieces, part, row_count
from tieline_eos.errors import EosError
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.vectors import WIDTH
from tieline_eos.mixture import Mixture
from tieline_eos.properties.definitions import PROPERTIES, Property
from tieline_eos.properties.density import Phase
from tieline_eos.properties.loops import AT_DENSITY
from tieline_eos.properties.state import State
from tieline_eos.status import Codes, Status

_PIECE = 65536  # numbers in a piece's largest array: it stays in the cache, and bounds the memory
PHASES = {phase.name.lower(): int(phase) for phase in Phase}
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
    reference: str = "stable",
) -> Batch:
    """The named `PROPERTIES` at (T, p, x) in the given phase, or at (T, rho, x).

    Activities and excesses count from the pure components on the root `reference`.
    """
    wanted = _look_up(tuple(names))
    for field, root in ("phase", phase), ("reference", reference):
        if root not in PHASES:
            raise EosError(f"{field} must be one of {', '.join(PHASES)}, not {root!r}")
    if p is None and rho is None and _OF_T_AND_X.issuperset(names):
        rho = [0.0]
    if p is not None and rho is None:
        field, mode, given = "p", PHASES[phase], column("p", p)
    elif rho is not None and p is None:
        field, mode, given = "rho", AT_DENSITY, column("rho", rho)
    else:
        raise EosError("give exactly one of p and rho")
    inputs = {"T": column("T", T), field: given, "x": compositions("x", x, mixture)}
    return _Evaluation(mixture, wanted, mode, inputs, PHASES[reference]).run()


class _Wanted(NamedTuple):
    properties: list[Property]
    rank: int  # the highest, and at least that of the compositions


@lru_cache(256)
def _look_up(names: tuple[str, ...]) -> _Wanted:
    if not names:
        raise EosError("properties must name at least one property")
    for name in names:
        if name not in PROPERTIES:
            by_lower = {known.lower(): known for known in PROPERTIES}
            close = [by_lower[known] for known in difflib.get_close_matches(name.lower(), by_lower)]
            hint = f"did you mean {' or '.join(close)}?" if close else ", ".join(PROPERTIES)
            raise EosError(f"unknown property {name!r}; {'' if close else 'choose from '}{hint}")
    found = [PROPERTIES[name] for name in dict.fromkeys(names)]
    return _Wanted(found, max(1, *(one.rank for one in found)))


class _Evaluation:
    """The results of one batch, which threads fill piece by piece."""

    def __init__(
        self, mixture: Mixture, wanted: _Wanted, mode: int, inputs: dict[str, Array], reference: int
    ) -> None:
        self._reference = reference
        self._mixture, self._wanted, self._mode, self._inputs = mixture, wanted, mode, inputs
        count, each = row_count(inputs), (mixture.n,)
        self._values = {one.name: np.empty((count, *each * one.rank)) for one in wanted.properties}
        self._status = np.zeros(count, np.int8)
        self._undefined: dict[str, None] = {}
        self._warnings: dict[str, None] = {}

    def run(self) -> Batch:
        size = max(WIDTH, _PIECE // self._mixture.n**self._wanted.rank // WIDTH * WIDTH)
        in_pieces(self._fill, len(self._status), size)
        if not len(self._status):  # this still shows whether data are missing
            self._inputs = {name: array[:0] for name, array in self._inputs.items()}
            self._fill(slice(0, 0))
        failed = {}
        if np.count_nonzero(self._status):
            words = {"undefined": " or ".join(self._undefined), "least_p": "not negative"}
            failed = failures(self._mixture, self._status, self._values.values(), **words)
        return Batch(self._values, failed, tuple(self._warnings))

    @np.errstate(all="ignore")
    def _fill(self, rows: slice) -> None:
        status, (T, given, x) = self._status[rows], self._inputs.values()
        ln_phi = self._values["ln_phi"][rows] if "ln_phi" in self._values else None
        inputs = part(T, rows), part(given, rows), part(x, rows)
        state = State(self._mixture, len(status), self._mode, *inputs, ln_phi, self._reference)
        if np.count_nonzero(state.status):
            status[:] = state.status
        for one in self._wanted.properties:
            if (values := one.formula(state)) is not ln_phi:  # that is in its place already
                self._values[one.name][rows] = values
                values = self._values[one.name][rows]
            if _flag_undefined(values, status):
                self._undefined[one.name] = None
        for warning in state.warnings:
            self._warnings[warning] = None


def _flag_undefined(values: Array, status: Codes) -> bool:
    """Fail the rows that are not finite and have no other fault, and tell whether there are any."""
    flat = values.ravel()
    if math.isfinite(np.add.reduce(flat)):
        return False
    rows = ~np.isfinite(flat).reshape(len(status), -1).all(axis=1) & (status == Status.OK)
    status[rows] = Status.UNDEFINED
    return bool(rows.any())
