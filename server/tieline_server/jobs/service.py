"""The calls of JobService, from request message to response message."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence

import sqlalchemy as sa

from tieline_db.ledger import (
    CANCELLED,
    ENDED,
    FAILED,
    QUEUED,
    RUNNING,
    SUCCEEDED,
    JobRow,
    Ledger,
    NewJob,
)
from tieline_eos.jobs import job_kinds
from tieline_proto.deadlines import DEADLINE
from tieline_proto.errors import (
    Error,
    InvalidInputError,
    JobCancelledError,
    JobStateError,
    LimitError,
    UnavailableError,
    error_for,
)
from tieline_proto.v1 import jobs_pb2 as pb
from tieline_server import failures, limits
from tieline_server.access import CALLER
from tieline_server.declarations import quantity_info
from tieline_server.jobs.admission import admit, check_labels, check_text, time_limit
from tieline_server.jobs.legends import write_legends
from tieline_server.jobs.settings import Settings
from tieline_server.jobs.supervisor import Supervisor
from tieline_server.mixtures.resolve import Resolved
from tieline_server.pages import read_token, write_token

MAX_JOBS = 10_000  # in one call
MAX_SUBMISSION = 512 << 20  # bytes of pieces in one call; a small request can span a large grid
PAGE_SIZE, MAX_PAGE_SIZE = 100, 1000
QUICKEST_POLL, SLOWEST_POLL = 0.01, 0.25  # seconds between a watch's looks at the ledger

_STATES = {number: name.removeprefix("JOB_STATE_").lower() for name, number in pb.JobState.items()}


class JobService:
    def __init__(
        self, database: sa.Engine, resolve: Callable[[bytes], Resolved], settings: Settings
    ) -> None:
        self._ledger = Ledger(database)
        self._resolve, self._settings = resolve, settings
        self._supervisor = Supervisor(database, settings)
        self._stopped = threading.Event()

    def start(self) -> None:
        """Run whatever the ledger holds. Submitting or awaiting a job has this effect too."""
        self._supervisor.wake()

    def stop(self, grace: float = 0.0) -> None:
        """Stop running jobs, then end all watches."""
        self._supervisor.stop(grace)
        self._stopped.set()

    def unfinished(self) -> dict[str, int]:
        return {state: self._ledger.count(state) for state in (QUEUED, RUNNING)}

    def SubmitJobs(self, request: pb.SubmitJobsRequest) -> pb.SubmitJobsResponse:
        _check_count("jobs", len(request.jobs))
        rows = self._ledger.submit(list(self._admitted(request)), limits.QUEUED_JOBS)
        self._supervisor.wake()
        return pb.SubmitJobsResponse(jobs=map(self._job, rows))

    def GetJob(self, request: pb.GetJobRequest) -> pb.GetJobResponse:
        row = self._ledger.details(self._own(request.id))
        response = pb.GetJobResponse(job=self._job(row))
        if request.parameters:
            response.parameters.ParseFromString(row.report)
        return response

    def ListJobs(self, request: pb.ListJobsRequest) -> pb.ListJobsResponse:
        [before] = read_token(request.page_token, 1, digits=18)
        size = min(request.page_size or PAGE_SIZE, MAX_PAGE_SIZE)
        if not all(state and state in _STATES for state in request.states):
            raise InvalidInputError(f"states: choose from {', '.join(list(_STATES.values())[1:])}")
        check_labels(request.labels)
        rows = self._ledger.page(
            size + 1,
            before=before or None,
            states={_STATES[state] for state in request.states},
            kind=check_text("kind", request.kind),
            labels=request.labels,
            owner=CALLER.get().sees_only,
        )
        token = write_token(rows[size - 1].number) if len(rows) > size else ""
        return pb.ListJobsResponse(jobs=map(self._job, rows[:size]), next_page_token=token)

    def WatchJobs(
        self, request: pb.WatchJobsRequest, is_wanted: Callable[[], bool]
    ) -> Iterator[pb.WatchJobsResponse]:
        _check_count("ids", len(request.ids))
        timeout = request.timeout if request.HasField("timeout") else math.inf
        if not timeout >= 0:
            raise InvalidInputError(f"timeout must not be negative, but is {timeout:g}")
        start = time.monotonic()
        seen: dict[str, tuple[object, ...] | None] = {
            check_text("ids", id_): None for id_ in request.ids
        }
        self._check_owner(list(seen))
        while is_wanted():
            for row in self._ledger.get(list(seen)):
                if seen[row.id] is None and row.state not in ENDED:
                    self._supervisor.wake()
                obstacle = row.state == QUEUED and self._supervisor.obstacle
                if seen[row.id] != (stage := (row.state, row.pieces_done, row.attempts, obstacle)):
                    seen[row.id] = stage
                    yield pb.WatchJobsResponse(job=self._job(row))
                if row.state in ENDED:
                    del seen[row.id]
            waited = time.monotonic() - start
            if not seen or waited >= timeout:
                return
            pause = min(QUICKEST_POLL + waited / 10, SLOWEST_POLL) + len(seen) * 2e-4
            if self._stopped.wait(min(pause, timeout - waited)):
                raise UnavailableError("the server is stopping")

    def GetJobResult(self, request: pb.GetJobResultRequest) -> pb.GetJobResultResponse:
        row = self._ledger.details(self._own(request.id), with_result=True)
        if row.state == FAILED:
            raise error_for(row.cause, f"job {row.id} failed: {row.message}")
        if row.state == CANCELLED:
            raise JobCancelledError(f"job {row.id} was cancelled")
        if row.state != SUCCEEDED:
            raise JobStateError(f"job {row.id} is still {row.state}")
        response = pb.GetJobResultResponse(job=self._job(row))
        response.parameters.ParseFromString(row.report)
        response.result.ParseFromString(row.data)
        write_legends(row.kind, response.result)
        return response

    def CancelJob(self, request: pb.CancelJobRequest) -> pb.CancelJobResponse:
        return pb.CancelJobResponse(job=self._job(self._ledger.cancel(self._own(request.id))))

    def RetryJob(self, request: pb.RetryJobRequest) -> pb.RetryJobResponse:
        row = self._ledger.retry(self._own(request.id), time_limit(request))
        if row.state == SUCCEEDED:
            raise JobStateError(f"job {row.id} has succeeded; submit a new one to run it again")
        self._supervisor.wake()
        return pb.RetryJobResponse(job=self._job(row))

    def DeleteJob(self, request: pb.DeleteJobRequest) -> pb.DeleteJobResponse:
        if not self._ledger.delete(self._own(request.id)):
            raise JobStateError(f"job {request.id} has not ended; cancel it first")
        return pb.DeleteJobResponse()

    def ListJobKinds(self, request: pb.ListJobKindsRequest) -> pb.ListJobKindsResponse:
        return pb.ListJobKindsResponse(
            kinds=[
                pb.JobKind(
                    name=name,
                    summary=kind.summary,
                    takes_mixture=kind.takes_mixture,
                    inputs=map(quantity_info, kind.inputs),
                )
                for name, kind in sorted(job_kinds().items())
            ]
        )

    def _job(self, row: JobRow) -> pb.Job:
        job = _message(row)
        job.obstacle = self._supervisor.obstacle if row.state == QUEUED else ""
        return job

    def _own(self, id_: str) -> str:
        self._check_owner([check_text("id", id_)])
        return id_

    def _check_owner(self, ids: Sequence[str]) -> None:
        if (owner := CALLER.get().sees_only) is not None:
            self._ledger.check_owner(ids, owner)

    def _admitted(self, request: pb.SubmitJobsRequest) -> Iterator[NewJob]:
        size, owner = 0, CALLER.get().name
        for number, one in enumerate(request.jobs, start=1):
            DEADLINE.get().check()
            try:
                new = admit(one, self._resolve, self._settings.time_limit)
            except (Error, *failures.EXPECTED) as error:
                public = error if isinstance(error, Error) else failures.translate(error)
                where = f"job {number} of {len(request.jobs)}: " if len(request.jobs) > 1 else ""
                raise type(public)(f"{where}{public}") from None
            size += sum(map(len, [*new.pieces, new.parameters, new.report]))
            if size > MAX_SUBMISSION:
                raise LimitError(
                    f"jobs: their inputs pass {MAX_SUBMISSION >> 20} MiB; submit fewer"
                )
            # Each owner has keys of its own. No key or name holds a line break.
            key = f"{owner}\n{new.key}" if owner and new.key else new.key
            yield new._replace(owner=owner, key=key)


def _check_count(field: str, count: int) -> None:
    if count > MAX_JOBS:
        raise LimitError(f"{field}: a call takes at most {MAX_JOBS:,}, not {count:,}")


def _message(row: JobRow) -> pb.Job:
    copied = ("id", "kind", "owner", "time_limit", "pieces", "pieces_done", "seconds", "attempts")
    job = pb.Job(
        **{name: getattr(row, name) for name in copied},
        state=f"JOB_STATE_{row.state.upper()}",
        key=row.key and row.key.rpartition("\n")[2],
        priority=-row.rank,
        version=row.version,
        error=row.cause and {"cause": row.cause, "message": row.message},
    )
    job.MergeFromString(row.summary)
    for name in ("submitted", "started", "ended"):
        if seconds := getattr(row, name):
            getattr(job, name).FromMilliseconds(round(1000 * seconds))
    return job
