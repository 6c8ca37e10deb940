"""Open the database, and bring its schema and its shipped data up to date."""

import os
import shutil
import sqlite3
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
import sqlalchemy as sa

from tieline_db import shipped
from tieline_db.errors import DatabaseError

MIGRATIONS = Path(__file__).parent / "migrations"
LOCK_TIMEOUT = 30.0  # seconds to wait for another process's write
CONNECT_TIMEOUT = 5  # seconds
UPDATE_LOCK = int.from_bytes(b"tieline")  # names PostgreSQL's advisory lock on migrations

_ALEMBIC = threading.Lock()  # it keeps the running migration in global variables


def open_database(location: str | Path | None = None, data: Path = shipped.DATA) -> sa.Engine:
    """Open a database, given as a URL or as the path of a SQLite file, creating it if need be.

    The default is `TIELINE_DATABASE`, or else a file in the user's data folder.
    """
    url = _url(str(location or os.environ.get("TIELINE_DATABASE") or _default_path()))
    try:
        engine = _sqlite(url) if url.get_backend_name() == "sqlite" else _postgresql(url)
        _update(engine, data)
    except (OSError, ImportError, sa.exc.SQLAlchemyError) as error:
        reason = getattr(error, "orig", error)
        raise DatabaseError(f"database: cannot open {url}: {reason}") from error
    return engine


@contextmanager
def writing(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that takes SQLite's write lock at once, so that writers queue."""
    with engine.execution_options(begin="BEGIN IMMEDIATE").begin() as connection:
        yield connection


@contextmanager
def transaction(engine: sa.Engine, write: bool = False) -> Iterator[sa.Connection]:
    """A transaction whose failures are `DatabaseError`s."""
    try:
        with writing(engine) if write else engine.begin() as connection:
            yield connection
    except sa.exc.SQLAlchemyError as error:
        verb, reason = "write to" if write else "read", getattr(error, "orig", error)
        raise DatabaseError(f"database: cannot {verb} {engine.url}: {reason}") from error


def _default_path() -> Path:
    return platformdirs.user_data_path("tieline", appauthor=False) / "tieline.db"


def _url(location: str) -> sa.URL:
    if "://" not in location:
        return sa.URL.create("sqlite", database=str(Path(location).expanduser()))
    try:
        url = sa.make_url(location)
    except (sa.exc.ArgumentError, ValueError) as error:
        raise DatabaseError("database: expected a path or a URL like sqlite:///PATH") from error
    if url.get_backend_name() not in ("sqlite", "postgresql", "postgres"):
        raise DatabaseError(f"database: cannot open {url}: it is neither SQLite nor PostgreSQL")
    return url


def _postgresql(url: sa.URL) -> sa.Engine:
    if "+" not in url.drivername:
        url = url.set(drivername="postgresql+psycopg")
    url = url.set(query={"connect_timeout": str(CONNECT_TIMEOUT), **url.query})
    return sa.create_engine(url, pool_pre_ping=True)  # connections don't survive its restart


def _sqlite(url: sa.URL) -> sa.Engine:
    """A database "in memory" is a temporary file, since jobs run in other processes."""
    is_temporary = url.database in (None, "", ":memory:")
    path = Path(f"{tempfile.mkdtemp(prefix='tieline-')}/db" if is_temporary else str(url.database))
    path.parent.mkdir(parents=True, exist_ok=True)
    # The driver's own transactions leave out schema changes, so `begin` below takes over.
    driver = {"timeout": LOCK_TIMEOUT, "check_same_thread": False, "isolation_level": None}
    engine = sa.create_engine(url.set(database=str(path.absolute())), connect_args=driver)
    if is_temporary:
        weakref.finalize(engine, shutil.rmtree, path.parent, ignore_errors=True)
    sa.event.listen(engine, "connect", _configure_sqlite)

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        connection.exec_driver_sql(connection.get_execution_options().get("begin", "BEGIN"))

    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    deadline = time.monotonic() + LOCK_TIMEOUT
    while True:  # SQLite doesn't apply its busy timeout to a change of journal mode
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _update(engine: sa.Engine, data: Path) -> None:
    with engine.connect() as connection:
        if _schema_is_current(connection) and shipped.is_loaded(connection, data):
            return
    with writing(engine) as connection:  # look again: another process may have come first
        if engine.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(UPDATE_LOCK)))
        if not _schema_is_current(connection):
            _migrate(connection)
        if not shipped.is_loaded(connection, data):
            shipped.load(connection, data)


def _schema_is_current(connection: sa.Connection) -> bool:
    """Tell from the migrations' file names, since importing Alembic would slow every start."""
    if not sa.inspect(connection).has_table("alembic_version"):
        return False
    revisions = [path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py")]
    stored = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if stored is not None and stored not in revisions:
        raise DatabaseError(
            f"database: {connection.engine.url} has schema {stored}, which this release doesn't "
            "know; upgrade tieline or name another database"
        )
    return stored == max(revisions)


def _migrate(connection: sa.Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, "head")
