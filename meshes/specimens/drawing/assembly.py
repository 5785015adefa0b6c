"""Puts the loops of a config's drawing together into an outline, with its loads and its notches."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point, polyline, signed_area
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.geometry.zones import Zone
from notchproof.meshes.model.boundary_conditions import (
    CLAMP,
    MIRRORS,
    SYMMETRY_X,
    SYMMETRY_Y,
    Traction,
)
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.corners import Corner, rounded, sharp_corners
from notchproof.meshes.specimens.drawing.edges import read_edges, with_edges
from notchproof.meshes.specimens.drawing.entries import Origin
from notchproof.meshes.specimens.drawing.forces import with_forces, with_pin
from notchproof.meshes.specimens.drawing.pieces import (
    Loop,
    Piece,
    in_short_parts,
    read_loop,
    runs_of,
)
from notchproof.meshes.specimens.drawing.search import named_all_round, with_notches, with_zones

MOST_PIECES = 5000


@dataclass(frozen=True)
class Settings:
    """What bears on a drawing, beside its loops and its edges."""

    revolved: bool = False
    load: str = "tension"
    is_from_file: bool = False
    thickness: float = 1.0
    corner_radius: float | None = None
    singular_zone: float | None = None


@dataclass(frozen=True)
class Drawing:
    loops: tuple[tuple[Piece, ...], ...]
    size: float
    zones: tuple[Zone, ...]
    corners_as_drawn: list[Corner]  # the sharp ones, before any was rounded
    notes: tuple[str, ...] = ()  # on what was repaired
    moved: tuple[Point, ...] = ()  # the points that were

    @functools.cached_property
    def pieces(self) -> list[Piece]:
        return [*itertools.chain(*self.loops)]

    @functools.cached_property
    def outline(self) -> Outline:
        return Outline(tuple(tuple(piece.segment for piece in loop) for loop in self.loops))

    def scaled(self, lengths: float, loads: float) -> Outline:
        def scale(segment: Segment) -> Segment:
            traction = segment.traction
            if traction:
                traction = Traction(*((a * loads, b * loads) for a, b in vars(traction).values()))
            return replace(segment, curve=segment.curve.scaled(lengths), traction=traction)

        return self.outline.with_segments(scale)


def given_loops(boundary: Any, holes: Any) -> list[tuple[Origin, Any]]:
    if holes is not None and not isinstance(holes, list):
        raise BadInput("holes must be a list, such as [{centre: [0, 0], radius: 1}].", "holes")
    given = [
        (("boundary",), boundary),
        *((("holes", n), each) for n, each in enumerate(holes or ())),
    ]
    check_count(count_pieces(each for _, each in given))
    return given


def count_pieces(loops: Iterable[Any]) -> int:
    """A start is none."""
    return sum(len(each) - 1 if isinstance(each, list) else 1 for each in loops)


def check_count(pieces: int) -> None:
    if pieces > MOST_PIECES:
        raise BadInput(
            f"the outline has {pieces:,} pieces, which is more than the limit of {MOST_PIECES:,}. "
            "Leave out what carries no load, or draw short lines as one curve.",
            "boundary",
        )


def read_drawing(given: list[tuple[Origin, Any]], edges: Any, settings: Settings) -> Drawing:
    """Entries of `edges` that only mark or name come after the rounding, to pick a fillet."""
    revolved, load, thickness = settings.revolved, settings.load, settings.thickness
    typed = [read_loop(origin, each, settings.is_from_file) for origin, each in given]
    size = float(
        np.ptp(np.vstack([polyline(each.segment.curve) for each in typed[0]]), axis=0).max()
    )
    (acting, marking), loops = read_edges(edges), []
    for place, loop in enumerate(with_edges(typed, acting, size)):
        loop = with_pin(loop, place > 0, revolved, thickness)
        loop = [_on_axis(part, revolved, size) for piece in loop for part in in_short_parts(piece)]
        loops.append(_oriented(loop, hole=place > 0))
    corners, numbers = sharp_corners(loops), itertools.count()
    if radius := settings.corner_radius:
        loops = [rounded(each, radius, 3 * SMALLEST_FEATURE * size, numbers) for each in loops]
    loops = [*map(named_all_round, with_edges(loops, marking, size), typed)]
    loops = [
        [_under(each, load) for each in with_forces(loop, revolved, load, thickness)]
        for loop in loops
    ]
    loops, zones = with_zones(with_notches(_with_supports(loops, revolved)), settings.singular_zone)
    return Drawing(tuple(map(tuple, loops)), size, zones, corners)


def labels(pieces: Iterable[Piece]) -> dict[Origin, str]:
    """What each load or support is called: by its own name, if no other has that."""
    named = {each.origin: each for each in pieces if not each.is_free}
    uses = Counter(each.name for each in named.values())
    return {
        origin: each.name if each.name and uses[each.name] == 1 else str(each)
        for origin, each in named.items()
    }


def _with_supports(loops: list[Loop], revolved: bool) -> list[Loop]:
    """Neighbours with one constraint are one support, as no mesh tells their reactions apart."""
    called, found = labels(itertools.chain(*loops)), []
    for loop in loops:
        supports = [""] * len(loop)
        for constraint in (CLAMP, SYMMETRY_Y) if revolved else (CLAMP, *MIRRORS):
            held = [n for n, each in enumerate(loop) if each.segment.constraint == constraint]
            for run in runs_of(held, len(loop)):
                for n in run:
                    supports[n] = " and ".join(dict.fromkeys(called[loop[k].origin] for k in run))
        if loop[0].segment.is_pinned:
            supports = [called[loop[0].origin]] * len(loop)
        pairs = zip(loop, supports, strict=True)
        found.append([replace(each, segment=replace(each.segment, support=s)) for each, s in pairs])
    return found


def _under(piece: Piece, load: str) -> Piece:
    if (traction := piece.segment.traction) is None:
        return piece
    if load == "torsion" and any(traction.normal + traction.vector):
        raise piece.fault("with `load: torsion` the only load is `twist`.")
    if load != "torsion" and any(traction.twist):
        raise piece.fault("`twist` needs `section: round` and `load: torsion`.")
    if load == "bending":
        traction = traction.across_shaft()
    return replace(piece, segment=replace(piece.segment, traction=traction))


def _on_axis(piece: Piece, revolved: bool, size: float) -> Piece:
    segment = piece.segment
    if revolved and piece.is_free and np.abs(polyline(segment.curve)[:, 0]).max() < 1e-12 * size:
        return replace(piece, segment=replace(segment, constraint=SYMMETRY_X))
    return piece


def _oriented(loop: Loop, hole: bool) -> Loop:
    """With the material on the left, whichever way round it was drawn."""
    if (signed_area(piece.segment.curve for piece in loop) > 0) != hole:
        return loop
    return [replace(piece, segment=piece.segment.reversed()) for piece in reversed(loop)]
