"""The folder for compiled code, and the key that says which sources the code came from."""

import ast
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
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import llvmlite
import numba
from platformdirs import user_cache_path

from tieline_eos.kernel.graph import postorder

_PACKAGE = __name__.partition(".")[0]
_HEAD = re.compile(
    r"(?:.*^(?:from|import) )?.*?(?=^(?:def |class |@)|\Z)", re.DOTALL | re.MULTILINE
)
"""A source up to the first definition after its last import: parsing more would slow the start."""

_modules_seen = [0]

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


def keep_sources() -> None:
    """Read those of the modules that have been imported, before an upgrade can change them."""
    if len(sys.modules) != _modules_seen[0]:
        _modules_seen[0] = len(sys.modules)
        for name in [name for name in [*sys.modules] if name.startswith(_PACKAGE)]:
            _source(name)


@cache
def _imports(module: str) -> list[str]:
    """The modules of this package that a module imports at its top level, in any syntax."""
    names, head = [], _HEAD.findall(_source(module))[0]
    for statement in ast.parse(head).body:
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            relative = "." * statement.level + (statement.module or "")
            origin = resolve_name(relative, sys.modules[module].__package__)
            names += [origin, *(f"{origin}.{alias.name}" for alias in statement.names)]
    return [name for name in names if name.partition(".")[0] == _PACKAGE and name in sys.modules]


@cache
def source_key(*modules: str) -> str:
    """A digest of these modules and of all that they import from this package.

    Numba's own key misses an edit in the file of a function that is called. The names count too,
    since cached code refers to its module.
    """
    sources = [(module, _source(module)) for module in postorder(modules, _imports)]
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
