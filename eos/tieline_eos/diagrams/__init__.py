"""Phase diagrams, traced with no starting guess. See docs/diagrams.md."""

from tieline_eos.diagrams.kinds import DIAGRAMS, check
from tieline_eos.diagrams.result import Curve, Diagram
from tieline_eos.diagrams.scope import Options

__all__ = ["DIAGRAMS", "Curve", "Diagram", "Options", "check"]
