"""Turns whole forces into tractions: a pin's into a cosine pressure, and any other's into a
uniform one."""

import math
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.circles import OUT_OF_ROUND, as_circle
from notchproof.meshes.geometry.curves import Arc, Array, Point, as_point
from notchproof.meshes.model.boundary_conditions import Traction
from notchproof.meshes.model.resultants import contributions
from notchproof.meshes.model.supports import Bore
from notchproof.meshes.specimens.drawing.pieces import PIN_ADVICE, Loop, Piece


def is_one_circle(one: Piece, other: Piece) -> bool:
    arcs = [arc for each in (one, other) if isinstance(arc := each.segment.curve, Arc)]
    if len(arcs) < 2:
        return False
    radii = [*arcs[0].semi_axes, *arcs[1].semi_axes]
    misfit = max(radii) - min(radii) + math.dist(arcs[0].centre, arcs[1].centre)
    return misfit <= OUT_OF_ROUND * radii[0]


def with_pin(loop: Loop, is_hole: bool, revolved: bool, thickness: float) -> Loop:
    """A pin takes its whole hole, however many arcs that was drawn with."""
    if not (pinned := next((each for each in loop if each.has_pin), None)):
        return loop
    if revolved:
        raise pinned.fault("a pin needs `section: flat`. In a round body a hole is a ring.")
    circle = as_circle((each.segment.curve for each in loop), OUT_OF_ROUND)
    if not (is_hole and circle):
        raise pinned.fault(f"a pin needs a circular hole, and this is none. {PIN_ADVICE}")
    for other in loop:
        if other.whole != pinned.whole and not other.is_free:
            raise other.fault(f"this hole has a pin, from {pinned}, and takes no other load.")
    if len(names := sorted({each.name for each in loop} - {""})) > 1:
        raise pinned.fault(f"a hole with a pin is one notch, but is named {' and '.join(names)}.")
    bore, notes = Bore(circle.centre, circle.radius), pinned.notes
    if isinstance(arc := pinned.segment.curve, Arc) and all(is_one_circle(pinned, e) for e in loop):
        bore = Bore(arc.centre, arc.semi_axes[0])
    else:
        notes += (
            f"For the pin of {pinned}, the hole is read as a circle of radius {circle.radius:.5g}. "
            f"That moves it by at most {circle.misfit:.2g}.",
        )
    halves = bore.halves(pinned.segment, np.divide(pinned.pin or (0.0, 0.0), thickness))
    return [replace(pinned, segment=each, name="".join(names), notes=notes) for each in halves]


def with_forces(loop: Loop, revolved: bool, load: str, thickness: float) -> Loop:
    found = []
    for piece in loop:
        if piece.force and (traction := piece.segment.traction):
            parts = [each for each in loop if each.whole == piece.whole]
            spread = _spread(parts, piece.force, revolved, load) / thickness
            traction = replace(traction, vector=as_point(spread + traction.vector))
            piece = replace(piece, segment=replace(piece.segment, traction=traction))
        found.append(piece)
    return found


def _spread(parts: Loop, force: Point, revolved: bool, load: str) -> Array:
    """The uniform traction that adds up to the force, on a body of unit thickness."""
    if revolved and (load == "torsion" or force[load == "bending"]):
        raise parts[0].fault(
            "on a round body, a `force` along the axis, y, needs `load: tension`, and one across "
            "it, along x, needs `load: bending`."
        )
    axis = int(revolved and load == "tension")
    unit = Traction(vector=(1.0 - axis, float(axis)))
    if load == "bending":
        unit = unit.across_shaft()
    segments = (replace(each.segment, traction=unit) for each in parts)
    area = sum(contributions(each, revolved, load)[:, axis].sum() for each in segments)
    if not area > 0:
        raise parts[0].fault("in a round body the axis carries no load.")
    return np.divide(force, area)
