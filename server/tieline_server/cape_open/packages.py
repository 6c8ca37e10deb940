"""Property packages: storing them, and opening one for a call."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sqlalchemy as sa

from tieline_db.packages import PackageRow, Packages
from tieline_eos.kernel.jit import Array
from tieline_proto.columns import Columns, Outcome
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server import limits
from tieline_server.cape_open.errors import MaterialError
from tieline_server.mixtures import Resolved

Resolve = Callable[[bytes], Resolved]
Calculate = Callable[[str, bytes, Mapping[str, Any], Columns], Outcome]

MAX_DESCRIPTION = 2000  # characters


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
        self.warnings.update(dict.fromkeys(outcome.warnings))
        return {name: column[0] for name, column in outcome.columns.items()}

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


class PackageManagerService:
    def __init__(self, database: sa.Engine, resolve: Resolve, calculate: Calculate) -> None:
        self._packages, self._resolve, self._calculate = Packages(database), resolve, calculate
        self._changes = 0

        @lru_cache(limits.CACHED_LARGE_MIXTURES)
        def stored(name: str, _second: int, _changes: int) -> bytes:
            """Looked up again each second, in case another server has changed it."""
            return self._packages.get(_name(name)).mixture

        self._stored = stored

    def open(self, package: pb.PackageRef) -> Package:
        if package.HasField("mixture"):
            spec = package.mixture.SerializeToString(deterministic=True)
        else:
            spec = self._stored(package.name, int(time.monotonic()), self._changes)
        return Package(spec, self._resolve(spec), self._calculate)

    def GetPropertyPackageList(self, request: Any) -> pb.GetPropertyPackageListResponse:
        return pb.GetPropertyPackageListResponse(packages=map(_package, self._packages.all()))

    def GetPropertyPackage(self, request: Any) -> pb.GetPropertyPackageResponse:
        row = self._packages.get(_name(request.name))
        return pb.GetPropertyPackageResponse(package=_package(row))

    def SavePropertyPackage(self, request: Any) -> pb.SavePropertyPackageResponse:
        response = pb.SavePropertyPackageResponse(package=request.package)
        package, mixture = response.package, response.package.mixture
        package.name = _name(package.name)
        if len(package.description) > MAX_DESCRIPTION or "\0" in package.description:
            raise InvalidInputError(
                f"description: at most {MAX_DESCRIPTION} characters, and no NUL"
            )
        report = self._resolve(mixture.SerializeToString(deterministic=True)).report
        mixture.model, mixture.parameter_set = report.model, report.parameter_set
        spec = mixture.SerializeToString(deterministic=True)
        self._packages.save(package.name, package.description, spec, request.replace)
        self._changes += 1
        return response

    def DeletePropertyPackage(self, request: Any) -> pb.DeletePropertyPackageResponse:
        self._packages.delete(_name(request.name))
        self._changes += 1
        return pb.DeletePropertyPackageResponse()


def _name(name: str) -> str:
    if not (name.strip() and name.isprintable() and len(name) <= limits.NAME_LENGTH):
        raise InvalidInputError(
            f"package: expected a name of 1 to {limits.NAME_LENGTH} printable characters"
        )
    return name.strip()


def _package(row: PackageRow) -> pb.PropertyPackage:
    package = pb.PropertyPackage(name=row.name, description=row.description)
    package.mixture.ParseFromString(row.mixture)
    return package
