"""Correlations of simulations of the Lennard-Jones fluid, in t = kT/ε and r = n σ³."""

from collections.abc import Sequence

from tieline_eos.kernel.graph import Node, expm1, polynomial, sqrt

# Johnson, Zollweg and Gubbins, Mol. Phys. 78 (1993) 591. Their a_i are series in 1/t that start
# at t, and a_1 also has a term in √t; their b_i start at 1/t².
_A = (
    (0.8623085097507421, -8.402230115796039, 0.1054136629203555, -0.8564583828174598),
    (1.582759470107601, 0.7639421948305453, 1.753173414312048, 2798.291772190376),
    (-0.04839422026085766, 0.9963265197721936, -36.98000291272493),
    (0, 20.84012299434647),
    (0, 0, 83.05402124717286, -957.4799715203068),
    (0, 0, -147.7746229234994),
    (0, 0, 63.98607852471505, 16.03993673294834),
    (0, 0, 0, 68.05916615864378),
)
_A1_ROOT = 2.976218765822098
_B = (
    (-2791.293578795945, -6.245128304568454, 0),
    (-8116.83610495841, 0, 14.88735559561229),
    (-10593.46754655084, -113.1607632802822, 0),
    (-8867.771540418822, 0, -39.86982844450543),
    (-4689.270299917261, 259.3535277438717, 0),
    (-2694.523589434903, -721.8487631550215, 172.1802063863269),
)
# Johnson, Müller and Gubbins, J. Phys. Chem. 98 (1994) 6413. Rows: r to r⁵; columns: 1 to 1/t⁴.
_CONTACT = (
    (0.49304346593882, 2.1528349894745, -15.955682329017, 24.035999666294, -8.643795851399),
    (-0.47031983115362, 1.1471647487376, 37.889828024211, -84.667121491179, 39.643914108411),
    (5.032548624362, -25.915399226419, -18.86225131009, 107.63707381726, -66.60264973572),
    (-7.3633150434385, 51.553565337453, -40.519369256098, -38.796692647218, 44.605139198378),
    (2.9043607296043, -24.478812869291, 31.50018676504, -5.3368920371407, -9.5183440180133),
)
# Müller and Gubbins, Ind. Eng. Chem. Res. 34 (1995) 3662. Rows: 1 to r⁴; columns: 1 to t⁴.
_BONDING = (
    (-0.03915181, 0.08450471, 0.06889053, -0.01034279, 0.0005728662),
    (-0.5915018, 0.9838141, -0.4862279, 0.1029708, -0.006919154),
    (1.908368, -3.415721, 2.124052, -0.4298159, 0.02798384),
    (-0.7957312, 0.718733, -0.9678804, 0.2431675, -0.0164471),
    (-0.9399577, 2.314054, -0.4877045, 0.03932058, -0.00160085),
)


def _surface(r: Node, other: Node, constants: Sequence[Sequence[float]]) -> Node:
    return polynomial(r, [polynomial(other, row) for row in constants])


def energy(t: Node, r: Node) -> Node:
    """a_res of one sphere."""
    beta = 1 / t
    powers = _surface(r, beta, [[c / n for c in row] for n, row in enumerate(_A, start=1)])
    # G_(n+1) = (n/3) G_n - F r^(2n)/6, run backwards on the constants, leaves G_1 and F alone.
    gathered = [list(row) for row in _B]
    for n in range(len(_B) - 1, 0, -1):
        gathered[n - 1] = [b + n / 3 * c for b, c in zip(_B[n - 1], gathered[n], strict=True)]
    F_less_1 = expm1(-3 * r**2)
    gaussians = F_less_1 * polynomial(beta, gathered[0])
    gaussians += (1 + F_less_1) * r**2 * _surface(r**2, beta, gathered[1:])
    return r * (powers + _A1_ROOT * sqrt(beta)) - beta**3 / 6 * gaussians


def contact_excess(t: Node, r: Node) -> Node:
    """g - 1, where g is the pair distribution at the distance σ."""
    return r * _surface(r, 1 / t, _CONTACT)


def bonding_integral(t: Node, r: Node) -> Node:
    """I, the pair distribution weighted by the overlap of two association sites."""
    return _surface(r, t, _BONDING) / 38400
