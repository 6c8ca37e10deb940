"""Compare a model with measurements, and fit its parameters to them."""
