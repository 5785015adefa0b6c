"""A straight crack's K as a smooth curve of its length: where it is solved, and how
interpolated."""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.fatigue.growth.integrator import Intensities, from_logits, to_logits
from notchproof.meshes.geometry.curves import Array

LOGITS_PER_FOUR = 3.5  # the span that four more points keep within about K's own error
RESIDUAL_INTERVALS = 24  # a table has kinks, which no one polynomial would follow

# From a side to a curve: 0 is the best, and 1 and −1 are at the two ends of its error bar.
Curves: TypeAlias = Callable[[int], Intensities]


def chebyshev_points(first: float, last: float, intervals: int) -> Array:
    """With both ends (Lobatto's). Every second one alone is such a set too."""
    fractions = (1 - np.cos(np.linspace(0, np.pi, intervals + 1))) / 2
    return np.asarray(first + (last - first) * fractions)


def cracks_between(first: float, last: float, limit: float, finer: int = 1) -> list[float]:
    """Where K_I is solved. `limit` is the crack that leaves no ligament."""
    low, high = to_logits(np.array([first, last]), limit)
    intervals = 4 * finer * (1 + math.ceil((high - low) / LOGITS_PER_FOUR))
    logits = chebyshev_points(low, high, intervals)
    return [first, *map(rounded, from_logits(logits[1:-1], limit)), last]


def applied_curves(cracks: Sequence[float], limit: float, solved: Array) -> Curves:
    """ln K as a polynomial in the logit. `solved` is [crack, K or its error]. The error of
    interpolating is the distance from the polynomial through every second point."""
    logits, (k, errors) = to_logits(np.array(cracks), limit), solved.T
    best, lower = (
        scipy.interpolate.BarycentricInterpolator(logits[::n], np.log(k)[::n]) for n in (1, 2)
    )

    def intensity(side: int, at: Array) -> Array:
        value = best(at)
        if not side:
            return np.asarray(np.exp(value))
        relative = np.interp(at, logits, errors / k)
        return np.asarray(np.exp(value + side * np.abs(value - lower(at))) * (1 + side * relative))

    return lambda side: lambda at: intensity(side, at)


def spaced_by_logits(first: float, last: float, limit: float, count: int) -> Array:
    low, high = to_logits(np.array([first, last]), limit)
    return from_logits(np.linspace(low, high, count), limit)


def curves_through_zero(cracks: Sequence[float], limit: float, solved: Array) -> Curves:
    """For a K that has no logarithm. A K of the usual shape is added, and taken off again."""

    def usual(logits: Array) -> Array:
        return np.asarray(np.exp(logits / 2) * (1 + np.exp(logits)))

    shape = usual(to_logits(np.array(cracks), limit))
    size = 2 * float((np.abs(solved).sum(1) / shape).max())
    lifted = applied_curves(cracks, limit, solved + np.outer(shape, [size, 0]))
    return lambda side: lambda at: lifted(side)(at) - size * usual(at)


def cracks_for_residual(first: float, last: float, limit: float) -> list[float]:
    """Spaced half by their logits, and half by their lengths, as a table's rows mostly are."""
    cracks = spaced_by_logits(first, last, limit, 400)
    measure = np.linspace(0, 1, len(cracks)) + (cracks - first) / (last - first)
    spaced = np.interp(np.linspace(0, 2, RESIDUAL_INTERVALS + 1), measure, cracks)
    return [first, *(float(f"{each:.9g}") for each in spaced[1:-1]), last]


def residual_curves(
    cracks: Sequence[float], limit: float, solved: Array, known: Intensities, k: Intensities
) -> Curves:
    """`known` is by a half plane's weight function, and has the kinks that the table gives this K.
    What is left, over the applied `k`, is smooth enough for a spline."""
    logits, (values, errors) = to_logits(np.array(cracks), limit), solved.T
    rest = (values - known(logits)) / k(logits)
    best, lower = (scipy.interpolate.CubicSpline(logits[::n], rest[::n]) for n in (1, 2))

    def intensity(side: int, at: Array) -> Array:
        value = best(at)
        own = (value + side * np.abs(value - lower(at))) * k(at)
        return np.asarray(known(at) + own + side * np.interp(at, logits, errors))

    return lambda side: lambda at: intensity(side, at)


def joined(starts: Sequence[float], pieces: Sequence[Intensities]) -> Intensities:
    """Each piece holds from its start, a logit."""
    return lambda at: pieces[bisect.bisect_right(starts[1:], at[0])](at)
