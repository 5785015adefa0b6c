"""The interval of one quantity that holds the most cases, all of them within a tolerance."""

import math

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.studies.bounds import condition, rounded_outward

# Parameters are rounded to 12 digits, so equal ratios of them scatter in their last few.
SAME = 1e-9


def ranks_of(places: Array) -> Array:
    """[case]: 0 for the least value, 1 for the next, and so on. Equal values share a rank."""
    order = np.argsort(places, kind="stable")
    ordered = places[order]
    rises = np.diff(ordered) > SAME * np.maximum(np.abs(ordered[1:]), np.abs(ordered[:-1]))
    ranks = np.empty(len(places), int)
    ranks[order] = np.append(0, np.cumsum(rises))
    return ranks


def fullest_interval(ranks: Array, is_within: Array) -> Array:
    """[case]: whether it lies in that interval. Cases of one rank are in or out together."""
    is_barred = np.bincount(ranks, ~is_within) > 0
    stretches = np.cumsum(is_barred)[ranks]  # each runs from one barred rank to the next
    is_free = ~is_barred[ranks]
    fullest = np.bincount(stretches, is_free).argmax()
    return np.asarray(is_free & (stretches == fullest))


def condition_of(over: str, places: Array, is_inside: Array) -> str:
    """True of the cases that are inside, and of none of the others."""
    low, high = places[is_inside].min(), places[is_inside].max()
    below = places[places < low].max(initial=-math.inf)
    above = places[places > high].min(initial=math.inf)
    first, last = rounded_outward(low, high, below, above)
    return condition(first, over, last)
