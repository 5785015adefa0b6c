"""The record of an envelope: the ratios that govern a formula's error, and where it holds."""

import math
from dataclasses import dataclass

from notchproof.wording import count, deviation, percent


@dataclass(frozen=True)
class Sample:
    """The formula on one case."""

    deviation: float
    error: float


@dataclass(frozen=True)
class Interval:
    """Every case with `over` from `low` to `high` is within the tolerance."""

    over: str
    low: float
    high: float
    low_error: float
    high_error: float
    valid: str
    cases: int
    is_product: bool
    places: tuple[float, ...]  # `over`, for each sample


@dataclass(frozen=True)
class Confirmation:
    """The fresh solves near the best interval's border."""

    places: tuple[float, ...] = ()
    samples: tuple[Sample, ...] = ()
    valid: str = ""  # the condition that the last of them confirmed, if they did
    passed: int = 0  # how many those were
    faults: tuple[str, ...] = ()  # what failed verification among them


@dataclass(frozen=True)
class SolvedEnvelope:
    formula: str
    title: str  # the formula's name, as it is shown
    quantity: str
    tolerance: float
    samples: tuple[Sample, ...]  # of the study's cases that the formula applies to
    intervals: tuple[Interval, ...]  # the best first
    confirmation: Confirmation

    @property
    def within(self) -> int:
        return sum(abs(each.deviation) <= self.tolerance for each in self.samples)

    @property
    def misses(self) -> list[float]:
        """The deviations of the fresh solves that were not within the tolerance."""
        found = (each.deviation for each in self.confirmation.samples)
        return [each for each in found if not abs(each) <= self.tolerance]

    def __str__(self) -> str:
        lead = f"{self.title} is within {percent(self.tolerance)}"
        if not self.intervals:
            lead += f" on {self.within:,} of {count(len(self.samples), 'case')}"
            return lead + ", and no candidate sets any of those apart" * bool(self.within) + "."
        best, fresh = self.intervals[0], self.confirmation
        if self.within == len(self.samples):
            found = f"{lead} on all {len(self.samples):,} cases, which have {best.valid}."
        else:
            found = (
                f"{lead} on the cases with {best.valid}. That keeps {best.cases:,} of the "
                f"{self.within:,} that are within it."
            )
        solves = count(len(fresh.samples), "fresh solve")
        if not fresh.samples:
            return f"{found} No fresh solve has tested it."
        if not self.misses:
            return f"{found} It held on {solves} near its border."
        worst = max(self.misses, key=lambda each: math.inf if math.isnan(each) else abs(each))
        how = "had no value" if math.isnan(worst) else f"was up to {deviation(worst)} off"
        found += f" But on {len(self.misses)} of {solves} near its border it {how}."
        if not fresh.valid:
            return f"{found} No narrower interval was confirmed, so sweep more finely."
        return f"{found} Use {fresh.valid}, which held on the last {fresh.passed}."
