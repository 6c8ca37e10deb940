"""The commands for properties and for phase equilibrium: one for each method of `Mixture`."""

from collections.abc import Mapping
from typing import Annotated, Any

from cyclopts import Parameter

from tieline.choices import MAX_PHASES, Branch, Phase
from tieline.cli.options import (
    DEFAULTS,
    Component,
    Composition,
    Density,
    Energy,
    Enthalpy,
    Entropy,
    Feed,
    MixtureOptions,
    Model,
    Pressure,
    Temperature,
    Values,
    Vapor,
    Volume,
    read_state,
)
from tieline.cli.output import print_result

WhichBranch = Annotated[
    Branch,
    Parameter(help="By default normal, or else retrograde; all lists every point."),
]


def _run(
    call: str,
    model: str,
    components: tuple[str, ...],
    options: MixtureOptions,
    inputs: Mapping[str, Values],
    **others: Any,
) -> int:
    state = read_state(**inputs)
    with options.open(model, components) as (_, mixture):
        result = getattr(mixture, call)(**dict.fromkeys(inputs) | state, **others)
    return print_result(result, state, options.json)


def properties(
    model: Model,
    /,
    *components: Component,
    T: Temperature = None,
    p: Pressure = None,
    rho: Density = None,
    x: Composition = None,
    names: tuple[str, ...] = ("p", "rho", "Z", "ln_phi", "fugacity"),
    phase: Phase = "stable",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Calculate properties of one phase, at T and either p or rho.

    Example: `tieline properties pc-saft methane ethane -T "25 degC" -p "30 bar" -x 0.7 0.3`

    Args:
        names: The properties; see `--list`. By default p, rho, Z, ln_phi and fugacity.
        phase: The density root. By default the stable one.
    """
    inputs = {"T": T, "p": p, "rho": rho}
    return _run("properties", model, components, options, inputs, names=names, x=x, phase=phase)


def flash(
    model: Model,
    /,
    *components: Component,
    z: Feed = None,
    T: Temperature = None,
    p: Pressure = None,
    h: Enthalpy = None,
    s: Entropy = None,
    v: Volume = None,
    u: Energy = None,
    vapor_fraction: Values = None,
    branch: WhichBranch = "any",
    max_phases: int = MAX_PHASES,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find the stable phases of a feed.

    Give T and p; p and the enthalpy or entropy; T and the volume; the internal energy and the
    volume; or T or p and the vapour fraction.

    Example: `tieline flash pc-saft methane propane -z 0.7 0.3 -T 280 -p "95 bar"`

    Args:
        vapor_fraction: By moles, from 0 at the bubble point to 1 at the dew point.
        max_phases: A cap, from 1 to 4.
    """
    inputs = {"T": T, "p": p, "h": h, "s": s, "v": v, "u": u, "vapor_fraction": vapor_fraction}
    return _run(
        "flash", model, components, options, inputs, z=z, branch=branch, max_phases=max_phases
    )


def stability(
    model: Model,
    /,
    *components: Component,
    z: Feed = None,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Test whether a feed is stable as one phase at T and p."""
    return _run("stability", model, components, options, {"T": T, "p": p}, z=z)


def bubble_point(
    model: Model,
    /,
    *components: Component,
    x: Composition = None,
    T: Temperature = None,
    p: Pressure = None,
    branch: WhichBranch = "any",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find where a liquid starts to boil, at T or at p."""
    return _run("bubble_point", model, components, options, {"T": T, "p": p}, x=x, branch=branch)


def dew_point(
    model: Model,
    /,
    *components: Component,
    y: Vapor = None,
    T: Temperature = None,
    p: Pressure = None,
    branch: WhichBranch = "any",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find where a vapour starts to condense, at T or at p."""
    return _run("dew_point", model, components, options, {"T": T, "p": p}, y=y, branch=branch)


def saturation(
    model: Model,
    component: Component,
    /,
    *,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a pure fluid's saturated liquid and vapour, at T or at p."""
    return _run("saturation", model, (component,), options, {"T": T, "p": p})


def critical_point(
    model: Model,
    /,
    *components: Component,
    x: Composition = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find the critical points of a pure fluid or a composition."""
    return _run("critical_point", model, components, options, {}, x=x)


def azeotrope(
    model: Model,
    /,
    *components: Component,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a binary's azeotropes, at T or at p."""
    return _run("azeotrope", model, components, options, {"T": T, "p": p})


def three_phase(
    model: Model,
    /,
    *components: Component,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a binary's three-phase points, at T or at p."""
    return _run("three_phase", model, components, options, {"T": T, "p": p})


def partition(
    model: Model,
    solvent: Component,
    solute: Component,
    /,
    *,
    T: Temperature = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find how a trace of a solute divides between a solvent's liquid and vapour."""
    return _run("partition", model, (solvent, solute), options, {"T": T})


COMMANDS = (
    properties,
    flash,
    stability,
    bubble_point,
    dew_point,
    saturation,
    critical_point,
    azeotrope,
    three_phase,
    partition,
)
