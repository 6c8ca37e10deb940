"""Curves of equilibrium states, by continuation."""
