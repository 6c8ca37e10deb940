"""The wire contract: messages, errors, and arrays as packed columns."""
