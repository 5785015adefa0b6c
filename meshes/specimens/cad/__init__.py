"""A user's own solid: its STEP file, its faces' entries, and their checks."""
