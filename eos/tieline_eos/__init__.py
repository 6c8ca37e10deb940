"""Equations of state, and the properties and phase equilibria that follow from them."""

from tieline_eos.batch import Batch
from tieline_eos.errors import Cause, EosError, Failure
from tieline_eos.ideal_gas import IdealGas
from tieline_eos.mixture import Component, Mixture
from tieline_eos.models import MODELS
from tieline_eos.properties.catalogue import PROPERTIES
from tieline_eos.properties.evaluate import properties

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
    "properties",
]
