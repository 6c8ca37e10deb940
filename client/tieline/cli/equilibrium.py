"""The commands for phase equilibrium.

In each, the model and components come first. Values are in SI units or carry a unit, and several
values give several states.
"""

from collections.abc import Mapping
from typing import Annotated, Any

from cyclopts import Parameter

from tieline.cli.calculate import (
    Composition,
    Pressure,
    Temperature,
    Values,
    read_state,
)
from tieline.cli.options import DEFAULTS, MixtureOptions
from tieline.cli.output import print_result
from tieline.mixture import MAX_PHASES, Branch
from tieline.result import PER_PHASE
from tieline.units import INPUT_UNITS

UNITS = INPUT_UNITS | {"rho_liquid": "mol/m3", "rho_vapor": "mol/m3"}
UNITS |= {"h_vaporization": "J/mol", "krichevskii": "Pa"}

Feed = Annotated[list[float] | None, Parameter(name=["-z", "--feed"])]
Vapor = Annotated[list[float] | None, Parameter(name=["-y", "--composition"])]


def _run(
    call: str,
    model: str,
    components: tuple[str, ...],
    options: MixtureOptions,
    inputs: Mapping[str, Values],
    **others: Any,
) -> int:
    state = read_state(**inputs)
    with options.open(model, list(components)) as (_, mixture):
        result = getattr(mixture, call)(**state, **others)
    per_phase = PER_PHASE if call in ("flash", "three_phase") else ()
    return print_result(result, state, mixture.components, UNITS, options.json, per_phase)


def flash(
    model: str,
    /,
    *components: str,
    z: Feed = None,
    T: Temperature = None,
    p: Pressure = None,
    h: Annotated[Values, Parameter(name="--enthalpy")] = None,
    s: Annotated[Values, Parameter(name="--entropy")] = None,
    v: Annotated[Values, Parameter(name="--volume")] = None,
    u: Annotated[Values, Parameter(name="--energy")] = None,
    vapor_fraction: Values = None,
    branch: Branch = "any",
    max_phases: int = MAX_PHASES,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find the stable phases of a feed.

    Give T and p; p and the enthalpy or entropy; T and the volume; the energy and the volume; or T
    or p and the vapour fraction.

    Example: `tieline flash pc-saft methane propane -z 0.7 0.3 -T 280 -p "95 bar"`

    Args:
        branch: With a vapour fraction. By default the normal one, or else the retrograde.
        max_phases: A cap, from 1 to 4.
    """
    inputs = {"T": T, "p": p, "h": h, "s": s, "v": v, "u": u, "vapor_fraction": vapor_fraction}
    return _run(
        "flash", model, components, options, inputs, z=z, branch=branch, max_phases=max_phases
    )


def stability(
    model: str,
    /,
    *components: str,
    z: Feed = None,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Test whether a feed is stable as one phase at T and p."""
    return _run("stability", model, components, options, {"T": T, "p": p}, z=z)


def bubble_point(
    model: str,
    /,
    *components: str,
    x: Composition = None,
    T: Temperature = None,
    p: Pressure = None,
    branch: Branch = "any",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find where a liquid starts to boil, at T or at p."""
    return _run("bubble_point", model, components, options, {"T": T, "p": p}, x=x, branch=branch)


def dew_point(
    model: str,
    /,
    *components: str,
    y: Vapor = None,
    T: Temperature = None,
    p: Pressure = None,
    branch: Branch = "any",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find where a vapour starts to condense, at T or at p."""
    return _run("dew_point", model, components, options, {"T": T, "p": p}, y=y, branch=branch)


def saturation(
    model: str,
    component: str,
    /,
    *,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a pure fluid's saturated liquid and vapour, at T or at p."""
    return _run("saturation", model, (component,), options, {"T": T, "p": p})


def critical_point(
    model: str, /, *components: str, x: Composition = None, options: MixtureOptions = DEFAULTS
) -> int:
    """Find the critical points of a pure fluid or a composition."""
    return _run("critical_point", model, components, options, {}, x=x)


def azeotrope(
    model: str,
    /,
    *components: str,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a binary's azeotropes, at T or at p."""
    return _run("azeotrope", model, components, options, {"T": T, "p": p})


def three_phase(
    model: str,
    /,
    *components: str,
    T: Temperature = None,
    p: Pressure = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find a binary's three-phase points, at T or at p."""
    return _run("three_phase", model, components, options, {"T": T, "p": p})


def partition(
    model: str,
    solvent: str,
    solute: str,
    /,
    *,
    T: Temperature = None,
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Find how a trace of a solute divides between a solvent's liquid and vapour."""
    return _run("partition", model, (solvent, solute), options, {"T": T})


COMMANDS = (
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
