"""Access tokens. Only their digests are kept, so a copy of the database lets nobody in."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from tieline_db.connection import transaction
from tieline_db.errors import UnknownNameError
from tieline_db.ledger import clock
from tieline_db.schema import token

TokenRow = Any  # a row of `schema.token`


class Tokens:
    """The stored access tokens. Safe to share between threads."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def create(self, owner: str, scope: str) -> str:
        """A new token, which nothing can show again. It starts with its id."""
        id_ = f"tl_{secrets.token_hex(6)}"
        secret = f"{id_}_{secrets.token_hex(32)}"
        values = {"id": id_, "digest": _digest(secret), "owner": owner, "scope": scope}
        with transaction(self._engine, write=True) as connection:
            connection.execute(token.insert().values(created=clock(self._engine), **values))
        return secret

    def find(self, secret: str) -> TokenRow | None:
        """The row of a token that is in force."""
        query = token.select().where(token.c.digest == _digest(secret), token.c.revoked.is_(None))
        with transaction(self._engine) as connection:
            return connection.execute(query).first()

    def all(self) -> Sequence[TokenRow]:
        with transaction(self._engine) as connection:
            return connection.execute(token.select().order_by(token.c.created)).all()

    def revoke(self, id_or_owner: str) -> int:
        """Revoke one token, or all of an owner's, and tell how many."""
        is_meant = (token.c.id == id_or_owner) | (token.c.owner == id_or_owner)
        statement = token.update().where(is_meant, token.c.revoked.is_(None))
        with transaction(self._engine, write=True) as connection:
            count = connection.execute(statement.values(revoked=clock(self._engine))).rowcount
        if not count:
            raise UnknownNameError(f"no token in force has the id or owner {id_or_owner!r}")
        return count


def _digest(secret: str) -> str:
    """256 random bits can't be guessed, so they need neither salt nor a slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
