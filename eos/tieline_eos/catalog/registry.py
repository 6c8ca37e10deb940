"""The declaration of every calculation on rows of states.

One that is listed here is served, limited and open to table jobs, and after `make proto` has a
command, a typed result and an awaitable method. See docs/contributing.md.
"""

from collections.abc import Callable, Sequence

from tieline_eos import quantities as q
from tieline_eos.batch import Batch
from tieline_eos.calculations.binary import azeotrope, three_phase
from tieline_eos.calculations.flash import (
    BRANCHES,
    bubble_point,
    dew_point,
    flash,
    flash_shortcut,
    stability,
)
from tieline_eos.calculations.points import critical_point, partition, saturation
from tieline_eos.catalog.declaration import Calculation, Option
from tieline_eos.equilibrium.phases.split import MAX_PHASES
from tieline_eos.properties.evaluate import PHASES, properties
from tieline_eos.properties.single import shortcut
from tieline_eos.quantities import Axis, Quantity, T, p
from tieline_eos.transport.tension import interfacial_tension, surface_tension

_HALVES = [0.5, 0.5]


def _all_points(*of_one: Quantity) -> list[Quantity]:
    """What a problem with several solutions returns besides the main one."""
    return [
        q.count("n_points", "How many points there are."),
        *(
            one.meaning(f"The {one.name} of every point.", f"all_{one.name}").for_each(
                Axis.POINT, "n_points"
            )
            for one in of_one
        ),
    ]


def _with_all_points(*of_one: Quantity) -> list[Quantity]:
    return [*of_one, *_all_points(*of_one)]


_PROPERTIES = Calculation(
    properties,
    """Calculate properties of one phase, at T and either p or rho.

    It never splits the mixture into phases.""",
    inputs=[T, p, q.rho, q.x],
    options=[
        Option("names", "The properties.", ("p", "rho", "Z", "ln_phi", "fugacity")),
        Option(
            "phase",
            "The density root at a given p. The stable one has the least Gibbs energy.",
            "stable",
            tuple(PHASES),
        ),
        Option(
            "reference",
            "The root of the pure components from which activities and excesses are counted.",
            "stable",
            tuple(PHASES),
        ),
    ],
    outputs=list(q.OF_PHASE.values()),
    returns=lambda options: options.get("names", ()),
    examples=[{"names": list(q.OF_PHASE), "T": 300.0, "p": 1e5, "x": _HALVES}],
    is_iterative=False,
    rows_per_piece=100_000,
    shortcut=shortcut,
)

_FLASH = Calculation(
    flash,
    """Find the stable phases of a feed.

    Give (T, p), (p, h), (p, s), (T, v), (u, v), or T or p with the vapour fraction. The phases are
    listed from the least to the most dense by mass. The overall u, h and s need the heat capacity
    of every component.""",
    inputs=[T, p, q.v, q.u, q.h, q.s, q.vapor_fraction, q.z],
    hints=[
        q.number(
            "start", "The T and p of a nearby state, then each phase's rho and mole fractions."
        ).for_each(Axis.ENTRY)
    ],
    options=[
        Option(
            "branch",
            "Which state to return at a vapour fraction. Any prefers normal to retrograde.",
            "any",
            BRANCHES[:-1],
        ),
        Option(
            "max_phases",
            f"The most phases to return, 1 to {MAX_PHASES}. If more exist, stable is false.",
            MAX_PHASES,
        ),
    ],
    outputs=[
        *(T, p, q.vapor_fraction, q.residual, q.v, q.u, q.h, q.s),
        q.count("n_phases", "How many phases there are."),
        q.stable,
        *(
            one.for_each(Axis.PHASE, "n_phases")
            for one in (
                q.number("fraction", "Each phase's share of the moles."),
                q.rho.meaning("Molar density of each phase."),
                q.x.meaning("Mole fractions of each phase."),
                q.flag("is_vapor", "Which phase is the vapour, if any. It may be the denser."),
            )
        ),
        q.K.meaning(
            "Mole fractions of the most vapour-like phase, over those of all others together."
        )._replace(min_phases=2),
    ],
    examples=[{"T": 200.0, "p": 2e6, "z": _HALVES}, {"p": 2e6, "h": -1e4, "z": _HALVES}],
    rows_per_piece=10_000,
    shortcut=flash_shortcut,
)

_STABILITY = Calculation(
    stability,
    "Test whether a feed is stable as one phase at T and p.",
    inputs=[T, p, q.z],
    outputs=[
        q.stable,
        q.number("distance", "The least tangent-plane distance (TPD) over RT; 0 if it is stable."),
        q.rho.meaning("Molar density at which the TPD is least."),
        q.x.meaning("Mole fractions at which the TPD is least."),
    ],
    examples=[{"T": 200.0, "p": 2e6, "z": _HALVES}],
)


def _incipient(solve: Callable[..., Batch], summary: str, known: Quantity) -> Calculation:
    """A bubble or a dew point."""
    liquid = q.x.meaning("Mole fractions of the liquid.")
    point: Sequence[Quantity] = [T, p, liquid, q.y, q.rho_liquid, q.rho_vapor, q.K, q.residual]
    outputs = _with_all_points(*point)
    branch = "Which point to return. Any prefers normal to retrograde, and all lists every one."
    return Calculation(
        solve,
        summary,
        inputs=[T, p, known],
        options=[Option("branch", branch, "any", BRANCHES)],
        outputs=outputs,
        returns=lambda options: [
            one.name for one in (outputs if options.get("branch") == "all" else point)
        ],
        examples=[{"T": 200.0, known.name: _HALVES}, {"p": 1e6, known.name: _HALVES}],
    )


_SATURATION = Calculation(
    saturation,
    "Find a pure fluid's saturated liquid and vapour, at T or at p.",
    roles=["component"],
    inputs=[T, p, q.x.meaning("In a mixture, mole fractions that pick its one component.")],
    outputs=[T, p, q.rho_vapor, q.rho_liquid, q.h_vaporization, q.residual],
    examples=[{"T": 150.0, "x": [1.0, 0.0]}],
)

_CRITICAL_POINT = Calculation(
    critical_point,
    """Find the critical points of a pure fluid or a composition.

    Of several, the main one is the least dense that is stable.""",
    inputs=[q.x],
    outputs=_with_all_points(T, p, q.rho, q.residual, q.stable),
    examples=[{"x": _HALVES}],
)

_AZEOTROPE = Calculation(
    azeotrope,
    "Find a binary's azeotropes, at T or at p.",
    inputs=[T, p],
    outputs=_with_all_points(T, p, q.residual, q.x, q.rho_vapor, q.rho_liquid),
    examples=[{"T": 200.0}],
)

_THREE_PHASE = Calculation(
    three_phase,
    """Find a binary's three-phase points, at T or at p.

    The phases are listed from the least to the most dense by mass.""",
    inputs=[T, p],
    outputs=_with_all_points(
        *(T, p, q.residual),
        q.x.meaning("Mole fractions of each phase.").for_each(Axis.PHASE),
        q.rho.meaning("Molar density of each phase.").for_each(Axis.PHASE),
    ),
    examples=[{"T": 150.0}],
)

_PARTITION = Calculation(
    partition,
    "Find how a trace of a solute divides between a solvent's saturated liquid and vapour.",
    roles=["solvent", "solute"],
    inputs=[T],
    outputs=[
        p.meaning("The Krichevskii parameter, dp/dx at the critical point.", "krichevskii"),
        q.number("ln_K", "ln(y/x) from that parameter, which holds near the critical point."),
        q.number("ln_K_exact", "ln(y/x) of the solute."),
        p.meaning("Vapour pressure of the solvent."),
    ],
    examples=[{"T": 150.0}],
)

_SURFACE_TENSION = Calculation(
    surface_tension,
    """Calculate a liquid's surface tension against its own vapour.

    Where its vapour pressure is low, that is also its tension against air.""",
    inputs=[T, q.x.meaning("Mole fractions of the liquid.")],
    outputs=[q.surface_tension, p.meaning("The pressure at which the liquid boils.")],
    examples=[{"T": 150.0, "x": _HALVES}],
)

_INTERFACIAL_TENSION = Calculation(
    interfacial_tension,
    "Calculate the tension between two coexisting phases, such as those of a flash.",
    inputs=[
        *(T, p),
        q.x.meaning("Mole fractions of one phase."),
        q.y.meaning("Mole fractions of the other."),
    ],
    outputs=[q.surface_tension.meaning("Interfacial tension.", "interfacial_tension")],
    examples=[{"T": 200.0, "p": 2e6, "x": [0.36, 0.64], "y": [0.87, 0.13]}],
)

CALCULATIONS = {
    one.name: one
    for one in (
        _PROPERTIES,
        _FLASH,
        _STABILITY,
        _incipient(bubble_point, "Find where a liquid starts to boil, at T or at p.", q.x),
        _incipient(dew_point, "Find where a vapour starts to condense, at T or at p.", q.y),
        _SATURATION,
        _CRITICAL_POINT,
        _AZEOTROPE,
        _THREE_PHASE,
        _PARTITION,
        _SURFACE_TENSION,
        _INTERFACIAL_TENSION,
    )
}
