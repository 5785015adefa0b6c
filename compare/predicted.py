"""A formula's value beside the solved one."""

from dataclasses import dataclass, field

from notchproof.compare.formula import UNCONFIRMED
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import with_error

LEAST_SHOWN = 5e-5  # any smaller deviation is printed as 0


@dataclass(frozen=True)
class Prediction:
    """A formula's value beside the solved one. `deviation` is predicted ÷ solved − 1.

    `value` is NaN where the formula has none, and `deviation` where either is missing.
    An `unconfirmed` formula is one that we have from one place, so its error may be ours.
    """

    formula: str
    quantity: str
    value: float
    error: float
    in_range: bool
    deviation: float
    deviation_error: float
    unconfirmed: bool = False
    scope: str = field(default="", repr=False)
    accuracy: float = field(default=0.0, repr=False, compare=False)  # that its case was solved to
    is_own: bool = field(default=False, repr=False, compare=False)  # the user's, and not built in

    @property
    def title(self) -> str:
        return self.formula + UNCONFIRMED * self.unconfirmed

    @property
    def shown(self) -> str:
        return with_error(self.value, self.error) if self.error else f"{self.value:.4g}"

    @property
    def unsafe(self) -> bool:
        """Whether it errs on its quantity's unsafe side, by more than the errors can explain, and
        by more than the accuracy that was asked for."""
        shown = max(self.deviation_error, self.accuracy, LEAST_SHOWN)
        return quantities()[self.quantity].unsafe * self.deviation > shown
