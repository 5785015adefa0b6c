"""Judges the results of another program on a sequence of meshes."""
