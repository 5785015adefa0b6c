"""When two answers for one quantity count as the same."""

from typing import Protocol


class WithError(Protocol):
    @property
    def error(self) -> float: ...

    @property
    def allowed(self) -> float: ...


def allowed_difference(one: WithError, other: WithError) -> float:
    """The sum of their error bars, or the error that the first may have, if that is more."""
    return max(one.error + other.error, one.allowed)
