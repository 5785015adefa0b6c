"""Draws a specimen's dimensions, and puts each label where it hides the least.

Each label tries places beside its line, and then further off at the end of a leader. It takes the
one of least cost. All lengths here are in points on the page.
"""

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from notchproof.meshes.geometry.curves import Array, as_point, norm
from notchproof.report.canvas import COLOURS, PAPER
from notchproof.report.labels import LINE

# The cost of hiding one point's length of a line. A leader of that length costs 1.
FEATURE, DIMENSION, EDGE = 60.0, 12.0, 2.0
FORBIDDEN = 1e5  # to overlap another label, or to leave the picture
CROSSING = 60.0  # for a leader that runs through a label, and half that through a feature
OFF_RADIUS = 14.0  # for each radian between a leader and the radius that it stands for
GAP = 2.0
SHORTEST_ARROW = 12.0
LEADERS = (10, 16, 24, 34, 48, 66)
_LINE: dict[str, Any] = {"color": COLOURS[0], "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}


@dataclass(frozen=True, eq=False)
class Mark:
    """Its ends are [start or end, across or up], in the drawing's units."""

    label: str
    ends: Array
    is_pointer: bool  # it only points at its end, from the direction of its start if that differs


@dataclass(frozen=True, eq=False)
class _Place:
    middle: Array
    half: Array  # of its width and its height
    cost: float
    anchor: Array | None = None  # where its leader ends


def draw_marks(axes: Axes, marks: Sequence[Mark], lines: Sequence[tuple[Array, float]]) -> None:
    """`lines` are the polylines that are drawn already, each with the cost of hiding it. The axes
    must have their limits."""
    if not marks:  # a user's own outline has none, and may have thousands of lines
        return
    axes.apply_aspect()
    in_points = 72 / axes.figure.dpi

    def on_page(points: Array) -> Array:
        return np.asarray(axes.transData.transform(points) * in_points)

    def in_drawing(point: Array) -> tuple[float, float]:
        return as_point(axes.transData.inverted().transform(point / in_points))

    spans = [each for each in marks if not each.is_pointer]
    for each in spans:
        is_short = math.dist(*on_page(each.ends)) < SHORTEST_ARROW
        style = "|-|,widthA=0.2,widthB=0.2" if is_short else "<->"
        start, end = map(as_point, each.ends)
        axes.annotate("", end, start, arrowprops=_LINE | {"arrowstyle": style})
    drawn = [*lines, *((each.ends, DIMENSION) for each in spans)]
    page = _Page(axes.bbox.get_points() * in_points, [(on_page(e), cost) for e, cost in drawn])
    # A long line has the most places beside it, but the least need of a leader.
    for mark in sorted(marks, key=lambda each: (each.is_pointer, -math.dist(*each.ends))):
        place = page.take([*_places(mark, on_page(mark.ends))])
        look: dict[str, Any] = {"ha": "center", "va": "center", "color": COLOURS[0], "bbox": PAPER}
        is_upright = place.half[1] > place.half[0] and len(mark.label) > 2
        axes.text(*in_drawing(place.middle), mark.label, rotation=90 * is_upright, **look)
        if place.anchor is not None:
            leader = _LINE | {"arrowstyle": "->" if mark.is_pointer else "-", "linewidth": 0.6}
            axes.annotate("", in_drawing(place.anchor), in_drawing(_foot(place)), arrowprops=leader)


def _places(mark: Mark, ends: Array) -> Iterator[_Place]:
    width = text_to_path.get_text_width_height_descent(mark.label, FontProperties(), False)[0]
    half, (across, up) = np.array([width + 3, LINE]) / 2, ends[1] - ends[0]
    if not mark.is_pointer:
        is_upright = abs(up) > abs(across)
        normal = np.array([1.0, 0.0] if is_upright else [0.0, 1.0])
        for fraction, side in itertools.product((0.5, 0.3, 0.7), (-1, 1)):
            point, off_middle = ends[0] + fraction * (ends[1] - ends[0]), 20 * abs(fraction - 0.5)
            yield _Place(point + side * normal * (half + GAP), half, off_middle + 6 * is_upright)
            if is_upright:
                overhang = max(2 * half[0] - abs(up), 0) / 2
                turned = half[::-1]
                yield _Place(point + side * normal * (turned + GAP), turned, off_middle + overhang)
    anchor = ends[1] if mark.is_pointer else ends.mean(0)
    radius = complex(-across, -up) if mark.is_pointer else 0
    for length, turn in itertools.product(LEADERS, np.arange(16) * np.pi / 8):
        way = cmath.rect(1, turn + cmath.phase(radius))
        off = OFF_RADIUS * abs(cmath.phase(way / radius)) if radius else 0.0
        step = np.array([way.real, way.imag])
        middle = anchor + length * step + half * step / np.abs(step).max()
        yield _Place(middle, half, 12 + length + off, anchor)


def _foot(place: _Place) -> Array:
    """The point of its box from which its leader starts."""
    assert place.anchor is not None
    return np.asarray(place.anchor.clip(place.middle - place.half, place.middle + place.half))


class _Page:
    """What is on it already: dots along each line, and the labels' boxes."""

    def __init__(self, limits: Array, lines: Sequence[tuple[Array, float]]) -> None:
        self.limits, self.dots, self.costs = limits, np.empty((0, 2)), np.empty(0)
        self.labels: list[_Place] = []
        for line, cost in lines:
            self._add(line.clip(limits[0] - GAP, limits[1] + GAP), cost)

    def _add(self, line: Array, cost: float) -> None:
        along = np.append(0, np.cumsum(norm(np.diff(line, axis=0))))
        steps = np.linspace(0, along[-1], math.ceil(along[-1] / GAP) + 1)
        dots = np.column_stack([np.interp(steps, along, each) for each in line.T])
        self.dots = np.vstack([self.dots, dots])
        self.costs = np.append(self.costs, np.full(len(dots), cost * GAP))

    def take(self, places: list[_Place]) -> _Place:
        best, least = places[0], math.inf
        for each in sorted(places, key=lambda place: place.cost):
            if each.cost < least and (cost := each.cost + self._cost(each)) < least:
                best, least = each, cost
        self.labels.append(best)
        if best.anchor is not None:
            self._add(np.array([_foot(best), best.anchor]), DIMENSION)
        return best

    def _cost(self, place: _Place) -> float:
        low, high = place.middle - place.half, place.middle + place.half
        cost = self.costs[((self.dots > low - 1) & (self.dots < high + 1)).all(1)].sum()
        cost += FORBIDDEN * ((low < self.limits[0]).any() or (high > self.limits[1]).any())
        for other in self.labels:
            apart = np.abs(other.middle - place.middle) >= other.half + place.half
            cost += FORBIDDEN * (not apart.any())
        if place.anchor is not None:
            leader = np.linspace(_foot(place), place.anchor, 24)
            boxes = (np.abs(leader - each.middle) < each.half for each in self.labels)
            cost += CROSSING * sum(each.all(1).any() for each in boxes)
            features = self.dots[self.costs >= FEATURE * GAP]
            beyond = leader[norm(leader - place.anchor) > 3 * GAP]
            cost += CROSSING / 2 * (norm(features[:, None] - beyond) < GAP).any()
        return float(cost)
