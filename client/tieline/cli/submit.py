"""The command that queues jobs."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.cli import waiting
from tieline.cli.job_files import Entry, from_text, merged, read_jobs
from tieline.cli.jobs import print_jobs
from tieline.cli.options import (
    DEFAULTS,
    Component,
    Composition,
    Density,
    Feed,
    Labels,
    MixtureOptions,
    Output,
    Pressure,
    Temperature,
    Timeout,
    assignments,
    read_state,
)
from tieline.io.units import with_units

_OF_MIXTURE = ("model", "components", "parameter_set", "binary", "pure")


def submit(
    kind_or_file: str,
    model: str | None = None,
    /,
    *components: Component,
    T: Temperature = None,
    p: Pressure = None,
    rho: Density = None,
    x: Composition = None,
    z: Feed = None,
    names: tuple[str, ...] = (),
    rows: Path | None = None,
    grid: bool = False,
    arguments: Annotated[tuple[str, ...], Parameter(name="--argument")] = (),
    priority: int | None = None,
    labels: Labels = (),
    key: str | None = None,
    time_limit: str | None = None,
    wait: Annotated[bool | None, Parameter(negative="--no-wait")] = None,
    timeout: Timeout = None,
    output: Output = (),
    measured: Path | None = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Queue jobs, and print their ids.

    Several values of T or p give a diagram each.

    Example: `tieline submit pxy pc-saft methane ethane -T 200 250 -o "{id}.png"`

    Args:
        kind_or_file: See `tieline jobs kinds`. Or a TOML or CSV file of jobs, which the other
            options give defaults.
        model: See `tieline models`.
        names: For a table, the properties.
        rows: For a table, a CSV file of states.
        grid: For a table, take every combination of the inputs.
        arguments: Any other argument as NAME=VALUE, such as `p_max=500bar`.
        priority: Higher runs sooner.
        labels: NAME=VALUE, by which to find the jobs again.
        key: Makes the command safe to repeat: it then finds the same jobs.
        time_limit: Of work on each job, in seconds or with a unit.
        wait: Show progress until the jobs end. The default without a server, since they then
            run in this process.
        output: Wait, and save the results as `tieline jobs result` does.
        measured: A file of points to overlay on plots.
    """
    waiting.check_output(output, measured)
    flags = {"model": model, "components": components, **options.of_mixture(), "key": key}
    flags |= {"x": x, "z": z, "names": names, "rows": rows, "grid": grid, "priority": priority}
    flags |= {"time_limit": time_limit, "labels": assignments("label", labels)}
    given = {name: value for name, value in flags.items() if value} | read_state(T=T, p=p, rho=rho)
    given |= {n: from_text(n, text) for n, text in assignments("argument", arguments).items()}
    if Path(kind_or_file).suffix:
        entries = [(where, merged(given, one)) for where, one in read_jobs(Path(kind_or_file))]
    else:
        entries = [("", {"kind": kind_or_file, **given})]
    if len(entries) > 1 and key:
        for number, (_, entry) in enumerate(entries, start=1):
            entry["key"] = f"{key}/{number}" if entry["key"] == key else entry["key"]

    with options.client() as client:
        queued = _submit(client, entries)
        if not options.json:
            print(*(job.id for job in queued), sep="\n", flush=True)
        try:
            if output:
                return waiting.collect(client, queued, output, measured, timeout)
            if wait or (wait is None and (timeout or not options.address())):
                waiting.follow(client, queued, timeout)
                return waiting.status(queued)
            return 0
        finally:
            if options.json:
                print_jobs(queued, options)


def _submit(client: tieline.Client, entries: list[tuple[str, Entry]]) -> list[tieline.Job]:
    """Submit all or none. An error names the place in the file."""

    @cache
    def mixture(keywords: str) -> tieline.Mixture:
        return client.mixture(**{"model": "", "components": []} | json.loads(keywords))

    places, requests = [], []
    for where, entry in entries:
        try:
            found = list(_requests(entry, mixture))
        except tieline.Error as error:
            raise type(error)(f"{where}: {error}" if where else error) from None
        places += [where] * len(found)
        requests += found
    try:
        return client.submit_many(requests)
    except tieline.Error as error:
        head, _, rest = str(error).partition(f" of {len(requests)}: ")
        if rest and (where := places[int(head.removeprefix("job ")) - 1]):
            raise type(error)(f"{where}: {rest}") from None
        raise


def _requests(entry: Entry, mixture: Callable[[str], tieline.Mixture]) -> Iterator[Entry]:
    """The keywords of `submit`. Unless it is a table, an entry gives a job for each T and p."""
    if "kind" not in entry:
        raise InvalidInputError("kind is required")
    request = {name: with_units(name, v) for name, v in entry.items() if name not in _OF_MIXTURE}
    if of_mixture := {name: entry[name] for name in _OF_MIXTURE if name in entry}:
        request["mixture"] = mixture(json.dumps(of_mixture, default=str))
    swept: list[dict[str, Any]] = [{}]
    for name in ("T", "p") if entry["kind"] != "table" else ():
        if isinstance(values := request.get(name), list) and values:
            swept = [state | {name: value} for state in swept for value in values]
    for state in swept:
        suffix = "".join(f"/{name}={value}" for name, value in state.items())
        yield request | state | ({"key": f"{entry['key']}{suffix}"} if "key" in entry else {})
