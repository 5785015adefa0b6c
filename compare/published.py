"""Reads the tables and coefficients in `data/`. Their sources are in `data/README.md`."""

import csv
import functools
from collections.abc import Callable
from importlib import resources
from typing import Any

from notchproof.compare.formula import formula, saying


@functools.cache
def published(name: str, **cells: str) -> tuple[dict[str, str], ...]:
    """The rows that have those cells."""
    text = resources.files("notchproof.compare").joinpath("data", name).read_text("utf-8")
    return tuple(row for row in csv.DictReader(text.splitlines()) if cells.items() <= row.items())


def published_table(
    name: str, specimen: Any, printed: Callable[[Any], list[float]], shapes: str, **declared: Any
) -> None:
    """Declares a table as a formula. It applies to the `shapes` that it `printed` a value for."""
    applies = saying(shapes, lambda case: bool(printed(case)))
    formula(name, specimen, applies=applies, **declared)(lambda case: printed(case)[0])
