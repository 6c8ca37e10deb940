"""A job in the queue."""

import logging
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from tieline.checks import check, count, mistake, several
from tieline.choices import ENDED, STATES, Record
from tieline.display.listings import Listing, MixtureParameters, job_row, job_state, job_summary
from tieline.jobs.result import JobResult
from tieline.transport.base import Transport, build, record, rows_record
from tieline_proto.arguments import plain
from tieline_proto.columns import read_error
from tieline_proto.deadlines import DEADLINE, duration
from tieline_proto.errors import Error, UnavailableError, WaitTimeoutError
from tieline_proto.v1 import jobs_pb2 as pb

MOST_WATCHED = 10_000  # the server's limit for one stream
RECONNECT = 0.25  # seconds

log = logging.getLogger("tieline.client")


class Job:
    """From `submit`, `Client.job` or `Client.jobs`. It lives in the database, not in this object.

    Attributes:
        id: Finds the job again, from any client of the same database.
        kind: Such as "critical_line".
        labels: As given at submission.
    """

    def __init__(self, transport: Transport, message: pb.Job) -> None:
        self._transport, self._seen = transport, message
        self.id: str = message.id
        self.kind: str = message.kind
        self.labels: dict[str, str] = dict(message.labels)

    @property
    def info(self) -> Record:
        """All fields of the message Job as they were last seen. It makes no call."""
        plainer = {"state": _state(self._seen), "arguments": plain(self._seen.arguments)}
        return record(self._seen) | plainer

    @property
    def state(self) -> str:
        """One of "queued", "running", "succeeded", "failed" and "cancelled", as of now."""
        return _state(self.refresh()._seen)

    @property
    def progress(self) -> float:
        """The share of its pieces that are finished, as of now."""
        return self.refresh()._seen.pieces_done / max(self._seen.pieces, 1)

    @property
    def error(self) -> Error | None:
        """Why it failed, if it has."""
        return read_error(self._seen.error) if self.state == "failed" else None

    @property
    def parameters(self) -> Record:
        """The values that it runs with and their sources, under "pure" and "binary"."""
        request = pb.GetJobRequest(id=self.id, parameters=True)
        return MixtureParameters(rows_record(self._transport.ask("GetJob", request).parameters))

    def refresh(self) -> "Job":
        self._ask("GetJob", pb.GetJobRequest(id=self.id))
        return self

    def wait(self, timeout: float | None = None) -> str:
        """Wait until the job has ended, through restarts of the server. Returns its state."""
        for _ in watch(self._transport, [self], timeout):
            pass
        return _state(self._seen)

    def result(self, timeout: float | None = None) -> JobResult:
        """Wait for the result. Raises the job's error, `JobCancelledError` or a `TimeoutError`."""
        deadline = _deadline(timeout)
        while True:
            self.wait(None if timeout is None else max(deadline - time.monotonic(), 0))
            try:
                return JobResult(self._ask("GetJobResult", pb.GetJobResultRequest(id=self.id)))
            except UnavailableError as error:
                if _state(self._seen) != "succeeded":  # it may be the job's own error
                    raise
                _pause(self._transport, deadline, error)

    def cancel(self) -> bool:
        """Stop the job. False if it had already succeeded or failed."""
        return _state(self._ask("CancelJob", pb.CancelJobRequest(id=self.id)).job) == "cancelled"

    def retry(self, time_limit: float | None = None) -> "Job":
        """Queue a failed or cancelled job again, keeping its finished pieces."""
        self._ask("RetryJob", build(pb.RetryJobRequest, id=self.id, time_limit=time_limit))
        return self

    def delete(self) -> None:
        """Remove a job that has ended, with its result."""
        self._transport.ask("DeleteJob", pb.DeleteJobRequest(id=self.id))

    def _ask(self, method: str, request: Any) -> Any:
        response = self._transport.ask(method, request)
        self._seen = pb.Job()
        self._seen.CopyFrom(response.job)  # a reference would keep a whole result in memory
        return response

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and other.id == self.id

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        info = self.info
        return f"<Job {self.id}: {job_summary(info)}; last seen {job_state(info)}>"


def as_jobs(transport: Transport, messages: Iterable[pb.Job]) -> list[Job]:
    return Listing((Job(transport, message) for message in messages), "jobs", job_row)


def listed(
    transport: Transport,
    state: str | Iterable[str] | None,
    kind: str | None,
    labels: Mapping[str, Any] | None,
    limit: int | None,
) -> list[Job]:
    states = several("state", () if state is None else state, str, "names")
    if unknown := [one for one in states if one not in STATES]:
        raise mistake("state", f"one of {', '.join(STATES)}", unknown[0])
    limit = None if limit is None else count("limit", limit)
    request = build(pb.ListJobsRequest, kind=kind, labels=as_text(labels))
    request.states.extend(f"JOB_STATE_{one.upper()}" for one in states)  # type: ignore[misc]
    jobs: list[pb.Job] = []
    while limit is None or len(jobs) < limit:
        request.page_size = 1000 if limit is None else min(limit - len(jobs), 1000)
        page = transport.ask("ListJobs", request)
        jobs += page.jobs
        if not page.next_page_token:
            break
        request.page_token = page.next_page_token
    return as_jobs(transport, jobs)


def watch(transport: Transport, jobs: Iterable[Job], timeout: float | None) -> Iterator[Job]:
    deadline = _deadline(timeout)
    pending = {job.id: job for job in several("jobs", jobs, Job, "jobs")}
    told: dict[str, pb.Job] = {}
    obstacles = {""}
    while pending:
        left = None if deadline == math.inf else max(deadline - time.monotonic(), 0)
        request = pb.WatchJobsRequest(ids=list(pending)[:MOST_WATCHED], timeout=left)
        try:
            for response in transport.watch(request):
                job = pending[response.job.id]
                job._seen = response.job
                if job._seen.obstacle not in obstacles and timeout != 0:
                    obstacles.add(job._seen.obstacle)
                    log.warning("job %s is waiting: %s", job.id, job._seen.obstacle)
                if _state(job._seen) in ENDED:
                    del pending[job.id]
                if told.get(job.id) != job._seen:  # a new stream starts with what is known
                    told[job.id] = job._seen
                    yield job
        except UnavailableError as error:
            _pause(transport, deadline, error)
            if "lost" not in obstacles:
                obstacles.add("lost")
                log.warning("waiting for the server: %s", error)
            continue
        if pending and time.monotonic() >= deadline:
            first, *others = pending.values()
            more = f", and {len(others)} more have not ended" if others else ""
            raise WaitTimeoutError(f"job {first.id} is still {job_state(first.info)}{more}")


def as_text(labels: Mapping[str, Any] | None) -> dict[str, str]:
    check("labels", labels, Mapping | None, "names and their values")
    return {str(name): str(value) for name, value in (labels or {}).items()}


def _state(job: pb.Job) -> str:
    return pb.JobState.Name(job.state).removeprefix("JOB_STATE_").lower()


def _deadline(timeout: float | None) -> float:
    seconds = math.inf if timeout is None else duration("timeout", timeout)
    return DEADLINE.get().within(seconds).end


def _pause(transport: Transport, deadline: float, error: UnavailableError) -> None:
    """Wait for a server that is down."""
    if transport.is_closed:
        raise error
    if time.monotonic() >= deadline:
        raise WaitTimeoutError(f"the time to wait has run out: {error}") from None
    time.sleep(RECONNECT)
