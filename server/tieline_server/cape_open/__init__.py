"""The services in the style of CAPE-OPEN Thermo 1.1: a translation to and from the engine."""

import sqlalchemy as sa

import tieline_db as db
from tieline_server.cape_open.compounds import CompoundsService
from tieline_server.cape_open.equilibrium import EquilibriumRoutineService
from tieline_server.cape_open.errors import TRAILER, error_info
from tieline_server.cape_open.facts import FactFinder
from tieline_server.cape_open.manager import PackageManagerService
from tieline_server.cape_open.packages import Resolve
from tieline_server.cape_open.phases import PhasesService
from tieline_server.cape_open.properties import PropertyRoutineService
from tieline_server.cape_open.universal import UniversalConstantService
from tieline_server.thermo import Calculate

__all__ = ["TRAILER", "error_info", "services"]


def services(
    database: sa.Engine, catalog: db.Catalog, resolve: Resolve, calculate: Calculate
) -> list[object]:
    manager = PackageManagerService(database, resolve, calculate, FactFinder(catalog))
    return [
        manager,
        PropertyRoutineService(manager.open),
        EquilibriumRoutineService(manager.open),
        CompoundsService(manager.open),
        PhasesService(manager.open),
        UniversalConstantService(),
    ]
