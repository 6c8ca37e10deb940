"""The command for properties, and the inputs that it shares with those for equilibrium."""

from typing import Annotated

from cyclopts import Parameter

from tieline.cli.options import DEFAULTS, MixtureOptions, in_si
from tieline.cli.output import print_result
from tieline.mixture import Phase
from tieline.units import INPUT_UNITS

Values = list[str] | None
Temperature = Annotated[Values, Parameter(name=["-T", "--temperature"])]
Pressure = Annotated[Values, Parameter(name=["-p", "--pressure"])]
Composition = Annotated[list[float] | None, Parameter(name=["-x", "--composition"])]


def properties(
    model: str,
    /,
    *components: str,
    T: Temperature = None,
    p: Pressure = None,
    rho: Values = None,
    x: Composition = None,
    names: tuple[str, ...] = ("p", "rho", "Z", "ln_phi", "fugacity"),
    phase: Phase = "stable",
    options: MixtureOptions = DEFAULTS,
) -> int:
    """Calculate properties of one phase.

    Example: `tieline properties pc-saft methane ethane -T "25 degC" -p "30 bar" -x 0.7 0.3`

    Args:
        model: See `tieline models`.
        components: Names, synonyms or CAS numbers.
        T: In K, or with a unit. Several values give several states.
        p: In Pa, or with a unit.
        rho: Molar density, in place of the pressure. In mol/m³, or with a unit.
        x: Mole fractions or amounts. A pure fluid needs none.
        names: The properties; see `--list`. By default p, rho, Z, ln_phi and fugacity.
        phase: The density root. By default the stable one.
    """
    state = read_state(T=T, p=p, rho=rho)
    with options.open(model, list(components)) as (client, mixture):
        result = mixture.properties(names, **state, x=x, phase=phase)
        units = INPUT_UNITS | {one["name"]: one["unit"] for one in client.properties()}
    return print_result(result, state, mixture.components, units, options.json)


def read_state(**inputs: Values) -> dict[str, float | list[float] | None]:
    return {name: in_si(name, texts, INPUT_UNITS[name]) for name, texts in inputs.items()}
