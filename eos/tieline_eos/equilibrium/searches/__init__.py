"""Searches for every solution of a kind, such as all critical points of a composition."""
