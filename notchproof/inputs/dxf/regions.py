"""The closed regions of a drawing, and which of them the user's points mean."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.inputs.dxf.entities import Stroke
from notchproof.inputs.dxf.loops import ClosedLoop
from notchproof.meshes.geometry.circles import Circle, as_circle
from notchproof.meshes.geometry.curves import (
    Array,
    Point,
    as_point,
)
from notchproof.meshes.geometry.intersections import enclosing
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.wording import count, some_of

ROUND = 0.02  # of its radius: how far the points of a circle may stray, if it is faceted
CLEARLY_NEARER = 0.1  # a point is on one loop and not on another, if it is so much nearer to it


class Broken(BadInput):
    """With the points that a picture should mark, and the strokes that it should show."""

    def __init__(self, message: str, points: list[Array], strokes: Sequence[Stroke] = ()) -> None:
        super().__init__(message)
        self.points, self.strokes = points, strokes


def at(points: Any) -> str:
    names = [*dict.fromkeys(shown(each) for each in np.round(points, 6))]
    return f" at {some_of(names)}" * bool(names)


@dataclass(frozen=True)
class Pointers:
    """What a study tells of its part's place."""

    part_at: Point | None = None
    edges: tuple[Point, ...] = ()
    pulls_or_holds: bool = False  # whether any of those is a tension or a support, as on a rim


@dataclass(frozen=True, eq=False)
class Region:
    boundary: ClosedLoop
    holes: list[ClosedLoop]
    # The circles that lie round a hole and are left out, each with that hole.
    countersinks: dict[ClosedLoop, ClosedLoop]

    @property
    def loops(self) -> list[ClosedLoop]:
        return [self.boundary, *self.holes]

    @functools.cached_property
    def material(self) -> Any:
        import shapely

        return shapely.Polygon(
            self.boundary.polygon.exterior, [e.polygon.exterior for e in self.holes]
        )

    @property
    def extent(self) -> Point:
        return as_point(np.ptp(np.reshape(self.boundary.polygon.bounds, (2, 2)), axis=0))

    @property
    def size(self) -> float:
        return max(self.extent)

    @functools.cached_property
    def point(self) -> Point:
        """In its material, with no more digits than that needs."""
        import shapely

        inside = shapely.point_on_surface(shapely.make_valid(self.material))
        clear = max(inside.distance(self.material.boundary), 1e-9 * self.size)
        return as_point(np.round(inside.coords[0], -math.floor(math.log10(clear / 2))) + 0.0)

    def __str__(self) -> str:
        (x, y), (width, height), holes = self.point, self.extent, count(len(self.holes), "hole")
        return f"`part_at: [{x:.12g}, {y:.12g}]` ({width:.4g} × {height:.4g}, {holes})"


class Nest:
    """Loops within loops. Each bounds a region, whose holes are those next inside it."""

    def __init__(self, loops: list[ClosedLoop]) -> None:
        self.loops, self.parents = loops, dict[ClosedLoop, ClosedLoop]()
        self.children: dict[ClosedLoop, list[ClosedLoop]] = {each: [] for each in loops}
        for loop, around in zip(loops, enclosing([each.curves for each in loops]), strict=True):
            if larger := [loops[n] for n in around if loops[n].polygon.area > loop.polygon.area]:
                self.parents[loop] = min(larger, key=lambda each: each.polygon.area)
                self.children[self.parents[loop]].append(loop)

    def _sunk_in(self, loop: ClosedLoop) -> ClosedLoop:
        """Of concentric circles the innermost, or else the loop itself."""
        while len(inner := self.children[loop]) == 1:
            outer_circle, inner_circle = _circle(loop), _circle(inner[0])
            if not (outer_circle and inner_circle):
                break
            if math.dist(outer_circle.centre, inner_circle.centre) > ROUND * inner_circle.radius:
                break
            loop = inner[0]
        return loop

    def region(self, boundary: ClosedLoop) -> Region:
        holes, countersinks = [], {}
        for child in self.children[boundary]:
            holes.append(hole := self._sunk_in(child))
            while child is not hole:
                countersinks[child] = hole
                (child,) = self.children[child]
        return Region(boundary, holes, countersinks)

    @functools.cached_property
    def regions(self) -> list[Region]:
        """Those that may be a part: the largest first, but frames last. A plain hole is none."""
        found, waiting = [], [each for each in self.loops if each not in self.parents]
        while waiting:
            found.append(region := self.region(waiting.pop()))
            for hole in region.holes:
                is_part = self._is_framed(hole) and not _is_convex(hole)
                # What a loop encloses is either its own holes, or parts that are nested in it.
                waiting += [hole] if is_part or self.children[hole] else []
        boundaries = {each.boundary for each in found}

        def rank(region: Region) -> tuple[bool, float, Point]:
            parts = [each for each in region.holes if each in boundaries and self._is_framed(each)]
            is_frame = len(parts) > len(region.holes) / 4
            return is_frame, -round(region.boundary.polygon.area, 6), region.point

        return sorted(found, key=rank)

    def _is_framed(self, loop: ClosedLoop) -> bool:
        """Whether the loop round it is a plain rectangle, as a sheet's frame is."""
        around = self.parents[loop].polygon
        return bool(around.area > 0.9999 * around.envelope.area)

    def chosen(self, pointers: Pointers) -> Region:
        if pointers.part_at:
            return self._containing(pointers.part_at, pointers.edges)
        hit = [*dict.fromkeys(self.nearest(each)[0] for each in pointers.edges)]
        owners = [{loop, self._holder(loop)} - {None} for loop in hit]
        common = [each for each in self.loops if owners and all(each in own for own in owners)]
        if len(common) > 1:  # all on one loop: a part's rim, or else a hole
            inner = min(common, key=lambda each: each.polygon.area)
            outer = max(common, key=lambda each: each.polygon.area)
            common = [inner if self._is_part(inner, hit, pointers) else outer]
        if common:
            return self.region(common[0])
        if len(self.regions) == 1:
            return self.regions[0]
        why = (
            "the points of `edges` lie on more than one" if hit else "nothing tells which is meant"
        )
        raise self._choices(f"it holds more than one part, or a frame, and {why}.")

    def _holder(self, loop: ClosedLoop) -> ClosedLoop | None:
        """The boundary whose hole it would be."""
        parent = self.parents.get(loop)
        while parent in self.parents and self._sunk_in(parent) is not parent:
            parent = self.parents[parent]
        return parent

    def _is_part(self, loop: ClosedLoop, hit: list[ClosedLoop], pointers: Pointers) -> bool:
        if len(hit) > 1 or (self.children[loop] and self._sunk_in(loop) is loop):
            return True
        is_plain = _circle(loop) or len(pointers.edges) >= len(loop.curves)
        is_rim = pointers.pulls_or_holds or not _is_convex(loop)
        return self._is_framed(loop) and is_rim and not is_plain

    def _containing(self, point: Point, edges: Sequence[Point]) -> Region:
        import shapely

        around = [each for each in self.loops if shapely.contains_xy(each.polygon, *point)]
        if not around:
            raise self._choices(f"`part_at`, {shown(point)}, lies in no closed region.")
        region = self.region(min(around, key=lambda each: each.polygon.area))
        own = [*region.loops, *region.countersinks]
        for edge in edges:
            if self.nearest(edge)[1] < CLEARLY_NEARER * self.nearest(edge, own)[1]:
                raise self._choices(
                    f"the point {shown(edge)} of `edges` lies on another region than `part_at`, "
                    f"{shown(point)}, does."
                )
        return region

    def nearest(self, point: Point, among: Sequence[ClosedLoop] = ()) -> tuple[ClosedLoop, float]:
        import shapely

        loops = among or self.loops
        distances = shapely.distance(
            [each.polygon.exterior for each in loops], shapely.Point(point)
        )
        return loops[int(distances.argmin())], float(distances.min())

    def _choices(self, why: str) -> Broken:
        choices = some_of([*map(str, self.regions)], ", or ", 8)
        points = [np.array(each.point) for each in self.regions]
        return Broken(f"{why} Choose {choices}. `notchproof edges` shows them.", points)


def _circle(loop: ClosedLoop) -> Circle | None:
    return as_circle(loop.curves, ROUND)


def _is_convex(loop: ClosedLoop) -> bool:
    return bool(loop.polygon.area > 0.9999 * loop.polygon.convex_hull.area)
