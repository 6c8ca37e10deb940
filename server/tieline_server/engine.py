"""The one path from a request to the kernels, behind the gRPC server and `tieline.local()`."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import tieline_db as db
from tieline_eos.calculations import CALCULATIONS, COMPOSITIONS
from tieline_proto.columns import Columns, Outcome
from tieline_proto.errors import InvalidInputError, UnavailableError
from tieline_proto.v1 import catalog_pb2, jobs_pb2
from tieline_server import failures, mixtures
from tieline_server.catalog import CatalogService
from tieline_server.jobs.service import JobService
from tieline_server.jobs.settings import Settings

CACHED_MIXTURES = 1024

_PURE = np.ones((1, 1))


class Engine:
    """Answers requests in this process. Safe to share between threads."""

    def __init__(self, database: str | Path | None, settings: Settings) -> None:
        try:
            self._database = db.open_database(database)
        except db.DatabaseError as error:
            raise failures.translate(error) from None
        catalog = db.Catalog(self._database)

        @lru_cache(CACHED_MIXTURES)
        def resolve(mixture: bytes) -> mixtures.Resolved:
            return mixtures.resolve(catalog, catalog_pb2.Mixture.FromString(mixture))

        self._resolve = resolve
        self._catalog = CatalogService(catalog, resolve)
        self.jobs = JobService(self._database, resolve, settings)
        self.is_closed = False

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        """Run a calculation on a serialised Mixture. Each column has one row, or one a state."""
        try:
            resolved = self._resolve(mixture)
            arguments = {**options, **columns}
            for name in _required(kind):
                if name not in arguments:
                    if name not in COMPOSITIONS or resolved.size > 1:
                        raise InvalidInputError(f"{name} is required")
                    arguments[name] = _PURE
            batch = CALCULATIONS[kind](resolved.mixture, **arguments)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None
        errors = {row: failures.from_cause(*why) for row, why in batch.failures.items()}
        return Outcome(batch.values, errors, resolved.warnings + batch.warnings)

    def ask(self, method: str, request: Any) -> Any:
        """Answer a unary call of CatalogService or JobService."""
        self._check_open()
        service = self._catalog if hasattr(self._catalog, method) else self.jobs
        try:
            return getattr(service, method)(request)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None

    def watch(
        self, request: jobs_pb2.WatchJobsRequest, is_wanted: Callable[[], bool] = lambda: True
    ) -> Iterator[jobs_pb2.WatchJobsResponse]:
        self._check_open()
        try:
            yield from self.jobs.WatchJobs(request, is_wanted)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None

    def close(self) -> None:
        self.is_closed = True
        self.jobs.stop()
        self._database.dispose()

    def _check_open(self) -> None:
        if self.is_closed:
            raise UnavailableError("this client is closed")


@lru_cache
def _required(kind: str) -> list[str]:
    _mixture, *parameters = inspect.signature(CALCULATIONS[kind]).parameters.values()
    return [one.name for one in parameters if one.default is one.empty]
