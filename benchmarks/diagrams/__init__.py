"""Random diagrams, each checked against flashes and against the single calls."""
