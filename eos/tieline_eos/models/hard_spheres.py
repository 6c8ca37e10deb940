"""The hard-sphere mixture of Boublík (1970) and Mansoori et al. (1971)."""

from math import pi

from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import Node, log, log1p, total


class HardSpheres:
    """`segments` spheres of diameter d for each molecule, at n molecules per unit volume."""

    def __init__(self, n: Node, segments: Node, d: Node) -> None:
        self.n = n
        self.moments = [pi / 6 * total(segments * d**power) for power in range(4)]
        self.eta = n * self.moments[3]
        self._crowding = curve(lambda eta: eta / (1 - eta), self.eta)  # filled over free volume
        self._ln_free = curve(lambda eta: log1p(-eta), self.eta)
        self._surface = self.moments[2] / self.moments[3]  # ζ2/ζ3

    def energy(self) -> Node:
        """a_res of one sphere. The density is cancelled by hand, so that zero density works."""
        s0, s1, s2, _ = self.moments
        mixed, cubed = 3 * (s1 / s0) * self._surface, s2 / s0 * self._surface**2
        u = self._crowding
        return u * (mixed + cubed + cubed * u) + (cubed - 1) * self._ln_free

    def compressibility(self) -> Node:
        """The isothermal compressibility over that of the ideal gas, by Percus and Yevick."""
        s0, s1, s2, _ = self.moments
        void = 1 - self.eta
        return void**4 / (void**2 + self.n * (6 * s1 * s2 / s0 * void + self.n * (9 * s2**3 / s0)))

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
