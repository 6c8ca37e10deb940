"""Refuse an argument of the wrong type, by its name."""

import reprlib
from collections.abc import Iterable, Iterator, KeysView, Mapping, Set
from contextlib import contextmanager
from numbers import Integral
from typing import Any

from tieline_proto.errors import InvalidInputError


def mistake(name: str, expected: str, value: Any) -> InvalidInputError:
    return InvalidInputError(f"{name}: expected {expected}, not {reprlib.repr(value)}")


def check(name: str, value: Any, kind: Any, expected: str) -> None:
    if not isinstance(value, kind):
        raise mistake(name, expected, value)


def count(name: str, value: Any) -> int:
    if not (isinstance(value, Integral) and int(value) >= 0):
        raise mistake(name, "a count", value)
    return int(value)


def several(name: str, value: Any, kind: Any, expected: str) -> list[Any]:
    """The items of a collection, each of this kind. One such item may stand alone."""
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, kind) else [value]
    for item in items:
        check(name, item, kind, expected)
    return items


def in_order(name: str, value: Any) -> list[str]:
    """Names whose order gives compositions their meaning."""
    if isinstance(value, Set) and not isinstance(value, KeysView):
        raise InvalidInputError(f"{name}: a set has no order; give a list")
    return several(name, value, str, "names")


def entries(name: str, value: Any, example: str) -> list[Mapping[str, Any]]:
    """Dictionaries with names as their keys. None stands for none."""
    expected = f"a list like [{example}]"
    if isinstance(value, Mapping):
        raise mistake(name, expected, value)
    found = [] if value is None else several(name, value, Mapping, expected)
    for entry in found:
        several(name, entry.keys(), str, "names as keys")
    return found


@contextmanager
def like_example(name: str, example: str, entry: Any) -> Iterator[None]:
    """Around the making of a message from one of `entries`."""
    try:
        yield
    except (TypeError, KeyError, ValueError, AttributeError):
        raise InvalidInputError(
            f"{name}: expected a list like [{example}], with numbers as values, not {entry!r}"
        ) from None
