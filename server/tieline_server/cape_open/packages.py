"""A property package as one call uses it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server.cape_open.errors import MaterialError
from tieline_server.mixtures.resolve import Resolved
from tieline_server.thermo import Calculate

Resolve = Callable[[bytes], Resolved]


def is_mass(field: str, basis: str, needed_by: str = "") -> bool:
    """Read a basis. It may be undefined, unless something needs it."""
    if basis.lower() in ("mole", "mass"):
        return basis.lower() == "mass"
    if basis.lower() not in ("", "undefined"):
        raise InvalidInputError(f"{field}: expected Mole or Mass, not {basis!r}")
    if needed_by:
        raise InvalidInputError(f"{field}: {needed_by} needs Mole or Mass")
    return False


def required(message: Any, field: str, name: str) -> float:
    if not message.HasField(field):
        raise MaterialError(f"{name} is required")
    return getattr(message, field)


class Package:
    """A package for the length of one call, whose warnings it gathers."""

    def __init__(self, spec: bytes, resolved: Resolved, calculate: Calculate) -> None:
        self._spec, self._calculate = spec, calculate
        self.mixture = resolved.mixture
        self.warnings = dict.fromkeys(resolved.warnings)

    def calculate(self, kind: str, options: Mapping[str, Any], **inputs: Any) -> dict[str, Any]:
        """The results for one state."""
        columns = {name: np.array([value]) for name, value in inputs.items()}
        outcome = self._calculate(kind, self._spec, options, columns)
        if outcome.errors:
            raise outcome.errors[0]
        self.warn(*outcome.warnings)
        return {name: column[0] for name, column in outcome.columns.items()}

    def warn(self, *messages: str) -> None:
        self.warnings.update(dict.fromkeys(messages))

    @property
    def molar_masses(self) -> Array:
        self.mixture.require("molar_mass", "molar mass")
        return self.mixture.molar_mass

    @property
    def has_molar_masses(self) -> bool:
        return bool(np.isfinite(self.mixture.molar_mass).all())

    def mole_fractions(self, field: str, amounts: Sequence[float], basis: str = "") -> Array:
        if len(amounts) != self.mixture.n:
            raise MaterialError(
                f"{field} must have {self.mixture.n} values, one for each compound, "
                f"not {len(amounts)}"
            )
        x = np.array(amounts[:])
        if not (x.min() >= 0 and 0 < x.max() < np.inf):
            raise InvalidInputError(
                f"{field} must hold finite amounts, none negative and not all zero"
            )
        x /= x.max()
        if is_mass("fraction_basis", basis):
            x /= self.molar_masses
        return x / x.sum()


Open = Callable[[pb.PackageRef], Package]
