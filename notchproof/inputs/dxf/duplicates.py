"""Drops the curves that a drawing holds twice, exactly or a hair apart, and trims overlaps."""

from collections.abc import Iterator

import numpy as np

from notchproof.inputs.dxf.nodes import GAP, components, nodes_of
from notchproof.inputs.dxf.repairs import Repair
from notchproof.meshes.geometry.curves import (
    Array,
    Curve,
    Line,
    Point,
    Spline,
    as_point,
    length,
    nearest,
    polyline,
)
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.wording import count

HAIR = 2e-3  # of its own length: how far a copy may be from its original, within the gap
_ALONG = np.linspace(0, 1, 7)


def without_duplicates(curves: list[Curve], size: float) -> tuple[list[Curve], list[Repair]]:
    """In an order that does not depend on the file's."""
    distinct: dict[tuple[Point, ...], Curve] = {}
    copies = []  # a point of each, and how far it is from its original
    for curve in curves:
        marks = (curve.at(np.linspace(0, 1, 5)) / size).round(7) + 0.0
        if distinct.setdefault(tuple(sorted({*map(as_point, marks)})), curve) is not curve:
            copies.append((curve.at(0.5), 0.0))
    curves = [distinct[key] for key in sorted(distinct)]
    near = dict(_near_copies(curves, size))
    copies += ((curves[n].at(0.5), apart) for n, apart in near.items())
    curves, overlaps = _trimmed([each for n, each in enumerate(curves) if n not in near], size)
    repairs = []
    if copies:
        point, apart = max(copies, key=lambda each: each[1])
        note = (
            f"Drawn twice, and read once: {count(len(copies), 'curve')}, "
            f"as at {shown(point.round(6))}."
            + f" A copy lies at most {apart:.2g} from the curve that is kept."
            * bool(apart)
        )
        repairs.append(Repair(note, [point for point, _ in copies]))
    if overlaps:
        note = f"Overlapping curves were trimmed, as at {shown(overlaps[0].round(6))}."
        repairs.append(Repair(note, overlaps))
    return curves, repairs


def _passing(curves: list[Curve], points: Array, reach: Array) -> list[list[int]]:
    """Pairs of a point and a curve that may come within its reach."""
    import shapely

    lines = [shapely.LineString(polyline(each, 64)) for each in curves]
    sags = np.array([0 if isinstance(each, Line) else 3e-4 * length(each) for each in curves])
    tree = shapely.STRtree(shapely.points(points))
    on, near = tree.query(lines, "dwithin", sags + reach.max(initial=0))
    is_near = shapely.distance(np.take(lines, on), tree.geometries[near]) <= sags[on] + reach[near]
    return sorted(np.column_stack([near, on])[is_near].tolist())


def _near_copies(curves: list[Curve], size: float) -> Iterator[tuple[int, float]]:
    """Each curve that lies along another, and how far from it. One whose ends both meet others is
    no copy of one that has a loose end, as a construction line has."""
    nodes, lengths = nodes_of(curves, size), np.array([*map(length, curves)])
    loose = (np.bincount(nodes.ravel())[nodes] == 1).sum(1)
    reach, dropped = np.minimum(GAP * size, HAIR * lengths), set[int]()
    # The two sides of a real slit are joined by the short pieces at its ends.
    short = nodes[lengths < 4 * GAP * size]
    joined = components(nodes.max() + 1, short)[nodes]
    for copy, original in _passing(curves, np.array([each.at(0.5) for each in curves]), reach):
        if copy == original or dropped & {copy, original} or loose[original] > loose[copy]:
            continue
        apart = max(nearest(curves[original], each)[1] for each in curves[copy].at(_ALONG))
        is_slit = {*joined[copy]} & {*joined[original]} and not {*nodes[copy]} & {*nodes[original]}
        if apart <= reach[copy] and not (is_slit and apart > SMALLEST_FEATURE * size):
            dropped.add(copy)
            yield copy, apart


def _trimmed(curves: list[Curve], size: float) -> tuple[list[Curve], list[Array]]:
    """Where each of two curves has a loose end on the other, one is cut back to the other's."""
    nodes, curves, places = nodes_of(curves, size), [*curves], []
    loose = np.argwhere(np.bincount(nodes.ravel())[nodes] == 1)
    points = np.reshape([curves[n].at(end) for n, end in loose], (-1, 2))
    lying_on = {
        (int(loose[n, 0]), other): n
        for n, other in _passing(curves, points, np.full(len(points), GAP * size))
    }
    for (one, other), own in lying_on.items():
        theirs, curve = lying_on.get((other, one)), curves[one]
        if one >= other or theirs is None or isinstance(curve, Spline):
            continue
        (u, apart), end = nearest(curve, points[theirs]), loose[own, 1]
        middle = nearest(curves[other], curve.at((u + end) / 2))[1]
        if max(apart, middle) <= min(GAP * size, HAIR * length(curve)) and 0 < u < 1:
            curves[one] = curve.part(0, u) if end else curve.part(u, 1)
            places.append(points[theirs])
    return curves, places
