"""Run the methods of a blocking object on threads, so that they can be awaited."""

import asyncio
import contextvars
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from tieline_proto.deadlines import DEADLINE
from tieline_proto.errors import UnavailableError

P = ParamSpec("P")
T = TypeVar("T")


class Awaitable:
    """The awaitable form of a blocking object."""

    def __init__(self, blocking: Any, threads: ThreadPoolExecutor) -> None:
        self.blocking, self._threads = blocking, threads

    async def _run(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
        abandoned, context = threading.Event(), contextvars.copy_context()
        context.run(DEADLINE.set, DEADLINE.get()._replace(is_wanted=lambda: not abandoned.is_set()))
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


def awaitable(
    method: Callable[Concatenate[Any, P], T],
) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]:
    @wraps(method)
    async def call(self: Awaitable, /, *args: P.args, **keywords: P.kwargs) -> T:
        return await self._run(method, *args, **keywords)

    return call


def attribute(name: str) -> Any:
    """One of the blocking object's that takes no call."""
    return property(lambda self: getattr(self.blocking, name))
