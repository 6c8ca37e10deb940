"""The folder for compiled code, and the key that says which sources the code came from."""

import atexit
import contextlib
import hashlib
import logging
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import llvmlite
import numba
from platformdirs import user_cache_path

from tieline_eos.kernel.graph import postorder

_IMPORT = re.compile(r"^from (tieline_eos[\w.]*) import (.*)", re.MULTILINE)

log = logging.getLogger("tieline.compile")


@cache
def folder() -> Path:
    """`TIELINE_CACHE` or the user's cache folder; a temporary one if that cannot be written."""
    try:
        path = Path(os.environ.get("TIELINE_CACHE") or user_cache_path("tieline"))
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except (OSError, RuntimeError) as error:  # the second, for a user who has no home
        log.warning("Compiled code won't be kept; set TIELINE_CACHE to a folder (%s)", error)
        path = Path(tempfile.mkdtemp(prefix="tieline-"))
        os.environ["TIELINE_CACHE"] = str(path)  # so that the workers of jobs share it
        atexit.register(shutil.rmtree, path, ignore_errors=True)
    return path


@cache
def _source(module: str) -> str:
    return Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")


def _imports(module: str) -> Iterator[str]:
    for origin, names in _IMPORT.findall(_source(module)):
        yield origin
        yield from (m for name in names.split(", ") if (m := f"{origin}.{name}") in sys.modules)


@cache
def source_key(*modules: str) -> str:
    """A digest of these modules and of all that they import from this package.

    Numba's own key misses an edit in the file of a function that is called.
    """
    sources = [_source(module) for module in postorder(modules, _imports)]
    return digest([numba.__version__, llvmlite.__version__, *sources])


def digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:16]


@cache
def announce(what: str) -> None:
    """Explain a wait. Without any set-up of logging, this goes to the standard error stream."""
    log.warning("Compiling %s. This happens once.", what)


def read(path: Path) -> bytes | None:
    """What `write` stored, unless the file is missing or its checksum shows it to be damaged."""
    try:
        return zlib.decompress(path.read_bytes())
    except (OSError, zlib.error):
        return None


def write(path: Path, content: bytes) -> None:
    """Processes may compile the same code at once, and none may read half a file. A full disk only
    means compiling again."""
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.write_bytes(zlib.compress(content, level=1))
            draft.replace(path)
