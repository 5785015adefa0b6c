"""Reads the tables and coefficients in `data/`. Their sources are in `data/README.md`."""

import csv
import functools
from importlib import resources


@functools.cache
def published(name: str) -> tuple[dict[str, str], ...]:
    text = resources.files("notchproof.compare").joinpath("data", name).read_text("utf-8")
    return tuple(csv.DictReader(text.splitlines()))
