"""Puts a load, a support or a mark on the piece that lies nearest to each of some points."""

from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, as_point, length, nearest, norm, polyline
from notchproof.meshes.specimens.drawing.entries import check_keys, fault, read_pair, shown
from notchproof.meshes.specimens.drawing.pieces import ANY_PIECE, Piece, loaded

# A point gets a note if it misses by more than this, of the outline's size or its piece's length.
FAR_IN_SIZES, FAR_IN_LENGTHS = 0.05, 0.1


def with_edges(loops: list[list[Piece]], edges: Any) -> list[list[Piece]]:
    if edges is None:
        return loops
    if not (isinstance(edges, list) and all(isinstance(each, dict) for each in edges)):
        raise BadInput("edges must be a list, such as [{at: [0, 5], normal: 1}].", "edges")
    # The halves of a circle are one piece. A fillet and its line are two.
    groups: dict[Any, list[Piece]] = {}
    for piece in (piece for loop in loops for piece in loop):
        groups.setdefault((piece.origin, type(piece.segment.curve)), []).append(piece)
    entries: dict[Any, tuple[int, dict[str, Any]]] = {}
    notes: dict[Any, list[str]] = {}
    size = np.ptp(np.vstack([polyline(each.segment.curve) for each in loops[0]]), axis=0).max()
    for number, edge in enumerate(edges):
        check_keys(origin := ("edges", number), edge, ("at", *ANY_PIECE))
        if "at" not in edge or len(edge) < 2:
            raise fault(origin, "it needs `at: [x, y]`, and a load, a `support` or `notch`.")
        point = np.array(read_pair(origin, edge, "at"))
        key = _nearest(origin, groups, point)
        notes.setdefault(key, []).extend(_far_notes(number, point, groups[key], size))
        first, given = entries.get(key, (number, {}))
        segment = groups[key][0].segment
        is_taken = (segment.constraint or segment.traction) and edge.keys() - {"at", "notch"}
        if is_taken or given.keys() & edge.keys() - {"at"}:
            raise fault(
                origin, f"the piece nearest to {shown(edge['at'])} already has its load or support."
            )
        entries[key] = first, given | edge
    changed = {
        id(piece): replace(_under(piece, number, entry), notes=tuple(notes[key]))
        for key, (number, entry) in entries.items()
        for piece in groups[key]
    }
    return [[changed.get(id(piece), piece) for piece in loop] for loop in loops]


def _nearest(origin: tuple[str, int], groups: dict[Any, list[Piece]], point: Array) -> Any:
    distances = {
        key: min(nearest(each.segment.curve, point)[1] for each in pieces)
        for key, pieces in groups.items()
    }
    first, *others = sorted(distances, key=distances.__getitem__)
    if others and distances[others[0]] <= 1.001 * distances[first] + 1e-9 * max(distances.values()):
        raise fault(
            origin,
            f"{shown(point)} is as near to one piece as to another. Give a point in the middle of "
            "the one that you mean.",
        )
    return first


def _far_notes(number: int, point: Array, pieces: list[Piece], size: float) -> list[str]:
    curves = [each.segment.curve for each in pieces]
    found = ((curve, *nearest(curve, point)) for curve in curves)
    curve, u, distance = min(found, key=lambda each: each[2])
    if distance <= min(FAR_IN_SIZES * size, FAR_IN_LENGTHS * sum(map(length, curves))):
        return []
    start, end = (shown(each.round(9)) for each in (curves[0].at(0.0), curves[-1].at(1.0)))
    ends = f", which runs from {start} to {end}" if start != end else ""
    return [
        f"The point of edge {number + 1}, {shown(point)}, is {distance:.3g} from the nearest edge. "
        f"It acts on {pieces[0]}{ends}, through {shown(curve.at(u).round(9))}. Check its place and "
        "its unit."
    ]


def _under(piece: Piece, number: int, entry: dict[str, Any]) -> Piece:
    """A load that varies starts at the end of lesser x, or if those are equal, of lesser y."""
    curve = piece.segment.curve
    new, (start, end) = loaded(("edges", number), entry, curve), curve.at([0.0, 1.0])
    if not (new.segment.constraint or new.segment.traction):
        return replace(piece, marked=new.marked)
    rise = (end - start) * (np.abs(end - start) > 1e-9 * norm(end - start))
    if (load := new.segment.traction) and as_point(rise) < (0, 0):
        new = replace(new, segment=replace(new.segment, traction=load.reversed()))
    return replace(
        new, ambiguity=piece.ambiguity, marked=piece.marked if new.marked is None else new.marked
    )
