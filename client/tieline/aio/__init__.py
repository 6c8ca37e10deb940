"""The client for asyncio: the same calls, results and errors, awaited.

>>> async with tieline.aio.connect("localhost:50051") as tl:
...     mix = await tl.mixture("pc-saft", ["methane", "ethane"])
...     await mix.flash(T=200.0, p=2e6, z=[0.5, 0.5])

Each call runs the blocking client on a thread. Cancelling its task stops a batch between pieces.
"""

import asyncio
import math
from collections.abc import AsyncIterator, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from tieline import client, parameters
from tieline.aio.awaitable import Awaitable, attribute, awaitable
from tieline.aio.calculations import Calculations
from tieline.checks import entries
from tieline.choices import ENDED, Record
from tieline.display.listings import Listing, job_row, job_state
from tieline.jobs.job import Job as BlockingJob
from tieline.jobs.job import log
from tieline.jobs.result import JobResult
from tieline.jobs.submission import JOB_EXAMPLE
from tieline.mixture import Mixture as BlockingMixture
from tieline_proto.deadlines import DEADLINE, duration
from tieline_proto.errors import UnavailableError, WaitTimeoutError

__all__ = [
    "DEADLINE",
    "Client",
    "Job",
    "Mixture",
    "Parameters",
    "UnavailableError",
    "connect",
    "local",
]

THREADS = 64  # calls under way at once; others wait their turn
LONGEST_POLL = 0.5  # seconds between looks at a job; waiting for one holds no thread


class Job(Awaitable):
    """As `tieline.Job`. `info` has its state and progress as of the last call."""

    id: str = attribute("id")
    kind: str = attribute("kind")
    labels: dict[str, str] = attribute("labels")
    info: Record = attribute("info")

    cancel = awaitable(BlockingJob.cancel)
    delete = awaitable(BlockingJob.delete)

    async def refresh(self) -> Self:
        await self._run(BlockingJob.refresh)
        return self

    async def retry(self, time_limit: float | None = None) -> Self:
        await self._run(BlockingJob.retry, time_limit)
        return self

    async def changes(self) -> AsyncIterator[Record]:
        """Its `info` at once and then as it changes, until it has ended."""
        seen: Record = {}
        pause = 0.01
        while seen.get("state") not in ENDED:
            if seen:
                await asyncio.sleep(pause := min(1.5 * pause, LONGEST_POLL))
            with suppress(WaitTimeoutError):  # it is unfinished, or the server is restarting
                await self._run(BlockingJob.wait, 0)  # which also starts a local engine's workers
            if self.info != seen:
                yield (seen := self.info)

    async def wait(self, timeout: float | None = None) -> str:
        """Wait until the job has ended, through restarts of the server. Returns its state."""
        seconds = math.inf if timeout is None else duration("timeout", timeout)
        end = asyncio.get_running_loop().time() + seconds
        looking = asyncio.timeout(None)
        try:
            async with looking:
                async for info in self.changes():
                    if info["obstacle"]:
                        log.warning("job %s is waiting: %s", self.id, info["obstacle"])
                    looking.reschedule(None if end == math.inf else end)  # after one look at least
        except TimeoutError:
            if not looking.expired():
                raise
            raise WaitTimeoutError(f"job {self.id} is still {job_state(self.info)}") from None
        return self.info["state"]

    async def result(self, timeout: float | None = None) -> JobResult:
        await self.wait(timeout)
        return await self._run(BlockingJob.result, timeout)


class Mixture(Calculations):
    """As `tieline.Mixture`."""

    model: str = attribute("model")
    parameter_set: str = attribute("parameter_set")
    components: list[str] = attribute("components")
    parameters: Record = attribute("parameters")
    unfitted_pairs: list[tuple[str, str]] = attribute("unfitted_pairs")

    read_measured = awaitable(BlockingMixture.read_measured)

    async def submit(self, kind: str, **keywords: Any) -> Job:
        return Job(await self._run(BlockingMixture.submit, kind, **keywords), self._threads)


class Parameters(Awaitable):
    """As `Client.parameters` of the blocking client."""

    sets = awaitable(parameters.Parameters.sets)
    get = awaitable(parameters.Parameters.get)
    copy = awaitable(parameters.Parameters.copy)
    edit = awaitable(parameters.Parameters.edit)
    remove = awaitable(parameters.Parameters.remove)
    remove_group = awaitable(parameters.Parameters.remove_group)
    delete = awaitable(parameters.Parameters.delete)
    edit_component = awaitable(parameters.Parameters.edit_component)
    delete_component = awaitable(parameters.Parameters.delete_component)
    import_files = awaitable(parameters.Parameters.import_files)
    export = awaitable(parameters.Parameters.export)
    export_components = awaitable(parameters.Parameters.export_components)
    save_fit = awaitable(parameters.Parameters.save_fit)


class Client(Awaitable):
    """As `tieline.Client`, which is its attribute `blocking`."""

    def __init__(self, blocking: client.Client) -> None:
        super().__init__(blocking, ThreadPoolExecutor(THREADS, "tieline-aio"))
        self.parameters = Parameters(blocking.parameters, self._threads)

    models = awaitable(client.Client.models)
    properties = awaitable(client.Client.properties)
    calculations = awaitable(client.Client.calculations)
    components = awaitable(client.Client.components)
    job_kinds = awaitable(client.Client.job_kinds)
    packages = awaitable(client.Client.packages)
    delete_package = awaitable(client.Client.delete_package)

    async def mixture(self, model: str, components: Iterable[str], **options: Any) -> Mixture:
        found = await self._run(client.Client.mixture, model, components, **options)
        return Mixture(found, self._threads)

    async def package(self, name: str) -> Mixture:
        return Mixture(await self._run(client.Client.package, name), self._threads)

    async def save_package(self, name: str, mixture: Mixture, **options: Any) -> None:
        await self._run(client.Client.save_package, name, _blocking(mixture), **options)

    async def submit(self, kind: str, **keywords: Any) -> Job:
        return (await self.submit_many([{"kind": kind, **keywords}]))[0]

    async def submit_many(self, jobs: Iterable[Mapping[str, Any]]) -> list[Job]:
        given = entries("jobs", jobs, JOB_EXAMPLE)
        plain = [{name: _blocking(value) for name, value in job.items()} for job in given]
        return self._jobs(await self._run(client.Client.submit_many, plain))

    async def job(self, id: str) -> Job:
        return Job(await self._run(client.Client.job, id), self._threads)

    async def jobs(self, state: str | Iterable[str] | None = None, **conditions: Any) -> list[Job]:
        return self._jobs(await self._run(client.Client.jobs, state, **conditions))

    async def close(self) -> None:
        await asyncio.to_thread(self.blocking.close)
        self._threads.shutdown(wait=False)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _jobs(self, jobs: list[BlockingJob]) -> list[Job]:
        return Listing((Job(job, self._threads) for job in jobs), "jobs", job_row)


def connect(address: str | None = None, **options: Any) -> Client:
    """Takes what `tieline.connect` does."""
    return Client(client.connect(address, **options))


def local(database: str | Path | None = None, **options: Any) -> Client:
    """Takes what `tieline.local` does. It blocks while the engine loads."""
    return Client(client.local(database, **options))


def _blocking(value: Any) -> Any:
    return value.blocking if isinstance(value, Awaitable) else value
