"""From a drawing's strokes to the loops of one part, with a note of each repair."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.inputs.dxf.duplicates import without_duplicates
from notchproof.inputs.dxf.entities import Stroke
from notchproof.inputs.dxf.facets import Fit, fitted, has_facets
from notchproof.inputs.dxf.loops import ClosedLoop, OpenChain, is_straight, joined
from notchproof.inputs.dxf.nodes import EXACT, GAP
from notchproof.inputs.dxf.regions import CLEARLY_NEARER, ROUND, Broken, Nest, Pointers, Region, at
from notchproof.inputs.dxf.repairs import Repair
from notchproof.inputs.dxf.snapping import Step, snapped, without_short_pieces
from notchproof.meshes.geometry.circles import as_circle
from notchproof.meshes.geometry.curves import Arc, Array, Curve, Line, length, norm, polyline
from notchproof.meshes.geometry.intersections import first_contact
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.wording import count

# An open chain in the material is stray if it is shorter than this fraction of the part, or turns
# by less than these angles, as one curve or as several. Any other may be a hole with a gap in it.
SPECK, STRAY_CURVE, STRAY_CHAIN = 3e-3, math.radians(135), math.radians(60)
WIDEST_THREAD = 1.5  # its major diameter over its hole's
# Up to so many entries, a part with no facets in a hollow is taken line by line, as stored configs
# have it.
FEW_ENTRIES = 200


@dataclass(frozen=True)
class Part:
    loops: list[list[Step]]  # the boundary, and then the holes
    repairs: list[Repair]  # of its own loops
    notes: list[str]  # those, and on what else its sheet holds
    is_all: bool = True  # that its sheet holds, but for straight lines


class Sheet:
    def __init__(self, strokes: list[Stroke]) -> None:
        if not strokes:
            raise BadInput("it has no lines, arcs or splines in its model space.")
        self.strokes = strokes
        self.size = float(np.ptp(np.vstack([polyline(e.curve) for e in strokes]), axis=0).max())
        curves = [each.curve for each in strokes if length(each.curve) > EXACT * self.size]
        if not curves:
            raise BadInput("its lines, arcs and splines have no length.")
        curves, self.repairs = without_duplicates(curves, self.size)
        self.joined = joined(curves, self.size)
        least = math.pi * SMALLEST_FEATURE * self.size
        self.dots = [each for each in self.joined.loops if each.polygon.length < least]
        self.nest = Nest([each for each in self.joined.loops if each not in self.dots])
        self.lone_lines = [each for each in self.joined.chains if _is_lone_line(each)]
        self.chains = [each for each in self.joined.chains if not _is_lone_line(each)]

    @functools.cached_property
    def _layers(self) -> list[str]:
        return [*dict.fromkeys(each.layer for each in self.strokes)]

    def _broken(self, message: str, points: list[Array]) -> Broken:
        pick = (
            f" Its curves are on the layers {', '.join(self._layers):.200}, and `layer` picks one."
        )
        return Broken(message + pick * (len(self._layers) > 1), points, self.strokes)

    def open_at(self, chains: list[OpenChain]) -> Broken:
        ends = [end for each in chains for end in each.loose_ends]
        return self._broken(f"the outline is open{at(ends)}.", ends)

    def part(self, pointers: Pointers) -> Part:
        if not self.nest.loops:
            raise self.open_at(self.chains or self.lone_lines)
        if pointed := [each for each in self.joined.chains if self._is_pointed_at(each, pointers)]:
            raise self.open_at(pointed)
        try:
            region = self.nest.chosen(pointers)
        except Broken as error:
            outermost = [each for each in self.nest.loops if each not in self.nest.parents]
            if unclosed := [each for each in self.chains if _goes_round(each, outermost)]:
                raise self.open_at(unclosed) from None
            raise self._broken(str(error), error.points) from None
        return self.part_in(region)

    def _is_pointed_at(self, chain: OpenChain, pointers: Pointers) -> bool:
        """Whether a load lies on it, and so it is the part's own outline. A centre line is not."""
        import shapely

        lines = _as_lines(chain.curves)
        nearer = (
            lines.distance(shapely.Point(each)) < CLEARLY_NEARER * self.nest.nearest(each)[1]
            for each in pointers.edges
        )
        if not any(nearer):
            return False
        return not (
            is_straight(chain.curves) and any(lines.intersects(e.polygon) for e in self.nest.loops)
        )

    def part_in(self, region: Region) -> Part:
        """Raises Broken if the region has a fault that could be meant in two ways."""
        self._check_loops(region)
        if unclosed := [each for each in self.chains if self._may_be_a_hole(each, region)]:
            raise self.open_at(unclosed)
        around = [each for each in self.chains if _goes_round(each, [region.boundary])]
        if around and not region.holes:
            raise self.open_at(around)
        others = len(self.nest.loops) - len(region.loops) - len(region.countersinks)
        # With others beside it, a part is repaired as finely as it would be alone.
        loops, repairs = _repaired(region, region.size if others else self.size)
        repairs += _countersinks(region)
        notes = [each.note for each in (*self.repairs_of_lines(), *repairs)]
        notes += self._notes_on(region, others)
        return Part(loops, repairs, notes, not (others or self.chains or region.countersinks))

    def _check_loops(self, region: Region) -> None:
        import shapely

        own = {*region.loops, *region.countersinks}
        rims = shapely.MultiLineString([each.polygon.exterior for each in region.loops])
        shapely.prepare(rims)
        crossing = [
            e for e in self.nest.loops if e not in own and rims.intersects(e.polygon.exterior)
        ]
        if forks := [point for each in region.loops for point in each.forks]:
            raise self._broken(f"more than two pieces meet{at(forks)}.", forks)
        # In halves, so that a closed curve has neighbours.
        whole = (without_short_pieces(e.curves, region.size)[0] for e in (*region.loops, *crossing))
        halves = [
            each
            if len(each) > 2
            else [c.part(*span) for c in each for span in ((0, 0.5), (0.5, 1))]
            for each in whole
        ]
        if found := first_contact(halves, SMALLEST_FEATURE * region.size):
            raise self._broken(
                f"the outline crosses or touches itself at {shown(found[2])}.", [found[2]]
            )

    def _may_be_a_hole(self, chain: OpenChain, region: Region) -> bool:
        import shapely

        points = np.vstack([each.at(np.linspace(0.05, 0.95, 7)) for each in chain.curves])
        total = sum(map(length, chain.curves))
        if not shapely.contains_xy(region.material, *points.T).any() or total < SPECK * region.size:
            return False
        if is_straight(chain.curves) or _is_thread_mark(chain, region):
            return False
        ends = chain.loose_ends
        is_cut = shapely.dwithin(
            region.material.boundary, shapely.points(ends), GAP * self.size
        ).sum()
        others = [
            end for each in self.joined.chains if each is not chain for end in each.loose_ends
        ]
        has_neighbour = (
            len(others) and norm(ends[:, None] - np.array(others)).min(initial=total) < total / 4
        )
        widest = STRAY_CURVE if len(chain.curves) == 1 else STRAY_CHAIN
        return bool(len(ends) - is_cut < 1 or has_neighbour or _spread(chain) > widest)

    def repairs_of_lines(self) -> Iterator[Repair]:
        yield from self.repairs
        if middles := [each.curves[0].at(0.5) for each in self.lone_lines]:
            note = f"Passed over: {len(middles)} line(s) that meet nothing, as centre lines do."
            yield Repair(note, middles)
        if middles := [each.at(0.5) for each in self.joined.chords]:
            note = (
                f"Passed over: {count(len(middles), 'straight line')} from corner to corner across "
                f"a region, as bend lines are, such as that{at(middles[:1])}."
            )
            yield Repair(note, middles)
        if dots := [each.curves[0].at(0.0) for each in self.dots]:
            yield Repair(f"Left out: {count(len(dots), 'dot')}{at(dots)}.", dots)

    def _notes_on(self, region: Region, others: int) -> Iterator[str]:
        if self.chains:
            places = at([each.curves[0].at(0.5) for each in self.chains])
            yield f"Left out: {count(len(self.chains), 'stray open curve')},{places}."
        if others:
            yield (
                f"The part is the region {region}. Left out: {count(others, 'other closed loop')}, "
                "as of a frame or of other parts."
            )
        elif len(self._layers) > 1:
            yield f"The outline is read from the layers {', '.join(self._layers):.200}."


def _countersinks(region: Region) -> list[Repair]:
    centres = [np.array(each.polygon.centroid.coords[0]) for each in region.countersinks]
    note = (
        f"Of the concentric circles{at(centres)}, the inner one is taken for the hole, and the "
        "outer for a countersink, which is left out."
    )
    return [Repair(note, centres)] if centres else []


def _is_lone_line(chain: OpenChain) -> bool:
    return (
        len(chain.curves) == 1 and isinstance(chain.curves[0], Line) and len(chain.loose_ends) == 2
    )


def _as_lines(curves: list[Curve]) -> Any:
    import shapely

    return shapely.MultiLineString([*map(polyline, curves)])


def _goes_round(chain: OpenChain, loops: list[ClosedLoop]) -> bool:
    hull = _as_lines(chain.curves).convex_hull
    return any(hull.contains(each.polygon) for each in loops)


def _spread(chain: OpenChain) -> float:
    """The angle that its directions span, whichever way each curve runs."""
    if len(chain.curves) == 1:
        return float(
            np.ptp(np.unwrap(np.angle(np.diff(polyline(chain.curves[0]), axis=0) @ [1, 1j])))
        )
    steps = np.vstack([np.diff(polyline(each), axis=0) for each in chain.curves]) @ [1, 1j]
    return float(np.ptp(np.angle((steps / steps[0]) ** 2)) / 2)


def _is_thread_mark(chain: OpenChain, region: Region) -> bool:
    """Three quarters of a circle round a hole."""
    arc = chain.curves[0]
    if len(chain.curves) > 1 or not isinstance(arc, Arc):
        return False
    return any(
        math.dist(arc.centre, hole.centre) < ROUND * hole.radius
        and arc.semi_axes[0] < WIDEST_THREAD * hole.radius
        for hole in filter(None, (as_circle(each.curves, ROUND) for each in region.holes))
    )


def _repaired(region: Region, size: float) -> tuple[list[list[Step]], list[Repair]]:
    curves, short = zip(
        *(without_short_pieces(each.curves, size) for each in region.loops), strict=True
    )
    loops, moves = zip(*(snapped(each, GAP * size) for each in curves), strict=True)
    repairs = []
    farthest, place = max(
        (each.max(), loop[each.argmax()][1]) for loop, each in zip(loops, moves, strict=True)
    )
    ends = np.array([end for loop in loops for _, end in loop])
    if gaps := [*ends[np.concatenate(moves) > 1e-9 * size]]:
        note = (
            f"Gaps of rounding size were closed. An end moved by at most {farthest:.2g}, at "
            f"{shown(place)}."
        )
        repairs.append(Repair(note, gaps))
    if merged := [*itertools.chain(*short)]:
        middles = [each.at(0.5) for each in merged]
        note = (
            f"Merged into the next line: {count(len(merged), 'very short piece')}, of at most "
            f"{max(map(length, merged)):.2g},{at(middles)}."
        )
        repairs.append(Repair(note, middles))
    ordered = [loops[0], *sorted(loops[1:], key=lambda loop: loop[-1][1])]
    is_faceted = any(has_facets(loop, n > 0) for n, loop in enumerate(ordered))
    if not is_faceted and sum(len(each) + 1 for each in ordered) <= FEW_ENTRIES:
        return ordered, repairs
    smooth, fits = zip(*(fitted(loop, size, n > 0) for n, loop in enumerate(ordered)), strict=True)
    return [*smooth], [*repairs, *_fitted_facets([*itertools.chain(*fits)])]


def _fitted_facets(fits: list[Fit]) -> list[Repair]:
    if not fits:
        return []
    kinds = Counter("arc" if isinstance(each.curve, Arc) else "spline" for each in fits)
    worst = max(fits, key=lambda each: each.moved)
    lines = count(sum(each.lines for each in fits), "short line")
    curves = " and ".join(count(number, kind) for kind, number in kinds.items())
    note = (
        f"Faceted curves were fitted: {lines} became {curves}. The outline moved by at most "
        f"{worst.moved:.2g},{at([worst.curve.at(0.5)])}."
    )
    return [Repair(note, [each.curve.at(0.5) for each in fits])]
