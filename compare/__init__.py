"""Formulas, published tables, limits, regression and the report. Internal."""
