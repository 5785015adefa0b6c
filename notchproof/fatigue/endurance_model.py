"""The probability of each endurance limit, given fatigue tests.

Each specimen has a limit of its own, lognormal about the median that is sought. Below that it never
breaks. Above, its life is lognormal about Basquin's line, whatever its limit was. So a break shows
only that the stress was above its limit, and the lives show which run-outs were stopped too soon
to prove anything. With even odds the lives are instead cut off at a sharp knee, past which nothing
breaks, as they are where each is tied to its specimen's limit.

A model that reads the limit from the lives is narrower, and is wrong, on the
unsafe side, wherever lives scatter on their own.
"""

import collections
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array

# The priors: what is usual for metals. Each range is even in the logarithm.
EXPONENTS = (3.0, 30.0)  # Basquin's k
LIFE_SCATTERS = (0.05, 2.0)  # of ln N
KNEES = (1e4, 1e7)  # the life at the limit. A longer test moves the upper end out to itself.
KNEE_EDGE = 0.3  # in ln N: the ends of that range are rounded off over this
LIMIT_SCATTER = (0.05, 0.8)  # of ln S: its median, and the standard deviation of its logarithm


@dataclass(frozen=True)
class FatigueTest:
    stress: float
    cycles: float
    broken: bool


@dataclass(frozen=True)
class Posterior:
    limits: Array  # their logarithms
    probabilities: Array  # the probability of each
    exponent: float  # these two are means
    knee: float

    def interval(self) -> tuple[float, float, float]:
        return interval_of(self.limits, self.probabilities)


def interval_of(logarithms: Array, probabilities: Array) -> tuple[float, float, float]:
    """The median, and the ends of the 95 % interval."""
    median, low, high = np.exp(_quantiles(logarithms, probabilities, (0.5, 0.025, 0.975)))
    return float(median), float(low), float(high)


def posterior(tests: Sequence[FatigueTest], fineness: float = 1.0) -> Posterior:
    """At least one test must have broken. `fineness` multiplies the points in every direction."""
    stresses = np.log([test.stress for test in tests])
    median, spread = math.log(LIMIT_SCATTER[0]), LIMIT_SCATTER[1]
    of_limit = [stresses.min() - 1, stresses.max() + 0.7]
    spans = np.array([of_limit, median + spread * np.array([-3.5, 3.5])])
    lines = _lines([test for test in tests if test.broken], round(384 * fineness))
    for _ in range(6):  # close in on where the probability lies
        axes = _grid(spans, 48, 12)
        probabilities = _posterior(tests, *axes, lines[:, :64])
        before = spans
        spans = np.array([_support(axes[n], probabilities.sum((1 - n, 2))) for n in (0, 1)])
        if (np.ptp(spans, axis=1) > 0.6 * np.ptp(before, axis=1)).all():
            break
    limits, log_scatters = _grid(spans, round(160 * fineness), round(16 * fineness))
    probabilities = _posterior(tests, limits, log_scatters, lines).sum(1)
    knees = lines[0] - lines[1] * limits[:, None]
    exponent, knee = float(probabilities.sum(0) @ lines[1]), math.exp((probabilities * knees).sum())
    return Posterior(limits, probabilities.sum(1), exponent, knee)


def _posterior(
    tests: Sequence[FatigueTest], limits: Array, log_scatters: Array, lines: Array
) -> Array:
    """[limit, scatter, line]"""
    log_ndtr, ndtr = scipy.special.log_ndtr, scipy.special.ndtr
    intercepts, exponents, life_scatters = lines
    knees = intercepts - exponents * limits[:, None]
    first, last = math.log(KNEES[0]), math.log(max(KNEES[1], *(test.cycles for test in tests)))
    of_line = log_ndtr((knees - first) / KNEE_EDGE) + log_ndtr((last - knees) / KNEE_EDGE)
    shared = -(((log_scatters - math.log(LIMIT_SCATTER[0])) / LIMIT_SCATTER[1]) ** 2) / 2
    latest = max(test.cycles if test.broken else min(test.cycles, KNEES[1]) for test in tests)
    ends = np.where(np.arange(len(exponents)) % 2, np.inf, math.log(latest))
    of_run_outs = np.zeros((len(limits), len(log_scatters), len(exponents)), np.float32)
    alike = collections.Counter((t.stress, 0.0 if t.broken else t.cycles) for t in tests)
    for (stress, stopped), count in alike.items():
        above = (math.log(stress) - limits[:, None]) / np.exp(log_scatters)
        typical = intercepts - exponents * math.log(stress)
        by_end = log_ndtr((ends - typical) / life_scatters)
        if not stopped:
            shared = shared + count * log_ndtr(above)
            of_line -= count * by_end
            continue
        lasts = -np.expm1(log_ndtr((math.log(stopped) - typical) / life_scatters) - by_end)
        # Single precision is ample, and several times faster. The floors keep it in range.
        safe, doomed, lasts = (
            each.clip(1e-18).astype(np.float32) for each in (ndtr(-above), ndtr(above), lasts)
        )
        of_run_outs += count * np.log(safe[..., None] + doomed[..., None] * lasts)
    logs = of_run_outs + shared[..., None] + of_line[:, None]
    probabilities = np.exp((logs - logs.max()).clip(-80).astype(np.float32))
    return np.asarray(probabilities / probabilities.sum(dtype=float))


def _lines(broken: Sequence[FatigueTest], count: int) -> Array:
    """[intercept, exponent or scatter; line]: equally likely lines ln N = a − k·ln S, evenly
    spread over what the lives allow."""
    x, y = np.log([(test.stress, test.cycles) for test in broken]).T
    dx, dy, draws = x - x.mean(), y - y.mean(), _even_draws(count)
    exponents, scatters = np.geomspace(*EXPONENTS, 400), np.geomspace(*LIFE_SCATTERS, 100)
    squares = dy @ dy + 2 * exponents * (dx @ dy) + exponents**2 * (dx @ dx)
    logs = -squares[:, None] / (2 * scatters**2) - (len(x) - 1) * np.log(scatters)
    weights = np.exp(logs - logs.max())
    places = _quantiles(np.arange(len(exponents)), weights.sum(1), draws[0])
    exponent = np.interp(places, np.arange(len(exponents)), exponents)
    rows = weights[places.round().astype(int)]
    passed = (rows.cumsum(1) - rows / 2) / rows.sum(1, keepdims=True)
    scatter = np.array([np.interp(*each, scatters) for each in zip(draws[1], passed, strict=True)])
    offset = scatter / math.sqrt(len(x)) * scipy.special.ndtri(draws[2])
    return np.array([y.mean() + exponent * x.mean() + offset, exponent, scatter])


@functools.cache
def _even_draws(count: int) -> Array:
    """[3, count]: Roberts's additive sequence, of which every first part is even too."""
    root = 1.2207440846057596  # of x⁴ = x + 1
    return np.asarray((0.5 + np.outer(root ** -np.arange(1.0, 4), np.arange(count))) % 1)


def _grid(spans: Array, limits: int, scatters: int) -> tuple[Array, Array]:
    (low, high), (least, most) = spans
    return np.linspace(low, high, limits), np.linspace(least, most, scatters)


def _support(values: Array, probabilities: Array) -> Array:
    step = values[1] - values[0]
    ends = _quantiles(values, probabilities, (1e-5, 1 - 1e-5)) + np.array([-step, step])
    return np.asarray(ends.clip(values[0], values[-1]))


def _quantiles(values: Array, probabilities: Array, wanted: Sequence[float] | Array) -> Array:
    order = np.argsort(values)
    passed = (np.cumsum(probabilities[order]) - probabilities[order] / 2) / probabilities.sum()
    return np.asarray(np.interp(wanted, passed, values[order]))
