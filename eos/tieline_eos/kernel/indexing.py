"""Between two domains, by a table that gives each member of one its place in the other.

Each operation is the other's transpose. They cost a step for each member, where the product with a
matrix of zeros and ones would cost one for each pair of members.
"""

from tieline_eos.kernel.graph import ZERO, Axis, Node, factor_out, make


def take(array: Node, places: Node) -> Node:
    """array[places], for an array of one axis."""
    scale, rest = factor_out(array, array.axes)
    return scale * make("take", (rest, places), axes=places.axes) if array.axes else array


def collect(values: Node, places: Node, into: Axis) -> Node:
    """For each member of a domain, the sum of the values that have their place there."""
    if values is ZERO:
        return ZERO
    scale, rest = factor_out(values, places.axes)
    return scale * make("collect", (rest, places), places.axes[0], [into])
