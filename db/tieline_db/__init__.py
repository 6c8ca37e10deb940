"""Components and parameter sets, kept in SQL."""

from tieline_db.catalog import Catalog, Component, HeatCapacity, ParameterSet, Row
from tieline_db.connection import open_database
from tieline_db.errors import DatabaseError, UnknownNameError

__all__ = [
    "Catalog",
    "Component",
    "DatabaseError",
    "HeatCapacity",
    "ParameterSet",
    "Row",
    "UnknownNameError",
    "open_database",
]
