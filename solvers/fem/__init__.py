"""Finite elements of high order, on scikit-fem."""
