"""Refuses a drawing that is no body, or has no notch."""

import math

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import (
    Arc,
    even_steps,
    length,
    polyline,
)
from notchproof.meshes.geometry.intersections import enclosing, first_contact
from notchproof.meshes.geometry.outline import Joint
from notchproof.meshes.model.boundary_conditions import MIRRORS, SYMMETRY_X
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.assembly import Drawing
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.meshes.specimens.drawing.pieces import Piece, with_neighbours


def check_shape(drawing: Drawing, revolved: bool) -> None:
    for piece in drawing.pieces:
        _check_piece(piece, drawing.size, revolved)
    _check_apart(drawing)
    for before, after in (pair for loop in drawing.loops for pair in with_neighbours(loop)):
        if abs((joint := Joint(before.segment, after.segment)).turn) > math.pi - 1e-3:
            where = shown(joint.point.round(12))
            raise after.fault(f"the outline doubles back on itself at {where}.")


def check_notches(drawing: Drawing, needs_one: bool) -> None:
    searched = {each.segment.notch for each in drawing.pieces}
    for piece in drawing.pieces:
        is_lost = piece.name not in searched if piece.name else searched == {""}
        if piece.segment.is_in_zone and is_lost:
            raise piece.fault(
                "all of it lies in the zone round a singular point, where no peak is sought. Make "
                "`singular_zone` smaller."
            )
    if needs_one and searched == {""}:
        raise BadInput(
            "the outline has no free arc on which to look for the peak. Mark a piece with "
            "`notch: true`."
            + " Or round its corners, with `sharp_corners: R`."
            * bool(drawing.corners_as_drawn),
            "boundary",
        )


def _check_piece(piece: Piece, size: float, revolved: bool) -> None:
    curve, constraint = piece.segment.curve, piece.segment.constraint
    points = polyline(curve)
    radius = 1 / max(float(curve.curvature(even_steps(curve, 64)).max()), 1 / size)
    if isinstance(curve, Arc):
        radius = min(curve.semi_axes) ** 2 / max(curve.semi_axes)
    is_cut = piece.segment.is_in_zone
    if min(size if is_cut else length(curve), radius) < SMALLEST_FEATURE * size:
        raise piece.fault(
            f"it is smaller than the limit, {SMALLEST_FEATURE:g} of the outline's size."
        )
    if constraint in MIRRORS and np.ptp(points[:, MIRRORS.index(constraint)]) > 1e-9 * size:
        name = "xy"[MIRRORS.index(constraint)]
        raise piece.fault(f"`support: {name}` needs a straight piece of constant {name}.")
    if revolved and points[:, 0].min() < -1e-9 * size:
        raise piece.fault("it reaches below x = 0, the axis of a round body.")
    if revolved and (constraint == SYMMETRY_X) != (points[:, 0].max() < 1e-9 * size):
        raise piece.fault("in a round body the axis carries no load, and only it has `support: x`.")


def _check_apart(drawing: Drawing) -> None:
    pieces = drawing.pieces
    loops = [[piece.segment.curve for piece in loop] for loop in drawing.loops]
    if found := first_contact(loops, SMALLEST_FEATURE * drawing.size):
        one, other, point = pieces[found[0]], pieces[found[1]], found[2]
        raise other.fault(
            f"the outline crosses or touches itself at {shown(point)}, where it meets {one}."
        )
    holders = enclosing(loops)
    for loop, around in zip(drawing.loops[1:], holders[1:], strict=True):
        if around != [0]:
            raise loop[0].fault("the hole is not in the material.")
