"""Bring a database's schema and shipped data up to date: wholly, or not at all."""

import threading
from pathlib import Path

import sqlalchemy as sa

from tieline_db import schema, shipped
from tieline_db.errors import DatabaseError

MIGRATIONS = Path(__file__).parent / "migrations"
UPGRADE_LOCK = int.from_bytes(b"tieline")  # names PostgreSQL's advisory lock
ALWAYS_CHECKED = 64 << 20  # bytes; reading a larger file whole would slow every start

_ALEMBIC = threading.Lock()  # it keeps the running migration in global variables


def upgrade(engine: sa.Engine, data: Path) -> None:
    """Refuses, before any write, a database that is damaged, foreign or of a later release."""
    with engine.connect() as connection:
        is_current = _schema_is_current(connection) and shipped.is_loaded(connection, data)
        if engine.name == "sqlite" and (not is_current or _size(engine) <= ALWAYS_CHECKED):
            _check_pages(connection)
    if is_current:
        return
    with engine.connect() as connection:
        _lock(connection)  # and look again: another process may have come first
        if not _schema_is_current(connection):
            _migrate(connection)
        if not shipped.is_loaded(connection, data):
            shipped.load(connection, data)
        if engine.name == "sqlite":
            _check_references(connection)
        connection.commit()


def _lock(connection: sa.Connection) -> None:
    """Begin the one transaction that may upgrade."""
    if connection.engine.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(UPGRADE_LOCK)))
        return
    # SQLite alters a table by dropping it for a copy, which would cascade to the rows that it owns.
    connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
    connection.detach()  # so that nothing else gets to use it
    connection.execution_options(begin="BEGIN IMMEDIATE").begin()


def _schemas() -> list[str]:
    return [path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py")]


def newest_schema() -> str:
    return max(_schemas())


def _schema_is_current(connection: sa.Connection) -> bool:
    """Tell from the migrations' file names, since importing Alembic would slow every start."""
    tables = sa.inspect(connection).get_table_names()
    if schema.shipped_data.name not in tables:  # every release has this one
        may_share = connection.engine.name == "postgresql" and "alembic_version" not in tables
        if tables and not may_share:
            raise DatabaseError(
                f"it is not tieline's, but has other tables, such as {min(tables)}; "
                "name another database"
            )
        return False
    stored = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if stored not in _schemas():
        raise DatabaseError(
            f"it has schema {stored}, of a later release; upgrade tieline or name another database"
        )
    return stored == newest_schema()


def _migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    try:
        with _ALEMBIC:
            command.upgrade(config, "head")
    except Exception as error:  # a migration is code, and may fail in any way
        reason = getattr(error, "orig", error)
        raise DatabaseError(f"a migration failed, and nothing was changed: {reason}") from error


def _size(engine: sa.Engine) -> int:
    return Path(str(engine.url.database)).stat().st_size


def _check_pages(connection: sa.Connection) -> None:
    if connection.scalar(sa.text("PRAGMA quick_check(1)")) != "ok":
        raise DatabaseError("the file is damaged; restore a backup or name another database")


def _check_references(connection: sa.Connection) -> None:
    if orphan := connection.execute(sa.text("PRAGMA foreign_key_check")).first():
        raise DatabaseError(
            f"an upgrade would leave rows of {orphan.table} without their {orphan.parent}, "
            "so nothing was changed"
        )
