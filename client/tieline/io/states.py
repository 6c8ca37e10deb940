"""States from a user's file: the rows of a table job, or points for the plot of one."""

import re

from tieline.io import headings
from tieline.io.files import FilePath
from tieline.io.headings import Column, Quantity
from tieline.io.substances import Substances
from tieline.io.tables import Table, read_table
from tieline_proto.errors import InvalidInputError

_NAMES = ("T", "p", "rho", "v", "u", "h", "s", "vapor_fraction")
_RELATIVE = re.compile(r"gauge|rise|drop|diff|delta|loss", re.IGNORECASE)


def read_states(path: FilePath, substances: Substances) -> dict[str, Column]:
    """The columns that give a state, in SI units. An empty cell is NaN, and so fails its row."""
    return states_in(read_table(path), substances)


def states_in(table: Table, substances: Substances) -> dict[str, Column]:
    """A column that states no unit is in SI units. Notes and the like are passed over."""
    n = len(substances.names)
    found = {i: one for i, text in enumerate(table.header) if (one := headings.fraction(text))}
    fractions = {i: one for i, one in found.items() if one.component or n == 2}
    states = {
        phase: headings.composition(f"{table.name}: {phase}", columns, n)
        for phase, columns in headings.shares(table, fractions, substances).items()
    }
    x = states.get("x", states.get("z"))
    for position, quantity in _quantities(table).items():
        if headings.is_mass_density(quantity) and x is None and n > 1:
            where = headings.place(table, position)
            raise InvalidInputError(f"{where} is by mass, so the file needs its compositions too")
        states[quantity.name] = headings.in_si_units(table, position, quantity, substances, x)
    if not states:
        raise InvalidInputError(
            f"{table.name} has no column like 'T [K]', 'p [bar]' or 'x1'; "
            f"its header reads {', '.join(table.header)}"
        )
    return states


def _quantities(table: Table) -> dict[int, Quantity]:
    """A heading with further words, or one that is only a unit, yields to a plain one."""
    found = {i: one for i, h in enumerate(table.header) if (one := headings.quantity(h, _NAMES))}
    is_plain = {i: not one.remark and one.unit != table.header[i] for i, one in found.items()}
    plain = {found[i].name for i in found if is_plain[i]}
    chosen: dict[int, Quantity] = {}
    for position, one in found.items():
        if one.name in plain and not is_plain[position]:
            continue
        where = headings.place(table, position)
        if _RELATIVE.search(one.remark):
            raise InvalidInputError(f"{where}: give the absolute {one.name}, not a difference")
        if any(other.name == one.name for other in chosen.values()):
            raise InvalidInputError(f"{where} repeats an earlier column")
        chosen[position] = one
    return chosen
