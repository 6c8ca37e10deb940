"""The one path from a request to the kernels, behind the gRPC server and `tieline.local()`."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import tieline_db as db
from tieline_db.tokens import Tokens
from tieline_eos import Failure
from tieline_eos.batch import CHECKPOINT
from tieline_eos.calculations.registry import COMPOSITIONS, REQUIRED, calculate
from tieline_proto.columns import Columns, Outcome
from tieline_proto.errors import Error, InvalidInputError, UnavailableError
from tieline_proto.patience import ENDLESS, PATIENCE
from tieline_proto.v1 import jobs_pb2
from tieline_server import cape_open, failures, limits
from tieline_server.catalog import CatalogService
from tieline_server.jobs.service import JobService
from tieline_server.jobs.settings import Settings
from tieline_server.mixtures.cache import Resolver
from tieline_server.parameters import ParameterService

_PURE = np.ones((1, 1))


class Engine:
    """Answers requests in this process. Safe to share between threads."""

    def __init__(self, database: str | Path | None, settings: Settings) -> None:
        with failures.translated():
            self._database = db.open_database(database)
        catalog = db.Catalog(self._database)
        self._resolve = resolve = Resolver(self._database)
        self.jobs = JobService(self._database, resolve, settings)
        self.tokens = Tokens(self._database)
        self.turns = limits.Turns()
        self.failed_states: Counter[tuple[str, str]] = Counter()  # by calculation and cause
        self._services = [
            CatalogService(catalog, resolve),
            self.jobs,
            ParameterService(self._database),
            *cape_open.services(self._database, catalog, resolve, self.calculate),
        ]
        self.is_closed = False

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        """Run a calculation on a serialised Mixture. Each column has one row, or one a state."""
        self._check_open()
        checkpoint = None
        if (patience := PATIENCE.get()) is not ENDLESS:
            patience.check()
            checkpoint = CHECKPOINT.set(patience.check)
        try:
            resolved = self._resolve(mixture)
            arguments = {**options, **columns}
            for name in REQUIRED[kind]:
                if name not in arguments:
                    if name not in COMPOSITIONS or resolved.size > 1:
                        raise InvalidInputError(f"{name} is required")
                    arguments[name] = _PURE
            batch = calculate(kind, resolved.mixture, arguments)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None
        finally:
            if checkpoint is not None:
                CHECKPOINT.reset(checkpoint)
        errors = self._errors(kind, batch.failures) if batch.failures else {}
        return Outcome(batch.values, errors, batch.warnings + resolved.warnings)

    @property
    def cached(self) -> int:
        """How many mixtures are ready for use."""
        return len(self._resolve)

    def size(self, mixture: bytes) -> int:
        """How many components a serialised Mixture has."""
        with failures.translated():
            return self._resolve(mixture).size

    def ask(self, method: str, request: Any) -> Any:
        """Answer a unary call of any service but ThermoService."""
        self._check_open()
        PATIENCE.get().check()
        service = next(one for one in self._services if hasattr(one, method))
        with failures.translated():
            return getattr(service, method)(request)

    def watch(
        self, request: jobs_pb2.WatchJobsRequest, is_wanted: Callable[[], bool] = lambda: True
    ) -> Iterator[jobs_pb2.WatchJobsResponse]:
        self._check_open()
        with failures.translated():
            yield from self.jobs.WatchJobs(request, is_wanted)

    def close(self) -> None:
        self.is_closed = True
        self.jobs.stop()
        self._database.dispose()

    def _errors(self, kind: str, failed: Mapping[int, Failure]) -> dict[int, Error]:
        """Rows that failed for the same reason share an exception."""
        counts = Counter(failed.values())
        for why, count in counts.items():
            self.failed_states[kind, why.cause.value] += count
        errors = {why: failures.from_cause(*why) for why in counts}
        return {row: errors[why] for row, why in failed.items()}

    def _check_open(self) -> None:
        if self.is_closed:
            raise UnavailableError("this client is closed")
