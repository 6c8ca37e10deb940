"""From the mixture of a request to one that can be calculated."""
