"""The workers: a Dask cluster somewhere, or one inside this process."""

import logging
import os
import secrets
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

import dask.config
from distributed import Client, Future, KilledWorker, Scheduler, SpecCluster, Worker
from distributed.comm import inproc

from tieline_server.jobs.settings import Settings
from tieline_server.jobs.task import End, Reply, Task, close_processes, perform

Pending = Future[Reply]

TIMEOUT = 8.0  # seconds for the scheduler to answer; well within a claim's lease

# The local cluster speaks in memory. Dask insists on HTTP servers, so those get no pages.
_LOCAL = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.tick.limit": "1h",
    "distributed.admin.large-graph-warning-threshold": "1GB",
}
_LOOPBACK = "127.0.0.1"


class PoolError(Exception):
    """The scheduler cannot be reached."""


class Pool:
    """A connection to the workers, for one thread. After a `PoolError`, close it and make
    another.
    """

    def __init__(self, settings: Settings) -> None:
        self._resources = ExitStack()
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            address = settings.scheduler or self._start_cluster(settings.workers or _cores())
            self._client = Client(address, timeout=TIMEOUT, set_as_default=False)
        except OSError as error:
            self._resources.close()
            raise PoolError(str(error)) from error
        self._resources.callback(self._client.close, timeout=2)

    def slots(self) -> int:
        """How many tasks the workers can do at once."""
        return sum(self._call(self._client.nthreads, callback_timeout=TIMEOUT).values())

    def start(self, task: Task, name: str, on_end: Callable[[Pending], None]) -> Pending:
        key = f"{name}-{secrets.token_hex(8)}"
        future = self._call(self._client.submit, perform, task, key=key)
        future.add_done_callback(on_end)
        return future

    def reply(self, future: Pending) -> Reply:
        """What became of a task that has ended."""
        try:
            return future.result(TIMEOUT)
        except KilledWorker:
            return Reply(End.CRASHED, message="the Dask worker was lost")
        except Exception as error:
            if future.status == "error":  # as when the worker cannot import tieline
                message = f"the worker cannot run it: {error!r}"
                return Reply(End.FAILED, cause="CAUSE_UNAVAILABLE", message=message)
            return Reply(End.ABANDONED)  # lost with the scheduler, or with the worker that held it
        finally:
            future.release()

    def close(self) -> None:
        with suppress(OSError):
            self._resources.close()

    def _start_cluster(self, workers: int) -> SpecCluster:
        """Its threads only watch over worker processes, so it needs no processes itself."""
        dask.config.set(_LOCAL)
        self._resources.callback(close_processes)
        inproc.global_manager._ip = _LOOPBACK  # or Dask looks for a route to the internet
        common = {"protocol": "inproc", "dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
        worker = common | {"nthreads": workers, "memory_limit": None}
        cluster = SpecCluster(
            scheduler={"cls": Scheduler, "options": common},
            workers={0: {"cls": Worker, "options": worker}},
            silence_logs=logging.ERROR,
        )
        return self._resources.enter_context(cluster)

    def _call(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self._client.status != "running":
            raise PoolError("the connection was lost")
        try:
            return function(*arguments, **options)
        except Exception as error:  # Dask has no one type for a connection that has closed
            raise PoolError(str(error) or type(error).__name__) from error


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
