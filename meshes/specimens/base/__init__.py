"""The base classes of the specimens, and their parameters."""
