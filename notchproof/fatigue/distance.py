"""The critical distance at which a notch's stress gives a tested notch factor."""

import math
from collections.abc import Callable

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array

STEP = 3.0
LEAST_STEP = 1.05  # the ratio of two lengths at which the search for a bracket gives up
BACK = 0.1  # of L: the step for the slope, long enough to stand out from the errors
# The stress may fall less steeply beyond L than before it, and a smooth curve is only a guess.
SAFETY_FACTOR = 1.5


def distance_for(
    kf: float, predicted: Callable[[float], tuple[float, float]], shortest: float, longest: float
) -> tuple[float, float] | None:
    """L and its error, from the factor that each L predicts with its own. That is NaN where the
    line would leave the material. None if no L in the range gives `kf`."""
    low, high, step = shortest, shortest, STEP
    while not predicted(high)[0] <= kf:
        if math.isnan(predicted(high)[0]) or high >= longest:
            high, step = low, step**0.5
            if step < LEAST_STEP:
                return None
        low, high = high, min(high * step, longest)
    if low == high:
        return None
    found = scipy.optimize.brentq(
        lambda at: predicted(at)[0] - kf, low, high, rtol=1e-4, xtol=1e-300
    )
    value, error = predicted(found)
    nearer, nearer_error = predicted((1 - BACK) * found)
    slope = (nearer - value - error - nearer_error) / (BACK * found)
    return found, SAFETY_FACTOR * (error + abs(value - kf)) / slope if slope > 0 else found


def distances_on_path(kf: float, depths: Array, factors: Array) -> dict[str, tuple[float, float]]:
    """By each method that reaches `kf`, for straight lines between the points. The error is the
    change if a smooth curve ran through them."""
    fine = np.unique(np.linspace(depths[:-1], depths[1:], max(2, 200_000 // len(depths))))
    distinct, first = np.unique(depths, return_index=True)
    curves = (
        np.interp(fine, depths, factors),
        scipy.interpolate.PchipInterpolator(distinct, factors[first])(fine),
    )
    means = [
        np.append(each[0], scipy.integrate.cumulative_trapezoid(each, fine) / fine[1:])
        for each in curves
    ]
    found = {}
    for method, both, per_depth in (("point", curves, 2.0), ("line", means, 0.5)):
        if (both[0] <= kf).any():
            straight, smooth = (per_depth * _first_crossing(fine, each, kf) for each in both)
            found[method] = straight, SAFETY_FACTOR * abs(smooth - straight)
    return found


def _first_crossing(depths: Array, values: Array, level: float) -> float:
    after = int((values <= level).argmax()) or len(values) - 1
    return float(np.interp(level, values[[after, after - 1]], depths[[after, after - 1]]))
