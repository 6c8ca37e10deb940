"""The hard-sphere mixture of Boublík (1970) and Mansoori et al. (1971)."""

from math import pi

from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, log, log1p, total


class HardSpheres:
    """`segments` spheres of diameter d for each molecule, at n molecules per unit volume."""

    def __init__(self, n: Node, segments: Node, d: Node) -> None:
        s0, s1, s2, s3 = (pi / 6 * total(segments * d**power) for power in range(4))
        self.n, self.eta = n, n * s3
        # All is written in eta and in ratios of the ζ, so that zero density works.
        self._crowding = curve(lambda eta: eta / (1 - eta), self.eta)  # filled over free volume
        self._ln_free = curve(lambda eta: log1p(-eta), self.eta)
        self._surface = s2 / s3
        self._mixed = 3 * (s1 / s0) * self._surface  # 3 ζ1 ζ2/(ζ0 ζ3)
        self._cubed = s2 / s0 * self._surface**2  # ζ2³/(ζ0 ζ3²)

    def energy(self) -> Node:
        """a_res of one sphere."""
        u, cubed = self._crowding, self._cubed
        return u * (self._mixed + cubed + cubed * u) + (cubed - 1) * self._ln_free

    def compressibility(self) -> Node:
        """The isothermal compressibility over that of the ideal gas, by Percus and Yevick."""
        u = self._crowding
        return (1 - self.eta) ** 2 / (1 + u * (2 * self._mixed + 9 * self._cubed * u))

    def contact(self, reduced_diameter: Node) -> Node:
        """The pair distribution at contact, from d_i d_j/(d_i + d_j)."""
        return (1 + self._crowding) * self._enhancement(reduced_diameter)

    def ln_contact(self, weights: Node, reduced_diameter: Node) -> Node:
        """The weighted sum of its logarithms."""
        enhancement = total(weights * log(self._enhancement(reduced_diameter)))
        return enhancement - total(weights) * self._ln_free

    def _enhancement(self, reduced_diameter: Node) -> Node:
        """The contact value over that of point particles."""
        w = reduced_diameter * (self._surface * self._crowding)
        return 1 + w * (3 + 2 * w)


def reduced_diameter(d_i: Node, d_j: Node) -> Node:
    return d_i * d_j / (d_i + d_j)
