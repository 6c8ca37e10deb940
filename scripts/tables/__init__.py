"""Make the shipped tables from the packages that carry their figures: `make tables`."""
