"""Components, parameter sets and jobs, kept in SQL."""

from tieline_db.catalog import Catalog, Component, HeatCapacity, ParameterSet
from tieline_db.connection import open_database
from tieline_db.errors import (
    DatabaseError,
    KeyConflictError,
    QueueFullError,
    RefusedEditError,
    UnknownNameError,
)
from tieline_db.rows import Row
from tieline_db.schema import name_key

__all__ = [
    "Catalog",
    "Component",
    "DatabaseError",
    "HeatCapacity",
    "KeyConflictError",
    "ParameterSet",
    "QueueFullError",
    "RefusedEditError",
    "Row",
    "UnknownNameError",
    "name_key",
    "open_database",
]
