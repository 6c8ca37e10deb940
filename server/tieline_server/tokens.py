"""What an operator does with tokens, straight on the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import tieline_db as db
from tieline_db.tokens import Tokens
from tieline_proto.errors import InvalidInputError
from tieline_proto.scopes import Scope
from tieline_server import failures

Location = str | Path | None

FIELDS = ("id", "owner", "scope", "created", "revoked")
MAX_OWNER = 64  # characters


def create(database: Location, owner: str, scope: str) -> str:
    if not (0 < len(owner) <= MAX_OWNER and owner.isprintable() and owner == owner.strip()):
        raise InvalidInputError(f"owner: expected 1 to {MAX_OWNER} printable characters")
    if scope.upper() not in Scope.__members__:
        raise InvalidInputError(f"scope: expected read, submit or admin, not {scope!r}")
    with _opened(database) as tokens:
        return tokens.create(owner, scope.lower())


def listed(database: Location) -> list[dict[str, str | None]]:
    with _opened(database) as tokens:
        return [{name: _shown(getattr(row, name)) for name in FIELDS} for row in tokens.all()]


def revoke(database: Location, id_or_owner: str) -> int:
    with _opened(database) as tokens:
        return tokens.revoke(id_or_owner)


def _shown(value: str | float | None) -> str | None:
    if isinstance(value, float):
        return datetime.fromtimestamp(value, UTC).isoformat(timespec="seconds")
    return value


@contextmanager
def _opened(location: Location) -> Iterator[Tokens]:
    with failures.translated():
        database = db.open_database(location)
        try:
            yield Tokens(database)
        finally:
            database.dispose()
