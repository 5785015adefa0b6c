"""Finds the peaks of one measure of the surface stress, and bounds them by a rougher solution."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from notchproof.meshes.geometry.curves import Array, Curve
from notchproof.meshes.geometry.spline import Cubic, cubic_spline

NEAR = 4  # samples on each side of the peak: about one element of the rougher solution
_STEPS = np.geomspace(1e-6, 1, 64)
_WINDOW = np.linspace(-1, 1, 201)


@dataclass(frozen=True)
class Peak:
    stress: float
    error: float
    segment: int
    u: float
    u_error: float
    angle: float  # of the surface to the load, in degrees
    angle_error: float
    theta: float = 0.0  # round the axis, in radians


class Trace:
    """One measure along one segment: its best values, and their gaps from the rougher ones."""

    def __init__(self, segment: int, curve: Curve, u: Array, found: Array) -> None:
        """`found` has rows for the best value, the rougher one, and the θ where they were read."""
        self.segment, self.curve, self.u = segment, curve, u
        self.values, self.gaps, self.thetas = found[0], found[0] - found[1], found[2]
        both = cubic_spline(u, np.array([self.values, self.gaps]).T)
        self.spline, self.gap = (Cubic(both.x, each) for each in both.powers.transpose(2, 0, 1))
        self.ceilings = (self.values + np.abs(self.gaps))[(u >= 0) & (u <= 1)]

    @functools.cached_property
    def summits(self) -> tuple[Array, Array]:
        """Every local maximum on 0 ≤ u ≤ 1, and its height. The highest is first."""
        flat, ends = self.spline.maxima(), np.array([0.0, 1.0])
        # On a line of symmetry, rounding may put the summit outside, and tilt the slope inward.
        level = (np.abs(flat[:, None] - ends) <= 1e-9).any(0)
        inside = flat[(flat > 1e-9) & (flat < 1 - 1e-9)]
        found = np.append(inside, ends[level | (self.spline(ends, 1) * [-1, 1] >= 0)])
        found = found if len(found) else self.u.clip(0, 1)  # a stress that is flat to rounding
        order = np.argsort(-(heights := self.spline(found)), kind="stable")
        return found[order], heights[order]

    def around(self, u: float) -> Array:
        knot = int(np.searchsorted(self.u, u))
        return np.append(self.u[max(knot - NEAR, 0) : knot + NEAR].clip(0, 1), u)

    def at(self, u: float, least_gap: float = 0.0, fixed: bool = False) -> Peak:
        """The summit at u, or a `fixed` point. Its error is the widest gap near there.

        The gap at that point alone would vanish wherever the two solutions happen to cross.
        """
        near, stress, u_error = self.around(u), float(self.spline(u)), 0.0
        gap = max(float(np.abs(self.gap(near)).max()), least_gap)
        if not fixed:
            # A principal stress stops at the 0 across the surface, and a spline overshoots by that.
            if (np.abs(known := self.spline(near[:-1])) <= 1e-9 * abs(stress)).any():
                gap += max(stress - float(known.max()), 0)
            # An error in slope moves a summit by that over the curvature, but only so far downhill.
            tilt, aside = float(np.abs(self.gap(near, 1)).max()), u + _STEPS * [[-1], [1]]
            below = (self.spline(aside) < stress - 2 * gap) | (aside <= 0) | (aside >= 1)
            downhill = np.abs(aside[[0, 1], below.argmax(1)].clip(0, 1) - u).max()
            u_error = min(tilt / max(-float(self.spline(u, 2)), 1e-300), float(downhill))
        return self.placed(Peak(stress, gap, self.segment, u, 0.0, 0.0, 0.0), u, u_error)

    def placed(self, peak: Peak, u: float, u_error: float) -> Peak:
        across, along = map(abs, self.curve.velocity(u).tolist())
        turn = u_error * math.hypot(across, along) * float(self.curve.curvature(u))
        knot = min(max(int(np.searchsorted(self.u, u)), 1), len(self.u) - 1)
        (first, last), (one, other) = self.u[knot - 1 : knot + 1], self.thetas[knot - 1 : knot + 1]
        share = min(max((u - first) / (last - first), 0), 1)
        # Between two samples θ may jump, from one side of the bar to the other.
        theta = one + (other - one) * (share if abs(other - one) < 0.3 else round(share))
        angles = math.degrees(math.atan2(across, along)), math.degrees(turn)
        return Peak(peak.stress, peak.error, self.segment, u, u_error, *angles, float(theta))

    def sharpened(self, peak: Peak, widest: float = 0.12) -> Peak:
        """Places it by polynomials fitted across many elements, which averages out their ripple.

        The window keeps clear of the notch's ends, where the stress is not smooth.
        """
        reach = min(0.6 * peak.u, 0.6 * (1 - peak.u), widest)
        u = peak.u + reach * _WINDOW
        if ((self.u > u[0]) & (self.u < u[-1])).sum() < 12:
            return peak
        fine, simpler = (_slope_fit(degree) @ self.spline(u) for degree in (6, 4))
        if (bend := -float(fine[1])) <= 0:
            return peak
        at = 0.0
        for _ in range(3):
            at += float(polynomial.polyval(at, fine)) / bend
        tilt = np.abs(polynomial.polyval(_WINDOW[75:126], _slope_fit(4) @ self.gap(u))).max()
        u_error = reach * float(tilt + abs(polynomial.polyval(at, simpler))) / bend
        if u_error >= peak.u_error or abs(reach * at) > u_error + peak.u_error:
            return peak
        return self.placed(peak, peak.u + reach * at, u_error)

    def sharpest(self, peak: Peak) -> Peak:
        """The same with the best of several windows, as a narrow peak needs a narrow one."""
        spans = [each for each in np.sort(np.abs(self.u - peak.u))[13:40:8].tolist() if each < 0.08]
        return min((self.sharpened(peak, each) for each in (0.12, *spans)), key=lambda p: p.u_error)


@functools.cache
def _slope_fit(degree: int) -> Array:
    """From values across the window to the coefficients of their fitted polynomial's slope."""
    return polynomial.polyder(np.linalg.pinv(polynomial.polyvander(_WINDOW, degree)))


def find_peak(traces: dict[int, Trace]) -> Peak:
    trace = max(traces.values(), key=lambda each: each.summits[1][0])
    u, heights = trace.summits
    if not math.isfinite(heights[0]):
        raise ArithmeticError("the stress on the notch is not finite")
    # A higher peak might hide in a gap elsewhere.
    hidden = max(float(each.ceilings.max()) for each in traces.values()) - float(heights[0])
    return trace.at(float(u[0]), hidden)


def among_rivals(trace: Trace, peak: Peak) -> Peak:
    """With an error in its place that reaches every summit which might be the higher."""
    u, heights = trace.summits
    reach = float(
        np.abs(u[heights >= min(peak.stress - 2 * peak.error, heights[0])] - peak.u).max()
    )
    return trace.placed(peak, peak.u, reach) if reach > peak.u_error else peak
