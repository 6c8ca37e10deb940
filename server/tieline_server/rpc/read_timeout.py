"""Ends calls whose request never arrives, since each holds a thread while it waits."""

import threading
import time
from collections.abc import Iterator

import grpc

SWEEP = 1.0  # seconds


class ReadTimeout:
    def __init__(self) -> None:
        self._waiting: dict[grpc.ServicerContext, float] = {}  # with the time at which each ends
        self._closed = threading.Event()
        threading.Thread(target=self._sweep, name="tieline-read-timeout", daemon=True).start()

    def first(
        self, requests: Iterator[bytes], context: grpc.ServicerContext, seconds: float
    ) -> bytes | None:
        """The call's request. If it takes too long, the call is cancelled."""
        self._waiting[context] = time.monotonic() + seconds
        try:
            return next(requests, None)
        finally:
            del self._waiting[context]

    def close(self) -> None:
        self._closed.set()

    def _sweep(self) -> None:
        while not self._closed.wait(SWEEP):
            for context, end in self._waiting.copy().items():
                if end < time.monotonic():
                    context.cancel()
