"""The calculations on a mixture."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from numpy.typing import ArrayLike

from tieline.broadcast import to_columns
from tieline.result import Result
from tieline.transport import Record, Transport, record
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import catalog_pb2 as pb

Phase = Literal["stable", "liquid", "vapor"]


class AccuracyWarning(UserWarning):
    """An answer rests on doubtful parameters or on an extrapolation."""


class Mixture:
    """A model with its components, from `Client.mixture`. All values are in SI units.

    Inputs broadcast like NumPy's, and the last axis of a composition runs over the components.
    A single state that fails raises its error; in a batch it is NaN and listed in `Result.errors`.
    """

    def __init__(self, transport: Transport, request: pb.Mixture) -> None:
        self._transport = transport
        self._request = request.SerializeToString(deterministic=True)
        self._report = transport.ask("DescribeMixture", pb.DescribeMixtureRequest(mixture=request))
        self.model: str = self._report.model
        self.parameter_set: str = self._report.parameter_set
        self.components: list[str] = [row.component for row in self._report.pure]
        for message in self._report.warnings:
            warnings.warn(message, AccuracyWarning, stacklevel=3)

    @property
    def parameters(self) -> Record:
        """The values in use and their sources, under "pure" and "binary"."""
        return record(self._report)

    @property
    def unfitted_pairs(self) -> list[tuple[str, str]]:
        """The pairs that have no binary parameter, in the set or in the request."""
        return [tuple(row.pair) for row in self._report.binary if not row.fitted]

    def properties(
        self,
        names: str | Iterable[str],
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        x: ArrayLike | None = None,
        phase: Phase = "stable",
    ) -> Result:
        """Properties of one phase at T, x and either p or rho. It never splits the mixture.

        Args:
            names: Such as "ln_phi" or "cp". `Client.properties` lists them.
            T: Temperature, K.
            p: Pressure, Pa.
            rho: Molar density, mol/m³.
            x: Mole fractions, or amounts. A pure fluid needs none.
            phase: The density root at a given p. "stable" is that of least Gibbs energy.
        """
        options = {"names": _words("names", names), "phase": _word("phase", phase)}
        return self._calculate("properties", options, {"T": T, "p": p, "rho": rho}, {"x": x})

    def _calculate(
        self,
        kind: str,
        options: Mapping[str, Any],
        numbers: Mapping[str, Any],
        vectors: Mapping[str, Any],
    ) -> Result:
        columns, shape = to_columns(numbers, vectors)
        outcome = self._transport.calculate(kind, self._request, options, columns)
        if outcome.errors and not shape:
            raise outcome.errors[0]
        for message in outcome.warnings:
            warnings.warn(message, AccuracyWarning, stacklevel=3)
        return Result(outcome, shape)

    def __repr__(self) -> str:
        return f"Mixture({self.model!r}, {self.components}, parameter_set={self.parameter_set!r})"


def _word(name: str, value: Any) -> str:
    if not (value and isinstance(value, str)):
        raise InvalidInputError(f"{name}: expected a name, not {value!r}")
    return value


def _words(name: str, value: Any) -> tuple[str, ...]:
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        value = (value,)
    words = tuple([_word(name, word) for word in value])
    if not words:
        raise InvalidInputError(f"{name}: give at least one")
    return words
