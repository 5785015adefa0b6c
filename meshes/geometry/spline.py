"""Cubic splines through a solver's samples, and two filters for those.

SciPy's `CubicSpline` gives the same curves. But its import takes 0.24 s, which would add half to
the start of `notchproof solve`, and it takes 2.6 times as long to build one of 120 points.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Array


@dataclass(frozen=True)
class Cubic:
    """Beyond its ends, its first and last pieces run on."""

    x: Array
    powers: Array  # [power, piece, ...]: of the distance from the piece's start, the highest first

    def __call__(self, at: ArrayLike, derivative: int = 0) -> Array:
        piece = self.x[1:-1].searchsorted(at, "right")
        t, (a, b, c, d) = at - self.x[piece], self.powers.take(piece, 1)
        t = np.reshape(t, np.shape(t) + (1,) * (self.powers.ndim - 2))
        if derivative:
            return np.asarray((3 * a * t + 2 * b) * t + c if derivative == 1 else 6 * a * t + 2 * b)
        return np.asarray(((a * t + b) * t + c) * t + d)

    def maxima(self) -> Array:
        """Where it has them."""
        a, b, c, _ = self.powers
        with np.errstate(divide="ignore", invalid="ignore"):
            root = np.sqrt(b * b - 3 * a * c)
            t = np.where(b < 0, c / (root - b), -(b + root) / (3 * a))
        fraction = t / np.diff(self.x)
        # Rounding may put one that lies on a knot just outside both its pieces.
        after, before = fraction > -1e-9, fraction < 1 + 1e-9
        after[0] = before[-1] = True
        found = (self.x[:-1] + t)[after & before & (root > 0) & np.isfinite(t)]
        return np.asarray(found[np.diff(found, prepend=-np.inf) > 1e-9 * np.ptp(self.x)])


def cubic_spline(x: Array, y: Array, natural: bool = False) -> Cubic:
    """Through y [point, ...] at rising x. Its ends are straight if `natural`, and else not-a-knot,
    which takes four points."""
    natural = natural or len(x) < 4
    h = x[1:] - x[:-1]
    w, values = h[:, None], y.reshape(len(x), -1)
    chords = (values[1:] - values[:-1]) / w
    # Equal curvatures at each inner point give one equation in three neighbouring slopes.
    if natural:
        own, beside, ends = np.full(2, 2), np.ones(2), 3 * chords[[0, -1]]
    else:
        outer, inner = w[[0, -1]], w[[1, -2]]
        own, beside = inner[:, 0], (outer + inner)[:, 0]
        ends = (3 * outer + 2 * inner) * inner * chords[[0, -1]] + outer**2 * chords[[1, -2]]
        ends /= outer + inner
    *_, slopes, failed = scipy.linalg.lapack.dgtsv(
        np.concatenate([h[1:], beside[1:]]),
        np.concatenate([own[:1], 2 * (h[:-1] + h[1:]), own[1:]]),
        np.concatenate([beside[:1], h[:-1]]),
        np.concatenate([ends[:1], 3 * (w[1:] * chords[:-1] + w[:-1] * chords[1:]), ends[1:]]),
    )
    if failed or h.min() <= 0 or not np.isfinite(slopes).all():
        raise ArithmeticError("no spline passes through these points")
    twist = (slopes[:-1] + slopes[1:] - 2 * chords) / w
    powers = np.array([twist / w, (chords - slopes[:-1]) / w - twist, slopes[:-1], values[:-1]])
    return Cubic(np.ascontiguousarray(x), powers.reshape(4, len(h), *y.shape[1:]))


def smoothed(x: Array, y: Array, width: float, degree: int = 4) -> Array:
    """y [point, column] without its ripple, by a polynomial fitted round each point.

    The weights are a bell of `width` points. So its error falls as a high power of the spacing,
    and shows in the difference from a lower-order solution.
    """
    count = min(2 * int(3 * width) + 1, len(x))
    if count < degree + 3:
        return y
    own = np.arange(len(x))[:, None]
    near = (own - count // 2).clip(0, len(x) - count) + np.arange(count)
    offsets = x[near] - x[own]
    span = np.abs(offsets).max(1, keepdims=True)
    weights = np.exp(-(((near - own) / width) ** 2) / 2)
    powers = (offsets / span)[..., None] ** np.arange(degree + 1)
    weighted = powers.mT * weights[:, None]
    return np.asarray(np.linalg.solve(weighted @ powers, weighted @ y[near])[:, 0])


def densified(x: Array, y: Array, count: int = 8) -> tuple[Array, Array]:
    """With a point between each two, from the polynomial through so many of the nearest."""
    count = min(count, len(x))
    near = (np.arange(1, len(x)) - count // 2).clip(0, len(x) - count)[:, None] + np.arange(count)
    middles = (x[1:] + x[:-1]) / 2
    offsets = x[near] - middles[:, None]
    apart = offsets[:, :, None] - offsets[:, None] + np.eye(count)
    weights = 1 / (apart.prod(-1) * offsets)  # of the barycentric formula
    more = np.empty(2 * len(x) - 1), np.empty((2 * len(x) - 1, y.shape[1]))
    more[0][::2], more[0][1::2], more[1][::2] = x, middles, y
    more[1][1::2] = (weights[:, None] @ y[near])[:, 0] / weights.sum(1, keepdims=True)
    return more
