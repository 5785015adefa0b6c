"""A user's own outline: reading its pieces, and refusing one that cannot be solved."""
