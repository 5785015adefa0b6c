"""Finds declarations by their folder, so that a new file needs no listing."""

import importlib
import pkgutil
from typing import Any


def import_all(package: str) -> list[Any]:
    """Its modules and subpackages."""
    folder = importlib.import_module(package).__path__
    return [
        importlib.import_module(f"{package}.{each.name}") for each in pkgutil.iter_modules(folder)
    ]
