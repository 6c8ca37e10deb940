"""The named values that go into calculations and jobs, and come out of them.

Each is declared here or as a property, with its unit, its axes and its meaning. Requests, limits,
tables, help and the client's typed results all draw on these declarations.
"""

from enum import StrEnum
from typing import Literal, NamedTuple

from tieline_eos.transport import PROPERTIES


class Axis(StrEnum):
    """What an axis of a value runs over, after those of the states."""

    POINT = "point"  # the solutions of a problem that may have several
    PHASE = "phase"
    COMPONENT = "component"
    ENTRY = "entry"  # numbers of several kinds, packed into one row


class Quantity(NamedTuple):
    """A number or an array for each state.

    Attributes:
        unit: In SI; "1" for a pure number.
        long_name: A word for it, by which the command line also takes it.
        counted_by: The output that says how much of the first axis is filled. The rest is padding.
        min_phases: With fewer phases than this, it has no value.
    """

    name: str
    unit: str
    description: str
    axes: tuple[Axis, ...] = ()
    type: Literal["float", "int", "bool"] = "float"
    long_name: str = ""
    counted_by: str = ""
    min_phases: int = 0

    def meaning(self, description: str, name: str = "") -> "Quantity":
        """The same kind of value, in another role."""
        return self._replace(description=description, name=name or self.name)

    def for_each(self, axis: Axis, counted_by: str = "") -> "Quantity":
        return self._replace(axes=(axis, *self.axes), counted_by=counted_by)


def number(name: str, description: str) -> Quantity:
    return Quantity(name, "1", description)


def count(name: str, description: str) -> Quantity:
    return Quantity(name, "1", description, type="int")


def flag(name: str, description: str) -> Quantity:
    return Quantity(name, "1", description, type="bool")


OF_PHASE = {
    name: Quantity(name, one.unit, one.description, (Axis.COMPONENT,) * one.rank)
    for name, one in PROPERTIES.items()
}
"""The properties of one phase."""

T = Quantity("T", "K", "Temperature.", long_name="temperature")
p = OF_PHASE["p"]._replace(long_name="pressure")
rho = OF_PHASE["rho"]._replace(long_name="density")
v = OF_PHASE["v"]._replace(long_name="volume")
u = OF_PHASE["u"]._replace(long_name="internal_energy")
h = OF_PHASE["h"]._replace(long_name="enthalpy")
s = OF_PHASE["s"]._replace(long_name="entropy")
vapor_fraction = number(
    "vapor_fraction", "The vapour's share of the moles: 0 at the bubble point, 1 at the dew point."
)

x = Quantity("x", "1", "Mole fractions.", (Axis.COMPONENT,), long_name="composition")
y = x.meaning("Mole fractions of the vapour.", "y")
z = x.meaning("Mole fractions of the feed.", "z")._replace(long_name="feed")
w = x.meaning("Mole fractions of the third phase.", "w")
COMPOSITIONS = tuple(one.name for one in (x, y, z, w))

K = number("K", "Equilibrium ratios y/x.").for_each(Axis.COMPONENT)
rho_liquid = rho.meaning("Molar density of the liquid.", "rho_liquid")
rho_vapor = rho.meaning("Molar density of the vapour.", "rho_vapor")
h_vaporization = h.meaning("Enthalpy of vaporization.", "h_vaporization")
surface_tension = Quantity("surface_tension", "N/m", "Surface tension.")
stable = flag("stable", "Whether no other phase would lower the Gibbs energy.")
residual = number("residual", "The largest error left in the equations, as in ln fugacity.")
Tc = T.meaning("Critical temperature.", "Tc")
pc = p.meaning("Critical pressure.", "pc")
rho_c = rho.meaning("Critical molar density.", "rho_c")

COMMON = (
    *OF_PHASE.values(),
    *(T, vapor_fraction, x, y, z, w, K, rho_liquid, rho_vapor, h_vaporization),
    *(surface_tension, stable, residual, Tc, pc, rho_c),
    *(rho.meaning(f"Molar density of the phase {c.name}.", f"rho_{c.name}") for c in (x, y, w)),
    flag("has_vapor", "Whether any of the phases is a vapour."),
)
"""What diagrams return, and any job that declares no outputs of its own."""
