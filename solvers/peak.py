"""Finds the peak of the surface stress, and bounds its error by a rougher solution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.polynomial import Polynomial

from notchproof.meshes.curves import Array, norm, tangent
from notchproof.meshes.specimen import Body, Gauge

if TYPE_CHECKING:  # it is slow to import, and jobs that solve nothing need only the records
    from scipy.interpolate import PPoly

# The stress against u, for each segment of the notch.
Trace: TypeAlias = Mapping[int, "PPoly"]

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


def find_peak(body: Body, best: Trace, rough: Trace) -> Peak:
    """The error is the widest gap between the traces near the peak.

    The gap at the peak alone would vanish wherever the two traces happen to cross.
    """
    if body.gauges:
        return read_gauge(body, body.gauges[0], best, rough)
    summits = {index: _summits(spline) for index, spline in best.items()}
    segment = max(best, key=lambda index: best[index](summits[index]).max())
    spline, rival = best[segment], rough[segment]
    u = float(summits[segment][spline(summits[segment]).argmax()])
    stress = float(spline(u))
    if not 0 < stress < math.inf:
        raise ArithmeticError("no part of the notch's surface is in tension")

    near, gap = _gap_near(spline, rival, u)
    for index, other in best.items():  # a higher peak might hide in a gap elsewhere
        values, others = (each(other.x.clip(0, 1)) for each in (other, rough[index]))
        gap = max(gap, float((values + np.abs(values - others)).max()) - stress)

    # An error in slope moves a summit by that over the curvature, but only so far downhill.
    tilt = float(np.abs(spline(near, 1) - rival(near, 1)).max())
    level = spline.solve(stress - 2 * gap, extrapolate=True)
    downhill = max(u - level[level <= u].max(initial=0), level[level >= u].min(initial=1) - u)
    u_error = min(tilt / max(-float(spline(u, 2)), 1e-300), float(downhill))
    rivals = summits[segment][spline(summits[segment]) >= stress - 2 * gap]
    u_error = max(u_error, float(np.abs(rivals - u).max()))

    return _placed(body, stress, gap + body.cutoff * stress, segment, u, u_error)


def sharpened(body: Body, peak: Peak, best: Trace, rough: Trace) -> Peak:
    """Places the peak by polynomials fitted across many elements, which averages out their ripple.

    The window keeps clear of the notch's ends, where the stress is not smooth.
    """
    spline, reach = best[peak.segment], min(0.6 * peak.u, 0.6 * (1 - peak.u), 0.12)
    u = peak.u + reach * np.linspace(-1, 1, 201)
    if ((spline.x > u[0]) & (spline.x < u[-1])).sum() < 12:
        return peak
    fine, simpler = (Polynomial.fit(u, spline(u), degree).deriv() for degree in (6, 4))
    gap = Polynomial.fit(u, spline(u) - rough[peak.segment](u), 4).deriv()
    bend, at = -float(fine.deriv()(peak.u)), peak.u
    if bend <= 0:
        return peak
    for _ in range(3):
        at += float(fine(at)) / bend
    u_error = float(np.abs(gap(u[75:126])).max() + abs(simpler(at))) / bend
    if u_error >= peak.u_error or abs(at - peak.u) > u_error + peak.u_error:
        return peak
    return _placed(body, peak.stress, peak.error, peak.segment, at, u_error)


def _placed(
    body: Body, stress: float, error: float, segment: int, u: float, u_error: float
) -> Peak:
    curve = body.outline.segments[segment].curve
    across, along = np.abs(tangent(curve, u))
    turn = u_error * float(norm(curve.velocity(u)) * curve.curvature(u))
    return Peak(
        stress,
        error,
        segment,
        u,
        u_error,
        math.degrees(math.atan2(across, along)),
        math.degrees(turn),
    )


def read_gauge(body: Body, gauge: Gauge, best: Trace, rough: Trace) -> Peak:
    stress = float(best[gauge.segment](gauge.u))
    _, gap = _gap_near(best[gauge.segment], rough[gauge.segment], gauge.u)
    return Peak(stress, gap + body.cutoff * abs(stress), gauge.segment, gauge.u, 0.0, 0.0, 0.0)


def _gap_near(spline: "PPoly", rival: "PPoly", u: float) -> tuple[Array, float]:
    knot = int(np.searchsorted(spline.x, u))
    near = np.append(spline.x[max(knot - NEAR, 0) : knot + NEAR].clip(0, 1), u)
    return near, float(np.abs(spline(near) - rival(near)).max())


def _summits(spline: "PPoly") -> Array:
    """Every local maximum on 0 ≤ u ≤ 1."""
    flat = spline.derivative().roots()
    inside = flat[(flat > 0) & (flat < 1) & (spline(flat, 2) < 0)]
    ends = np.array([0.0, 1.0])
    found = np.append(inside, ends[spline(ends, 1) * [-1, 1] >= 0])
    return found if len(found) else spline.x.clip(0, 1)  # a stress that is flat to rounding
