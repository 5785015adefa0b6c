"""Puts a load, a support or a mark on the piece that lies nearest to each of some points."""

import itertools
import math
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, as_point, length, nearest, norm
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.specimens.drawing.entries import Origin, check_keys, fault, read_pair, shown
from notchproof.meshes.specimens.drawing.forces import is_one_circle
from notchproof.meshes.specimens.drawing.pieces import ANY_PIECE, MARKS, Loop, Piece, loaded

# A point gets a note if it misses by more than this, of the outline's size or its piece's length.
FAR_IN_SIZES, FAR_IN_LENGTHS = 0.05, 0.1
Edges: TypeAlias = dict[int, dict[str, Any]]  # by their places in the user's list


def read_edges(edges: Any) -> tuple[Edges, Edges]:
    """Those that have a load or a support, and those that only mark or name a piece."""
    if edges is None:
        return {}, {}
    if not (isinstance(edges, list) and all(isinstance(each, dict) for each in edges)):
        raise BadInput("edges must be a list, such as [{at: [0, 5], normal: 1}].", "edges")
    for number, edge in enumerate(edges):
        check_keys(origin := ("edges", number), edge, ("at", *ANY_PIECE))
        if "at" not in edge or len(edge) < 2:
            raise fault(
                origin, "it needs `at: [x, y]`, and a load, a `support`, a `name` or `notch`."
            )
    acting = {n: edge for n, edge in enumerate(edges) if edge.keys() - {"at", *MARKS}}
    return acting, {n: edge for n, edge in enumerate(edges) if n not in acting}


def with_edges(loops: list[Loop], edges: Edges, size: float) -> list[Loop]:
    pieces = [*itertools.chain(*loops)]
    outline = Outline((tuple(each.segment for each in pieces),))
    groups: dict[Any, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.whole, []).append(piece)
    entries: dict[Any, tuple[int, dict[str, Any]]] = {}
    notes: dict[Any, list[str]] = {}
    for number, edge in edges.items():
        point = np.array(read_pair(origin := ("edges", number), edge, "at"))
        key = _nearest(origin, edge, pieces, outline, size)
        notes.setdefault(key, []).extend(_far_notes(number, point, groups[key], size))
        first, given = entries.get(key, (number, {}))
        is_taken = not groups[key][0].is_free and edge.keys() - {"at", *MARKS}
        if is_taken or given.keys() & edge.keys() - {"at", "name"}:
            raise fault(
                origin, f"the piece nearest to {shown(edge['at'])} already has its load or support."
            )
        name = given.get("name", groups[key][0].name)
        if name and str(edge.get("name", name)).strip() != str(name).strip():
            raise fault(
                origin, f"the piece nearest to {shown(edge['at'])} is already named {name}."
            )
        entries[key] = first, given | edge
    changed = {
        id(piece): replace(_under(piece, number, entry), notes=(*piece.notes, *notes[key]))
        for key, (number, entry) in entries.items()
        for piece in groups[key]
    }
    return [[changed.get(id(piece), piece) for piece in loop] for loop in loops]


def _nearest(
    origin: Origin, edge: dict[str, Any], pieces: list[Piece], outline: Outline, size: float
) -> Any:
    point = np.array(read_pair(origin, edge, "at"))
    takes_circle = edge.keys() <= {"at", "name", "pin"} or str(edge.get("support")).lower() == "pin"
    index, _, distance = outline.nearest(point)
    own = {n for n, each in enumerate(pieces) if each.whole == pieces[index].whole}
    other, _, next_distance = outline.nearest(point, own)
    is_tie = next_distance <= 1.001 * distance + 1e-9 * size
    # A pin and a name take in the whole circle, so any of its arcs will do for them.
    if is_tie and not (takes_circle and is_one_circle(pieces[index], pieces[other])):
        raise fault(
            origin,
            f"{shown(point)} is as near to one piece as to another. Give a point in the middle of "
            "the one that you mean.",
        )
    return pieces[index].whole


def _far_notes(number: int, point: Array, pieces: list[Piece], size: float) -> list[str]:
    curves = [each.segment.curve for each in pieces]
    found = ((curve, *nearest(curve, point)) for curve in curves)
    curve, u, distance = min(found, key=lambda each: each[2])
    if distance <= min(FAR_IN_SIZES * size, FAR_IN_LENGTHS * sum(map(length, curves))):
        return []
    if all(
        math.dist(point, getattr(each, "centre", (math.inf, 0))) < distance / 10 for each in curves
    ):
        return []  # a hole's centre stands for the hole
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
    marked = piece.marked if new.marked is None else new.marked
    rise = (end - start) * (np.abs(end - start) > 1e-9 * norm(end - start))
    if (load := new.segment.traction) and as_point(rise) < (0, 0):
        new = replace(new, segment=replace(new.segment, traction=load.reversed()))
    changed = piece if new.is_free else new
    return replace(changed, ambiguity=piece.ambiguity, marked=marked, name=new.name or piece.name)
