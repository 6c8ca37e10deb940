"""How a server runs its jobs."""

import math
import os
import re
from typing import Any, NamedTuple

from tieline_proto.errors import InvalidInputError

MAX_WORKERS = 1024

_SECONDS = {"": 1, "s": 1, "min": 60, "h": 3600, "d": 86400}


class Settings(NamedTuple):
    workers: int | None = None  # of the pool on this machine; None for one a core, 0 to run no jobs
    scheduler: str | None = None  # the address of a Dask cluster to use in place of that pool
    time_limit: float = 3600.0  # seconds, for a job that states none
    retention: float | None = None  # seconds after its end at which a job is deleted
    drain: float = 10.0  # seconds that running pieces get to finish when a server stops


def read_settings(**given: Any) -> Settings:
    """The settings that aren't None, then those of `TIELINE_WORKERS` and its like."""
    values = {}
    for name in Settings._fields:
        value = given.get(name)
        text = os.environ.get(f"TIELINE_{name.upper()}", "") if value is None else str(value)
        if text := text.strip():
            values[name] = _READERS.get(name, _duration)(name, text)
    return Settings(**values)


def _count(name: str, text: str) -> int:
    if not (text.isdecimal() and int(text) <= MAX_WORKERS):
        raise InvalidInputError(f"{name}: expected 0 to {MAX_WORKERS}, not {text!r}")
    return int(text)


def _address(name: str, text: str) -> str:
    if not re.fullmatch(r"((tcp|tls)://)?[^\s/]+:\d{1,5}", text):
        raise InvalidInputError(f"{name}: expected tcp://HOST:PORT, not {text!r}")
    return text


def _duration(name: str, text: str) -> float:
    number = text.rstrip("dhimns")
    try:
        seconds = float(number) * _SECONDS[text[len(number) :]]
    except (ValueError, KeyError):
        seconds = math.nan
    if not 0 <= seconds < math.inf or (seconds == 0 and name != "drain"):
        raise InvalidInputError(f"{name}: expected a time like 90s, 15min, 2h or 30d, not {text!r}")
    return seconds


_READERS: dict[str, Any] = {"workers": _count, "scheduler": _address}
