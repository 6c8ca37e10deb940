"""Phase equilibrium, with no starting guess. See docs/equilibrium.md."""
