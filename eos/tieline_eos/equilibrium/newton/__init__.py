"""The one Newton solver, and the equations that it solves."""
