"""Cuts straight cracks into an outline. Each becomes two faces that lie on one line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import (
    Array,
    Line,
    Point,
    as_point,
    cross,
    crossings,
    inward,
    norm,
    polyline,
    tangent,
)
from notchproof.meshes.geometry.outline import Joint, Outline, Segment
from notchproof.meshes.geometry.unfolding import Loop, doubled
from notchproof.meshes.model.boundary_conditions import MIRRORS, SYMMETRY_X

AT_JOINT = 1e-6  # a mouth within this fraction of a segment from its end is at that end
GRAZING = math.radians(1)  # the least angle between a crack and the surface at its mouth


@dataclass(frozen=True)
class Site:
    """Where a crack starts, and which way it runs."""

    mouth: Point | None = None  # by default, at the peak stress of the uncracked body
    direction: Point | None = None  # a unit vector. By default, normal to the surface
    lead: float = 0.0  # how far the crack runs before its length is counted
    buried: bool = False  # it has no mouth, and runs both ways from that point


def with_cracks(outline: Outline, sites: Sequence[Site], crack: float) -> Outline:
    """No stress is sought on the result, so it has no notches."""
    for site in sites:
        outline, mouth, direction = settled(outline, site)
        tip = as_point(mouth + (site.lead + crack) * direction)
        if site.buried:
            loops = (*outline.loops, _faces(as_point(mouth - crack * direction), tip))
        else:
            loops = tuple(
                (*before, *_faces(as_point(mouth), tip), *after) if after else before
                for before, after in _parted(outline, mouth)
            )
        outline = Outline(loops)
    return outline.with_segments(lambda each: replace(each, notch=""))


def room_ahead(outline: Outline, site: Site, is_round: bool = False) -> tuple[float, Point, str]:
    """How long a crack from a mouth can get, where it then ends, and what it does there."""
    outline, mouth, direction = settled(outline, site)
    found = []
    for number, loop in enumerate(outline.loops):
        for segment in loop:
            what = "meets a hole" if number else "leaves the body"
            what = "meets its own mirror image" if segment.constraint in MIRRORS else what
            what = "reaches the axis" if is_round and segment.constraint == SYMMETRY_X else what
            ahead = crossings(segment.curve, mouth, direction)
            # Rounding may put the mouth's own surface a little ahead.
            found += [(each, what) for each in ahead[ahead > AT_JOINT].tolist()]
    room, what = min(found)
    return room, as_point(mouth + room * direction), what


def too_long(crack: float, size: float, room: float, end: Point, what: str) -> BadInput:
    """`crack` is in the user's unit, and what `room_ahead` gave in units of `size`."""
    x, y = (round(each, 9) * size + 0.0 for each in end)
    return BadInput(
        f"the crack ({crack:g}) {what} at ({x:.4g}, {y:.4g}). "
        f"Make it shorter than {room * size:.4g}.",
        "crack",
    )


def tips_of(outline: Outline) -> list[CrackTip]:
    segments, faces = outline.segments, [index for index, _ in outline.crack_faces]
    tips = []
    for pair in zip(faces[::2], faces[1::2], strict=True):
        is_buried = (segments[pair[0]], segments[pair[1]]) in outline.loops
        for inbound, back in (pair, pair[::-1])[: 1 + is_buried]:
            start, point = segments[inbound].curve.at([0.0, 1.0])
            crack = float(norm(point - start))
            clear = min(crack, outline.nearest(point, pair)[2])
            x, y = (point - start) / crack
            frame, other = np.array([[x, y], [-y, x]]), crack if is_buried else np.inf
            tips.append(CrackTip(point, frame, clear, (inbound, back), other))
    return tips


def _faces(start: Point, tip: Point) -> Loop:
    return tuple(Segment(each, is_crack_face=True) for each in (Line(start, tip), Line(tip, start)))


def _parted(outline: Outline, mouth: Array) -> list[tuple[Loop, Loop]]:
    """Each loop's segments before the mouth, and after it. Only its own has any after it."""
    index, u, _ = outline.nearest(mouth)
    parted = []
    for loop in outline.loops:
        before, after = loop, Loop()
        if 0 <= index < len(loop) and AT_JOINT < u < 1 - AT_JOINT:
            before = (*loop[:index], loop[index].between(0, u))
            after = (loop[index].between(u, 1), *loop[index + 1 :])
        elif 0 <= index < len(loop):
            joint = (index + round(u)) % len(loop)
            before, after = (loop[:joint], loop[joint:]) if joint else (loop[-1:], loop[:-1])
        parted.append((before, after))
        index -= len(loop)
    return parted


def settled(outline: Outline, site: Site) -> tuple[Outline, Array, Array]:
    """With the mouth right on the surface. A crack along a mirror needs both sides of it."""
    assert site.mouth
    if site.buried:
        return outline, np.array(site.mouth), np.array(site.direction)
    ((before, after),) = ((a[-1], b[0]) for a, b in _parted(outline, np.array(site.mouth)) if b)
    mouth = after.curve.at(0.0)
    if supports := [each for each in (before, after) if each.constraint]:
        if len(supports) > 1 or supports[0].constraint not in MIRRORS:
            raise BadInput("the crack's mouth lies on a support. Put it on a free surface.")
        axis = MIRRORS.index(supports[0].constraint)
        points = np.vstack([polyline(each.curve) for each in outline.segments])
        offsets = points[:, axis] - mouth[axis]
        has_both_sides = min(-offsets.min(), offsets.max()) > 1e-9
        if has_both_sides or (site.direction and abs(site.direction[axis]) > 1e-9):
            raise BadInput(
                "the crack starts on a line of symmetry, where it meets its own mirror image. "
                "Draw both sides of that line."
            )
        return settled(
            doubled(outline, "tension", axis, mouth[axis]), replace(site, mouth=as_point(mouth))
        )
    normal = inward(before.curve, 1.0) + inward(after.curve, 0.0)
    direction = np.array(site.direction) if site.direction else normal / norm(normal)
    # At a re-entrant corner, the material spans more than the side of either face.
    sides = cross(np.array([tangent(before.curve, 1.0), tangent(after.curve, 0.0)]), direction)
    if (sides.max() if Joint(before, after).is_sharp else sides.min()) < math.sin(GRAZING):
        raise BadInput("the crack's direction points out of the material, or along its surface.")
    return outline, mouth, direction
