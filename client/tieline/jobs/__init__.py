"""Jobs in the queue, and their results."""
