"""The cache of resolved mixtures, which follows edits of the parameters."""

import math
import time

import sqlalchemy as sa

import tieline_db as db
from tieline_db.editing import FRESHNESS, count_edits
from tieline_proto.v1 import catalog_pb2
from tieline_server import limits
from tieline_server.mixtures.resolve import Resolved, resolve


class Resolver:
    """Resolves serialised mixtures. Safe to share between threads.

    One that rests on shipped data alone never changes. For any other, the count of edits is read
    again after `FRESHNESS`, and an edit waits as long before it returns.
    """

    def __init__(self, database: sa.Engine) -> None:
        self._database, self._catalog = database, db.Catalog(database)
        self._cached = limits.cached(self._resolve)
        self._counted = (-math.inf, 0)  # when, and how many

    def __call__(self, mixture: bytes) -> Resolved:
        first = self._cached(mixture, None)
        return first if first.is_shipped else self._cached(mixture, self._edits())

    def __len__(self) -> int:
        return len(self._cached)

    def _edits(self) -> int:
        now, counted = time.monotonic(), self._counted
        if now - counted[0] >= FRESHNESS:
            counted = self._counted = now, count_edits(self._database)
        return counted[1]

    def _resolve(self, mixture: bytes, edits: int | None) -> Resolved:
        """It takes several queries, and is repeated if an edit falls between them."""
        while True:
            resolved = resolve(self._catalog, catalog_pb2.Mixture.FromString(mixture))
            if edits is None or (afterwards := count_edits(self._database)) == edits:
                return resolved
            edits = afterwards
