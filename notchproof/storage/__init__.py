"""Keeps solves on disk, under names that hold all that they depend on."""
