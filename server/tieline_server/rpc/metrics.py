"""What a server tells Prometheus."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import prometheus_client as prometheus
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from tieline_db import DatabaseError
from tieline_server.engine import Engine

BUCKETS = (1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60)  # s


class Metrics:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.registry = registry = prometheus.CollectorRegistry()
        calls = prometheus.Counter(
            "tieline_calls", "Calls and stream requests.", ["method", "status"], registry=registry
        )
        seconds = prometheus.Histogram(
            "tieline_call_seconds",
            "Time to answer.",
            ["method"],
            buckets=BUCKETS,
            registry=registry,
        )
        self.streams = prometheus.Gauge(
            "tieline_open_streams", "Streams that are open.", ["method"], registry=registry
        )
        self._calls: Any = cache(calls.labels)  # `labels` takes longer than the counting
        self._seconds: Any = cache(seconds.labels)
        prometheus.ProcessCollector(registry=registry)
        registry.register(self)

    def count(self, method: str, status: str, seconds: float) -> None:
        self._calls(method, status).inc()
        self._seconds(method).observe(seconds)

    def collect(self) -> Iterator[Metric]:
        """What is read only when Prometheus asks."""
        failures = CounterMetricFamily(
            "tieline_failed_states", "States with no answer.", labels=["calculation", "cause"]
        )
        for labels, count in self._engine.failed_states.copy().items():
            failures.add_metric(labels, count)
        yield failures
        yield GaugeMetricFamily("tieline_cached_mixtures", "Mixtures.", self._engine.cached)
        jobs = GaugeMetricFamily(
            "tieline_jobs", "Unfinished jobs of all servers.", labels=["state"]
        )
        with suppress(DatabaseError):
            for state, count in self._engine.jobs.unfinished().items():
                jobs.add_metric([state], count)
        yield jobs
