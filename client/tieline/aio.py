"""The client for asyncio: the same calls, results and errors, awaited.

>>> async with tieline.aio.connect("localhost:50051") as tl:
...     mix = await tl.mixture("pc-saft", ["methane", "ethane"])
...     await mix.flash(T=200.0, p=2e6, z=[0.5, 0.5])

Each call runs the blocking client on a thread. Cancelling its task stops a batch between pieces.
"""

import asyncio
import contextvars
import math
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

import tieline
from tieline import parameters
from tieline.checks import entries
from tieline.choices import ENDED, Record
from tieline.display.listings import Listing, job_row, job_state
from tieline.jobs.job import log
from tieline.jobs.submission import JOB_EXAMPLE
from tieline_proto.errors import UnavailableError, WaitTimeoutError
from tieline_proto.patience import PATIENCE, duration

P = ParamSpec("P")
T = TypeVar("T")

__all__ = ["Client", "Job", "Mixture", "Parameters", "connect", "local"]

THREADS = 64  # calls under way at once; others wait their turn
LONGEST_POLL = 0.5  # seconds between looks at a job; waiting for one holds no thread


class _Form:
    """The awaitable form of a blocking object."""

    def __init__(self, blocking: Any, threads: ThreadPoolExecutor) -> None:
        self.blocking, self._threads = blocking, threads

    async def _run(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
        abandoned, context = threading.Event(), contextvars.copy_context()
        context.run(PATIENCE.set, PATIENCE.get()._replace(is_wanted=lambda: not abandoned.is_set()))
        call = partial(context.run, function, self.blocking, *args, **keywords)
        try:
            running = self._threads.submit(call)
        except RuntimeError:
            raise UnavailableError("this client is closed") from None
        try:
            return await asyncio.wrap_future(running)
        finally:
            abandoned.set()

    def __repr__(self) -> str:
        return f"<aio.{repr(self.blocking).removeprefix('<')}"


def _awaitable(
    method: Callable[Concatenate[Any, P], T],
) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]:
    @wraps(method)
    async def call(self: _Form, /, *args: P.args, **keywords: P.kwargs) -> T:
        return await self._run(method, *args, **keywords)

    return call


def _attribute(name: str) -> Any:
    """One of the blocking object's that takes no call."""
    return property(lambda self: getattr(self.blocking, name))


class Job(_Form):
    """As `tieline.Job`. `info` has its state and progress as of the last call."""

    id: str = _attribute("id")
    kind: str = _attribute("kind")
    labels: dict[str, str] = _attribute("labels")
    info: Record = _attribute("info")

    cancel = _awaitable(tieline.Job.cancel)
    delete = _awaitable(tieline.Job.delete)

    async def refresh(self) -> Self:
        await self._run(tieline.Job.refresh)
        return self

    async def retry(self, time_limit: float | None = None) -> Self:
        await self._run(tieline.Job.retry, time_limit)
        return self

    async def changes(self) -> AsyncIterator[Record]:
        """Its `info` at once and then as it changes, until it has ended."""
        seen: Record = {}
        pause = 0.01
        while seen.get("state") not in ENDED:
            if seen:
                await asyncio.sleep(pause := min(1.5 * pause, LONGEST_POLL))
            with suppress(WaitTimeoutError):  # it is unfinished, or the server is restarting
                await self._run(tieline.Job.wait, 0)  # which also starts a local engine's workers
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

    async def result(self, timeout: float | None = None) -> tieline.JobResult:
        await self.wait(timeout)
        return await self._run(tieline.Job.result, timeout)


class Mixture(_Form):
    """As `tieline.Mixture`."""

    model: str = _attribute("model")
    parameter_set: str = _attribute("parameter_set")
    components: list[str] = _attribute("components")
    parameters: Record = _attribute("parameters")
    unfitted_pairs: list[tuple[str, str]] = _attribute("unfitted_pairs")

    properties = _awaitable(tieline.Mixture.properties)
    flash = _awaitable(tieline.Mixture.flash)
    stability = _awaitable(tieline.Mixture.stability)
    bubble_point = _awaitable(tieline.Mixture.bubble_point)
    dew_point = _awaitable(tieline.Mixture.dew_point)
    saturation = _awaitable(tieline.Mixture.saturation)
    critical_point = _awaitable(tieline.Mixture.critical_point)
    azeotrope = _awaitable(tieline.Mixture.azeotrope)
    three_phase = _awaitable(tieline.Mixture.three_phase)
    partition = _awaitable(tieline.Mixture.partition)
    read_measured = _awaitable(tieline.Mixture.read_measured)

    async def submit(self, kind: str, **keywords: Any) -> Job:
        return Job(await self._run(tieline.Mixture.submit, kind, **keywords), self._threads)


class Parameters(_Form):
    """As `Client.parameters` of the blocking client."""

    sets = _awaitable(parameters.Parameters.sets)
    get = _awaitable(parameters.Parameters.get)
    copy = _awaitable(parameters.Parameters.copy)
    edit = _awaitable(parameters.Parameters.edit)
    remove = _awaitable(parameters.Parameters.remove)
    delete = _awaitable(parameters.Parameters.delete)
    edit_component = _awaitable(parameters.Parameters.edit_component)
    delete_component = _awaitable(parameters.Parameters.delete_component)
    import_files = _awaitable(parameters.Parameters.import_files)
    export = _awaitable(parameters.Parameters.export)
    export_components = _awaitable(parameters.Parameters.export_components)
    save_fit = _awaitable(parameters.Parameters.save_fit)


class Client(_Form):
    """As `tieline.Client`, which is its attribute `blocking`."""

    def __init__(self, blocking: tieline.Client) -> None:
        super().__init__(blocking, ThreadPoolExecutor(THREADS, "tieline-aio"))
        self.parameters = Parameters(blocking.parameters, self._threads)

    models = _awaitable(tieline.Client.models)
    properties = _awaitable(tieline.Client.properties)
    components = _awaitable(tieline.Client.components)
    job_kinds = _awaitable(tieline.Client.job_kinds)
    packages = _awaitable(tieline.Client.packages)
    delete_package = _awaitable(tieline.Client.delete_package)

    async def mixture(self, model: str, components: Iterable[str], **options: Any) -> Mixture:
        found = await self._run(tieline.Client.mixture, model, components, **options)
        return Mixture(found, self._threads)

    async def package(self, name: str) -> Mixture:
        return Mixture(await self._run(tieline.Client.package, name), self._threads)

    async def save_package(self, name: str, mixture: Mixture, **options: Any) -> None:
        await self._run(tieline.Client.save_package, name, _blocking(mixture), **options)

    async def submit(self, kind: str, **keywords: Any) -> Job:
        return (await self.submit_many([{"kind": kind, **keywords}]))[0]

    async def submit_many(self, jobs: Iterable[Mapping[str, Any]]) -> list[Job]:
        given = entries("jobs", jobs, JOB_EXAMPLE)
        plain = [{name: _blocking(value) for name, value in job.items()} for job in given]
        return self._jobs(await self._run(tieline.Client.submit_many, plain))

    async def job(self, id: str) -> Job:
        return Job(await self._run(tieline.Client.job, id), self._threads)

    async def jobs(self, state: str | Iterable[str] | None = None, **conditions: Any) -> list[Job]:
        return self._jobs(await self._run(tieline.Client.jobs, state, **conditions))

    async def close(self) -> None:
        await asyncio.to_thread(self.blocking.close)
        self._threads.shutdown(wait=False)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _jobs(self, jobs: list[tieline.Job]) -> list[Job]:
        return Listing((Job(job, self._threads) for job in jobs), "jobs", job_row)


def connect(address: str | None = None, **options: Any) -> Client:
    """Takes what `tieline.connect` does."""
    return Client(tieline.connect(address, **options))


def local(database: str | Path | None = None, **options: Any) -> Client:
    """Takes what `tieline.local` does. It blocks while the engine loads."""
    return Client(tieline.local(database, **options))


def _blocking(value: Any) -> Any:
    return value.blocking if isinstance(value, _Form) else value
