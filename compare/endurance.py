"""Estimates the endurance limit from fatigue tests, with run-outs as censored data.

Each specimen has its own strength curve, flat beyond a knee:
    ln S = ln limit + slope · max(0, ln knee − ln N) + scatter · (a standard normal draw).
A break gives one point of its curve, and a run-out shows only that its curve lies higher. A handful
of tests cannot fix four numbers, so the other three are averaged over what is usual for metals.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.curves import Array

# The priors, each even in the logarithm.
SLOPES = np.geomspace(1 / 30, 1 / 3, 12)
KNEES = np.geomspace(1e6, 1e7, 11)  # cycles
SCATTERS = np.geomspace(0.005, 0.25, 14)
WIDEST = 2.0  # an interval whose ends are further apart than this fixes nothing


@dataclass(frozen=True)
class FatigueTest:
    stress: float
    cycles: float
    broken: bool


@dataclass(frozen=True)
class Endurance:
    """The median `limit` with its 95 % interval, in the tests' unit of stress.

    Where the tests cannot fix a limit, the numbers are NaN, and `note` says why.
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


def _posterior(tests: Sequence[FatigueTest]) -> tuple[Endurance, Array, Array]:
    """Also gives values of ln limit, and the probability of each."""
    broken, lasted = ([t for t in tests if t.broken is state] for state in (True, False))

    def unfixed(why: str) -> tuple[Endurance, Array, Array]:
        return (
            Endurance(math.nan, math.nan, math.nan, f"The tests cannot fix a limit: {why}"),
            np.empty(0),
            np.empty(0),
        )

    if not lasted:
        return unfixed(
            "every one broke. If there is one, it is below about "
            f"{min(t.stress for t in broken):g}."
        )
    if not broken:
        return unfixed(f"none broke. It is above about {max(t.stress for t in lasted):g}.")
    if (longest := max(t.cycles for t in lasted)) < 1e6:
        return unfixed(
            f"the longest run-out was stopped at {longest:g} cycles, short of a million."
        )

    stresses = np.log([t.stress for t in tests])
    limits = np.linspace(stresses.min() - 0.5, stresses.max() + 0.3, 60)
    knees = KNEES * max(1, max(t.cycles for t in broken) / 1e7)  # a later break moves the knee out
    for _ in range(2):  # a coarse look, then a fine one where the probability lies
        limit, slope, knee, scatter = np.meshgrid(
            limits, SLOPES, np.log(knees), SCATTERS, indexing="ij", sparse=True
        )
        likelihood = np.zeros(())
        for test, stress in zip(tests, stresses, strict=True):
            z = (stress - limit - slope * (knee - math.log(test.cycles)).clip(0)) / scatter
            likelihood = likelihood + (
                -z * z / 2 - np.log(scatter) if test.broken else scipy.special.log_ndtr(-z)
            )
        shares = np.exp(likelihood - scipy.special.logsumexp(likelihood))
        looked_at, marginal = limits, shares.sum((1, 2, 3))
        ends, step = _quantiles(limits, marginal, (1e-4, 1 - 1e-4)), limits[1] - limits[0]
        limits = np.linspace(ends[0] - step, ends[1] + step, 200)
    median, low, high = np.exp(_quantiles(looked_at, marginal, (0.5, 0.025, 0.975)))
    if high > WIDEST * low:
        return unfixed(f"it could be anywhere from {low:.3g} to {high:.3g}.")
    likely_slope, likely_knee = float((shares * slope).sum()), math.exp((shares * knee).sum())
    found = Endurance(float(median), float(low), float(high), "", likely_slope, likely_knee)
    return found, looked_at, marginal


def _quantiles(values: Array, shares: Array, wanted: Sequence[float]) -> Array:
    order = np.argsort(values)
    return np.asarray(
        np.interp(wanted, np.cumsum(shares[order]) - shares[order] / 2, values[order])
    )


def estimate(tests: Sequence[FatigueTest]) -> Endurance:
    return _posterior(tests)[0]


def evaluate_tests(
    name: str, groups: dict[str, list[FatigueTest]], plain: str, published: dict[str, float]
) -> TestedTable:
    """The fatigue notch factor of a series is the plain one's limit over its own."""
    found = {label: _posterior(tests) for label, tests in groups.items()}
    series = []
    for label, (endurance, limits, shares) in found.items():
        kf = None
        if plain and label != plain and len(limits) and len(found[plain][1]):
            ratios, both = found[plain][1][:, None] - limits, found[plain][2][:, None] * shares
            middle, low, high = np.exp(
                _quantiles(ratios.ravel(), both.ravel(), (0.5, 0.025, 0.975))
            )
            kf = (float(middle), float(low), float(high))
        series.append(Series(label, tuple(groups[label]), endurance, kf, published.get(label)))
    return TestedTable(name, plain, tuple(series))
