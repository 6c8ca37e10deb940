"""Who is calling, and whether they may.

A transport sets `CALLER` for each call, and the engine does the rest. Until then nobody is calling,
who may do nothing.
"""

import time
from contextvars import ContextVar
from typing import NamedTuple

from tieline_db import DatabaseError
from tieline_db.tokens import Tokens
from tieline_proto.errors import AuthenticationError, ForbiddenError, UnavailableError
from tieline_proto.scopes import Scope

RECHECK = 1.0  # seconds for which a token is trusted without a look at the database


class Caller(NamedTuple):
    name: str | None  # the token's owner
    scope: Scope | None
    is_limited: bool = True  # in the size of requests, and in batches at work at once

    @property
    def sees_only(self) -> str | None:
        """The owner to whose jobs this caller is confined, if any."""
        return None if self.scope is Scope.ADMIN else self.name

    def require(self, needed: Scope | None, what: str) -> None:
        """Refuse a call that needs a wider scope, or that is open to none."""
        if self.scope is None:
            raise AuthenticationError(
                "a token is needed: set TIELINE_TOKEN, or send 'authorization: Bearer TOKEN'"
            )
        if needed is None:
            raise ForbiddenError(f"{what} is open to no scope")
        if self.scope < needed:
            raise ForbiddenError(
                f"{what} needs the {needed.name.lower()} scope, "
                f"and this token of {self.name} has {self.scope.name.lower()}"
            )


NOBODY = Caller(None, None)
ANYONE = Caller(None, Scope.ADMIN)  # on a server without tokens
OWNER = Caller(None, Scope.ADMIN, is_limited=False)  # of the process, in `local()`
CALLER: ContextVar[Caller] = ContextVar("caller", default=NOBODY)


class Guard:
    """Tells callers by their tokens. Safe to share between threads."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._trusted: dict[str, tuple[Caller, float]] = {}  # real tokens only, so it stays small

    def caller(self, authorization: str) -> Caller:
        """Whose header this is. Raises for a token that is not in force."""
        scheme, _, secret = authorization.partition(" ")
        return self._identify(secret.strip()) if scheme.lower() == "bearer" else NOBODY

    def _identify(self, secret: str) -> Caller:
        known, now = self._trusted.get(secret), time.monotonic()
        if known and now < known[1]:
            return known[0]
        try:
            row = self._tokens.find(secret)
        except DatabaseError as error:  # its text is not for strangers
            raise UnavailableError(
                "the server cannot check tokens: its database is down"
            ) from error
        if row is None:
            self._trusted.pop(secret, None)
            raise AuthenticationError("the token is unknown, or has been revoked")
        caller = Caller(row.owner, Scope[row.scope.upper()])
        self._trusted[secret] = caller, now + RECHECK
        return caller
