"""Joins loose strokes, in any order and direction, into the loops of one part."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.errors import BadInput
from notchproof.inputs.dxf.entities import Stroke
from notchproof.meshes.geometry.curves import (
    Array,
    Curve,
    Line,
    Point,
    as_point,
    length,
    norm,
    polyline,
    signed_area,
)
from notchproof.meshes.geometry.intersections import enclosing, first_contact
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.assembly import MOST_PIECES
from notchproof.meshes.specimens.drawing.datum import FAR
from notchproof.meshes.specimens.drawing.entries import shown

GAP = 3e-4  # of the drawing's size: what two decimals can leave of a part 25 across

Step = tuple[Curve, Point]  # and the point at which it ends, once the gaps are closed


class Broken(BadInput):
    """With the points that a picture should mark, and the strokes that it should show."""

    def __init__(self, message: str, points: list[Array], strokes: Sequence[Stroke] = ()) -> None:
        super().__init__(message)
        self.points, self.strokes = points, strokes


@dataclass(frozen=True)
class Part:
    loops: list[list[Step]]  # the boundary, and then the holes
    notes: list[str]


def joined(strokes: list[Stroke]) -> Part:
    layers = ", ".join(dict.fromkeys(each.layer for each in strokes))
    pick = f" Its curves are on the layers {layers:.200}, and `layer` picks one." * ("," in layers)
    if not strokes:
        raise BadInput("it has no lines, arcs or splines in its model space.")
    if len(strokes) > 5 * MOST_PIECES:
        raise BadInput(
            f"it has {len(strokes):,} pieces, and the limit is {MOST_PIECES}. Draw a curve as a "
            f"spline, not as short lines.{pick}"
        )
    size = float(np.ptp(np.vstack([polyline(each.curve) for each in strokes]), axis=0).max())
    curves = _distinct([each.curve for each in strokes if length(each.curve) > 1e-7 * size], size)
    ends = np.array([each.at([0.0, 1.0]) for each in curves]).reshape(-1, 2)
    reach = np.repeat([min(GAP * size, length(each) / 4) for each in curves], 2)
    nodes = _groups(norm(ends[:, None] - ends) <= np.minimum.outer(reach, reach))
    meetings = np.bincount(nodes)[nodes].reshape(-1, 2)
    # A line that meets nothing at either end is a centre line, or a mark.
    kept = [
        n
        for n, each in enumerate(curves)
        if not (isinstance(each, Line) and (meetings[n] == 1).all())
    ]
    notes = [
        f"Passed over: {len(curves) - len(kept)} line(s) that meet nothing, as centre lines do."
    ] * (len(kept) < len(curves))
    curves, nodes = [curves[n] for n in kept], nodes.reshape(-1, 2)[kept]
    ends, meetings = ends.reshape(-1, 2, 2)[kept], meetings[kept]
    if (loose := ends[meetings == 1]).size or not curves:
        raise Broken(f"the outline is open{_at(loose)}.{pick}", [*loose])
    if (crowded := ends[meetings > 2]).size:
        raise Broken(f"more than two pieces meet{_at(crowded)}.{pick}", [*crowded])
    places = _places(curves, ends, nodes, GAP * size)
    moves = norm(places[nodes] - ends)
    if (far := float(moves.max())) > 1e-9 * size:
        worst = places[nodes.ravel()[moves.argmax()]]
        notes.append(
            f"Gaps of rounding size were closed. An end moved by at most {far:.2g}, at "
            f"{shown(worst)}."
        )
    if pick:
        notes.append(f"The outline is read from the layers {layers:.200}.")
    return Part(_nested(_walked(curves, nodes, places), size, pick), notes)


def _at(points: Array) -> str:
    names = [*dict.fromkeys(shown(each) for each in points.round(6))]
    return f" at {', '.join(names[:6])}" * bool(names) + f" and {len(names) - 6} more" * (
        len(names) > 6
    )


def _groups(linked: Array) -> Array:
    return np.asarray(scipy.sparse.csgraph.connected_components(linked, directed=False)[1])


def _distinct(curves: list[Curve], size: float) -> list[Curve]:
    """CAD files often hold a line twice."""
    found: dict[tuple[Point, ...], Curve] = {}
    for curve in curves:
        marks = (curve.at(np.linspace(0, 1, 5)) / size).round(7) + 0.0
        found.setdefault(tuple(sorted({*map(as_point, marks)})), curve)
    return [found[key] for key in sorted(found)]


def _places(curves: list[Curve], ends: Array, nodes: Array, gap: float) -> Array:
    """[node, xy]. Of values that nearly agree, the shortest is taken as the one that is meant.

    A line that is all but along an axis is made to be, as a support must.
    """
    count = int(nodes.max()) + 1
    places, steps = np.zeros((count, 2)), np.abs(ends[:, 1] - ends[:, 0])
    straight = np.array([isinstance(each, Line) for each in curves])
    for axis in (0, 1):
        level = straight & (steps[:, axis] <= np.minimum(gap, 2e-3 * steps[:, 1 - axis]))
        linked = np.zeros((count, count), bool)
        linked[tuple(nodes[level].T)] = True
        groups = _groups(linked)
        for group in np.unique(groups[nodes]):
            values = ends[..., axis][groups[nodes] == group]
            values = [tidy(each, gap) for each in values.tolist()]
            places[groups == group, axis] = min(
                values, key=lambda each: (len(repr(each)), -values.count(each), each)
            )
    return places


def tidy(number: float, gap: float) -> float:
    """Without the last digits that turning and mirroring leave."""
    short = round(number, 6 - int(np.floor(np.log10(gap))))
    # Far from the origin, 12 digits are too few to hold the shape.
    return rounded(short) if abs(number) < FAR * gap / GAP else float(f"{short:.15g}")


def _walked(curves: list[Curve], nodes: Array, places: Array) -> list[list[Step]]:
    """Each anticlockwise from its least point, so that the file's order does not count."""
    loops, left = [], set(range(len(curves)))
    while left:
        start = node = min((n for k in left for n in nodes[k]), key=lambda n: as_point(places[n]))
        path: list[tuple[Curve, int]] = []
        while not path or node != start:
            left.remove(k := next(k for k in sorted(left) if node in nodes[k]))
            forward = nodes[k][0] == node
            path.append(
                (curves[k] if forward else curves[k].reversed(), node := nodes[k][int(forward)])
            )
        if signed_area(curve for curve, _ in path) < 0:
            starts = [start, *(n for _, n in path[:-1])]
            path = [(curve.reversed(), n) for (curve, _), n in zip(path, starts, strict=True)][::-1]
        loops.append([(curve, as_point(places[n])) for curve, n in path])
    return loops


def _nested(loops: list[list[Step]], size: float, pick: str) -> list[list[Step]]:
    # In halves, so that a closed curve has neighbours.
    halves = [[c.part(*span) for c, _ in loop for span in ((0, 0.5), (0.5, 1))] for loop in loops]
    if found := first_contact(halves, SMALLEST_FEATURE * size):
        raise Broken(
            f"the outline crosses or touches itself at {shown(found[2])}.{pick}", [found[2]]
        )
    depths = [len(each) for each in enclosing(halves)]
    if depths.count(0) > 1 or max(depths) > 1:
        odd = 2 if max(depths) > 1 else 0
        stray = [own[0].at(0.0) for own, depth in zip(halves, depths, strict=True) if depth == odd]
        raise Broken(
            f"it holds more than one part, or a frame: see the loops{_at(np.array(stray))}.{pick}",
            stray,
        )
    return [loops[n] for n in sorted(range(len(loops)), key=depths.__getitem__)]
