"""A property package as one call uses it."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import InvalidInputError, MissingDataError, NoSuchStateError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server.cape_open.errors import MaterialError
from tieline_server.cape_open.facts import FactFinder, Facts
from tieline_server.mixtures.resolve import Resolved
from tieline_server.thermo import Calculate

Resolve = Callable[[bytes], Resolved]

EXCURSION = 1e-6  # below 0 or above 1, by which a simulator's iterations may leave a fraction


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

    def __init__(
        self, spec: bytes, resolved: Resolved, calculate: Calculate, facts: FactFinder
    ) -> None:
        self._spec, self._calculate, self._facts = spec, calculate, facts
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

    def trial(self) -> "Package":
        """The same package, for the steps of a search, whose warnings are not the answer's."""
        other = copy(self)
        other.warnings = {}
        return other

    @property
    def facts(self) -> Mapping[str, Facts]:
        return self._facts(self.mixture)

    def has_constants(self, name: str) -> bool:
        return all(name in one.values for one in self.facts.values())

    def constants(self, name: str, what: str) -> Array:
        """Of each compound, with a warning for those that are estimates."""
        facts = self.facts
        if lacking := [compound for compound in facts if name not in facts[compound].values]:
            raise MissingDataError(f"no {what} is known for {', '.join(lacking)}")
        self.warn(
            *(f"the {what} of {c} is an estimate" for c in facts if name in facts[c].estimated)
        )
        return np.array([facts[one.name].values[name] for one in self.mixture.components])

    def on_root(self, label: str, root: str, names: Sequence[str], **state: Any) -> dict[str, Any]:
        """A simulator's iterations stray where a phase has no root, so there it gets the other."""

        def on(phase: str, names: Sequence[str]) -> dict[str, Any]:
            options = {"names": names, "phase": phase, "reference": phase}
            return self.calculate("properties", options, **state)

        try:
            return on(root, names)
        except NoSuchStateError as error:
            try:
                on(root, ["rho"])
            except NoSuchStateError:
                self.warn(f"{label} has no root of its own here; the stable one stands in")
                return on("stable", names)
            raise error from None  # the root is there, and a property has no value on it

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
        if not (0 < x.max() < np.inf and x.min() >= -EXCURSION * x.max()):
            raise InvalidInputError(
                f"{field} must hold finite amounts, none negative and not all zero"
            )
        x = x.clip(0) / x.max()
        if is_mass("fraction_basis", basis):
            x /= self.molar_masses
        return x / x.sum()


Open = Callable[[pb.PackageRef], Package]
