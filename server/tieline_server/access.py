"""Who is calling, and what each scope allows."""

import time
from collections.abc import Iterable
from contextvars import ContextVar
from enum import IntEnum
from typing import Any, NamedTuple

from tieline_db import DatabaseError
from tieline_db.tokens import Tokens
from tieline_proto.errors import AuthenticationError, ForbiddenError, UnavailableError

RECHECK = 1.0  # seconds for which a token is trusted without a look at the database


class Scope(IntEnum):
    """Each includes those before it."""

    READ = 1
    SUBMIT = 2
    ADMIN = 3


# Every call but those of the health service. One that is missing here is refused to every token.
_CALLS = {
    Scope.READ: """
        ServerReflectionInfo
        ListModels ListProperties ListComponents DescribeMixture ListParameterSets GetParameterSet
        Properties Flash Stability BubblePoint DewPoint Saturation CriticalPoint Azeotrope
        ThreePhase Partition Batch Stream
        GetJob ListJobs WatchJobs GetJobResult ListJobKinds
        GetPropertyPackageList GetPropertyPackage
        GetNumCompounds GetCompoundList GetConstPropList GetCompoundConstant
        GetTDependentPropList GetTDependentProperty GetPDependentPropList GetPDependentProperty
        GetNumPhases GetPhaseList GetPhaseInfo
        CalcAndGetLnPhi CalcSinglePhaseProp CalcTwoPhaseProp CheckSinglePhasePropSpec
        CheckTwoPhasePropSpec GetSinglePhasePropList GetTwoPhasePropList
        CalcEquilibrium CheckEquilibriumSpec GetUniversalConstantList GetUniversalConstant
    """,
    Scope.SUBMIT: "SubmitJobs CancelJob RetryJob DeleteJob",
    Scope.ADMIN: "SavePropertyPackage DeletePropertyPackage EditParameters DeleteParameterSet",
}
SCOPES = {name: scope for scope, names in _CALLS.items() for name in names.split()}


class Caller(NamedTuple):
    name: str | None  # the token's owner
    scope: Scope

    @property
    def sees_only(self) -> str | None:
        """The owner to whose jobs this caller is confined, if any."""
        return None if self.scope is Scope.ADMIN else self.name


ANYONE = Caller(None, Scope.ADMIN)  # in `local()`, and on a server without tokens
CALLER: ContextVar[Caller] = ContextVar("caller", default=ANYONE)


class Guard:
    """Admits calls by their tokens. Safe to share between threads."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._trusted: dict[str, tuple[Caller, float]] = {}  # real tokens only, so it stays small

    def admit(self, method: str, metadata: Iterable[tuple[str, Any]]) -> Caller:
        header = next((value for key, value in metadata if key == "authorization"), "")
        scheme, _, secret = header.partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationError(
                "a token is needed: set TIELINE_TOKEN, or send 'authorization: Bearer TOKEN'"
            )
        caller, needed = self._identify(secret.strip()), SCOPES.get(method)
        if needed is None:
            raise ForbiddenError(f"{method} is open to no scope")
        if caller.scope < needed:
            raise ForbiddenError(
                f"{method} needs the {needed.name.lower()} scope, "
                f"and this token of {caller.name} has {caller.scope.name.lower()}"
            )
        return caller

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
