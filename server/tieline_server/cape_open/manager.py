"""The calls of PropertyPackageManagerService, and the opening of packages for all others."""

import time
from functools import lru_cache

import sqlalchemy as sa

from tieline_db.packages import PackageRow, Packages
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server import limits
from tieline_server.cape_open.facts import FactFinder
from tieline_server.cape_open.packages import Package, Resolve
from tieline_server.thermo import Calculate

MAX_DESCRIPTION = 2000  # characters


class PackageManagerService:
    def __init__(
        self, database: sa.Engine, resolve: Resolve, calculate: Calculate, facts: FactFinder
    ) -> None:
        self._packages, self._resolve, self._calculate = Packages(database), resolve, calculate
        self._facts, self._changes = facts, 0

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
        return Package(spec, self._resolve(spec), self._calculate, self._facts)

    def GetPropertyPackageList(
        self, request: pb.GetPropertyPackageListRequest
    ) -> pb.GetPropertyPackageListResponse:
        return pb.GetPropertyPackageListResponse(packages=map(_package, self._packages.all()))

    def GetPropertyPackage(
        self, request: pb.GetPropertyPackageRequest
    ) -> pb.GetPropertyPackageResponse:
        row = self._packages.get(_name(request.name))
        return pb.GetPropertyPackageResponse(package=_package(row))

    def SavePropertyPackage(
        self, request: pb.SavePropertyPackageRequest
    ) -> pb.SavePropertyPackageResponse:
        package = self._checked(request.package)
        spec = package.mixture.SerializeToString(deterministic=True)
        self._packages.save(package.name, package.description, spec, request.replace)
        self._changes += 1
        return pb.SavePropertyPackageResponse(package=package)

    def DeletePropertyPackage(
        self, request: pb.DeletePropertyPackageRequest
    ) -> pb.DeletePropertyPackageResponse:
        self._packages.delete(_name(request.name))
        self._changes += 1
        return pb.DeletePropertyPackageResponse()

    def _checked(self, given: pb.PropertyPackage) -> pb.PropertyPackage:
        """With its set named, so that a later change of the default leaves it alone."""
        name, description = _name(given.name), given.description
        if len(description) > MAX_DESCRIPTION or "\0" in description:
            raise InvalidInputError(
                f"description: at most {MAX_DESCRIPTION} characters, and no NUL"
            )
        report = self._resolve(given.mixture.SerializeToString(deterministic=True)).report
        package = pb.PropertyPackage(name=name, description=description, mixture=given.mixture)
        package.mixture.model, package.mixture.parameter_set = report.model, report.parameter_set
        return package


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
