"""The warnings of transport properties and tensions: what is estimated, or beyond its data."""

from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.models.transport_parameters import IN_WATER, VISCOSITY
from tieline_eos.properties.state import State
from tieline_eos.transport import tables as at
from tieline_eos.transport.fluids import residual_entropy
from tieline_eos.transport.interface import Tension, tables
from tieline_eos.transport.liquids import estimates
from tieline_eos.transport.scaling import Scaling

_NOTICEABLE = 0.02  # the mole fraction from which a component's estimate matters
_WET, _LIQUID_ENTROPY = 0.1, 3.0  # the water, and the entropy, of a solution that water thickens
_BEYOND = 1.15  # the ratio by which the entropy may exceed that of the coldest liquid with data
_ROUGH_SHARE = 0.25  # of a tension, from which its rough part earns a warning


def cautions(scaling: Scaling, s: State) -> list[str]:
    found = estimates(s.mixture, scaling.liquids, s.x, _NOTICEABLE)
    most = s.x @ scaling.densest
    if (residual_entropy(s) > _BEYOND * most).any():
        found.append(
            f"the {scaling.of.words} is extrapolated: the liquid is colder or denser than its data"
        )
    return found + (_in_water(scaling, s) if scaling.of is VISCOSITY else [])


def _in_water(scaling: Scaling, s: State) -> list[str]:
    is_water = scaling.tables.fluids[:, at.IS_WATER]
    if not is_water.any():
        return []
    is_solution = (s.x @ is_water > _WET) & (residual_entropy(s) > _LIQUID_ENTROPY)
    return [
        f"the viscosity of {component.name} with water is an estimate, typically 25% off"
        for k, component in enumerate(s.mixture.components)
        if not (is_water[k] or IN_WATER[0].name in scaling.liquids[k].row)
        and (is_solution & (s.x[:, k] > _NOTICEABLE)).any()
    ]


def tension_cautions(mixture: Mixture, T: Array, x: Array, found: Tension) -> tuple[str, ...]:
    warnings = estimates(mixture, [one.liquid for one in tables(mixture)], x, _NOTICEABLE)
    if (found.from_solubility > _ROUGH_SHARE * found.value).any():
        warnings.append(
            "the tension between two dense phases is a rough estimate from their mutual "
            "solubility, and can be off by half"
        )
    return tuple(warnings)
