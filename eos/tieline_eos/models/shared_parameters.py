"""What a component's row may hold for any model: a gas constant, an ideal gas, and transport."""

import math

from tieline_eos.errors import EosError
from tieline_eos.ideal_gas import MOST_TERMS, IdealGas
from tieline_eos.models.parameters import Declaration, Number, TermList, Values
from tieline_eos.models.transport_parameters import TRANSPORT

MOLAR_MASS = Number("molar_mass_g_mol", optional=True, above=0)
GAS_CONSTANT = Number("gas_constant_J_mol_K", optional=True, above=8.2, below=8.4)

# The terms of cp/R, with u = theta/T.
_n, _theta = Number("n"), Number("theta_K", above=0)
_POWER = TermList("ideal_gas_power", columns=(_n, Number("t", default=0)))  # n T^t
_EINSTEIN = TermList("ideal_gas_einstein", columns=(_n, _theta))  # n u² e^u/(e^u - 1)²
_TWO_LEVEL = TermList(  # n g u² e^u/(e^u + g)²
    "ideal_gas_two_level", columns=(_n, _theta, Number("g", default=1, above=0))
)
_T_MIN = Number("ideal_gas_T_min_K", optional=True, at_least=0)
_T_MAX = Number("ideal_gas_T_max_K", optional=True, above=0)

SHARED: tuple[Declaration, ...] = (
    MOLAR_MASS,
    GAS_CONSTANT,
    _POWER,
    _EINSTEIN,
    _TWO_LEVEL,
    _T_MIN,
    _T_MAX,
    *TRANSPORT,
)


def own_ideal_gas(name: str, row: Values) -> IdealGas | None:
    """The ideal gas that a checked row defines, if any."""
    terms = [
        *((one["n"], one.get("t", 0), 0, 0) for one in row.get(_POWER.name, ())),
        *((-one["n"], 0, one["theta_K"], -1) for one in row.get(_EINSTEIN.name, ())),
        *((one["n"], 0, one["theta_K"], one.get("g", 1)) for one in row.get(_TWO_LEVEL.name, ())),
    ]
    if len(terms) > MOST_TERMS:
        raise EosError(f"the ideal gas of {name} has {len(terms)} terms, but may have {MOST_TERMS}")
    coefficients = tuple(float(number) for term in terms for number in term)
    limits = row.get(_T_MIN.name, 0.0), row.get(_T_MAX.name, math.inf)
    return IdealGas("terms", coefficients, *limits) if terms else None
