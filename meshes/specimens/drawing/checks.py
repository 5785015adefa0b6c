"""Refuses a drawing that is no body, has no finite K_t, or is not in equilibrium."""

import itertools
import math

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    cross,
    even_steps,
    length,
    norm,
    polyline,
    tangent,
)
from notchproof.meshes.geometry.outline import MIRRORS, Edge, Joint
from notchproof.meshes.model.resultants import shares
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
    if needs_notch and not drawing.outline.tagged(Edge.NOTCH):
        passed = next((each for each in pieces if each.passed_over), None)
        why = f" The load on {passed} ends at a singular point." if passed else ""
        raise BadInput(
            "the outline has no free arc on which to look for the peak. "
            f"Mark a piece with `notch: true`.{why}",
            "boundary",
        )
    _check_balance(pieces, drawing.size, section == "round", load)


def _check_piece(piece: Piece, size: float, revolved: bool) -> None:
    curve, edge = piece.segment.curve, piece.segment.edge
    points = polyline(curve)
    radius = 1 / max(float(curve.curvature(even_steps(curve, 64)).max()), 1 / size)
    if isinstance(curve, Arc):
        radius = min(curve.semi_axes) ** 2 / max(curve.semi_axes)
    if min(length(curve), radius) < SMALLEST_FEATURE * size:
        raise piece.fault(
            f"it is smaller than the limit, {SMALLEST_FEATURE:g} of the outline's size."
        )
    if edge in MIRRORS and np.ptp(points[:, MIRRORS.index(edge)]) > 1e-9 * size:
        name = "xy"[MIRRORS.index(edge)]
        raise piece.fault(f"`support: {name}` needs a straight piece of constant {name}.")
    if revolved and points[:, 0].min() < -1e-9 * size:
        raise piece.fault("it reaches below x = 0, the axis of a round body.")
    if revolved and (edge is Edge.AXIS) != (points[:, 0].max() < 1e-9 * size):
        raise piece.fault("in a round body the axis carries no load, and only it has `support: x`.")


def _check_corner(before: Piece, after: Piece) -> None:
    joint = Joint(before.segment, after.segment)
    edges, where = (before.segment.edge, after.segment.edge), shown(joint.point.round(12))
    if abs(joint.turn) > math.pi - 1e-3:
        raise after.fault(f"the outline doubles back on itself at {where}.")
    # Beside a line of symmetry, the corner's mirror image counts too.
    mirrored = sum(edge in MIRRORS for edge in edges) == 1
    if (turn := 2 * joint.turn - math.pi if mirrored else joint.turn) < -KINK:
        raise before.fault(
            f"the corner at {where} is sharp and re-entrant (by {-math.degrees(turn):.3g}°"
            f"{', with its mirror image' * mirrored}). Its stress is infinite, so it has no K_t. "
            "Round it, with `fillet:` or in CAD, or make the pieces tangent. Short lines that "
            "stand for a curve must become arcs, a spline or a `curve`."
        )
    if set(edges) == {Edge.NOTCH, Edge.FIXED}:
        raise before.fault(
            f"the stress is infinite where the clamp ends, at {where}, so the piece beside it has "
            "no K_t. Mark that piece `notch: false`."
        )
    for each, u, other in ((before, 1.0, after.segment), (after, 0.0, before.segment)):
        curve, traction = each.segment.curve, each.segment.traction
        if traction and other.edge is Edge.NOTCH and not other.traction:
            *in_plane, hoop = traction.on(curve, np.array(u))
            sliding = abs(tangent(curve, u) @ in_plane) > 1e-9 * math.hypot(*in_plane)
            if (sliding and joint.turn < math.pi / 2 - KINK) or (hoop and joint.turn < KINK):
                raise each.fault(
                    f"a shear load that stops at {where} makes the notch's stress infinite there."
                )


def meeting(drawing: Drawing) -> tuple[Piece, Piece, Array] | None:
    """Two pieces that cross or touch, and where."""
    numbered = [
        (n, k, piece) for n, loop in enumerate(drawing.loops) for k, piece in enumerate(loop)
    ]
    least = SMALLEST_FEATURE * drawing.size
    boxes = {id(piece): _box(piece.segment.curve, least) for _, _, piece in numbered}
    for (n, k, one), (m, j, other) in itertools.combinations(numbered, 2):
        a, b = boxes[id(one)], boxes[id(other)]
        if (a[0] > b[1]).any() or (b[0] > a[1]).any():
            continue
        # Neighbours share an end, so only the rest of each is looked at.
        follows, precedes = (
            n == m and j == k + 1,
            n == m and (k, j) == (0, len(drawing.loops[n]) - 1),
        )
        spans = [(0.02 * precedes, 1 - 0.02 * follows), (0.02 * follows, 1 - 0.02 * precedes)]
        gap, point = _nearest(one.segment.curve, other.segment.curve, spans)
        if gap < (1e-3 * least if follows or precedes else least):
            return one, other, point.round(6)
    return None


def _check_apart(drawing: Drawing) -> None:
    if found := meeting(drawing):
        one, other, point = found
        raise other.fault(
            f"the outline crosses or touches itself at {shown(point)}, where it meets {one}."
        )
    rings = [
        np.vstack([polyline(piece.segment.curve, 512) for piece in loop]) for loop in drawing.loops
    ]
    for n, loop in enumerate(drawing.loops[1:], 1):
        around = [m for m, ring in enumerate(rings) if m != n and encloses(ring, rings[n][0])]
        if around != [0]:
            raise loop[0].fault("the hole is not in the material.")


def _box(curve: Curve, margin: float) -> Array:
    points, margin = polyline(curve), margin + 0.01 * length(curve) * (not isinstance(curve, Line))
    return np.array([points.min(0) - margin, points.max(0) + margin])


def _nearest(one: Curve, other: Curve, spans: list[tuple[float, float]]) -> tuple[float, Array]:
    """The least distance between two curves and where it is, by zooming in on their chords."""
    for _ in range(1 if isinstance(one, Line) and isinstance(other, Line) else 4):
        u, v = (
            np.linspace(*span, 2 if isinstance(c, Line) else min(len(even_steps(c, 32)), 400))
            for c, span in zip((one, other), spans, strict=True)
        )
        p, q = one.at(u)[:, None], other.at(v)[None]
        a, b, start = np.diff(p, axis=0), np.diff(q, axis=1), q[:, :-1] - p[:-1]
        ends = [(-start, b), (a - start, b), (start, a), (start + b, a)]
        gaps = np.min(
            [
                norm(x - s * ((x * s).sum(-1) / (s * s).sum(-1)).clip(0, 1)[..., None])
                for x, s in ends
            ],
            0,
        )
        crossing = (cross(a, start) * cross(a, start + b) < 0) & (
            cross(b, -start) * cross(b, a - start) < 0
        )
        gaps[crossing] = 0
        i, j = np.unravel_index(gaps.argmin(), gaps.shape)
        spans = [
            (w[max(n - 1, 0)], w[min(n + 2, len(w) - 1)]) for w, n in ((u, int(i)), (v, int(j)))
        ]
    along = cross(start[i, j], b[0, j]) / cross(a[i, 0], b[0, j]) if crossing[i, j] else None
    corners = (p[i, 0], p[i + 1, 0], q[0, j], q[0, j + 1])
    if along is not None:
        return 0.0, p[i, 0] + along * a[i, 0]
    chords = (corners[2:], corners[2:], corners[:2], corners[:2])
    slack = [
        norm(c - s) + norm(c - e) - norm(e - s) for c, (s, e) in zip(corners, chords, strict=True)
    ]
    return float(gaps[i, j]), corners[int(np.argmin(slack))]


def encloses(ring: Array, point: Array) -> bool:
    rays = (ring - point) @ [1, 1j]
    return bool(abs(np.angle(np.roll(rays, -1) / rays).sum()) > math.pi)


def _check_balance(pieces: list[Piece], size: float, revolved: bool, load: str) -> None:
    """Whatever no support takes, the loads must balance among themselves."""
    loaded = [piece for piece in pieces if piece.segment.traction]
    if not loaded:
        raise BadInput(
            "the outline has no load. Give a piece `normal`, `traction` or `twist`.", "boundary"
        )
    hub = loaded[0].segment.curve.at(0.5) * [not revolved, 1]
    parts = np.vstack([shares(piece.segment, revolved, load, hub) for piece in loaded])
    parts /= [1, 1, size, size]
    total, scale = parts.sum(0), np.abs(parts).sum()
    edges = {piece.segment.edge for piece in pieces} - ({Edge.AXIS} if revolved else set())
    held = bool(edges & {Edge.HELD, Edge.FIXED})
    unresisted = {
        "force in x": not edges & {Edge.AXIS, Edge.FIXED},
        "force in y": not held,
        "moment": not held and Edge.AXIS not in edges,
        "torque": not held,
    }
    for (name, free), left in zip(unresisted.items(), total, strict=True):
        if free and abs(left) > IMBALANCE * scale:
            raise loaded[-1].fault(
                "the outline is not in equilibrium: the loads on "
                f"{', '.join(dict.fromkeys(map(str, loaded)))} "
                f"leave a net {name}, {100 * abs(left) / scale:.3g} % of their total. Balance "
                "them, or add a support."
            )
