"""Components and parameter sets, kept in SQL."""

from tieline_db.catalog import Catalog, Component, HeatCapacity, ParameterSet, Row
from tieline_db.connection import open_database
from tieline_db.errors import DatabaseError, UnknownNameError
from tieline_db.schema import name_key

__all__ = [
    "Catalog",
    "Component",
    "DatabaseError",
    "HeatCapacity",
    "ParameterSet",
    "Row",
    "UnknownNameError",
    "name_key",
    "open_database",
]
