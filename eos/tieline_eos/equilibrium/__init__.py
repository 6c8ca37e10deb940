"""The solvers of phase equilibrium. Each works on one state, and knows no model.

The folders are layers, from the lowest: phases, stability, newton, flash, tracing, searches.
"""
