"""Finds the peaks of one measure of the surface stress, and compares them with a second
solution."""

import copy
import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from notchproof.meshes.geometry.curves import Array, Curve
from notchproof.meshes.geometry.spline import Cubic, cubic_spline
from notchproof.solvers.estimation.estimate import ErrorParts, NoPeak

NEAR = 4  # samples on each side of the peak: about one element of the lower-order solution
_STEPS_ASIDE = np.geomspace(1e-6, 1, 64) * [[-1], [1]]
_ENDS = np.array([0.0, 1.0])
_WINDOW = np.linspace(-1, 1, 201)
WIDEST_WINDOW = 0.12  # of the segment, to each side. A sextic still follows a fillet's stress
LEAST_IN_WINDOW = 12  # samples: about twice the sextic's coefficients
THETA_JUMP = 0.3  # radians between two samples, past which the peak has changed sides of the bar
CLEAR_OF_ENDS = 0.6  # of the way to the notch's end, where the stress is not smooth


class Peak(NamedTuple):
    stress: float
    errors: ErrorParts
    segment: int
    u: float
    u_error: float
    angle: float  # of the surface to the load, in degrees
    angle_error: float
    theta: float = 0.0  # round the axis, in radians

    @property
    def error(self) -> float:
        return self.errors.total


class Trace:
    """One measure along one segment: its best values, and their differences from the others."""

    def __init__(self, segment: int, curve: Curve, u: Array, rows: Array) -> None:
        """`rows` are the best value, the lower-order one, and the θ at which they were read."""
        self.segment, self.curve, self.u = segment, curve, u
        self.values, self.differences, self.thetas = rows[0], rows[0] - rows[1], rows[2]
        self._both = cubic_spline(u, np.array([self.values, self.differences]).T)
        self.spline, self.difference = (
            Cubic(u, each) for each in self._both.powers.transpose(2, 0, 1)
        )
        is_own = (u >= 0) & (u <= 1)  # the others are mirror images
        self.own_u, self.upper_bounds = u[is_own], (self.values + np.abs(self.differences))[is_own]
        self.rises = 0.0, 1.0  # before the first u and past the second, it rises toward a zone

    def rising_outside(self, first: float, last: float) -> "Trace":
        """The same, with no maximum before the first u or past the last."""
        other, is_kept = copy.copy(self), (self.own_u >= first) & (self.own_u <= last)
        other.own_u, other.upper_bounds = self.own_u[is_kept], self.upper_bounds[is_kept]
        other.rises = first, last
        vars(other).pop("local_maxima", None)
        return other

    @functools.cached_property
    def local_maxima(self) -> tuple[Array, Array]:
        """The u of every one on 0 ≤ u ≤ 1, and its height. The highest is first."""
        stationary = self.spline.maxima()
        # On a line of symmetry, rounding may put the maximum outside, and tilt the slope inward.
        is_level = (np.abs(stationary[:, None] - _ENDS) <= 1e-9).any(0)
        inside = stationary[(stationary > 1e-9) & (stationary < 1 - 1e-9)]
        found = np.concatenate([inside, _ENDS[is_level | (self.spline(_ENDS, 1) * [-1, 1] >= 0)]])
        found = found if len(found) else self.u.clip(0, 1)  # a stress that is flat to rounding
        found = found[(found >= self.rises[0]) & (found <= self.rises[1])]
        heights = self.spline(found)
        order = (-heights).argsort(kind="stable")
        return found[order], heights[order]

    def around(self, u: float) -> Array:
        """The samples near u, and then u itself."""
        knot = int(self.u.searchsorted(u))
        return np.concatenate([self.u[max(knot - NEAR, 0) : knot + NEAR].clip(0, 1), [u]])

    def at(self, u: float, least_error: float = 0.0, fixed: bool = False) -> Peak:
        """The local maximum at u, or a `fixed` point. Its error is the widest difference near it.

        The difference at that point alone would vanish wherever the two solutions happen to cross.
        """
        near, u_error = self.around(u), 0.0
        values, differences = self._both(near).T
        stress, error = float(values[-1]), max(float(np.abs(differences).max()), least_error)
        if not fixed:
            # A principal stress stops at the 0 across the surface, and a spline overshoots by that.
            if np.abs(values[:-1]).min() <= 1e-9 * abs(stress):
                error += max(stress - float(values[:-1].max()), 0)
            # An error in slope moves a maximum by that over the curvature, up to a limit.
            tilt, aside = float(np.abs(self.difference(near, 1)).max()), u + _STEPS_ASIDE
            is_below = (self.spline(aside) < stress - 2 * error) | (aside <= 0) | (aside >= 1)
            downhill = np.abs(aside[[0, 1], is_below.argmax(1)].clip(0, 1) - u).max()
            u_error = min(tilt / max(-float(self.spline(u, 2)), 1e-300), float(downhill))
        return self.placed(stress, ErrorParts(error), u, u_error)

    def placed(self, stress: float, errors: ErrorParts, u: float, u_error: float) -> Peak:
        across, along = map(abs, self.curve.velocity(u).tolist())
        turn = u_error * math.hypot(across, along) * float(self.curve.curvature(u))
        knot = min(max(int(self.u.searchsorted(u)), 1), len(self.u) - 1)
        first, last = self.u[knot - 1 : knot + 1].tolist()
        one, other = self.thetas[knot - 1 : knot + 1].tolist()
        fraction = min(max((u - first) / (last - first), 0), 1)
        theta = one + (other - one) * (
            fraction if abs(other - one) < THETA_JUMP else round(fraction)
        )
        angles = math.degrees(math.atan2(across, along)), math.degrees(turn)
        return Peak(stress, errors, self.segment, u, u_error, *angles, theta)

    def among_candidates(self, peak: Peak) -> Peak:
        """With an error in its position that reaches every maximum which might be the higher."""
        u, heights = self.local_maxima
        if len(u) <= 1:
            return peak
        threshold = min(peak.stress - 2 * self.at(peak.u).error, heights[0])
        reach = float(np.abs(u[heights >= threshold] - peak.u).max())
        return (
            self.placed(peak.stress, peak.errors, peak.u, reach) if reach > peak.u_error else peak
        )

    def relocated(self, peak: Peak, widest: float = WIDEST_WINDOW) -> Peak:
        """Placed by least-squares polynomials across many elements, to average their ripple."""
        reach = min(CLEAR_OF_ENDS * min(peak.u, 1 - peak.u), widest)
        u = peak.u + reach * _WINDOW
        if ((self.u > u[0]) & (self.u < u[-1])).sum() < LEAST_IN_WINDOW:
            return peak
        values, differences = self._both(u).T
        sextic_slope, quartic_slope = _slope_fit(6) @ values, _slope_fit(4) @ values
        if (bend := -float(sextic_slope[1])) <= 0:
            return peak
        at = 0.0
        for _ in range(3):  # Newton's method
            at += float(sextic_slope @ at ** np.arange(6)) / bend
        tilt = np.abs(polynomial.polyval(_WINDOW[75:126], _slope_fit(4) @ differences)).max()
        u_error = reach * float(tilt + abs(quartic_slope @ at ** np.arange(4))) / bend
        if u_error >= peak.u_error or abs(reach * at) > u_error + peak.u_error:
            return peak
        return self.placed(peak.stress, peak.errors, peak.u + reach * at, u_error)

    def best_relocated(self, peak: Peak) -> Peak:
        """The same with the best of several windows, as a narrow peak needs a narrow one."""
        spans = np.sort(np.abs(self.u - peak.u))[LEAST_IN_WINDOW + 1 : 40 : 8]
        windows = [WIDEST_WINDOW, *spans[spans < 2 / 3 * WIDEST_WINDOW].tolist()]
        return min((self.relocated(peak, each) for each in windows), key=lambda each: each.u_error)


@functools.cache
def _slope_fit(degree: int) -> Array:
    """From values across the window to the coefficients of their fitted polynomial's slope."""
    return polynomial.polyder(np.linalg.pinv(polynomial.polyvander(_WINDOW, degree)))


def find_peak(traces: dict[int, Trace]) -> Peak:
    """The highest local maximum. Its error covers a higher one that might hide elsewhere."""
    peaked = [each for each in traces.values() if len(each.local_maxima[0])]
    if not peaked:
        raise NoPeak(
            "the stress has no peak on the notch. It only rises toward a singular point, where it "
            "is infinite"
        )
    trace = max(peaked, key=lambda each: each.local_maxima[1][0])
    u, height = (float(each[0]) for each in trace.local_maxima)
    if not math.isfinite(height):
        raise ArithmeticError("the stress on the notch is not finite")
    bounds = (float(each.upper_bounds.max(initial=height)) for each in traces.values())
    return trace.at(u, max(bounds) - height)
