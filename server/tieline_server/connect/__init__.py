"""The HTTP door, which speaks the Connect protocol (connectrpc.com/docs/protocol)."""
