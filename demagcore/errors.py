"""The errors that a user can cause. Each message is one line that says what is accepted."""


class DemagError(ValueError):
    """Bad input. The command line prints the message alone."""


class OutOfRangeError(DemagError):
    """A valid body that lies beyond a database's grid, a solver's limits or a formula's range."""


class DatabaseError(DemagError):
    """A database that is missing, damaged or newer than this code."""
