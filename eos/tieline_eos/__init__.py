"""Equations of state, and the properties and phase equilibria that follow from them."""

from tieline_eos.batch import Batch
from tieline_eos.calculations.binary import azeotrope, three_phase
from tieline_eos.calculations.flash import bubble_point, dew_point, flash, stability
from tieline_eos.calculations.points import critical_point, partition, saturation
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.ideal_gas import IdealGas
from tieline_eos.mixture import Component, Mixture
from tieline_eos.models import MODELS
from tieline_eos.properties.evaluate import properties
from tieline_eos.transport import PROPERTIES
from tieline_eos.transport.tension import interfacial_tension, surface_tension

__all__ = [
    "MODELS",
    "PROPERTIES",
    "Batch",
    "Cause",
    "Component",
    "EosError",
    "Failure",
    "IdealGas",
    "Mixture",
    "azeotrope",
    "bubble_point",
    "critical_point",
    "dew_point",
    "flash",
    "interfacial_tension",
    "partition",
    "properties",
    "saturation",
    "stability",
    "surface_tension",
    "three_phase",
]
