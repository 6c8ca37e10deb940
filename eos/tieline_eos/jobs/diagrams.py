"""Each phase diagram as a job of one piece."""

from functools import partial

from tieline_eos.calculations.registry import extrapolation
from tieline_eos.diagrams import DIAGRAMS, check
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.mixture import Mixture


def _plan(name: str, mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    check(name, mixture, arguments)
    return [arguments]


def _run(name: str, mixture: Mixture, arguments: Arguments) -> Output:
    diagram = DIAGRAMS[name](mixture, **arguments)
    feed = {"z": arguments["z"]} if arguments.get("z") is not None else {}
    warnings = {one for c in diagram.curves for one in extrapolation(mixture, feed | c.arrays)}
    return Output(diagram.curves, diagram.values, warnings=list(warnings))


DIAGRAM_JOBS = {
    name: JobKind((trace.__doc__ or "").splitlines()[0], partial(_plan, name), partial(_run, name))
    for name, trace in DIAGRAMS.items()
}
