"""The awaitable form of each calculation.

`make proto` writes this file from the declarations in `tieline_eos`.
"""

from tieline.aio.awaitable import Awaitable, awaitable
from tieline.mixture import Mixture


class Calculations(Awaitable):
    properties = awaitable(Mixture.properties)
    flash = awaitable(Mixture.flash)
    stability = awaitable(Mixture.stability)
    bubble_point = awaitable(Mixture.bubble_point)
    dew_point = awaitable(Mixture.dew_point)
    saturation = awaitable(Mixture.saturation)
    critical_point = awaitable(Mixture.critical_point)
    azeotrope = awaitable(Mixture.azeotrope)
    three_phase = awaitable(Mixture.three_phase)
    partition = awaitable(Mixture.partition)
    surface_tension = awaitable(Mixture.surface_tension)
    interfacial_tension = awaitable(Mixture.interfacial_tension)
