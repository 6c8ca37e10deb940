"""PCP-SAFT: PC-SAFT with the polar terms of Gross and Vrabec.

Quadrupoles: Gross, AIChE J. 51 (2005) 2556. Dipoles: Gross and Vrabec, AIChE J. 52 (2006) 1194.
Both together: Vrabec and Gross, J. Phys. Chem. B 112 (2008) 51. The constants are as in feos.
"""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from tieline_eos.constants import BOLTZMANN, PER_CUBIC_ANGSTROM
from tieline_eos.kernel.graph import ONE, ZERO, Node, maximum, minimum, polynomial, sqrt, total
from tieline_eos.models.domains import Subset
from tieline_eos.models.multipoles import (
    DIPOLES,
    QUADRUPOLES,
    TRACE,
    Carriers,
    over_pairs,
    over_triples,
    pade,
)
from tieline_eos.models.polar_pc_saft import PolarPcSaft

Constants = Sequence[Sequence[float]]


class Integrals(NamedTuple):
    """A row for each power of η; the columns go with 1, (m - 1)/m and (m - 1)(m - 2)/m²."""

    a: Constants  # over pairs
    b: Constants  # over pairs, times ε/kT
    c: Constants  # over triples


_DD = Integrals(
    a=(
        (0.30435038064, 0.95346405973, -1.16100802773),
        (-0.13585877707, -1.83963831920, 4.52586067320),
        (1.44933285154, 2.01311801180, 0.97512223853),
        (0.35569769252, -7.37249576667, -12.2810377713),
        (-2.06533084541, 8.23741345333, 5.93975747420),
    ),
    b=(
        (0.21879385627, -0.58731641193, 3.48695755800),
        (-1.18964307357, 1.24891317047, -14.9159739347),
        (1.16268885692, -0.50852797392, 15.3720218600),
    ),
    c=(
        (-0.06467735252, -0.95208758351, -0.62609792333),
        (0.19758818347, 2.99242575222, 1.29246858189),
        (-0.80875619458, -2.38026356489, 1.65427830900),
        (0.69028490492, -0.27012609786, -3.43967436378),
    ),
)
_QQ = Integrals(
    a=(
        (1.237830788, 1.285410878, 1.794295401),
        (2.435503144, -11.46561451, 0.769510293),
        (1.633090469, 22.08689285, 7.264792255),
        (-1.611815241, 7.46913832, 94.48669892),
        (6.977118504, -17.19777208, -77.1484579),
    ),
    b=(
        (0.454271755, -0.813734006, 6.868267516),
        (-4.501626435, 10.06402986, -5.173223765),
        (3.585886783, -10.87663092, -17.2402066),
    ),
    c=(
        (-0.500043713, 2.000209381, 3.135827145),
        (6.531869153, -6.78386584, 7.247588801),
        (-16.01477983, 20.38324603, 3.075947834),
        (14.42597018, -10.89598394, 0.0),
    ),
)
_DQ = Integrals(
    a=(
        (0.697094963, -0.673459279, 0.670340770),
        (-0.633554144, -1.425899106, -4.338471826),
        (2.945509028, 4.19441392, 7.234168360),
        (-1.467027314, 1.0266216, 0.0),
    ),
    b=(
        (-0.484038322, 0.67651011, -1.167560146),
        (1.970405465, -3.013867512, 2.13488432),
        (-2.118572671, 0.46742656, 0.0),
    ),
    c=(
        (0.795009692, -2.099579397, 0.0),
        (3.386863396, -5.941376392, 0.0),
        (0.475106328, -0.178820384, 0.0),
    ),
)
_DQQ_OVER_DDQ = 1.193735
_COLDEST = {QUADRUPOLES: 0.5, DIPOLES: 0.25}  # kT/ε; pure fluids have poles up to 0.48 and 0.22
_DILUTE = 1e-3  # a mole fraction of moments below which their pole is too weak to matter
_DEBYE_SQUARED = 1e-19 / BOLTZMANN  # in K angstrom³


def _integral(constants: Constants, sums: Sequence[Node], eta: Node) -> Node:
    """A sum over molecules of the integral, from the same sums of 1, 1/m and 1/m².

    The mean m is geometric, so its powers factor, and the sums need no density.
    """
    s0, s1, s2 = sums
    u, v = s0 - s1, s0 - 3 * s1 + 2 * s2
    return polynomial(eta, [c0 * s0 + c1 * u + c2 * v for c0, c1, c2 in constants])


class PcpSaft(PolarPcSaft):
    id = "pcp-saft"
    title = "PC-SAFT with the dipoles and quadrupoles of Gross and Vrabec (2005, 2006, 2008)"
    limits = f"T above 0.5 ε/k of its quadrupoles and 0.25 ε/k of its dipoles, {PolarPcSaft.limits}"

    def lowest_temperature(self, x: Node) -> Node:
        """Below this the second order can change sign, and its Padé approximant have a pole."""
        lowest = ZERO
        for subset, coldest in _COLDEST.items():
            if self.has(subset):
                mean = total(subset.pick(x * self.epsilon)) / (total(subset.pick(x)) + _DILUTE)
                lowest = maximum(lowest, coldest * mean)
        return lowest

    def carriers(self, subset: Subset, x: Node, factor: Node = ONE) -> list[Carriers]:
        """Weighted for the sums of 1, 1/m and 1/m². A moment spans two segments at most."""
        moment = self.dipole if subset is DIPOLES else self.quadrupole
        strength = subset.pick(_DEBYE_SQUARED * moment**2 / self.m * factor)
        present, m = subset.pick(x) + TRACE, subset.pick(minimum(self.m, 2))
        weights = [(present * m ** (-k / 2), present * m ** (-k / 3)) for k in range(3)]
        return [Carriers(subset, strength, subset.pick(self.sigma), *one) for one in weights]

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        n, eta = rho * PER_CUBIC_ANGSTROM, rho * self.packing(T, x)

        def pairs(constants: Integrals, first: Subset, second: Subset, power: int) -> Node:
            def sums(factor: Node) -> list[Node]:
                ends = (self.carriers(subset, x, factor) for subset in (first, second))
                return [over_pairs(a, b, power) for a, b in zip(*ends, strict=True)]

            well = _integral(constants.b, sums(sqrt(self.epsilon)), eta)
            return _integral(constants.a, sums(ONE), eta) + well / T

        def triples(c: Constants, base: list[Carriers], apex: list[Carriers], power: int) -> Node:
            sums = [over_triples(a, power, b, power) for a, b in zip(base, apex, strict=True)]
            return _integral(c, sums, eta)

        orders = []  # the second, over n/T², and the third, over n²/T³
        if self.has(DIPOLES):
            D = self.carriers(DIPOLES, x)
            third = -4 / 3 * pi**2 * triples(_DD.c, D, D, 1)
            orders.append((-pi * pairs(_DD, DIPOLES, DIPOLES, 3), third))
        if self.has(QUADRUPOLES):
            Q = self.carriers(QUADRUPOLES, x)
            third = 9 / 16 * pi**2 * triples(_QQ.c, Q, Q, 3)
            orders.append((-9 / 16 * pi * pairs(_QQ, QUADRUPOLES, QUADRUPOLES, 7), third))
        if len(orders) == 2:
            D = self.carriers(DIPOLES, x, self.sigma)
            Q = self.carriers(QUADRUPOLES, x, 1 / self.sigma)
            third = pi**2 * (triples(_DQ.c, D, Q, 2) + _DQQ_OVER_DDQ * triples(_DQ.c, Q, D, 2))
            orders.append((-9 / 4 * pi * pairs(_DQ, DIPOLES, QUADRUPOLES, 5), third))
        series = [pade(n / T**2 * second, n / T * third / second) for second, third in orders]
        return super().terms(T, rho, x) | ({"polar": sum(series, ZERO)} if series else {})
