"""Finds the peak of the surface stress, and bounds its error by a rougher solution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array, norm, tangent
from notchproof.meshes.specimen import Body

# The stress against u, for each segment of the notch.
Trace: TypeAlias = Mapping[int, CubicSpline]

NEAR = 4  # samples on each side of the peak: about one element of the rougher solution


@dataclass(frozen=True)
class Peak:
    stress: float
    error: float
    segment: int
    u: float
    u_error: float
    angle: float  # of the surface to the load, in degrees
    angle_error: float


def find_peak(body: Body, best: Trace, rough: Trace, margin: float = 0.0) -> Peak:
    """The error is the widest gap between the traces near the peak, plus a relative `margin`.

    The gap at the peak alone would vanish wherever the two traces happen to cross.
    """
    summits = {index: _summits(spline) for index, spline in best.items()}
    segment = max(best, key=lambda index: best[index](summits[index]).max())
    spline, rival = best[segment], rough[segment]
    u = float(summits[segment][spline(summits[segment]).argmax()])
    stress = float(spline(u))
    if not 0 < stress < math.inf:
        raise ArithmeticError("no part of the notch's surface is in tension")

    knot = int(np.searchsorted(spline.x, u))
    near = np.append(spline.x[max(knot - NEAR, 0) : knot + NEAR], u)
    gap = float(np.abs(spline(near) - rival(near)).max())
    for index, other in best.items():  # a higher peak might hide in a gap elsewhere
        values = other(other.x)
        gap = max(gap, float((values + np.abs(values - rough[index](other.x))).max()) - stress)

    # An error in slope moves a summit by that over the curvature, but only so far downhill.
    tilt = float(np.abs(spline(near, 1) - rival(near, 1)).max())
    level = spline.solve(stress - 2 * gap, extrapolate=True)
    downhill = max(u - level[level <= u].max(initial=0), level[level >= u].min(initial=1) - u)
    u_error = min(tilt / max(-float(spline(u, 2)), 1e-300), float(downhill))
    rivals = summits[segment][spline(summits[segment]) >= stress - 2 * gap]
    u_error = max(u_error, float(np.abs(rivals - u).max()))

    curve = body.outline.segments[segment].curve
    across, along = np.abs(tangent(curve, u))
    turn = u_error * float(norm(curve.velocity(u)) * curve.curvature(u))
    error = gap + (margin + body.cutoff) * stress
    angle = math.degrees(math.atan2(across, along))
    return Peak(stress, error, segment, u, u_error, angle, math.degrees(turn))


def _summits(spline: CubicSpline) -> Array:
    """Every local maximum on 0 ≤ u ≤ 1."""
    flat = spline.derivative().roots()
    inside = flat[(flat > 0) & (flat < 1) & (spline(flat, 2) < 0)]
    ends = np.array([0.0, 1.0])
    return np.append(inside, ends[spline(ends, 1) * [-1, 1] >= 0])
