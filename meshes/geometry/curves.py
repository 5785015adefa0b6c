"""Exact plane curves. Each runs from u = 0 to u = 1, and takes arrays of u."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point

    @functools.cached_property
    def _ends(self) -> tuple[Array, Array, Array]:
        return np.array(self.start), np.array(self.end), np.subtract(self.end, self.start)

    def at(self, u: ArrayLike) -> Array:
        u, (start, end, step) = np.asarray(u, float)[..., None], self._ends
        # Measured from the nearer end, so that a long line keeps its digits at both.
        return np.where(u < 0.5, start + u * step, end - (1 - u) * step)  # type: ignore[no-any-return]

    def velocity(self, u: ArrayLike) -> Array:
        return np.asarray(np.zeros((*np.shape(u), 2)) + self._ends[2])

    def curvature(self, u: ArrayLike) -> Array:
        return np.zeros(np.shape(u))

    def locate(self, points: Array) -> Array:
        """The u of points that lie on the curve."""
        step = np.subtract(self.end, self.start)
        return np.asarray((points - self.start) @ step / (step @ step))

    def reversed(self) -> "Line":
        return Line(self.end, self.start)

    def part(self, first: float, last: float) -> "Line":
        return Line(as_point(self.at(first)), as_point(self.at(last)))

    def scaled(self, factor: float) -> "Line":
        return Line(_times(self.start, factor), _times(self.end, factor))

    def mirrored(self, axis: int, place: float) -> "Line":
        return Line(mirror(self.start, axis, place), mirror(self.end, axis, place))


@dataclass(frozen=True)
class Arc:
    """Half an ellipse or less, between two eccentric angles. `tilt` turns its axes."""

    centre: Point
    semi_axes: Point
    first: float
    last: float
    tilt: float = 0.0

    @functools.cached_property
    def _frame(self) -> Array:
        cos, sin = np.cos(self.tilt), np.sin(self.tilt)
        a, b = self.semi_axes
        return np.array([[a * cos, a * sin], [-b * sin, b * cos]])

    def _on_circle(self, u: ArrayLike) -> Array:
        return np.asarray(np.exp(1j * self._angle(u)[..., None]).view(float))

    def _angle(self, u: ArrayLike) -> Array:
        return np.asarray(self.first + np.asarray(u, float) * (self.last - self.first))

    def at(self, u: ArrayLike) -> Array:
        return np.asarray(self._on_circle(u) @ self._frame + self.centre)

    def velocity(self, u: ArrayLike) -> Array:
        along = self._on_circle(u)[..., ::-1] * (-1.0, 1.0)
        return np.asarray(along @ self._frame * (self.last - self.first))

    def curvature(self, u: ArrayLike) -> Array:
        (a, b), angle = self.semi_axes, self._angle(u)
        return np.asarray(a * b / np.hypot(a * np.sin(angle), b * np.cos(angle)) ** 3)

    def locate(self, points: Array) -> Array:
        """The u of points that lie on the curve."""
        on_circle = (points - self.centre) @ np.linalg.inv(self._frame)
        middle = np.exp(0.5j * (self.first + self.last))
        return np.asarray(0.5 + np.angle(on_circle @ [1, 1j] / middle) / (self.last - self.first))

    def reversed(self) -> "Arc":
        return Arc(self.centre, self.semi_axes, self.last, self.first, self.tilt)

    def part(self, first: float, last: float) -> "Arc":
        return replace(self, first=float(self._angle(first)), last=float(self._angle(last)))

    def scaled(self, factor: float) -> "Arc":
        return replace(
            self, centre=_times(self.centre, factor), semi_axes=_times(self.semi_axes, factor)
        )

    def mirrored(self, axis: int, place: float) -> "Arc":
        about = 0.0 if axis else math.pi
        centre = mirror(self.centre, axis, place)
        return Arc(centre, self.semi_axes, about - self.first, about - self.last, -self.tilt)


@dataclass(frozen=True)
class Spline:
    """A stretch of a B-spline, between two values of its own parameter."""

    knots: tuple[float, ...]
    controls: tuple[Point, ...]
    first: float
    last: float

    @functools.cached_property
    def _whole(self) -> Any:
        degree = len(self.knots) - len(self.controls) - 1
        return scipy.interpolate.BSpline(self.knots, self.controls, degree)

    @functools.cached_property
    def spans(self) -> int:
        """How many of its polynomials it runs through."""
        low, high = sorted((self.first, self.last))
        return 1 + sum(low < each < high for each in set(self.knots))

    def _rate(self, u: ArrayLike, order: int) -> Array:
        span = self.last - self.first
        return np.asarray(
            self._whole(self.first + np.asarray(u, float) * span, order) * span**order
        )

    def at(self, u: ArrayLike) -> Array:
        return self._rate(u, 0)

    def velocity(self, u: ArrayLike) -> Array:
        return self._rate(u, 1)

    def turning(self, u: ArrayLike) -> Array:
        velocity = self.velocity(u)
        return np.asarray(cross(velocity, self._rate(u, 2)) / norm(velocity) ** 3)

    def curvature(self, u: ArrayLike) -> Array:
        """Never quite 0, so that it can divide."""
        return np.asarray(np.abs(self.turning(u)) + 1e-100)

    def locate(self, points: Array) -> Array:
        """The u of points that lie on the curve."""
        grid = np.linspace(0, 1, 16 * self.spans + 49)
        u = grid[scipy.spatial.KDTree(self.at(grid)).query(points)[1]]
        for _ in range(8):
            velocity = self.velocity(u)
            u = u + ((points - self.at(u)) * velocity).sum(-1) / (velocity**2).sum(-1)
        return np.asarray(u)

    def reversed(self) -> "Spline":
        return replace(self, first=self.last, last=self.first)

    def part(self, first: float, last: float) -> "Spline":
        span = self.last - self.first
        return replace(self, first=self.first + first * span, last=self.first + last * span)

    def scaled(self, factor: float) -> "Spline":
        return replace(self, controls=tuple(_times(each, factor) for each in self.controls))

    def mirrored(self, axis: int, place: float) -> "Spline":
        return replace(self, controls=tuple(mirror(each, axis, place) for each in self.controls))


Curve: TypeAlias = Line | Arc | Spline


def as_point(array: Array | Sequence[float]) -> Point:
    return float(array[0]), float(array[1])


def _times(point: Point, factor: float) -> Point:
    return point[0] * factor, point[1] * factor


def mirror(point: Point, axis: int, place: float) -> Point:
    return (point[0], 2 * place - point[1]) if axis else (2 * place - point[0], point[1])


def norm(vectors: Array) -> Array:
    return np.asarray(np.hypot(vectors[..., 0], vectors[..., 1]))


def cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def tangent(curve: Curve, u: ArrayLike) -> Array:
    velocity = curve.velocity(u)
    return np.asarray(velocity / norm(velocity)[..., None])


def inward(curve: Curve, u: ArrayLike) -> Array:
    """The unit normal into the material, which lies on the left."""
    return np.asarray(tangent(curve, u)[..., ::-1] * [-1, 1])


def turning(curve: Curve, u: ArrayLike) -> Array:
    """The curvature: positive where the surface is convex, and negative in a notch."""
    if isinstance(curve, Spline):
        return curve.turning(u)
    return curve.curvature(u) * (-1 if isinstance(curve, Arc) and curve.last < curve.first else 1)


def even_steps(curve: Curve, least: int) -> Array:
    """The u of so many, or of as many more as it takes to follow a spline."""
    count = max(least, 2 * curve.spans) if isinstance(curve, Spline) else least
    return np.asarray(np.arange(count + 1) / count)


def polyline(curve: Curve, pieces: int = 32) -> Array:
    return curve.at(even_steps(curve, 1 if isinstance(curve, Line) else pieces))


def length(curve: Curve) -> float:
    """Close enough for sizing elements."""
    if isinstance(curve, Line):
        return math.dist(curve.start, curve.end)
    points = polyline(curve)
    return float(norm(points[1:] - points[:-1]).sum())


def signed_area(loop: Iterable[Curve]) -> float:
    """Roughly. It is positive if the loop runs anticlockwise."""
    points = np.vstack([polyline(curve) for curve in loop])
    return float(cross(points - points[0], np.roll(points, -1, axis=0) - points[0]).sum() / 2)


def nearest(curve: Curve, point: ArrayLike) -> tuple[float, float]:
    """The u of the curve's nearest point, and its distance, by zooming in on its chords."""
    u = even_steps(curve, 1 if isinstance(curve, Line) else 64)
    for _ in range(1 if isinstance(curve, Line) else 3):
        chain = curve.at(u) - point
        steps = np.diff(chain, axis=0)
        fractions = (-(chain[:-1] * steps).sum(1) / (steps * steps).sum(1)).clip(0, 1)
        gaps, step = norm(chain[:-1] + fractions[:, None] * steps), u[1] - u[0]
        best = float(u[(chord := gaps.argmin())] + fractions[chord] * step)
        u = np.linspace(max(best - step, 0), min(best + step, 1), 129)
    return best, float(gaps[chord])


def crossings(curve: Curve, start: Array, direction: Array) -> Array:
    """The signed distances from `start` at which a straight line meets the curve."""
    u = even_steps(curve, 1 if isinstance(curve, Line) else 256)
    offsets = curve.at(u) - start
    sides = cross(direction, offsets)
    sides[np.abs(sides) < 1e-12 * np.abs(offsets).max()] = 0  # or it could slip through a joint
    found = u[sides == 0].tolist()
    for k in np.flatnonzero(sides[:-1] * sides[1:] < 0):
        fine = np.linspace(u[k], u[k + 1], 65)
        rising = cross(direction, curve.at(fine) - start) * np.sign(sides[k + 1])
        found.append(np.interp(0, rising, fine))
    return np.asarray((curve.at(found) - start) @ direction)
