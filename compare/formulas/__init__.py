"""The built-in formulas, a file for each source. A new file here is found without being listed."""

import functools
import importlib
import pkgutil
from collections.abc import Sequence

from notchproof.compare.formula import DECLARED, Formula


@functools.cache
def built_in() -> tuple[Formula, ...]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return tuple(sorted(DECLARED, key=lambda each: (each.specimen, each.name)))


def with_built_in(own: Sequence[Formula]) -> tuple[Formula, ...]:
    """A user's formula hides every built-in one of its name."""
    hidden = {each.name for each in own}
    return (*(each for each in built_in() if each.name not in hidden), *own)
