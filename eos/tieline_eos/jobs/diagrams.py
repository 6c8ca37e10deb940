"""Each phase diagram as a job of one piece."""

from functools import partial
from inspect import signature

from tieline_eos.catalog.extrapolation import extrapolation
from tieline_eos.diagrams import DIAGRAMS, check
from tieline_eos.diagrams.scope import composition
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.mixture import Mixture
from tieline_eos.quantities import T, p, vapor_fraction, z

_SECTIONS = (T, p, z, vapor_fraction)
_LIMITS = [
    one.meaning(f"The {word} {one.long_name} of the diagram.", f"{one.name}_{end}")
    for one in (T, p)
    for end, word in (("min", "lowest"), ("max", "highest"))
]


def _plan(name: str, mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    check(name, mixture, arguments)
    return [arguments]


def _run(name: str, mixture: Mixture, arguments: Arguments) -> Output:
    diagram = DIAGRAMS[name](mixture, **arguments)
    feed = {"z": composition(mixture, arguments["z"])} if arguments.get("z") is not None else {}
    warnings = {one for c in diagram.curves for one in extrapolation(mixture, feed | c.arrays)}
    return Output(diagram.curves, diagram.values, warnings=list(warnings))


DIAGRAM_JOBS = {
    name: JobKind(
        (trace.__doc__ or "").splitlines()[0],
        partial(_plan, name),
        partial(_run, name),
        inputs=[one for one in _SECTIONS if one.name in signature(trace).parameters] + _LIMITS,
    )
    for name, trace in DIAGRAMS.items()
}
