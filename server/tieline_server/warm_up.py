"""`python -m tieline_server.warm_up [MODEL...]` compiles all that requests and jobs will need."""

import logging
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import takewhile
from typing import Any

import tieline_db as db
import tieline_eos as eos
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.jobs import job_kinds
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server.jobs.encoding import dump_mixture, load_mixture
from tieline_server.mixtures.resolve import resolve

log = logging.getLogger("tieline.server")

_FROM_INPUT = "--mixtures-from-input"
FLUIDS = ("methane", "ethane", "propane")

# Solvers know no model, so one use of each compiles it for all. The first number counts components.
JOBS: list[tuple[int, str, dict[str, Any]]] = [
    *(
        (2, "table", {"calculation": name, **example})
        for name, calculation in CALCULATIONS.items()
        for example in calculation.examples
    ),
    (2, "global_diagram", {}),
    (2, "pxy", {"T": 200.0}),
    (2, "txy", {"p": 1e6}),
    (3, "ternary", {"T": 250.0, "p": 3e6}),
    (2, "envelope", {"z": [0.5, 0.5]}),
    (1, "inversion", {}),
]


def warm_up(models: list[str]) -> None:
    """Compile the kernels of these models, for each pure fluid that is shipped, and the solvers."""
    catalog = db.Catalog(db.open_database("sqlite://"))
    for found in catalog.parameter_sets():
        for component in catalog.components(found) if found.model in models else ():
            request = pb.Mixture(
                model=found.model, parameter_set=found.name, components=[component.name]
            )
            resolve(catalog, request).mixture.compile()
    for n, name, arguments in JOBS:
        mixture = resolve(catalog, pb.Mixture(model="pr", components=FLUIDS[:n])).mixture
        kind = job_kinds()[name]
        for piece in kind.plan(mixture, arguments):
            kind.run(mixture, piece)


def for_simulators(mixture: eos.Mixture) -> None:
    """Compile a mixture's kernels, and the solvers of the calls that simulators make."""
    state: dict[str, Any] = {"T": [300.0], "p": [1e5]}
    x = [[1.0] * mixture.n]
    calls = [partial(eos.properties, mixture, [name], **state, x=x) for name in eos.PROPERTIES]
    for given in state, {"p": [1e5], "h": [0.0]}, {"p": [1e5], "vapor_fraction": [0.5]}:
        calls.append(partial(eos.flash, mixture, **given, z=x))
    for call in calls:
        with suppress(eos.EosError):
            call()


@contextmanager
def in_background(mixtures: Callable[[], Iterable[eos.Mixture]]) -> Iterator[None]:
    """Compile for these into the folder of compiled code, in a process that ends with the block.

    A thread could not be stopped, and would slow every call by holding the interpreter's lock.
    """
    started: list[subprocess.Popen[bytes]] = []
    is_over = threading.Event()

    def start() -> None:
        wanted = takewhile(lambda _: not is_over.is_set(), mixtures())
        if (variants := {one.model.variant: one for one in wanted}) and not is_over.is_set():
            with tempfile.TemporaryFile() as lines:
                lines.write(b"\n".join(map(dump_mixture, variants.values())))
                lines.seek(0)
                command = [sys.executable, "-P", "-m", __name__, _FROM_INPUT]
                started.append(subprocess.Popen(command, stdin=lines, stderr=subprocess.DEVNULL))
            log.info("compiling for the stored packages", extra={"fields": {"models": [*variants]}})

    thread = threading.Thread(target=start, name="tieline-warm-up", daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()
        for process in started:
            process.kill()
            process.wait()


if __name__ == "__main__":
    if sys.argv[1:] == [_FROM_INPUT]:
        for stored in filter(None, map(load_mixture, sys.stdin.buffer)):
            for_simulators(stored)
    else:
        warm_up(sys.argv[1:] or list(eos.MODELS))
