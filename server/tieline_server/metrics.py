"""What a server tells Prometheus, summed over its processes."""

import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate

import prometheus_client as prometheus
from prometheus_client import core

from tieline_db import DatabaseError
from tieline_proto.errors import LimitError
from tieline_server import limits
from tieline_server.engine import Engine

BUCKETS = (2.5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60)

Tally = list[tuple[str, str, str, float]]  # what is counted, two labels, and the count

_SECONDS = len(BUCKETS) + 1  # the place of their sum, after the count of each bucket


class Metrics:
    """It counts in plain lists, since Prometheus's own counters cost as much as a small call.

    Attributes:
        of_others: Gives the tallies of the server's other processes.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine, self._lock = engine, threading.Lock()
        self._calls: dict[tuple[str, str], list[float]] = {}
        self._streams: Counter[str] = Counter()
        self.of_others: Callable[[], Iterable[Tally]] = list
        self.registry = prometheus.CollectorRegistry()
        prometheus.ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def count(self, method: str, status: str, seconds: float) -> None:
        with self._lock:
            if (row := self._calls.get((method, status))) is None:
                row = self._calls[method, status] = [0.0] * (_SECONDS + 1)
            row[bisect_left(BUCKETS, seconds)] += 1
            row[_SECONDS] += seconds

    @contextmanager
    def open_stream(self, method: str) -> Iterator[None]:
        """Count one for as long as it lasts, and refuse one too many."""
        with self._lock:
            if self._streams[method] >= limits.STREAMS:
                raise LimitError(f"{limits.STREAMS} streams are open; use unary calls")
            self._streams[method] += 1
        try:
            yield
        finally:
            with self._lock:
                self._streams[method] -= 1

    def tally(self) -> Tally:
        """Of this process."""
        found: Tally = [("mixtures", "", "", self._engine.cached)]
        found += [("failed", *key, n) for key, n in self._engine.failed_states.copy().items()]
        with self._lock:
            found += [("streams", method, "", n) for method, n in self._streams.items()]
            for (method, status), row in self._calls.items():
                found += [("calls", method, status, sum(row[:_SECONDS]))]
                found += [("seconds", method, str(place), n) for place, n in enumerate(row)]
        return found

    def collect(self) -> Iterator[core.Metric]:
        total: dict[tuple[str, str, str], float] = {}
        for tally in (self.tally(), *self.of_others()):
            for kind, first, second, count in tally:
                total[kind, first, second] = total.get((kind, first, second), 0) + count
        families = {
            "calls": core.CounterMetricFamily(
                "tieline_calls", "Calls and stream requests.", labels=["method", "status"]
            ),
            "failed": core.CounterMetricFamily(
                "tieline_failed_states", "States with no answer.", labels=["calculation", "cause"]
            ),
            "streams": core.GaugeMetricFamily(
                "tieline_open_streams", "Streams that are open.", labels=["method"]
            ),
            "mixtures": core.GaugeMetricFamily("tieline_cached_mixtures", "Mixtures.", labels=[]),
        }
        for (kind, *labels), count in total.items():
            if family := families.get(kind):
                family.add_metric([*filter(None, labels)], count)  # type: ignore[attr-defined]
        yield from (*families.values(), _histogram(total), self._jobs())

    def _jobs(self) -> core.Metric:
        jobs = core.GaugeMetricFamily(
            "tieline_jobs", "Unfinished jobs of all servers.", labels=["state"]
        )
        with suppress(DatabaseError):
            for state, count in self._engine.jobs.unfinished().items():
                jobs.add_metric([state], count)
        return jobs


def _histogram(total: dict[tuple[str, str, str], float]) -> core.Metric:
    family = core.HistogramMetricFamily(
        "tieline_call_seconds", "Time to answer.", labels=["method"]
    )
    ends = [*(str(float(end)) for end in BUCKETS), "+Inf"]
    for method in sorted({method for kind, method, _ in total if kind == "seconds"}):
        *counts, seconds = (total["seconds", method, str(k)] for k in range(_SECONDS + 1))
        family.add_metric([method], list(zip(ends, accumulate(counts), strict=True)), seconds)
    return family
