"""The smooth curve through some points, such as those of a measured profile.

K_t follows the curvature, so the curve is a quintic spline, whose curvature is smooth too.
"""

import functools
import math
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import (
    Array,
    Spline,
    as_point,
    cross,
    even_steps,
    norm,
    turning,
)

MOST_POINTS = 2000
WIDEST_KINK = math.radians(3)  # an end that is so nearly along a direction is made to be
MOST_DISAGREEMENT = (
    0.05  # of the greatest curvature: a cubic that differs by more shows too few points
)
COARSE = 2e-4  # a rounding of so many of the least radius can move K_t by 0.1 %


def through(points: Array, directions: tuple[list[Array], list[Array]]) -> tuple[Spline, str]:
    """It is periodic if it ends where it starts. Each end takes one of its `directions`, if it
    nearly has it. Also gives what is ambiguous about the points, if anything is."""
    closed = bool((points[0] == points[-1]).all())
    digits = next((n for n in range(9) if (points.round(n) == points).all()), None)
    rounding = 10.0**-digits if digits is not None and len(points) >= 12 else 0.0
    points = _unrounded(points, closed, rounding) if rounding else points
    chords = norm(np.diff(points, axis=0))
    # Points may be spaced evenly along a curve, or crowd where it is sharp. The parameter that
    # suits them is the one on which two degrees agree best.
    parameters = (np.append(0, np.cumsum(chords**power)) for power in (1, 0.5, 0))
    fits = [_fitted(each, points, closed) for each in parameters]
    disagreement, steps, fit = min(fits, key=lambda each: each[0])
    if not closed:
        ends = [_end(fit, at, near) for at, near in zip((0.0, 1.0), directions, strict=True)]
        if any(turned for turned, _ in ends):
            conditions = [rates for _, rates in ends]
            fit = scipy.interpolate.make_interp_spline(steps, points, 5, bc_type=conditions)
    curve = _spline(fit)
    if disagreement > MOST_DISAGREEMENT:
        return curve, "are too few or too noisy to fix its curvature"
    if rounding * curve.curvature(even_steps(curve, 64)).max() > COARSE:
        return curve, f"are rounded to {rounding:g}, which leaves its curvature a little open"
    return curve, ""


def _spline(fit: Any) -> Spline:
    return Spline(tuple(fit.t.tolist()), tuple(map(as_point, fit.c)), 0.0, 1.0)


def _fitted(steps: Array, points: Array, closed: bool) -> tuple[float, Array, Any]:
    steps, ends = steps / steps[-1], "periodic" if closed else None
    highest = 5 if closed else len(points) - 1
    spline = functools.partial(scipy.interpolate.make_interp_spline, steps, points, bc_type=ends)
    quintic, cubic = spline(min(5, highest)), spline(min(3, highest))
    u = np.interp(np.arange(0.25, len(steps) - 1, 0.5), np.arange(len(steps)), steps)
    own, other = (turning(_spline(each), u) for each in (quintic, cubic))
    scale = max(np.abs(own).max(), 1e-9 / np.ptp(points))
    return float(np.abs(own - other).max() / scale), steps, quintic


def _end(fit: Any, at: float, directions: list[Array]) -> tuple[bool, list[tuple[int, Array]]]:
    """Whether it had to turn, and its first two derivatives."""
    rate, bend = fit(at, 1), fit(at, 2)
    for direction in directions:
        if 0 < abs(cross(rate, direction)) < WIDEST_KINK * norm(rate):
            return True, [(1, direction * np.dot(rate, direction)), (2, bend)]
    return False, [(1, rate), (2, bend)]


def _unrounded(points: Array, closed: bool, rounding: float) -> Array:
    """Many points with few digits ripple, and a ripple is a row of notches. So they are moved onto
    the smoothest curve that their rounding allows."""
    steps, weights = np.append(0, np.cumsum(norm(np.diff(points, axis=0)))), np.ones(len(points))
    weights[[0, -1]] = 1 if closed else 100  # an open one must keep its ends
    misfit = len(points) * rounding**2 / 12
    options = {"k": 5, "s": 1.2 * misfit, "per": closed, "full_output": True, "quiet": True}
    # Only the part of a rounding across the curve counts, as the parameter takes up the rest.
    for _ in range(3):
        (fit, u), *_ = scipy.interpolate.splprep(points.T.copy(), weights, steps, **options)
        on, rate = (np.transpose(scipy.interpolate.splev(u, fit, n)) for n in (0, 1))
        shifted = u + np.pad((((points - on) * rate).sum(1) / (rate**2).sum(1))[1:-1], 1)
        steps = shifted if (np.diff(shifted) > 0).all() else steps
    on[-1] = on[0] if closed else points[-1]
    on[0] = on[0] if closed else points[0]
    return on


def in_parts(curve: Spline) -> list[Spline]:
    """None of which turns much past a half turn. They are cut where they bend least."""
    u = even_steps(curve, 64)
    angles = np.unwrap(np.angle(curve.velocity(u) @ [1, 1j]))
    if np.ptp(angles) <= 1.25 * math.pi or curve.spans < 3:
        return [curve]
    middle = u[len(u) // 3 : 2 * len(u) // 3]
    cut = float(middle[curve.curvature(middle).argmin()])
    return [*in_parts(curve.part(0, cut)), *in_parts(curve.part(cut, 1))]
