"""The built-in formulas, a file for each source. A new file here is found without being listed."""

import functools
from collections.abc import Sequence

from notchproof.compare.formula import DECLARED, Formula
from notchproof.discovery import import_all


@functools.cache
def built_in() -> tuple[Formula, ...]:
    import_all(__name__)
    return tuple(sorted(DECLARED, key=lambda each: (each.specimen, each.name)))


def with_built_in(own: Sequence[Formula]) -> tuple[Formula, ...]:
    """A user's formula hides every built-in one of its name."""
    hidden = {each.name for each in own}
    return (*(each for each in built_in() if each.name not in hidden), *own)
