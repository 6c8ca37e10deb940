"""How the client reaches an engine: in this process, or over the network."""
