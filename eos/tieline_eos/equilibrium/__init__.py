"""The solvers of phase equilibrium. Each works on one state, and knows no model.

The folders are layers, from the lowest: phases, stability, newton, flash, tracing, searches. T is
in K, p in Pa and densities in mol/m³. A reduced density is one over that of the model's typical
liquid. docs/glossary.md has the other terms.
"""
