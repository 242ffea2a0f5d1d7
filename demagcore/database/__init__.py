"""The SQLite database: its column dictionary, how it is filled, and the look-up on it."""
