"""From an outline's parameters to its drawing, which is repaired only if it must be."""

import functools
import itertools
import json
import math
from dataclasses import replace
from typing import Any

from notchproof.errors import BadInput
from notchproof.meshes.specimens.drawing.assembly import (
    Drawing,
    Settings,
    given_loops,
    read_drawing,
)
from notchproof.meshes.specimens.drawing.checks import check_shape
from notchproof.meshes.specimens.drawing.repair import WIDEST_KINK, Move, repaired

MOST_REPAIR_NOTES = 8
UNSEEN = 1e-9  # of the size. A smaller move is within the digits that a drawing is read to


def drawing_of(boundary: Any, holes: Any, edges: Any, settings: Settings) -> Drawing:
    """A case's tasks each build its specimen anew, and a large drawing takes a second to check."""
    return _drawing_of(json.dumps([boundary, holes, edges], default=str), settings)


@functools.lru_cache(maxsize=16)
def _drawing_of(text: str, settings: Settings) -> Drawing:
    boundary, holes, edges = json.loads(text)

    def checked(loops: list[tuple[Any, Any]]) -> Drawing:
        drawing = read_drawing(loops, edges, settings)
        check_shape(drawing, settings.revolved)
        return drawing

    given, refusal = given_loops(boundary, holes), None
    try:
        drawing = checked(given)
        angles = (each.joint.reentrant_angle for each in drawing.corners_as_drawn)
        if min(angles, default=math.inf) > 2 * WIDEST_KINK:  # with its mirror image
            return drawing
    except BadInput as error:
        refusal = error
    loops, moves = zip(*(repaired(*each, settings.is_from_file) for each in given), strict=True)
    if any(moves):
        drawing = checked([(origin, each) for (origin, _), each in zip(given, loops, strict=True)])
        shown = [e for e in itertools.chain(*moves) if e.distance > UNSEEN * drawing.size]
        return replace(drawing, notes=_told(shown), moved=tuple(each.to for each in shown))
    if refusal:
        raise refusal
    return drawing


def _told(moves: list[Move]) -> tuple[str, ...]:
    if len(moves) <= MOST_REPAIR_NOTES:
        return tuple(each.note for each in moves)
    farthest, *rest = sorted(moves, key=lambda each: -each.distance)
    return (f"{farthest.note} So did {len(rest):,} more, which moved by less.",)
