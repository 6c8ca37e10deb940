"""The two ways in which SAFT-VR Mie turns a pair of sites into a volume of bonding."""

from math import pi

from tieline_eos.kernel.graph import Node, log, maximum, minimum, polynomial

SITE_OFFSET = 0.4  # of σ: how far a site lies from the centre of its segment

# Dufal et al., Mol. Phys. 113 (2015) 948, for a Lennard-Jones fluid. One row for each power of the
# reduced density, and one column for each power of the reduced temperature.
# fmt: off
_KERNEL = (
    (0.0756425183020431, -0.128667137050961, 0.128350632316055, -0.0725321780970292,
     0.0257782547511452, -0.00601170055221687, 0.000933363147191978, -9.55607377143667e-05,
     6.19576039900837e-06, -2.30466608213628e-07, 3.74605718435540e-09),
    (0.134228218276565, -0.182682168504886, 0.0771662412959262, -0.000717458641164565,
     -0.00872427344283170, 0.00297971836051287, -0.000484863997651451, 4.35262491516424e-05,
     -2.07789181640066e-06, 4.13749349344802e-08),
    (-0.565116428942893, 1.00930692226792, -0.660166945915607, 0.214492212294301,
     -0.0388462990166792, 0.00406016982985030, -0.000239515566373142, 7.25488368831468e-06,
     -8.58904640281928e-08),
    (-0.387336382687019, -0.211614570109503, 0.450442894490509, -0.176931752538907,
     0.0317171522104923, -0.00291368915845693, 0.000130193710011706, -2.14505500786531e-06),
    (2.13713180911797, -2.02798460133021, 0.336709255682693, 0.00118106507393722,
     -0.00600058423301506, 0.000626343952584415, -2.03636395699819e-05),
    (-0.300527494795524, 2.89920714512243, -0.567134839686498, 0.0518085125423494,
     -0.00239326776760414, 4.15107362643844e-05),
    (-6.21028065719194, -1.92883360342573, 0.284109761066570, -0.0157606767372364,
     0.000368599073256615),
    (11.6083532818029, 0.742215544511197, -0.0823976531246117, 0.00186167650098254),
    (-10.2632535542427, -0.125035689035085, 0.0114299144831867),
    (4.65297446837297, -0.00192518067137033),
    (-0.867296219639940,),
)
# fmt: on
_FITTED_T, _FITTED_DENSITY = 10.0, 1.25  # the kernel is held at its values there


def overlap_volume(d: Node, offset: Node, reach: Node) -> Node:
    """Of two square-well sites on hard spheres: eq 77 of Lafitte et al. (2013)."""
    span, c, o = reach + 2 * offset, reach, offset
    logarithmic = log(span / d) * (6 * c**3 + 18 * c**2 * o - 24 * o**3)
    rest = (span - d) * (22 * o**2 - 5 * c * o - 7 * o * d - 8 * c**2 + c * d + d**2)
    return maximum(pi * d**2 * (logarithmic + rest) / (18 * o**2), 0)


def kernel(reduced_T: Node, reduced_density: Node) -> Node:
    """What multiplies a given volume of bonding."""
    T, density = minimum(reduced_T, _FITTED_T), minimum(reduced_density, _FITTED_DENSITY)
    return maximum(polynomial(density, [polynomial(T, row) for row in _KERNEL]), 0)
