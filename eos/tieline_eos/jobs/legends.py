"""The unit of each array that a job returns, and which of its axes run over components."""

from tieline_eos.properties.definitions import PROPERTIES

_BY_COMPONENT = ("x", "y", "z", "w", "K")
_UNITS = {"T": "K", "v": "m3/mol", "h_vaporization": "J/mol", "krichevskii": "Pa"}
_UNITS |= {"Tc": "K", "pc": "Pa"}


def legend(name: str) -> tuple[str, int]:
    """The unit, and how many of the last axes are components. Any other name is a pure number."""
    name = name.removeprefix("all_").removesuffix("_given").removesuffix("_model")
    if name in PROPERTIES:
        return PROPERTIES[name].unit, PROPERTIES[name].rank
    if name.startswith("rho_"):
        return PROPERTIES["rho"].unit, 0
    return _UNITS.get(name, "1"), int(name in _BY_COMPONENT)
