"""The circle that some points lie on, or nearly so."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from notchproof.meshes.geometry.curves import Array, Curve, Point, as_point, even_steps, norm

OUT_OF_ROUND = 2e-3  # of a radius: what rounded coordinates leave between the arcs of one circle


class Circle(NamedTuple):
    centre: Point
    radius: float
    misfit: float  # the greatest distance of a point from it


def circle_through(points: Array) -> Circle:
    """By Kåsa's least squares. Points on a line get an infinite misfit."""
    offsets = points - points.mean(0)
    terms = np.column_stack([2 * offsets, np.ones(len(points))])
    found, _, rank, _ = np.linalg.lstsq(terms, norm(offsets) ** 2)
    radii = norm(offsets - found[:2])
    misfit = float(np.abs(radii - radii.mean()).max()) if rank == 3 else math.inf
    return Circle(as_point(found[:2] + points.mean(0)), float(radii.mean()), misfit)


def as_circle(curves: Iterable[Curve], slack: float) -> Circle | None:
    """If they all lie on one, within that fraction of its radius."""
    circle = circle_through(np.vstack([each.at(even_steps(each, 8)) for each in curves]))
    return circle if circle.misfit <= slack * circle.radius else None
