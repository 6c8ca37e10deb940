"""Users' own parameter sets and components: showing, editing and deleting them."""

from tieline_server.parameters.service import ParameterService

__all__ = ["ParameterService"]
