"""Phases, the unknowns that describe them, and what is worked out from them."""
