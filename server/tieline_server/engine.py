"""The one path from a request to the kernels, with the scopes and limits that hold on it."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tieline_db as db
from tieline_db.packages import Packages
from tieline_db.tokens import Tokens
from tieline_eos import Batch, Failure, Mixture
from tieline_eos.batch import CHECKPOINT
from tieline_eos.catalog.declaration import Calculation
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.single import Shortcut
from tieline_proto.columns import Columns, Outcome
from tieline_proto.deadlines import DEADLINE, NO_DEADLINE
from tieline_proto.errors import Error, UnavailableError
from tieline_proto.scopes import SCOPES, Scope
from tieline_proto.services import METHODS
from tieline_proto.single import Answer, Layout, Single, as_columns
from tieline_proto.v1 import jobs_pb2
from tieline_server import cape_open, failures, limits
from tieline_server.access import CALLER
from tieline_server.catalog import CatalogService
from tieline_server.jobs.service import JobService
from tieline_server.jobs.settings import Settings
from tieline_server.mixtures.cache import Resolver
from tieline_server.mixtures.resolve import Resolved
from tieline_server.parameters import ParameterService
from tieline_server.single import SingleService
from tieline_server.thermo import KINDS, ThermoService

_OF_CALCULATIONS = {name: Scope[one.scope.upper()] for name, one in CALCULATIONS.items()}
NEEDED_SCOPES = SCOPES | {method: _OF_CALCULATIONS[kind] for method, kind in KINDS.items()}
"""For every call that anyone may make."""


class Engine:
    """Answers requests in this process, for whoever `access.CALLER` holds.

    It is safe to share between threads.
    """

    def __init__(self, database: str | Path | None, settings: Settings) -> None:
        with failures.translated():
            self._database = db.open_database(database)
        catalog = db.Catalog(self._database)
        self._resolve = resolve = Resolver(self._database)
        self.jobs = JobService(self._database, resolve, settings)
        self.tokens = Tokens(self._database)
        self.batches = limits.BatchLimiter()
        self.failed_states: Counter[tuple[str, str]] = Counter()  # by calculation and cause
        services = [
            CatalogService(catalog, resolve),
            self.jobs,
            ParameterService(self._database),
            ThermoService(self.calculate),
            SingleService(self.prepare),
            *cape_open.services(self._database, catalog, resolve, self.calculate),
        ]
        self._handlers = {
            name: getattr(one, name) for one in services for name in METHODS if hasattr(one, name)
        }
        self.is_closed = False

    def authorize(self, method: str) -> None:
        """Refuse a call that the caller may not make. A transport may ask before it reads one."""
        CALLER.get().require(NEEDED_SCOPES.get(method), method)

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        """Run a calculation on a serialised Mixture. Each column has one row, or one a state."""
        caller, calculation = CALLER.get(), CALCULATIONS[kind]
        caller.require(_OF_CALCULATIONS[kind], kind)
        self._check_open()
        checkpoint = None
        if (deadline := DEADLINE.get()) is not NO_DEADLINE:
            deadline.check()
            checkpoint = CHECKPOINT.set(deadline.check)
        try:
            resolved = self._resolve(mixture)
            if caller.is_limited:
                batch = self._within_limits(calculation, resolved.mixture, options, columns)
            else:
                batch = calculation.run(resolved.mixture, {**options, **columns})
        except failures.EXPECTED as error:
            raise failures.translate(error) from None
        finally:
            if checkpoint is not None:
                CHECKPOINT.reset(checkpoint)
        errors = self._errors(kind, batch.failures) if batch.failures else {}
        return Outcome(batch.values, errors, batch.warnings + resolved.warnings)

    def prepare(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], layout: Layout
    ) -> Single:
        """`calculate` for one state at a time, with all done beforehand that can be."""
        scope, calculation = _OF_CALCULATIONS[kind], CALCULATIONS[kind]
        known: tuple[Resolved | None, Shortcut | None] = None, None

        def one_state(numbers: Sequence[float]) -> Answer:
            nonlocal known
            (resolved, shortcut), caller = known, CALLER.get()
            if shortcut and resolved and (caller.scope or 0) >= scope and not self.is_closed:
                if (deadline := DEADLINE.get()).end < math.inf:
                    deadline.check()
                is_current = resolved.is_shipped or self._resolved(mixture) is resolved
                if is_current and (values := shortcut(numbers)) is not None:
                    return values, resolved.warnings
            columns, errors, warnings = self.calculate(
                kind, mixture, options, as_columns(layout, numbers)
            )
            if errors:
                raise errors[0]
            if calculation.shortcut and (latest := self._resolved(mixture)) is not resolved:
                known = latest, calculation.for_one_state(latest.mixture, options, layout)
            return {name: column[0] for name, column in columns.items()}, warnings

        return one_state

    def stored_mixtures(self) -> Iterator[Mixture]:
        """Those of the property packages that can be resolved."""
        with suppress(db.DatabaseError):
            for package in Packages(self._database).all():
                with suppress(Error):
                    yield self._resolved(package.mixture).mixture

    @property
    def location(self) -> str:
        """By which another process can open the database. It may hold a password."""
        return self._database.url.render_as_string(hide_password=False)

    def ask(self, method: str, request: Any) -> Any:
        """Answer a unary call of any service, or one request of the call Stream."""
        self.authorize(method)
        self._check_open()
        DEADLINE.get().check()
        # A bulky call limits what it holds instead, since measuring a message copies it.
        if CALLER.get().is_limited and method not in limits.BULKY:
            limits.check_request(method, request.ByteSize())
        try:
            return self._handlers[method](request)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None

    def watch(
        self, request: jobs_pb2.WatchJobsRequest, is_wanted: Callable[[], bool] = lambda: True
    ) -> Iterator[jobs_pb2.WatchJobsResponse]:
        """Answer the call WatchJobs."""
        self.authorize("WatchJobs")
        self._check_open()
        with failures.translated():
            yield from self.jobs.WatchJobs(request, is_wanted)

    @property
    def cached(self) -> int:
        """How many mixtures are ready for use."""
        return len(self._resolve)

    def close(self) -> None:
        self.is_closed = True
        self.jobs.stop()
        self._database.dispose()

    def _resolved(self, mixture: bytes) -> Resolved:
        try:
            return self._resolve(mixture)
        except failures.EXPECTED as error:
            raise failures.translate(error) from None

    def _within_limits(
        self, what: Calculation, mixture: Mixture, options: Mapping[str, Any], columns: Columns
    ) -> Batch:
        """Refuse a batch before memory is set aside for it, or make it wait for a slot."""
        states, arguments = max(map(len, columns.values()), default=1), {**options, **columns}
        if states <= limits.FEW_STATES:
            return what.run(mixture, arguments)
        limits.check_count("states in one message", states, limits.STATES)
        width = what.numbers_per_state(mixture.n, options)
        limits.check_bytes("the results of one message", 8 * states * width, limits.RESULT_BYTES)
        if not what.is_iterative and states * max(width, mixture.n) <= limits.FEW_VALUES:
            return what.run(mixture, arguments)
        with self.batches.slot(sum(column.nbytes for column in columns.values())):
            return what.run(mixture, arguments)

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
