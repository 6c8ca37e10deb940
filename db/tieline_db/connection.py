"""Open the database, and run transactions on it."""

import logging
import os
import shutil
import sqlite3
import tempfile
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import platformdirs
import sqlalchemy as sa

from tieline_db import shipped
from tieline_db.errors import DatabaseError
from tieline_db.template import create_from_template
from tieline_db.upgrade import upgrade

LOCK_TIMEOUT = 30.0  # seconds to wait for another process's write
CONNECT_TIMEOUT = 5  # seconds

_POLL = 0.01  # seconds between tries to change SQLite's journal mode


def open_database(location: str | Path | None = None, data: Path = shipped.DATA) -> sa.Engine:
    """Open a database, given as a URL or as the path of a SQLite file, creating it if need be.

    The default is `TIELINE_DATABASE`, or else a file in the user's data folder.
    """
    url = _url(str(location or os.environ.get("TIELINE_DATABASE") or _default_location()))
    try:
        with ExitStack() as unless_opened:
            engine = _sqlite(url) if url.get_backend_name() == "sqlite" else _postgresql(url)
            unless_opened.callback(engine.dispose)
            file = Path(str(engine.url.database))
            if engine.name == "sqlite" and data == shipped.DATA and not file.exists():
                create_from_template(file, _build)
            upgrade(engine, data)
            if engine.name == "sqlite":
                _log_ahead(engine)
            unless_opened.pop_all()
    except (OSError, ImportError, sqlite3.Error, sa.exc.SQLAlchemyError, DatabaseError) as error:
        raise _failure("open", url, error) from error
    return engine


@contextmanager
def transaction(engine: sa.Engine, write: bool = False) -> Iterator[sa.Connection]:
    """Its failures are `DatabaseError`s. Writers queue, as each takes SQLite's lock at once."""
    source = engine.execution_options(begin="BEGIN IMMEDIATE") if write else engine
    try:
        with source.begin() as connection:
            yield connection
    except sa.exc.SQLAlchemyError as error:
        raise _failure("write to" if write else "read", engine.url, error) from error


def _build(path: Path) -> None:
    engine = _sqlite(_url(str(path)))
    try:
        upgrade(engine, shipped.DATA)
    except (sqlite3.Error, sa.exc.OperationalError) as error:  # such as a cache that is full
        raise OSError(error) from error
    finally:
        engine.dispose()


def _failure(verb: str, url: sa.URL, error: Exception) -> DatabaseError:
    reason = getattr(error, "orig", error)  # the driver's words, without the statement
    return DatabaseError(f"database: cannot {verb} {url}: {reason}")


def _default_location() -> str:
    """A file in the user's data folder, or a temporary one if none can be made there."""
    try:
        path = platformdirs.user_data_path("tieline", appauthor=False) / "tieline.db"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path.parent).close()
    except (OSError, RuntimeError) as error:  # the second, for a user who has no home
        logging.getLogger("tieline.database").warning(
            "Jobs and parameters won't be kept; set TIELINE_DATABASE to a file (%s)", error
        )
        return "sqlite://"
    return str(path)


def _url(location: str) -> sa.URL:
    if "://" not in location:
        try:
            return sa.URL.create("sqlite", database=str(Path(location).expanduser()))
        except RuntimeError:
            raise DatabaseError(f"database: there is no home folder for {location}") from None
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

    @sa.event.listens_for(engine, "connect")
    def connect(connection: sqlite3.Connection, _record: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        connection.exec_driver_sql(connection.get_execution_options().get("begin", "BEGIN"))

    return engine


def _log_ahead(engine: sa.Engine) -> None:
    """Let readers work beside a writer. This changes the file, so it must be known to be ours."""
    deadline = time.monotonic() + LOCK_TIMEOUT
    with closing(engine.raw_connection()) as connection:
        while True:  # SQLite doesn't apply its busy timeout to a change of journal mode
            try:
                connection.cursor().execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(_POLL)
