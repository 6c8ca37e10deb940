"""What can go wrong in the database."""


class DatabaseError(Exception):
    """The database cannot be opened, upgraded or read."""


class UnknownNameError(LookupError):
    """No component, parameter set or job has this name."""


class KeyConflictError(ValueError):
    """A job's key belongs to a different request, or a name is taken."""


class QueueFullError(Exception):
    """The queue has no room for these jobs."""


class RefusedEditError(ValueError):
    """An edit would change shipped data, or remove what a set needs."""
