"""Finds which ratio governs a formula's error, and the interval of it in which the formula
holds."""
