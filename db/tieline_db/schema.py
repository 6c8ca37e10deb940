"""The tables as they stand after the last migration."""

import re
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
    func,
    select,
    true,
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
    Column("shipped", Boolean, nullable=False, server_default=true()),
    Column("smiles", Text),
    Column("inchi", Text),
    Column("skeleton", Text),  # see `structures.py`
    Column("family", Text),  # such as "polar": the errors of predictions are sorted by it
    # Those of release 0.1.0. Users' programs and files may define any later one for themselves.
    Column("read_only", Boolean, nullable=False, server_default=false()),
)

# Every name of a component: its own, its CAS number and its synonyms.
alias = Table(
    "alias",
    metadata,
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("component_id", ForeignKey("component.id", ondelete="CASCADE"), nullable=False),
    Column("shipped", Boolean, nullable=False, server_default=true()),
    Index("ix_alias_component", "component_id"),
)

constant = Table(
    "constant",
    metadata,
    _owner("component_id", "component"),
    Column("name", Text, primary_key=True),
    Column("value", Double, nullable=False),
    Column("source", Text, nullable=False),
    Column("estimated", Boolean, nullable=False, server_default=false()),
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
    Column("estimated", Boolean, nullable=False, server_default=false()),
)

parameter_set = Table(
    "parameter_set",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("model", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("shipped", Boolean, nullable=False),
    Column("base_id", Integer),  # the shipped set whose components and groups a shipped one shares
    UniqueConstraint("model", "name"),
)

# Each model has parameters of its own, so a row holds them by name. `numbers` may also hold lists
# of terms and counts of groups; `notes` are text.
pure_row = Table(
    "pure_row",
    metadata,
    _owner("set_id", "parameter_set"),
    Column("component_id", ForeignKey("component.id"), primary_key=True),
    Column("numbers", JSON, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("source", Text, nullable=False),
)

# A pair has one row. In a parameter such as A_ij, i is the first of its components.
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

# One group, whose `second` is empty, or a pair of main groups.
group_row = Table(
    "group_row",
    metadata,
    _owner("set_id", "parameter_set"),
    Column("first", Text, primary_key=True),
    Column("second", Text, primary_key=True),
    Column("numbers", JSON, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("source", Text, nullable=False),
)

# Every edit of a user's set. See `revisions.py` for the last two columns.
set_revision = Table(
    "set_revision",
    metadata,
    _owner("set_id", "parameter_set"),
    Column("number", Integer, primary_key=True),
    Column("time", Double, nullable=False),
    Column("note", Text, nullable=False),
    Column("rows", LargeBinary),
    Column("replaced", LargeBinary),
)

# One row: how many edits of components and sets there have been. Servers key their caches on it.
edits = Table("edits", metadata, Column("total", BigInteger, nullable=False))

# One row: the digest of the shipped files as they were when last loaded, and whose they were.
# Its name marks a database as tieline's, so it must stay.
shipped_data = Table(
    "shipped_data", metadata, Column("digest", Text, primary_key=True), Column("release", Text)
)

package = Table(
    "package",
    metadata,
    Column("key", Text, primary_key=True),  # the name without case
    Column("name", Text, nullable=False),
    Column("description", Text, nullable=False),
    Column("mixture", LargeBinary, nullable=False),  # the server gives it its meaning
)

token = Table(
    "token",
    metadata,
    Column("id", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("owner", Text, nullable=False),
    Column("scope", Text, nullable=False),
    Column("created", Double, nullable=False),
    Column("revoked", Double),
)

# The job ledger. Times are seconds since 1970 on the database's clock, which all servers share.
# What a job calculates and what it finds are bytes here: the server gives them their meaning.

_JOB_NUMBER = BigInteger().with_variant(Integer, "sqlite")  # SQLite counts only in INTEGER


def in_set(table: Table, set_id: Any) -> ColumnElement[bool]:
    """Selects the rows that a set has in a table, its own or those of its base."""
    if table is binary_row:
        return table.c.set_id == set_id
    sets = parameter_set.alias()
    holder = select(func.coalesce(sets.c.base_id, sets.c.id)).where(sets.c.id == set_id)
    return table.c.set_id == holder.correlate_except(sets).scalar_subquery()


def _of_job() -> Column[int]:
    return Column(
        "job", _JOB_NUMBER, ForeignKey("job.number", ondelete="CASCADE"), primary_key=True
    )


job = Table(
    "job",
    metadata,
    Column("number", _JOB_NUMBER, primary_key=True),  # in order of submission, and never reused
    Column("id", Text, nullable=False, unique=True),
    Column("key", Text, unique=True),
    Column("digest", Text, nullable=False),  # tells a repeated request from a key used twice
    Column("kind", Text, nullable=False),
    Column("summary", LargeBinary, nullable=False),
    Column("state", Text, nullable=False),
    Column("rank", BigInteger, nullable=False),  # minus the priority, for the queue's index
    Column("time_limit", Double, nullable=False),
    Column("pieces", Integer, nullable=False),
    Column("pieces_done", Integer, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("runner", Text),
    Column("lease_end", Double),
    Column("version", Text),
    Column("cause", Text),
    Column("message", Text),
    Column("submitted", Double, nullable=False),
    Column("started", Double),
    Column("ended", Double),
    Column("owner", Text),
    Index("ix_job_owner", "owner", "number"),
    Index("ix_job_queue", "state", "rank", "number"),
    Index("ix_job_state", "state", "number"),
    Index("ix_job_kind", "kind", "number"),
    Index("ix_job_ended", "ended"),
    sqlite_autoincrement=True,
)

job_label = Table(
    "job_label",
    metadata,
    _of_job(),
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
    Index("ix_job_label", "name", "value", "job"),
)

# Apart from `job`, whose rows stay small for listing and claiming.
job_input = Table(
    "job_input",
    metadata,
    _of_job(),
    Column("parameters", LargeBinary, nullable=False),
    Column("report", LargeBinary, nullable=False),
    Column("request", LargeBinary, nullable=False),
)

# The result replaces these.
job_piece = Table(
    "job_piece",
    metadata,
    _of_job(),
    Column("position", Integer, primary_key=True),
    Column("input", LargeBinary, nullable=False),
    Column("output", LargeBinary),
)

job_result = Table("job_result", metadata, _of_job(), Column("data", LargeBinary, nullable=False))
