"""Fills a box round a crack front's tube."""
