"""Viscosity, thermal conductivity and surface tension, beside any equation of state."""

from tieline_eos.properties.definitions import PROPERTIES
from tieline_eos.transport import definitions  # noqa: F401 (it completes the catalogue)

__all__ = ["PROPERTIES"]
