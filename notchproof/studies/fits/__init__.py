"""Fits the user's own form, or a polynomial correction to a base, and writes out the formula."""
