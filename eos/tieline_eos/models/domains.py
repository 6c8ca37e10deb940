"""What a model's sums run over, besides all components."""

import numpy as np

from tieline_eos.kernel.graph import Node, axes_over, i, j, k, table, total
from tieline_eos.kernel.jit import Array


class Subset:
    """A domain whose members each belong to a component, so that sums can skip all others."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.axes = axes_over(name)

    def pick(self, value: Node) -> Node:
        """A value of components, or of their pairs, as a value of members."""
        for component, member in zip((i, j, k), self.axes, strict=True):
            if component in value.axes:
                owner = table(self.name, i, self.axes[0])[component, member]
                value = total(owner * value, over=component)
        return value

    def tables(self, owners: np.ndarray, n_components: int) -> dict[str, Array]:
        """The table for members that belong to the components with these numbers."""
        return {self.name: np.eye(n_components)[:, owners]}

    def of_nonzero(self, values: Array) -> dict[str, Array]:
        """The table for one member on each component whose value is not zero."""
        return self.tables(np.flatnonzero(values), len(values))


GROUPS = "groups"
"""The domain of the distinct groups in a mixture's molecules."""
g, h, _ = axes_over(GROUPS)
