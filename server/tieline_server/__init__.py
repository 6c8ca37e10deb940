"""The engine that joins database and equations of state, and the gRPC server around it."""
