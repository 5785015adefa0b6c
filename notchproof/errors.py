"""The two ways in which a command stops short."""

import difflib
from collections.abc import Iterable


class BadInput(ValueError):
    """Input that cannot be used. A ValueError, whose message names the place and the cause."""

    def __init__(self, message: str, key: str | None = None, *inside: str | int) -> None:
        super().__init__(message)
        self.key, self.inside = key, inside  # the parameter at fault, and the place within it


def unknown(what: str, name: object, known: Iterable[str]) -> BadInput:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.55)
    advice = f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
    return BadInput(f"unknown {what} {str(name)[:60]!r}. {advice}", str(name))


class Unfinished(RuntimeError):
    """The run could not finish, through no fault of the input."""
