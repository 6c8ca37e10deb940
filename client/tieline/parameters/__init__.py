"""Users' own components and parameter sets, and the files that hold them."""

from tieline.parameters.store import Parameters

__all__ = ["Parameters"]
