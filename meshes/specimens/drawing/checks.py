"""Refuses a drawing that is no body, has no finite K_t, or is not in equilibrium."""

import math

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import (
    Arc,
    even_steps,
    length,
    polyline,
    tangent,
)
from notchproof.meshes.geometry.intersections import enclosing, first_contact
from notchproof.meshes.geometry.outline import Joint
from notchproof.meshes.model.boundary_conditions import CLAMP, MIRRORS, SYMMETRY_X, SYMMETRY_Y
from notchproof.meshes.model.resultants import contributions
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.assembly import Drawing
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.meshes.specimens.drawing.pieces import Piece

# A kink of ε raises the stress as r^(-2ε/π): at this one, by 0.015 % for each halving of r.
KINK = math.radians(0.02)
IMBALANCE = 1e-6


def check_drawing(drawing: Drawing, section: str, load: str, needs_notch: bool = True) -> None:
    pieces = [piece for loop in drawing.loops for piece in loop]
    for piece in pieces:
        _check_piece(piece, drawing.size, section == "round")
    _check_apart(drawing)
    for loop in drawing.loops:
        for before, after in zip(loop[-1:] + loop[:-1], loop, strict=True):
            _check_corner(before, after)
    if needs_notch and not drawing.outline.notch_segments:
        passed = next((each for each in pieces if each.passed_over), None)
        why = f" The load on {passed} ends at a singular point." if passed else ""
        raise BadInput(
            "the outline has no free arc on which to look for the peak. "
            f"Mark a piece with `notch: true`.{why}",
            "boundary",
        )
    _check_balance(pieces, drawing.size, section == "round", load)


def _check_piece(piece: Piece, size: float, revolved: bool) -> None:
    curve, constraint = piece.segment.curve, piece.segment.constraint
    points = polyline(curve)
    radius = 1 / max(float(curve.curvature(even_steps(curve, 64)).max()), 1 / size)
    if isinstance(curve, Arc):
        radius = min(curve.semi_axes) ** 2 / max(curve.semi_axes)
    if min(length(curve), radius) < SMALLEST_FEATURE * size:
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


def _check_corner(before: Piece, after: Piece) -> None:
    joint = Joint(before.segment, after.segment)
    where = shown(joint.point.round(12))
    if abs(joint.turn) > math.pi - 1e-3:
        raise after.fault(f"the outline doubles back on itself at {where}.")
    # Beside a line of symmetry, the corner's mirror image counts too.
    mirrored = sum(each in MIRRORS for each in joint.constraints) == 1
    if (turn := 2 * joint.turn - math.pi if mirrored else joint.turn) < -KINK:
        raise before.fault(
            f"the corner at {where} is sharp and re-entrant (by {-math.degrees(turn):.3g}°"
            f"{', with its mirror image' * mirrored}). Its stress is infinite, so it has no K_t. "
            "Round it, with `fillet:` or in CAD, or make the pieces tangent. Short lines that "
            "stand for a curve must become arcs, a spline or a `curve`."
        )
    if joint.ends_clamp and (before.segment.notch or after.segment.notch):
        raise before.fault(
            f"the stress is infinite where the clamp ends, at {where}, so the piece beside it has "
            "no K_t. Mark that piece `notch: false`."
        )
    for each, u, other in ((before, 1.0, after.segment), (after, 0.0, before.segment)):
        curve, traction = each.segment.curve, each.segment.traction
        if traction and other.notch and not other.traction:
            *in_plane, hoop = traction.on(curve, np.array(u))
            sliding = abs(tangent(curve, u) @ in_plane) > 1e-9 * math.hypot(*in_plane)
            if (sliding and joint.turn < math.pi / 2 - KINK) or (hoop and joint.turn < KINK):
                raise each.fault(
                    f"a shear load that stops at {where} makes the notch's stress infinite there."
                )


def _check_apart(drawing: Drawing) -> None:
    pieces = [piece for loop in drawing.loops for piece in loop]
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


def _check_balance(pieces: list[Piece], size: float, revolved: bool, load: str) -> None:
    """Whatever no support takes, the loads must balance among themselves."""
    loaded = [piece for piece in pieces if piece.segment.traction]
    if not loaded:
        raise BadInput(
            "the outline has no load. Give a piece `normal`, `traction` or `twist`.", "boundary"
        )
    hub = loaded[0].segment.curve.at(0.5) * [not revolved, 1]
    parts = np.vstack([contributions(piece.segment, revolved, load, hub) for piece in loaded])
    parts /= [1, 1, size, size]
    total, scale = parts.sum(0), np.abs(parts).sum()
    constraints = {piece.segment.constraint for piece in pieces}
    along_y = bool(constraints & {SYMMETRY_Y, CLAMP})
    along_x = CLAMP in constraints or (SYMMETRY_X in constraints and not revolved)
    resisted = {
        "force in x": along_x,
        "force in y": along_y,
        "moment": along_x or along_y,
        "torque": along_y,
    }
    for (name, is_resisted), left in zip(resisted.items(), total, strict=True):
        if not is_resisted and abs(left) > IMBALANCE * scale:
            raise loaded[-1].fault(
                "the outline is not in equilibrium: the loads on "
                f"{', '.join(dict.fromkeys(map(str, loaded)))} "
                f"leave a net {name}, {100 * abs(left) / scale:.3g} % of their total. Balance "
                "them, or add a support."
            )
