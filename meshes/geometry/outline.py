"""The boundary of a body: closed loops of exact curves, each with what acts on it.

x runs across the load, and is the radius of a round body. y runs along it.
The material lies on the left of every curve.
"""

import functools
import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    Point,
    cross,
    inward,
    nearest,
    norm,
    polyline,
    tangent,
    turning,
)
from notchproof.meshes.geometry.shoulder import Shoulder
from notchproof.meshes.model.boundary_conditions import (
    CLAMP,
    MIRRORS,
    SYMMETRY_X,
    SYMMETRY_Y,
    Constraint,
    Traction,
)

NOTCH = "notch"  # the name of a specimen's notch that has none of its own
# A kink of ε raises the stress as r^(-2ε/π): at this one, by 0.015 % for each halving of r.
KINK = math.radians(0.02)


@dataclass(frozen=True)
class Segment:
    """A curve with its boundary condition, which follows it when it is cut or mirrored."""

    curve: Curve
    constraint: Constraint | None = None
    traction: Traction | None = None
    notch: str = ""  # the name of the notch that it belongs to, if it is searched for peaks
    is_crack_face: bool = False  # a crack's two faces follow each other, and lie on one line
    is_slit_face: bool = False
    is_in_zone: bool = False  # it would be searched, but lies beside a singular point
    is_pinned: bool = False  # it is of a hole that a pin holds, whose traction is to be solved for
    support: str = ""  # the name under which its reaction is given, if it is

    @property
    def label(self) -> str:
        """One word for it, in a mesh file."""
        if self.constraint:
            return {SYMMETRY_X: "axis", SYMMETRY_Y: "held", CLAMP: "fixed"}[self.constraint]
        if self.notch or self.is_crack_face:
            return NOTCH if self.notch else "crack"
        return "loaded" if self.traction else "free"

    def applied(self, u: Array) -> Array:
        """The x, y and θ parts of its traction."""
        return self.traction.on(self.curve, u) if self.traction else np.zeros((*np.shape(u), 3))

    def between(self, first: float, last: float) -> "Segment":
        traction = self.traction and self.traction.part(first, last)
        return replace(self, curve=self.curve.part(first, last), traction=traction)

    def reversed(self) -> "Segment":
        return replace(
            self, curve=self.curve.reversed(), traction=self.traction and self.traction.reversed()
        )


@dataclass(frozen=True)
class Joint:
    """Where one segment ends and the next starts."""

    before: Segment
    after: Segment

    @property
    def constraints(self) -> tuple[Constraint | None, Constraint | None]:
        return self.before.constraint, self.after.constraint

    @functools.cached_property
    def point(self) -> Array:
        return self.after.curve.at(0.0)

    @functools.cached_property
    def turn(self) -> float:
        """In radians: positive at a convex corner, negative at a re-entrant one."""
        arriving, leaving = tangent(self.before.curve, 1.0), tangent(self.after.curve, 0.0)
        return math.atan2(cross(arriving, leaving), np.dot(arriving, leaving))

    @property
    def meets_symmetry_y(self) -> bool:
        """Whether an edge meets that plane at a right angle, and so runs on into its image."""
        return SYMMETRY_Y in self.constraints and abs(self.turn - math.pi / 2) < 1e-3

    @property
    def is_at_mirror(self) -> bool:
        return sum(each in MIRRORS for each in self.constraints) == 1

    @property
    def reentrant_angle(self) -> float:
        """By how much the material spans more than a half turn, with its mirror image."""
        return math.pi - 2 * self.turn if self.is_at_mirror else -self.turn

    @property
    def is_sharp(self) -> bool:
        """Whether it is a re-entrant corner, other than the tip of a crack or a part of a slit."""
        sides = self.before, self.after
        is_cut = all(s.is_crack_face for s in sides) or any(s.is_slit_face for s in sides)
        return self.reentrant_angle > KINK and not is_cut

    @property
    def ends_clamp(self) -> bool:
        """There the stress goes as a power of the distance, down to −½."""
        return self.constraints.count(CLAMP) == 1

    @property
    def steps_load(self) -> bool:
        """Whether no one stress fits the tractions on both sides, so it jumps or is infinite."""
        sides = ((self.before, 1.0), (self.after, 0.0))
        if not (self.before.traction or self.after.traction) or any(self.constraints):
            return False
        normals = [-inward(each.curve, u) for each, u in sides]
        first, second = (each.applied(np.array(u)) for each, u in sides)
        # A stress is symmetric, so each side's traction has the same part along the other's normal.
        misfit = first[:2] @ normals[1] - second[:2] @ normals[0]
        if abs(self.turn) < 0.5:
            misfit = np.abs(first - second).max()
        loads = [first, second, *(each.applied(np.array(0.5)) for each, _ in sides)]
        return bool(abs(misfit) > 1e-9 * np.abs(loads).max())

    @property
    def shears_mirror(self) -> bool:
        """Whether a load has a part across a line of symmetry, where its image then opposes it."""
        for loaded, u, mirror in ((self.before, 1.0, self.after), (self.after, 0.0, self.before)):
            if mirror.constraint in MIRRORS and abs(self.turn - math.pi / 2) < 0.25:
                force = np.abs(loaded.applied(np.array(u)))
                if max(force[MIRRORS.index(mirror.constraint)], force[2]) > 1e-6 * force.max():
                    return True
        return False

    @property
    def kinks(self) -> bool:
        """Whether a smooth surface's curvature jumps, or its load ends. The stress has a kink."""
        ends = bool(self.before.traction) != bool(self.after.traction)
        before, after = turning(self.before.curve, 1.0), turning(self.after.curve, 0.0)
        return abs(self.turn) < 1e-3 and (ends or not math.isclose(before, after, rel_tol=0.01))

    @property
    def singular(self) -> bool:
        return self.ends_clamp or self.is_sharp or self.steps_load


@dataclass(frozen=True)
class Tip:
    """A point whose elements may be no larger than a set fraction of the radius there."""

    point: Point
    radius: float


@dataclass(frozen=True)
class Outline:
    """The outer loop, then the holes."""

    loops: tuple[tuple[Segment, ...], ...]
    tips: tuple[Tip, ...] = ()

    @functools.cached_property
    def segments(self) -> tuple[Segment, ...]:
        return tuple(segment for loop in self.loops for segment in loop)

    @property
    def notch_segments(self) -> list[tuple[int, Segment]]:
        return [(index, each) for index, each in enumerate(self.segments) if each.notch]

    @property
    def crack_faces(self) -> list[tuple[int, Segment]]:
        return [(index, each) for index, each in enumerate(self.segments) if each.is_crack_face]

    def constrained_by(self, constraint: Constraint) -> list[tuple[int, Segment]]:
        return [(n, each) for n, each in enumerate(self.segments) if each.constraint == constraint]

    def with_segments(self, changed: Callable[[Segment], Segment]) -> "Outline":
        return Outline(tuple(tuple(map(changed, loop)) for loop in self.loops))

    def mirrors(self) -> dict[int, float]:
        """For x (0) and y (1), a support with the body all on one side, which is a mirror."""
        return self._mirrors

    @functools.cached_property
    def _mirrors(self) -> dict[int, float]:
        points = np.concatenate(self.polylines)
        mirrors = {}
        for axis, symmetry in enumerate(MIRRORS):
            for _, segment in self.constrained_by(symmetry):
                place = float(segment.curve.at(0.0)[axis])
                offsets = (points[:, axis] - place) / np.ptp(points[:, axis])
                if axis not in mirrors and (offsets.min() > -1e-12 or offsets.max() < 1e-12):
                    mirrors[axis] = place
        return mirrors

    @functools.cached_property
    def kinked_ends(self) -> list[tuple[bool, bool]]:
        """For each segment, whether it starts at a kink, and whether it ends at one."""
        kinks = [each for each in self.joints() if each.kinks]
        starts, ends = {id(each.after) for each in kinks}, {id(each.before) for each in kinks}
        return [(id(each) in starts, id(each) in ends) for each in self.segments]

    @functools.cached_property
    def neighbours(self) -> list[tuple[int, int]]:
        """For each segment, the one before it in its loop, and the one after it."""
        found = list[tuple[int, int]]()
        for count in map(len, self.loops):
            first = len(found)
            found += [(first + (n - 1) % count, first + (n + 1) % count) for n in range(count)]
        return found

    @functools.cached_property
    def singular_points(self) -> list[Array]:
        return [each.point for each in self.joints() if each.singular]

    @functools.cached_property
    def free_corners(self) -> list[tuple[int, float]]:
        """The segment and the u of each end of a notch at an unloaded outer corner."""
        places = {id(each): index for index, each in enumerate(self.segments)}
        return [
            (places[id(side)], end)
            for joint in self.joints()
            # At a slighter one, the stress falls only over a stretch that is smaller than a grain.
            if joint.turn > math.radians(5)
            and not any(s.traction or s.constraint for s in (joint.before, joint.after))
            for side, end in ((joint.before, 1.0), (joint.after, 0.0))
            if side.notch
        ]

    def nearest(self, point: ArrayLike, without: Collection[int] = ()) -> tuple[int, float, float]:
        """The segment and the u of the nearest point, and its distance."""
        centres, radii = self._circles
        best, segments, bounds = (0, 0.0, math.inf), self.segments, norm(centres - point) - radii
        for index in np.argsort(bounds).tolist():
            if bounds[index] < best[2] and index not in without:
                best = min(
                    best, (index, *nearest(segments[index].curve, point)), key=lambda e: e[2]
                )
        return best

    def within(self, point: ArrayLike, reach: float) -> list[int]:
        """The segments that may come so near to a point."""
        centres, radii = self._circles
        return [*np.flatnonzero(norm(centres - point) - radii <= reach).tolist()]

    @functools.cached_property
    def polylines(self) -> list[Array]:
        return [polyline(each.curve) for each in self.segments]

    @functools.cached_property
    def _circles(self) -> tuple[Array, Array]:
        """One round each segment."""
        chains = self.polylines
        centres = np.array([each.mean(0) for each in chains])
        radii = [norm(each - centre).max() for each, centre in zip(chains, centres, strict=True)]
        return centres, 1.05 * np.array(radii)

    def joints(self) -> list[Joint]:
        return self._joints

    @functools.cached_property
    def _joints(self) -> list[Joint]:
        return [each for loop in self.loops for each in map(Joint, loop[-1:] + loop[:-1], loop)]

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

    def line_to(
        self, x: float, y: float, constraint: Constraint | None = None, notch: str = ""
    ) -> "Pen":
        return self._add(Segment(Line(self.here, (x, y)), constraint, notch=notch), (x, y))

    def loaded_to(self, x: float, y: float, traction: Traction | None) -> "Pen":
        return self._add(Segment(Line(self.here, (x, y)), traction=traction), (x, y))

    def arc(self, arc: Arc, end: Point, notch: str = NOTCH) -> "Pen":
        return self._add(Segment(arc, notch=notch), end)

    def follow(self, segments: Iterable[Segment], end: Point) -> "Pen":
        return Pen(self.origin, end, (*self.drawn, *segments))

    def shoulder(self, shoulder: Shoulder, face: float) -> "Pen":
        """From the top of a shoulder, or a point on its flank, down to its toe at x = `face`."""
        radius, sweep, toe = shoulder.radius, shoulder.sweep, (face, 0.0)
        arc = Arc((toe[0] + radius, 0.0), (radius, radius), math.pi + sweep, math.pi)
        pen = self
        if shoulder.flank:
            pen = self.line_to(toe[0] + radius * (1 - math.cos(sweep)), -radius * math.sin(sweep))
        return pen.arc(arc, toe)

    def across_end(self, y: float, surface: float, bore: float, load: str, stress: float) -> "Pen":
        """Along a bar's surface to its end at y, and in to its bore, under a plain bar's stress."""
        inner = stress * (1 if load == "tension" else bore / surface)
        ends = {"twist" if load == "torsion" else "normal": (stress, inner)}
        return self.line_to(surface, y).loaded_to(bore, y, Traction(**ends))

    def close(self, constraint: Constraint | None = None) -> Outline:
        return Outline((self.line_to(*self.origin, constraint).drawn,))
