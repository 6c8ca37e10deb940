"""A new SQLite file is a copy of one in the cache, since loading the tables takes seconds."""

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from tieline_db import shipped
from tieline_db.upgrade import newest_schema


def create_from_template(path: Path, build: Callable[[Path], None]) -> None:
    """Does nothing if the file exists by then, or if the cache cannot be used.

    `build` makes a database with the shipped data at a path.
    """
    with suppress(OSError, RuntimeError):  # the second, for a user who has no home
        folder = Path(os.environ.get("TIELINE_CACHE") or user_cache_path("tieline"))
        template = folder / f"template.{newest_schema()}.{shipped.digest(shipped.DATA)[:16]}.db"
        if not template.exists():
            folder.mkdir(parents=True, exist_ok=True)
            for outdated in set(folder.glob("template.*.db")) - {template}:
                outdated.unlink(missing_ok=True)
            _publish(template, build)
        _publish(path, lambda draft: _copy(template, draft))


def _copy(source: Path, target: Path) -> None:
    with source.open("rb") as old, target.open("wb") as new:
        shutil.copyfileobj(old, new)
        new.flush()
        os.fsync(new.fileno())


def _publish(path: Path, write: Callable[[Path], None]) -> None:
    """The file appears whole. Unlike renaming, linking never replaces another process's."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".tieline-") as scratch:
        write(draft := Path(scratch) / "draft")
        with suppress(FileExistsError):
            os.link(draft, path)
