"""Puts the loops of a config's drawing together into an outline, with its loads and its notches."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Line, polyline, signed_area
from notchproof.meshes.geometry.outline import NOTCH, Joint, Outline, Segment
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, Traction
from notchproof.meshes.specimens.drawing.edges import with_edges
from notchproof.meshes.specimens.drawing.pieces import Piece, in_short_parts, read_loop

MOST_PIECES = 200


@dataclass(frozen=True)
class Drawing:
    loops: tuple[tuple[Piece, ...], ...]
    size: float
    notes: tuple[str, ...] = ()  # on what was repaired

    @property
    def outline(self) -> Outline:
        return Outline(tuple(tuple(piece.segment for piece in loop) for loop in self.loops))

    def scaled(self, lengths: float, loads: float) -> Outline:
        def scale(segment: Segment) -> Segment:
            traction = segment.traction
            if traction:
                traction = Traction(*((a * loads, b * loads) for a, b in vars(traction).values()))
            return replace(segment, curve=segment.curve.scaled(lengths), traction=traction)

        return self.outline.with_segments(scale)


def read_drawing(
    boundary: Any, holes: Any, edges: Any, revolved: bool, load: str, major: bool
) -> Drawing:
    if holes is not None and not isinstance(holes, list):
        raise BadInput("holes must be a list, such as [{centre: [0, 0], radius: 1}].", "holes")
    given = [
        (("boundary",), boundary),
        *((("holes", n), each) for n, each in enumerate(holes or ())),
    ]
    if count_pieces(each for _, each in given) > MOST_PIECES:
        raise BadInput(
            f"an outline may not have more than the limit of {MOST_PIECES} pieces.", "boundary"
        )
    loops = with_edges([read_loop(origin, each, major) for origin, each in given], edges)
    loops = [[part for piece in loop for part in in_short_parts(piece)] for loop in loops]
    size = float(
        np.ptp(np.vstack([polyline(piece.segment.curve) for piece in loops[0]]), axis=0).max()
    )
    any_marked = any(piece.marked for loop in loops for piece in loop)
    oriented = (
        _oriented([_on_axis(_under(piece, load), revolved, size) for piece in loop], hole=n > 0)
        for n, loop in enumerate(loops)
    )
    return Drawing(tuple(_searched(loop, any_marked) for loop in oriented), size)


def count_pieces(loops: Iterable[Any]) -> int:
    return sum(len(each) if isinstance(each, list) else 2 for each in loops)


def _under(piece: Piece, load: str) -> Piece:
    if (traction := piece.segment.traction) is None:
        return piece
    if load == "torsion" and any(traction.normal + traction.vector):
        raise piece.fault("with `load: torsion` the only load is `twist`.")
    if load != "torsion" and any(traction.twist):
        raise piece.fault("`twist` needs `section: round` and `load: torsion`.")
    if load == "bending":  # a traction t along x is t·cos θ outward, and −t·sin θ round the axis
        traction = replace(traction, twist=(-traction.vector[0],) * 2)
    return replace(piece, segment=replace(piece.segment, traction=traction))


def _on_axis(piece: Piece, revolved: bool, size: float) -> Piece:
    segment = piece.segment
    is_free = not (segment.constraint or segment.traction)
    if revolved and is_free and np.abs(polyline(segment.curve)[:, 0]).max() < 1e-12 * size:
        return replace(piece, segment=replace(segment, constraint=SYMMETRY_X))
    return piece


def _searched(loop: tuple[Piece, ...], any_marked: bool) -> tuple[Piece, ...]:
    """Unless the user marks some, every curve is searched for the peak, if it is not supported."""
    found = []
    for before, piece, after in zip(loop[-1:] + loop[:-1], loop, loop[1:] + loop[:1], strict=True):
        segment = piece.segment
        usual = piece.marked is None and not any_marked and not isinstance(segment.curve, Line)
        if not segment.constraint and (piece.marked or usual):
            ends = Joint(before.segment, segment), Joint(segment, after.segment)
            if segment.traction and any(end.singular or end.shears_mirror for end in ends):
                piece = replace(piece, passed_over=True)
            else:
                piece = replace(piece, segment=replace(segment, notch=NOTCH))
        found.append(piece)
    return tuple(found)


def _oriented(loop: list[Piece], hole: bool) -> tuple[Piece, ...]:
    """With the material on the left, whichever way round it was drawn."""
    if (signed_area(piece.segment.curve for piece in loop) > 0) != hole:
        return tuple(loop)
    return tuple(replace(piece, segment=piece.segment.reversed()) for piece in reversed(loop))
