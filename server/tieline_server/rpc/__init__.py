"""The gRPC server. It carries messages to and from the engine, and decides nothing."""
