"""The diagrams. Each function's name is its kind of job, and its docstring what users are told."""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, signature
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from tieline_eos.calculations.points import critical_point
from tieline_eos.diagrams import seeds
from tieline_eos.diagrams.clipping import within
from tieline_eos.diagrams.envelope import trace_envelope
from tieline_eos.diagrams.feed_lines import inversion_curves, vapor_pressure
from tieline_eos.diagrams.projection import critical_curves, project
from tieline_eos.diagrams.result import Curve, Diagram, by_reduced_density, point, states_of
from tieline_eos.diagrams.scope import P_MIN, Options, Scope, composition, positive, vapor_fractions
from tieline_eos.diagrams.sections import Section
from tieline_eos.equilibrium.phases.problem import Condition
from tieline_eos.equilibrium.phases.split import NEGLIGIBLE, Split
from tieline_eos.equilibrium.searches.azeotrope import azeotropes
from tieline_eos.equilibrium.searches.critical import frozen_below
from tieline_eos.equilibrium.searches.critical_lines import critical_end_points, critical_lines
from tieline_eos.equilibrium.searches.three_phase import pure_end
from tieline_eos.equilibrium.tracing.curves import Limits
from tieline_eos.errors import Cause, EosError
from tieline_eos.kernel.calls import Eos
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.status import Status

_TIE_LINE = {"x": ("x", 0), "y": ("x", 1), "rho_x": ("rho", 0), "rho_y": ("rho", 1)}
_FEED_P_MIN = 1e4  # Pa; a feed's curves hold nothing of interest in a thinner gas
_THINNEST = 1e-30  # Pa, where a p-x-y curve ends if its heavier component hardly evaporates
_FROZEN = 0.15  # of a feed's mean critical temperature, which a trace of helium doesn't lower
_SPINODAL_TOP = 1.1  # over the critical temperature: a mixture's spinodal rises about this far
_COMPONENTS = {
    "critical_line": 2,
    "global_diagram": 2,
    "pxy": 2,
    "txy": 2,
    "ternary": 3,
    "coexistence": 1,
}

# The default limits that docs/diagrams.md lists, where they are not the usual ones:
_ENVELOPE_T_MIN, _COEXISTENCE_T_MIN = 0.3, 0.4  # of the lowest critical temperature
_BELOW_BOILING = 0.85  # of the lowest boiling point, for `txy`
_INVERSION_T_MAX, _INVERSION_P_MAX = 30, 1e9  # times the highest critical temperature; Pa
_BELOW, _ABOVE = 0.9, 1.1  # of a section's own T or p, which is then on no limit
# The flashes that seed a section lie just inside its limits.
_JUST_ABOVE, _JUST_BELOW = 1.01, 0.99
_LOWEST_SEED, _SEED_PRESSURES, _SEED_TEMPERATURES = 1e3, 16, 24  # Pa, and how many


def critical_line(mixture: Mixture, **options: Unpack[Options]) -> Diagram:
    """Every critical line of a binary."""
    scope = _scope("critical_line", mixture, options)
    with mixture.workspace() as eos:
        view = scope.limits()
        lines = critical_lines(eos, mixture, scope.pure, scope.widened(), scope.stride)
        end_points = _end_points(eos, mixture, critical_end_points(eos, lines))
        values = {"critical_end_points": _in_view(end_points, view)}
        return Diagram([*critical_curves(scope, lines, view)], values)


def global_diagram(mixture: Mixture, **options: Unpack[Options]) -> Diagram:
    """The p-T projection of a binary, and its type from I to V."""
    scope = _scope("global_diagram", mixture, options)
    with mixture.workspace() as eos:
        view = scope.limits()
        found = project(eos, scope, view)
        values = {
            "type": found.type,
            "critical_end_points": _in_view(_end_points(eos, mixture, found.end_points), view),
            "pure_critical_points": _in_view([_pure_critical(scope, i) for i in range(2)], view),
        }
        return Diagram(found.curves, values)


def pxy(mixture: Mixture, *, T: float, **options: Unpack[Options]) -> Diagram:
    """The coexisting phases of a binary at one temperature."""
    scope, T = _scope("pxy", mixture, options), positive("T", T)
    defaults = {"T_min": _BELOW * T, "T_max": _ABOVE * T, "p_min": _THINNEST}
    wide = scope.widened(**defaults)
    grid = [(T, p) for p in np.geomspace(_LOWEST_SEED, _JUST_BELOW * wide.p_max, _SEED_PRESSURES)]
    return _binary_section(scope, (Condition.TEMPERATURE, T), defaults, grid)


def txy(mixture: Mixture, *, p: float, **options: Unpack[Options]) -> Diagram:
    """The coexisting phases of a binary at one pressure."""
    scope, p = _scope("txy", mixture, options), positive("p", p)
    pure = [mixture.run(pure_end, False, p, i) for i in range(2)]
    boiling = [state.temperature for state in pure if not isinstance(state, Status)]
    T_min = min([scope.usual_limits().T_min, *(_BELOW_BOILING * T for T in boiling)])
    defaults = {"T_min": T_min, "p_min": _BELOW * p, "p_max": _ABOVE * p}
    wide = scope.widened(**defaults)
    ends = _JUST_ABOVE * wide.T_min, _JUST_BELOW * wide.T_max
    grid = [(T, p) for T in np.geomspace(*ends, _SEED_TEMPERATURES)]
    return _binary_section(scope, (Condition.PRESSURE, p), defaults, grid)


def ternary(mixture: Mixture, *, T: float, p: float, **options: Unpack[Options]) -> Diagram:
    """The binodals, tie lines, plait points and three-phase triangles of a ternary."""
    scope, T, p = _scope("ternary", mixture, options), positive("T", T), positive("p", p)
    with mixture.workspace() as eos:
        fixed = [(Condition.TEMPERATURE, T), (Condition.PRESSURE, p)]
        section = Section(eos, fixed, Limits(T / 2, 2 * T, p / 2, 2 * p), scope.stride)
        for state in seeds.edge_tie_lines(eos, T, p):
            section.add_edge(state)
        for state in seeds.splits(eos, ((T, p, z) for z in seeds.triangle())):
            section.add_stable(state)
        curves = [_at(path.curve("binodal", _TIE_LINE), T=T, p=p) for path, _ in section.regions]
        values = {
            "plait_points": [point(eos, state) for state in section.critical_points],
            "three_phase": [
                point(eos, state, by_reduced_density(state)) for state in section.three_phase
            ],
        }
        return Diagram(curves, values)


def envelope(
    mixture: Mixture,
    *,
    z: ArrayLike | None = None,
    vapor_fraction: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Diagram:
    """The dew and bubble lines of a composition, and all its other phase boundaries."""
    scope, feed = _scope("envelope", mixture, options), composition(mixture, z)
    fractions = vapor_fractions(vapor_fraction)
    T_min = max(_ENVELOPE_T_MIN * scope.Tc.min(), _FROZEN * float(feed @ scope.Tc))
    defaults = {"T_min": T_min, "p_min": _FEED_P_MIN}
    view = scope.limits(**defaults)
    with mixture.workspace() as eos:
        found = trace_envelope(eos, scope, feed, fractions, scope.widened(**defaults), view)
        end_points = _end_points(eos, mixture, found.end_points)
    if not found.curves:
        raise EosError("no phase boundary lies within the diagram's limits", Cause.NO_SUCH_STATE)
    values = {
        "critical_points": _in_view(_critical_points(mixture, feed), view),
        "critical_end_points": _in_view(end_points, view),
        "cricondenbar": _if_in_view(found.cricondenbar, view),
        "cricondentherm": _if_in_view(found.cricondentherm, view),
        "open": found.is_open,
    }
    return Diagram(found.curves, values)


def coexistence(mixture: Mixture, **options: Unpack[Options]) -> Diagram:
    """The vapour pressure and coexisting densities of a pure fluid, up to its critical point."""
    scope = _scope("coexistence", mixture, options)
    T_min = _COEXISTENCE_T_MIN * scope.Tc[0]
    limits, view = scope.widened(T_min=T_min), scope.limits(T_min=T_min)
    if not (curves := mixture.run(vapor_pressure, scope, limits, view, 0).curves):
        name = mixture.components[0].name
        raise EosError(f"{name} does not boil within the diagram's limits", Cause.NO_SUCH_STATE)
    return Diagram(curves, {"critical_point": _pure_critical(scope, 0)})


def inversion(
    mixture: Mixture, *, z: ArrayLike | None = None, **options: Unpack[Options]
) -> Diagram:
    """The states of a composition whose Joule-Thomson coefficient is zero."""
    scope, feed = _scope("inversion", mixture, options), composition(mixture, z)
    defaults = {
        "T_max": _INVERSION_T_MAX * scope.Tc.max(),
        "p_min": _FEED_P_MIN,
        "p_max": _INVERSION_P_MAX,
    }
    limits, view = scope.widened(**defaults), scope.limits(**defaults)
    return Diagram(mixture.run(inversion_curves, scope, feed, limits, view), {})


DIAGRAMS: dict[str, Callable[..., Diagram]] = {
    kind.__name__: kind
    for kind in (critical_line, global_diagram, pxy, txy, ternary, envelope, coexistence, inversion)
}


def check(kind: str, mixture: Mixture, arguments: Mapping[str, Any]) -> None:
    """Refuse a bad request for a diagram, without calculating anything."""
    parameters = signature(DIAGRAMS[kind]).parameters.values()
    own = [one.name for one in parameters if one.kind == Parameter.KEYWORD_ONLY]
    options: Any = {name: value for name, value in arguments.items() if name not in own}
    _scope(kind, mixture, options, own)
    for name in own:
        if name == "z":
            composition(mixture, arguments.get("z"))
        elif name == "vapor_fraction":
            vapor_fractions(arguments.get(name))
        elif name not in arguments:
            raise EosError(f"{name} is required")
        else:
            positive(name, arguments[name])


def _scope(kind: str, mixture: Mixture, options: Options, own: Sequence[str] = ()) -> Scope:
    if (needed := _COMPONENTS.get(kind, mixture.n)) != mixture.n:
        raise EosError(f"{kind} is for {needed} component{'s' * (needed > 1)}, not {mixture.n}")
    for name in options.keys() - Options.__annotations__.keys():
        known = ", ".join([*own, *Options.__annotations__])
        raise EosError(f"{kind} takes {known}, not {name!r}")
    return Scope(mixture, options)


def _binary_section(
    scope: Scope,
    fixed: tuple[Condition, float],
    defaults: Mapping[str, float],
    grid: list[tuple[float, float]],
) -> Diagram:
    at_T, given = fixed[0] == Condition.TEMPERATURE, fixed[1]
    limits, view, usual = scope.widened(**defaults), scope.limits(**defaults), scope.usual_limits()
    with scope.mixture.workspace() as eos:
        section = Section(eos, [fixed], limits, scope.stride)
        for i in scope.pure.heaviest_first():
            if not isinstance(state := pure_end(eos, at_T, given, i), Status):
                section.add_edge(state)
        T_min, T_max = min(usual.T_min, limits.T_min), max(usual.T_max, limits.T_max)
        around = Limits(T_min, T_max, P_MIN, max(usual.p_max, limits.p_max))
        lines = critical_lines(eos, scope.mixture, scope.pure, around, scope.stride)
        for state in seeds.critical_states(lines, fixed):
            section.add_critical(state)
        feeds = seeds.across_binary(eos, grid[0][0])
        for state in seeds.splits(eos, ((T, p, z) for T, p in grid for z in feeds)):
            section.add_stable(state)

        exact = {"T" if at_T else "p": given}
        curves = [
            _at(piece.curve("vapor_liquid" if has_vapor else "liquid_liquid", _TIE_LINE), **exact)
            for path, has_vapor in section.regions
            for piece in within(path, view)
        ]
        values = {
            "azeotropes": [point(eos, one, 1) for one in states_of(azeotropes(eos, at_T, given))],
            "critical_points": [point(eos, state) for state in section.critical_points],
            "three_phase": [
                point(eos, state, by_reduced_density(state)) for state in section.three_phase
            ],
        }
        return Diagram(curves, {name: _in_view(found, view) for name, found in values.items()})


def _at(curve: Curve, **exact: float) -> Curve:
    """The curve with the section's own T or p, free of the rounding of their logarithms."""
    for name, value in exact.items():
        curve.arrays[name][:] = value
    return curve


def _in_view(points: list[dict[str, Any]], view: Limits) -> list[dict[str, Any]]:
    return [one for one in points if view.contain(one["T"], one["p"])]


def _if_in_view(found: dict[str, Any] | None, view: Limits) -> dict[str, Any] | None:
    return found if found and view.contain(found["T"], found["p"]) else None


def _end_points(eos: Eos, mixture: Mixture, states: list[Split]) -> list[dict[str, Any]]:
    """The critical phase of each, and the other phase as y and rho_y.

    Those far below freezing are artefacts of the model, which `critical_point` leaves out too.
    """

    def is_frozen(state: Split) -> bool:
        Tc = critical_point(mixture, x=[state.x[0, : mixture.n]]).values["all_T"]
        return state.temperature < frozen_below(_SPINODAL_TOP * np.fmax.reduce(Tc[0], initial=0))

    pairs = [(point(eos, state), point(eos, state, 1)) for state in states if not is_frozen(state)]
    return [critical | {"y": other["x"], "rho_y": other["rho"]} for critical, other in pairs]


def _critical_points(mixture: Mixture, feed: Array) -> list[dict[str, Any]]:
    """The stable ones of a composition."""
    found = critical_point(mixture, x=[feed]).values
    columns = (found[f"all_{name}"][0].tolist() for name in ("T", "p", "rho", "stable"))
    x = np.where(feed < NEGLIGIBLE, 0, feed).tolist()
    return [
        {"T": T, "p": p, "rho": rho, "x": x}
        for T, p, rho, stable in zip(*columns, strict=True)
        if stable
    ]


def _pure_critical(scope: Scope, i: int) -> dict[str, Any]:
    found = {name: float(values[i]) for name, values in scope.pure._asdict().items()}
    return found | {"x": np.eye(scope.mixture.n)[i].tolist()}
