"""The parameters of `alkane-mf` from a carbon skeleton alone, with nothing fitted to the fluid.

MacDowell, Vega and López-Rodríguez, J. Chem. Phys. 111 (1999). docs/models/alkane-mf.md says which
steps are our reading. Lengths are in angstrom and energies in kelvin.
"""
