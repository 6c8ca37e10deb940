"""Properties of one phase."""
