"""One module for each group of rows. Each has `rows(bench)`, which yields them."""
