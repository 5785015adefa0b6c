"""The boundary of a body: closed loops of exact curves, with tagged edges.

x runs across the load, and is the radius of a round body. y runs along it.
The material lies on the left of every curve.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from notchproof.meshes.curves import Arc, Array, Curve, Line, Point, cross, inward, tangent


class Edge(StrEnum):
    FREE = "free"
    NOTCH = "notch"  # free, and searched for the peak stress
    LOADED = "loaded"
    AXIS = "axis"  # a line of constant x about which the body is symmetric
    HELD = "held"  # a line of constant y that stays plane, as a plane of symmetry does


@dataclass(frozen=True)
class Traction:
    """Stress applied to an edge, in units of the nominal stress.

    `normal + slope * x` pulls outward, or in torsion acts round the axis.
    `vector` adds a traction of fixed direction.
    """

    normal: float = 0.0
    slope: float = 0.0
    vector: Point = (0.0, 0.0)

    def size(self, points: Array) -> Array:
        return np.asarray(self.normal + self.slope * points[..., 0])

    def on(self, curve: Curve, u: Array) -> Array:
        return np.asarray(self.vector - self.size(curve.at(u))[..., None] * inward(curve, u))


@dataclass(frozen=True)
class Segment:
    curve: Curve
    edge: Edge = Edge.FREE
    traction: Traction | None = None


@dataclass(frozen=True)
class Joint:
    """Where one segment ends and the next starts."""

    before: Segment
    after: Segment

    @property
    def point(self) -> Array:
        return self.after.curve.at(0.0)

    @property
    def turn(self) -> float:
        """In radians: positive at a convex corner, negative at a re-entrant one."""
        arriving, leaving = tangent(self.before.curve, 1.0), tangent(self.after.curve, 0.0)
        return math.atan2(cross(arriving, leaving), np.dot(arriving, leaving))


@dataclass(frozen=True)
class Tip:
    """A point whose elements may be no larger than `size`."""

    point: Point
    size: float


@dataclass(frozen=True)
class Outline:
    """The outer loop, then the holes."""

    loops: tuple[tuple[Segment, ...], ...]
    tips: tuple[Tip, ...] = ()

    @property
    def segments(self) -> tuple[Segment, ...]:
        return tuple(segment for loop in self.loops for segment in loop)

    def tagged(self, edge: Edge) -> list[tuple[int, Segment]]:
        return [(index, each) for index, each in enumerate(self.segments) if each.edge is edge]

    def unloaded(self) -> "Outline":
        loops = (tuple(Segment(each.curve, each.edge) for each in loop) for loop in self.loops)
        return Outline(tuple(loops), self.tips)

    def joints(self) -> Iterator[Joint]:
        for loop in self.loops:
            yield from map(Joint, loop[-1:] + loop[:-1], loop)

    @staticmethod
    def start(x: float, y: float) -> "Pen":
        return Pen((x, y), (x, y))


@dataclass(frozen=True)
class Pen:
    """Draws one loop, anticlockwise."""

    origin: Point
    here: Point
    drawn: tuple[Segment, ...] = ()

    def _add(self, segment: Segment, end: Point) -> "Pen":
        return Pen(self.origin, end, (*self.drawn, segment))

    def line_to(self, x: float, y: float, edge: Edge = Edge.FREE) -> "Pen":
        return self._add(Segment(Line(self.here, (x, y)), edge), (x, y))

    def loaded_to(self, x: float, y: float, traction: Traction) -> "Pen":
        return self._add(Segment(Line(self.here, (x, y)), Edge.LOADED, traction), (x, y))

    def notch(self, arc: Arc, end: Point) -> "Pen":
        return self._add(Segment(arc, Edge.NOTCH), end)

    def shoulder(self, shoulder: "Shoulder") -> "Pen":
        """From the top of a shoulder down to its toe."""
        radius, sweep = shoulder.radius, shoulder.sweep
        toe = (self.here[0] - shoulder.height, 0.0)
        arc = Arc((toe[0] + radius, 0.0), (radius, radius), math.pi + sweep, math.pi)
        pen = self
        if shoulder.flank:
            pen = self.line_to(toe[0] + radius * (1 - math.cos(sweep)), -radius * math.sin(sweep))
        return pen.notch(arc, toe)

    def close(self, edge: Edge, tips: tuple[Tip, ...] = ()) -> Outline:
        return Outline((self.line_to(*self.origin, edge).drawn,), tips)


@dataclass(frozen=True)
class Shoulder:
    """A fillet that rises from a toe at y = 0, then a straight flank at `angle` degrees.

    A step too low for the whole arc has no flank: the arc ends at its top, in a corner.
    """

    height: float
    radius: float
    angle: float = 90.0

    @property
    def flank(self) -> float:
        """The straight part's length. One that is only rounding error is left out."""
        angle = math.radians(self.angle)
        rise = self.height - self.radius * (1 - math.cos(angle))
        return rise / math.sin(angle) if rise > 1e-7 * self.height else 0.0

    @property
    def sweep(self) -> float:
        if self.flank:
            return math.radians(self.angle)
        return 2 * math.asin(math.sqrt(self.height / (2 * self.radius)))

    @property
    def run(self) -> float:
        """From the toe to the top, along the load."""
        return self.radius * math.sin(self.sweep) + self.flank * math.cos(self.sweep)
