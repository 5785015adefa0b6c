"""Endurance limits and notch factors from fatigue tests, with what the tests cannot show."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from notchproof.fatigue.endurance_model import FatigueTest, Posterior, interval_of, posterior

WIDEST = 2.0  # an interval whose ends are further apart than this fixes nothing
DECISIVE = 0.05  # a test that moves the limit by less than this fraction is not named


@dataclass(frozen=True)
class Endurance:
    """The median `limit` with its 95 % interval, in the tests' unit of stress.

    Where the tests cannot fix a limit, the numbers are NaN, and `note` says why. Where one test
    decides the answer, `note` names it.
    """

    limit: float
    low: float
    high: float
    note: str = ""
    slope: float = field(default=math.nan, repr=False)  # these two only draw the curve
    knee: float = field(default=math.nan, repr=False)


@dataclass(frozen=True)
class Series:
    name: str
    tests: tuple[FatigueTest, ...]
    endurance: Endurance
    kf: tuple[float, float, float] | None  # against the plain series, with its 95 % interval
    published: float | None


@dataclass(frozen=True)
class TestedTable:
    name: str
    plain: str
    series: tuple[Series, ...]
    unit: str = ""  # of the stresses, if the table gave one


def _estimated(tests: Sequence[FatigueTest]) -> tuple[Endurance, Posterior | None]:
    if why := _lacking(tests):
        return _unfixed(why), None
    found = posterior(tests)
    median, low, high = found.interval()
    note = _deciding(tests, median, low, high)
    if high > WIDEST * low:
        return _unfixed(f"it could be anywhere from {low:.3g} to {high:.3g}. {note}".strip()), None
    return Endurance(median, low, high, note, 1 / found.exponent, found.knee), found


def _unfixed(why: str) -> Endurance:
    return Endurance(math.nan, math.nan, math.nan, f"The tests cannot fix a limit: {why}")


def _lacking(tests: Sequence[FatigueTest]) -> str:
    lasted = [test for test in tests if not test.broken]
    if not lasted:
        least = min(test.stress for test in tests)
        return f"every one broke. If there is one, it is below about {least:g}."
    if len(lasted) == len(tests):
        return f"none broke. It is above about {max(test.stress for test in lasted):g}."
    if (longest := max(test.cycles for test in lasted)) < 1e6:
        return f"the longest run-out was stopped at {longest:g} cycles, short of a million."
    return ""


def _suspects(tests: Sequence[FatigueTest]) -> list[FatigueTest]:
    """Only a test that stands at an edge of the others can outweigh them."""
    broken, lasted = ([test for test in tests if test.broken is state] for state in (True, False))
    stress, cycles = operator.attrgetter("stress"), operator.attrgetter("cycles")
    breaks = min(broken, key=stress), max(broken, key=cycles), min(broken, key=cycles)
    return list(dict.fromkeys([*breaks, max(lasted, key=stress), max(lasted, key=cycles)]))


def _deciding(tests: Sequence[FatigueTest], median: float, low: float, high: float) -> str:
    """Names each test without which the answer is another, by more than an interval explains."""
    notes = []
    for suspect in _suspects(tests):
        rest = list(tests)
        rest.remove(suspect)
        if _lacking(rest) or abs(posterior(rest, 0.25).interval()[0] / median - 1) < DECISIVE / 2:
            continue
        other, least, most = posterior(rest).interval()
        apart = not (least < median < most and low < other < high) or high > WIDEST * low
        if apart and abs(other / median - 1) > DECISIVE and most <= WIDEST * least:
            outcome = "break" if suspect.broken else "run-out"
            notes.append(
                f"One test decides this answer: the {outcome} at {suspect.stress:g} after "
                f"{suspect.cycles:,.0f} cycles. Without it the limit is {other:.3g} ({least:.3g} "
                f"to {most:.3g}). Check that test."
            )
    return " ".join(notes)


def estimate(tests: Sequence[FatigueTest]) -> Endurance:
    return _estimated(tests)[0]


def evaluate_tests(
    name: str, groups: dict[str, list[FatigueTest]], plain: str, published: dict[str, float]
) -> TestedTable:
    """The fatigue notch factor of a series is the plain one's limit over its own."""
    found = {label: _estimated(tests) for label, tests in groups.items()}
    series, unnotched = [], found[plain][1] if plain else None
    for label, (endurance, own) in found.items():
        kf = None
        if unnotched and own and label != plain:
            ratios = np.subtract.outer(unnotched.limits, own.limits)
            kf = interval_of(
                ratios.ravel(), np.outer(unnotched.probabilities, own.probabilities).ravel()
            )
        series.append(Series(label, tuple(groups[label]), endurance, kf, published.get(label)))
    return TestedTable(name, plain, tuple(series))
