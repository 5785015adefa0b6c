"""Turns a case into solver tasks, and their solutions into its results."""
