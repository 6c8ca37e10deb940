"""The commands on jobs that are in the queue."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from cyclopts import App

import tieline
from tieline import InvalidInputError
from tieline.choices import ENDED, UNFINISHED
from tieline.cli.options import DEFAULTS, Common, Labels, Output, Timeout, assignments
from tieline.cli.output import print_error, print_json, show
from tieline.cli.waiting import collect, follow, print_diagnostics, status
from tieline.display.listings import Listing, job_row
from tieline.io.units import quantity

app = App(name="jobs", help="List, watch, collect and cancel jobs.")


@app.command(name="list")
def list_jobs(
    *,
    state: tuple[str, ...] = (),
    kind: str | None = None,
    labels: Labels = (),
    limit: int = 50,
    options: Common = DEFAULTS,
) -> None:
    """List jobs, from the newest to the oldest.

    Args:
        state: Any of queued, running, succeeded, failed and cancelled.
        kind: Only jobs of this kind.
        labels: Only jobs with each NAME=VALUE.
        limit: The most to list; 0 for all. By default 50.
    """
    with options.client() as client:
        wanted = assignments("label", labels)
        found = client.jobs(state, kind=kind, labels=wanted, limit=limit + 1 if limit > 0 else None)
    print_jobs(found[:limit] if limit > 0 else found, options)
    if 0 < limit < len(found):
        print(f"These are the newest {limit}; --limit 0 lists all.", file=sys.stderr)


@app.command
def watch(
    *ids: str, labels: Labels = (), timeout: Timeout = None, options: Common = DEFAULTS
) -> int:
    """Show progress until some jobs have ended; by default, all that are unfinished.

    Args:
        ids: From `tieline submit` or `tieline jobs list`.
        labels: The jobs with each NAME=VALUE.
    """
    with options.client() as client:
        jobs = _chosen(client, ids, labels) if ids or labels else client.jobs(UNFINISHED)[::-1]
        follow(client, jobs, timeout)
    print_jobs(jobs, options)
    return status(jobs)


@app.command
def result(
    *ids: str,
    labels: Labels = (),
    output: Output = (),
    measured: Path | None = None,
    timeout: Timeout = None,
    options: Common = DEFAULTS,
) -> int:
    """Wait for results, and save them, or else print one as CSV.

    Args:
        ids: From `tieline submit` or `tieline jobs list`.
        labels: The jobs with each NAME=VALUE.
        output: Files ending in .csv, .json, .png, .pdf or .svg. `{id}`, `{kind}`, `{key}` or
            `{LABEL}` in a name tells several jobs apart.
        measured: A file of points to overlay on plots.
    """
    with options.client() as client:
        jobs = _chosen(client, ids, labels)
        if output:
            return collect(client, jobs, output, measured, timeout)
        if len(jobs) > 1:
            raise InvalidInputError("output: name files for several jobs, such as '{id}.csv'")
        follow(client, jobs, timeout)
        found = jobs[0].result(0)
    print(found.to_json() if options.json else found.to_csv(), end="")
    return print_diagnostics(found)


@app.command
def cancel(*ids: str, labels: Labels = (), options: Common = DEFAULTS) -> int:
    """Stop the named jobs, or the unfinished ones that have some labels."""
    with options.client() as client:
        jobs = _chosen(client, ids, labels, UNFINISHED)
        late = [job for job in reversed(jobs) if not job.cancel()]  # or the next one would start
    print_jobs(jobs, options)
    for job in late:
        print_error(f"job {job.id} had already {job.info['state']}")
    return 1 if late else 0


@app.command
def retry(
    *ids: str, labels: Labels = (), time_limit: str | None = None, options: Common = DEFAULTS
) -> None:
    """Queue the named jobs again, or the failed and cancelled ones that have some labels."""
    limit = None if time_limit is None else quantity("time_limit", time_limit, "s")
    with options.client() as client:
        jobs = [job.retry(limit) for job in _chosen(client, ids, labels, ENDED[1:])]
    print_jobs(jobs, options)


@app.command
def delete(*ids: str, labels: Labels = (), options: Common = DEFAULTS) -> None:
    """Remove the named jobs and their results, or the ended ones that have some labels."""
    with options.client() as client:
        for job in _chosen(client, ids, labels, ENDED):
            job.delete()


@app.command
def kinds(*, options: Common = DEFAULTS) -> None:
    """List the kinds of job."""
    with options.client() as client:
        show(client.job_kinds(), options.json)


def print_jobs(jobs: Sequence[tieline.Job], options: Common) -> None:
    if options.json:
        print_json([job.info for job in jobs])
    else:
        show(Listing(jobs, "jobs", job_row), as_json=False)


def _chosen(
    client: tieline.Client, ids: Sequence[str], labels: Sequence[str], states: Sequence[str] = ()
) -> list[tieline.Job]:
    """The named jobs, and those with the labels that are in one of `states`."""
    if not (ids or labels):
        raise InvalidInputError("name some jobs by id, or choose them with --label NAME=VALUE")
    jobs = [client.job(id_.strip()) for id_ in ids]
    if labels:
        wanted = assignments("label", labels)
        if not client.jobs(labels=wanted, limit=1):
            raise tieline.NotFoundError(f"no job has the labels {', '.join(labels)}")
        jobs += client.jobs(states, labels=wanted)[::-1]
    return list(dict.fromkeys(jobs))
