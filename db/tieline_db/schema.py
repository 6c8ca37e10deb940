"""The tables as they stand after the last migration."""

import re

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

# SQLite can alter a constraint in a later migration only if the constraint has a name.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
    }
)


def name_key(name: str) -> str:
    """The form in which names are compared: without case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", name.casefold())


def _owner(name: str, table: str) -> Column[int]:
    return Column(name, Integer, ForeignKey(f"{table}.id", ondelete="CASCADE"), primary_key=True)


component = Table(
    "component",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("cas", Text),
    Column("formula", Text),
)

# Every name of a component: its own, its CAS number and its synonyms.
alias = Table(
    "alias",
    metadata,
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("component_id", ForeignKey("component.id", ondelete="CASCADE"), nullable=False),
)

constant = Table(
    "constant",
    metadata,
    _owner("component_id", "component"),
    Column("name", Text, primary_key=True),
    Column("value", Double, nullable=False),
    Column("source", Text, nullable=False),
)

heat_capacity = Table(
    "heat_capacity",
    metadata,
    _owner("component_id", "component"),
    Column("form", Text, nullable=False),
    Column("coefficients", JSON, nullable=False),
    Column("min_temperature", Double, nullable=False),
    Column("max_temperature", Double, nullable=False),
    Column("source", Text, nullable=False),
)

parameter_set = Table(
    "parameter_set",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("model", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("shipped", Boolean, nullable=False),
    UniqueConstraint("model", "name"),
)

# Each model has parameters of its own, so a row holds them by name: numbers, and notes as text.
pure_row = Table(
    "pure_row",
    metadata,
    _owner("set_id", "parameter_set"),
    Column("component_id", ForeignKey("component.id"), primary_key=True),
    Column("numbers", JSON, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("source", Text, nullable=False),
)

binary_row = Table(
    "binary_row",
    metadata,
    _owner("set_id", "parameter_set"),
    Column("first_id", ForeignKey("component.id"), primary_key=True),
    Column("second_id", ForeignKey("component.id"), primary_key=True),
    Column("numbers", JSON, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("source", Text, nullable=False),
)

# One row: the digest of the shipped files as they were when last loaded.
shipped_data = Table("shipped_data", metadata, Column("digest", Text, primary_key=True))
