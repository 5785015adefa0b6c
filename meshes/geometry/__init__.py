"""Exact curves, outlines and CAD shapes."""
