"""The commands on jobs that are in the queue."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, Parameter

import tieline
from tieline import InvalidInputError, Job
from tieline.cli.options import DEFAULTS, Common
from tieline.cli.output import print_json, print_table, print_warnings
from tieline.job import ENDED, STATES
from tieline.transport import Record
from tieline.units import quantity

UNFINISHED = 3  # the exit status when the time to wait has run out
MOST_BARS = 8

Labels = Annotated[tuple[str, ...], Parameter(name="--label")]
Output = Annotated[tuple[str, ...], Parameter(name=["-o", "--output"])]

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
    *ids: str, labels: Labels = (), timeout: str | None = None, options: Common = DEFAULTS
) -> int:
    """Show progress until some jobs have ended; by default, all that are unfinished.

    Args:
        ids: From `tieline submit` or `tieline jobs list`.
        labels: The jobs with each NAME=VALUE.
        timeout: Stop waiting after this long, in seconds or with a unit.
    """
    with options.client() as client:
        jobs = _chosen(client, ids, labels) if ids or labels else client.jobs(STATES[:2])[::-1]
        follow(client, jobs, timeout)
    print_jobs(jobs, options)
    return status(jobs)


@app.command
def result(
    *ids: str,
    labels: Labels = (),
    output: Output = (),
    measured: Path | None = None,
    timeout: str | None = None,
    options: Common = DEFAULTS,
) -> int:
    """Wait for results, and save them, or else print one as CSV.

    Args:
        ids: From `tieline submit` or `tieline jobs list`.
        labels: The jobs with each NAME=VALUE.
        output: Files ending in .csv, .json, .png, .pdf or .svg. `{id}`, `{kind}`, `{key}` or
            `{LABEL}` in a name tells several jobs apart.
        measured: A CSV file of points to overlay on plots.
        timeout: Stop waiting after this long, in seconds or with a unit.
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
    return _doubts(found)


@app.command
def cancel(*ids: str, labels: Labels = (), options: Common = DEFAULTS) -> int:
    """Stop the named jobs, or the unfinished ones that have some labels."""
    with options.client() as client:
        jobs = _chosen(client, ids, labels, STATES[:2])
        late = [job for job in reversed(jobs) if not job.cancel()]  # or the next one would start
    print_jobs(jobs, options)
    for job in late:
        print(f"error: job {job.id} had already {job.info['state']}", file=sys.stderr)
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
        found = client.job_kinds()
    if options.json:
        print_json(found)
    else:
        print_table(["kind", "summary"], ([one["name"], one["summary"]] for one in found))


def assignments(option: str, texts: Iterable[str]) -> dict[str, str]:
    parts = [text.partition("=") for text in texts]
    for name, sign, value in parts:
        if not (name and sign):
            raise InvalidInputError(f"{option}: expected NAME=VALUE, not {name + sign + value!r}")
    return {name: value for name, _, value in parts}


def print_jobs(jobs: Sequence[Job], options: Common) -> None:
    infos = [job.info for job in jobs]
    if options.json:
        print_json(infos)
    else:
        print_table(["id", "job", "state", "pieces", "submitted", "labels"], map(_row, infos))


def follow(client: tieline.Client, jobs: Sequence[Job], timeout: str | None) -> None:
    """Wait for jobs, with bars on a terminal. Failures are told as they happen."""
    seconds = None if timeout is None else quantity("timeout", timeout, "s")
    with _progress() as progress:
        total = progress.add_task("jobs ended", total=len(jobs), visible=len(jobs) > 1)
        bars: dict[str, Any] = {}
        for job in client.watch(jobs, seconds):
            info = job.info
            if job.id not in bars and (
                len(jobs) == 1 or (info["state"] == "running" and len(bars) < MOST_BARS)
            ):
                bars[job.id] = progress.add_task(_describe(info), total=info["pieces"])
            if job.id in bars:
                progress.update(bars[job.id], completed=info["pieces_done"])
            if info["state"] in ENDED:
                progress.update(total, advance=1)
                if job.id in bars:
                    progress.remove_task(bars.pop(job.id))
            if info["state"] == "failed" and len(jobs) > 1:
                print(f"error: job {job.id} failed: {info['error']['message']}", file=sys.stderr)


def status(jobs: Sequence[Job]) -> int:
    """The exit status for jobs that have ended."""
    infos = [job.info for job in jobs]
    if len(infos) == 1 and infos[0]["state"] == "failed":
        print(f"error: job {jobs[0].id} failed: {infos[0]['error']['message']}", file=sys.stderr)
    if cancelled := [info["id"] for info in infos if info["state"] == "cancelled"]:
        print(f"error: cancelled: {', '.join(cancelled)}", file=sys.stderr)
    return int(any(info["state"] != "succeeded" for info in infos))


def collect(
    client: tieline.Client,
    jobs: Sequence[Job],
    output: Sequence[str],
    measured: Path | None,
    timeout: str | None,
) -> int:
    """Wait for jobs, and save the results of those that succeed. Returns the exit status."""
    paths = {job: [_path(pattern, job.info) for pattern in output] for job in jobs}
    if len({path for some in paths.values() for path in some}) < len(paths) * len(set(output)):
        raise InvalidInputError("output: several jobs would share a file; put {id} in its name")
    follow(client, jobs, timeout)
    worst = status(jobs)
    for job in (job for job in paths if job.info["state"] == "succeeded"):
        found = job.result()
        worst |= _doubts(found)
        for path in paths[job]:
            try:
                _save(found, path, measured)
            except InvalidInputError as error:
                print(f"error: job {job.id}: {error}", file=sys.stderr)
                worst = 1
    return worst


def _save(found: tieline.JobResult, path: Path, measured: Path | None) -> None:
    if writer := {".csv": found.to_csv, ".json": found.to_json}.get(path.suffix.lower()):
        writer(path)
    else:
        found.plot(path, measured=measured)


def _doubts(found: tieline.JobResult) -> int:
    print_warnings(found.warnings)
    if found.errors:
        row, error = next(iter(found.errors.items()))
        count = len(found.errors)
        print(f"error: rows with no answer: {count}; row {row}: {error}", file=sys.stderr)
    return 1 if found.errors else 0


def _path(pattern: str, info: Record) -> Path:
    """Others may have written the labels, so they never lead out of the folder."""
    for name, value in (info["labels"] | {one: info[one] for one in ("id", "kind", "key")}).items():
        word = "".join(one if one.isalnum() or one in "+-.=" else "_" for one in value)
        pattern = pattern.replace(f"{{{name}}}", word if word.strip(".") else "_")
    if "{" in pattern:
        raise InvalidInputError(f"output: job {info['id']} has no label to put in {pattern}")
    return Path(pattern)


def _chosen(
    client: tieline.Client, ids: Sequence[str], labels: Sequence[str], states: Sequence[str] = ()
) -> list[Job]:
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


def _describe(info: Record) -> str:
    numbers = [f"{name}={one:g}" for name, one in info["arguments"].items() if type(one) is float]
    words = [info["kind"], info["model"], " + ".join(info["components"]), *numbers]
    return " ".join(filter(None, words))


def _row(info: Record) -> list[Any]:
    state = f"failed: {info['error']['message']}" if info["state"] == "failed" else info["state"]
    submitted = f"{datetime.fromisoformat(info['submitted']).astimezone():%Y-%m-%d %H:%M:%S}"
    pieces = f"{info['pieces_done']}/{info['pieces']}"
    return [info["id"], _describe(info), state, pieces, submitted, info["labels"]]


@contextmanager
def _progress() -> Iterator[Any]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    bars = progress.Progress(*columns, console=console, transient=True, redirect_stdout=False)
    if console.is_terminal:
        with bars:
            yield bars
    else:
        yield bars
