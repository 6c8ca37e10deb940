"""The hard-sphere mixture of Boublík (1970) and Mansoori et al. (1971)."""

from math import pi

from tieline_eos.kernel.graph import Node, log1p, total


class HardSpheres:
    """`segments` spheres of diameter d for each molecule, at n molecules per unit volume."""

    def __init__(self, n: Node, segments: Node, d: Node) -> None:
        self.n = n
        self.moments = [pi / 6 * total(segments * d**power) for power in range(4)]
        self.zeta = [n * moment for moment in self.moments]
        self.eta = self.zeta[3]

    def energy(self) -> Node:
        """a_res of one sphere. The density is cancelled by hand, so that zero density works."""
        s0, s1, s2, s3 = self.moments
        free = 1 / (1 - self.eta)
        algebraic = self.n * free * (3 * s1 * s2 / s0 + s2**3 / (s3 * s0) * free)
        return algebraic + (s2**3 / (s3**2 * s0) - 1) * log1p(-self.eta)

    def compressibility(self) -> Node:
        """The isothermal compressibility over that of the ideal gas, by Percus and Yevick."""
        s0, s1, s2, _ = self.moments
        void = 1 - self.eta
        return void**4 / (void**2 + self.n * (6 * s1 * s2 / s0 * void + self.n * (9 * s2**3 / s0)))

    def contact(self, reduced_diameter: Node) -> Node:
        """The pair distribution at contact, from d_i d_j/(d_i + d_j)."""
        free = 1 / (1 - self.eta)
        y = self.zeta[2] * free
        return free + reduced_diameter * (3 * free * y + reduced_diameter * (2 * free * y**2))


def reduced_diameter(d_i: Node, d_j: Node) -> Node:
    return d_i * d_j / (d_i + d_j)
