"""What can go wrong in the database."""


class DatabaseError(Exception):
    """The database cannot be opened, upgraded or read."""


class UnknownNameError(LookupError):
    """No component or parameter set has this name."""
