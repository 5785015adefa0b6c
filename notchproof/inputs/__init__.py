"""Reads what users write: configs, case tables, expressions and baselines. Internal."""
