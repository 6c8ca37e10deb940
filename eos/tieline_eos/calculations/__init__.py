"""The calculations on batches of states. `registry` declares them."""
