"""Wait for jobs, tell how they ended, and save their results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import tieline
from tieline import InvalidInputError
from tieline.choices import ENDED, Record
from tieline.cli.output import print_error, print_warnings
from tieline.display.listings import job_summary
from tieline.io.files import read_bytes
from tieline.io.units import quantity

MOST_BARS = 8
FORMATS = (".csv", ".json", ".png", ".pdf", ".svg", ".eps", ".ps", ".jpg", ".jpeg", ".tif", ".tiff")


def follow(client: tieline.Client, jobs: Sequence[tieline.Job], timeout: str | None) -> None:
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
                bars[job.id] = progress.add_task(job_summary(info), total=info["pieces"])
            if job.id in bars:
                progress.update(bars[job.id], completed=info["pieces_done"])
            if info["state"] in ENDED:
                progress.update(total, advance=1)
                if job.id in bars:
                    progress.remove_task(bars.pop(job.id))
            if info["state"] == "failed" and len(jobs) > 1:
                print_error(f"job {job.id} failed: {info['error']['message']}")


def status(jobs: Sequence[tieline.Job]) -> int:
    """The exit status for jobs that have ended."""
    infos = [job.info for job in jobs]
    if len(infos) == 1 and infos[0]["state"] == "failed":
        print_error(f"job {jobs[0].id} failed: {infos[0]['error']['message']}")
    if cancelled := [info["id"] for info in infos if info["state"] == "cancelled"]:
        print_error(f"cancelled: {', '.join(cancelled)}")
    return int(any(info["state"] != "succeeded" for info in infos))


def check_output(patterns: Sequence[str], measured: Path | None = None) -> None:
    """Before the work, which may take hours."""
    if measured is not None:
        read_bytes(measured)
    for pattern in patterns:
        if Path(pattern).suffix.lower() not in FORMATS:
            raise InvalidInputError(f"output: {pattern!r} must end in one of {', '.join(FORMATS)}")


def collect(
    client: tieline.Client,
    jobs: Sequence[tieline.Job],
    output: Sequence[str],
    measured: Path | None,
    timeout: str | None,
) -> int:
    """Wait for jobs, and save the results of those that succeed. Returns the exit status."""
    check_output(output, measured)
    paths = {job: [_path(pattern, job.info) for pattern in output] for job in jobs}
    if len({path for some in paths.values() for path in some}) < len(paths) * len(set(output)):
        raise InvalidInputError("output: several jobs would share a file; put {id} in its name")
    follow(client, jobs, timeout)
    worst = status(jobs)
    for job in (job for job in paths if job.info["state"] == "succeeded"):
        found = job.result()
        worst |= print_diagnostics(found)
        for path in paths[job]:
            try:
                save(found, path, measured)
            except InvalidInputError as error:
                print_error(f"job {job.id}: {error}")
                worst = 1
    return worst


def save(found: tieline.JobResult, path: Path, measured: Path | None = None) -> None:
    if writer := {".csv": found.to_csv, ".json": found.to_json}.get(path.suffix.lower()):
        writer(path)
    else:
        found.plot(path, measured=measured)


def print_diagnostics(found: tieline.JobResult) -> int:
    print_warnings(found.warnings)
    if found.errors:
        row, error = next(iter(found.errors.items()))
        count = len(found.errors)
        print_error(f"rows with no answer: {count}; row {row}: {error}")
    return 1 if found.errors else 0


def _path(pattern: str, info: Record) -> Path:
    """Others may have written the labels, so they never lead out of the folder."""
    for name, value in (info["labels"] | {one: info[one] for one in ("id", "kind", "key")}).items():
        word = "".join(one if one.isalnum() or one in "+-.=" else "_" for one in value)
        pattern = pattern.replace(f"{{{name}}}", word if word.strip(".") else "_")
    if "{" in pattern:
        raise InvalidInputError(f"output: job {info['id']} has no label to put in {pattern}")
    return Path(pattern)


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
    try:
        with bars if console.is_terminal else nullcontext():
            yield bars
    except KeyboardInterrupt:
        raise KeyboardInterrupt("the jobs are still in the queue: see `tieline jobs`") from None
