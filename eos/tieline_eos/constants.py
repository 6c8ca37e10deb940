"""Physical constants (SI 2019, exact) and reference conditions."""

AVOGADRO = 6.02214076e23  # 1/mol
BOLTZMANN = 1.380649e-23  # J/K
R = AVOGADRO * BOLTZMANN  # J/(mol K)

PER_CUBIC_ANGSTROM = AVOGADRO * 1e-30
"""Molecules per cubic angstrom at a density of 1 mol/m³."""

# Each pure ideal gas has h = 0 and s = 0 here.
T_REFERENCE = 298.15  # K
P_REFERENCE = 101325.0  # Pa
