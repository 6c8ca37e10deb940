"""The calculations on batches of states. `catalog` declares them."""
